//! A short message beside the control that it is about. It goes away by itself.

use egui::{Align2, Area, Context, Frame, Id, Order, Pos2, Role, Stroke};

use super::theme::{HAND, TEXT};

const LIFETIME_S: f64 = 6.0;
const WIDTH: f32 = 300.0;

pub struct Notice {
    text: String,
    /// Where the middle of its top edge lies.
    anchor: Pos2,
    shown_at_s: Option<f64>,
}

impl Notice {
    pub fn new(text: String, anchor: Pos2) -> Self {
        Self { text, anchor, shown_at_s: None }
    }

    /// Returns whether it stays for another frame.
    pub fn show(&mut self, context: &Context) -> bool {
        let area = Area::new(Id::unique(("notice", &self.text))).order(Order::Tooltip).role(Role::Alert);
        area.pivot(Align2::CENTER_TOP).fixed_pos(self.anchor).interactable(false).show(context, |ui| {
            Frame::popup(ui.style()).stroke(Stroke::new(1.0, HAND)).show(ui, |ui| {
                ui.set_max_width(WIDTH);
                ui.colored_label(TEXT, &self.text);
            });
        });
        let (now_s, is_dismissed) = context.input(|input| (input.time, input.pointer.any_pressed()));
        !is_dismissed && now_s < *self.shown_at_s.get_or_insert(now_s) + LIFETIME_S
    }
}
