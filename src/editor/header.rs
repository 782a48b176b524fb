//! The top of the window: the patch's name, undo, the dice and the output.

use egui::{Align, Align2, Layout, Rect, Sense, Ui, Vec2, vec2};

use super::browser::Browser;
use super::dice_button::DiceButton;
use super::edit::EditContext;
use super::footer::zoom_list;
use super::request::{Dialog, Request};
use super::theme::{self, ALERT, DIM, HAND, RAISED, RULE, TEXT};
use super::widgets::{Button, DialStyle, param_dial, param_toggle, sense};
use crate::params::{Global, Param};

const METER_RANGE_DB: f32 = 48.0;

pub struct Header {
    dice: DiceButton,
}

/// It opens the zooms too, since this corner is on the screen however large the window is.
fn logo(ui: &mut Ui, edit: &mut EditContext) {
    let (_, rect) = ui.allocate_space(vec2(160.0, 24.0));
    let response = sense(ui, edit, rect, Sense::click(), "Cytophone", "Click to scale the whole editor.");
    zoom_list(&response, edit, "Zoom ");
    theme::chevron(
        ui.painter(),
        rect.right_center() - vec2(10.0, 0.0),
        if response.hovered() { TEXT } else { DIM },
    );
    // The first rows of rule 30.
    for (y, row) in ["..#..", ".###.", "##..#"].into_iter().enumerate() {
        for (x, _) in row.match_indices('#') {
            let cell =
                Rect::from_min_size(rect.min + vec2(5.0 * x as f32, 5.0 + 5.0 * y as f32), Vec2::splat(4.0));
            ui.painter().rect_filled(cell, 1.0, theme::glow(0.6 + 0.15 * y as f32));
        }
    }
    theme::capitals(
        ui.painter(),
        rect.left_center() + vec2(33.0, 0.0),
        Align2::LEFT_CENTER,
        "Cytophone",
        15.0,
        TEXT,
    );
}

/// Returns whether it was clicked.
fn patch_name(ui: &Ui, edit: &mut EditContext, rect: Rect, is_edited: bool) -> bool {
    theme::well(ui, rect);
    let room = rect.shrink2(vec2(12.0, 5.0));
    let words =
        theme::whole_text(ui.painter(), room, Align2::CENTER_CENTER, &edit.patch.about.name, 15.0, TEXT);
    if is_edited {
        theme::text(ui.painter(), words.right_top() + vec2(2.0, 0.0), Align2::LEFT_TOP, "*", 17.0, HAND);
    }
    let (name, description) =
        (if is_edited { "This patch, edited" } else { "This patch" }, edit.patch.about.description.clone());
    sense(ui, edit, rect, Sense::click(), name, &description).clicked()
}

fn meter(ui: &mut Ui, edit: &mut EditContext) {
    let (_, rect) = ui.allocate_space(vec2(64.0, 16.0));
    let peak = edit.live.meter[0].max(edit.live.meter[1]);
    let help =
        format!("Peak {:.1} dBFS, with {} voices sounding.", 20.0 * peak.log10(), edit.live.snapshot.voices);
    sense(ui, edit, rect, Sense::hover(), "Output meter", &help);
    for (side, peak) in edit.live.meter.into_iter().enumerate() {
        for segment in 0..16 {
            let floor_db = METER_RANGE_DB * (segment as f32 / 16.0 - 1.0);
            let lit = [RULE, HAND, ALERT][usize::from(segment >= 13) + usize::from(segment >= 15)];
            let corner = rect.min + vec2(4.0 * segment as f32, 9.0 * side as f32);
            let colour = if 20.0 * peak.log10() > floor_db { lit } else { RAISED };
            ui.painter().rect_filled(Rect::from_min_size(corner, vec2(3.0, 7.0)), 0.0, colour);
        }
    }
}

impl Header {
    pub fn new(dice_seed: u32) -> Self {
        Self { dice: DiceButton::new(dice_seed) }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        browser: &mut Browser,
        (can_undo, can_redo): (bool, bool),
    ) {
        ui.horizontal_centered(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            logo(ui, edit);
            if Button::new("\u{2039}", "Loads the patch before this one.")
                .named("Previous patch")
                .show(ui, edit)
                .clicked()
            {
                browser.step(edit, -1);
            }
            let (_, field) = ui.allocate_space(vec2((ui.available_width() - 676.0).min(320.0), 28.0));
            let mut browses = patch_name(ui, edit, field, browser.is_edited(edit.patch));
            if Button::new("\u{203a}", "Loads the patch after this one.")
                .named("Next patch")
                .show(ui, edit)
                .clicked()
            {
                browser.step(edit, 1);
            }
            ui.add_space(4.0);
            browses |= Button::new("Browse", "Lists the factory's patches and your own.")
                .lit(browser.is_open)
                .show(ui, edit)
                .clicked();
            if browses {
                browser.toggle(edit);
            }
            if Button::new("Save", "Saves this patch among your own.").show(ui, edit).clicked() {
                edit.ask(Dialog::Save);
            }
            ui.add_space(4.0);
            if Button::new("Undo", "Takes back the last edit (Ctrl or Cmd, and Z).")
                .enabled(can_undo)
                .show(ui, edit)
                .clicked()
            {
                edit.requests.push(Request::Undo);
            }
            if Button::new("Redo", "Makes the undone edit again (with Shift).")
                .enabled(can_redo)
                .show(ui, edit)
                .clicked()
            {
                edit.requests.push(Request::Redo);
            }
            ui.add_space(4.0);
            self.dice.show(ui, edit);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                meter(ui, edit);
                ui.add_space(4.0);
                param_toggle(ui, edit, Param::Global(Global::Mute));
                for global in [Global::Level, Global::Manual] {
                    let (param, (_, rect)) = (Param::Global(global), ui.allocate_space(vec2(88.0, 36.0)));
                    param_dial(ui, edit, rect, param, None, DialStyle::Wide);
                }
            });
        });
    }
}
