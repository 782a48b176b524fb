//! The pitch wheel and the modulation wheel on the screen.

use egui::{Align2, CursorIcon, Rect, Sense, Ui, vec2};

use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, PLAYER};
use crate::editor::widgets::layout::columns;
use crate::editor::widgets::{sense, wheel_notches};
use crate::engine::{Event, controller};
use crate::host::Command;

/// Points of dragging that change a wheel by 1.
const TRAVEL: f32 = 60.0;

#[derive(Default)]
pub struct Wheels {
    /// From -1 to 1.
    bend: f32,
    modulation: f32,
}

impl Wheels {
    pub fn show(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        let [left, right] = columns(rect, [1.0; 2]);
        let help = "Drag up or down to bend the pitch. It springs back.";
        let response = sense(ui, edit, left, Sense::drag(), "Pitch wheel", help);
        let moved = self.bend - response.drag_delta().y / (0.5 * TRAVEL);
        let amount =
            if response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical).dragged() { moved } else { 0.0 };
        if std::mem::replace(&mut self.bend, amount.clamp(-1.0, 1.0)) != self.bend {
            edit.send(Command::Play(Event::Bend { channel: 0, amount: self.bend }));
        }
        paint(ui, left, "Bend", [0.5, 0.5 + 0.5 * self.bend]);

        let help = "Drag up or down. It is the source Wheel, which adds vibrato to most patches.";
        let response = sense(ui, edit, right, Sense::drag(), "Mod wheel", help);
        let moved = self.modulation - response.drag_delta().y / TRAVEL - 0.05 * wheel_notches(ui, &response);
        response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
        if std::mem::replace(&mut self.modulation, moved.clamp(0.0, 1.0)) != self.modulation {
            let (number, value) = (controller::WHEEL, self.modulation);
            edit.send(Command::Play(Event::Controller { channel: 0, number, value }));
        }
        paint(ui, right, "Mod", [0.0, self.modulation]);
    }
}

/// Fills the wheel from its rest to where it stands, both as shares of its height.
fn paint(ui: &Ui, rect: Rect, name: &str, shares: [f32; 2]) {
    theme::well(ui, rect);
    let track = rect.shrink(3.0);
    let [rest, now] = shares.map(|share| track.bottom() - share * track.height());
    ui.painter().rect_filled(
        track.with_min_y(rest.min(now)).with_max_y(rest.max(now)),
        0.0,
        PLAYER.gamma_multiply(0.3),
    );
    ui.painter().hline(track.x_range(), now, (2.0, PLAYER));
    theme::text(ui.painter(), rect.center_top() + vec2(0.0, 3.0), Align2::CENTER_TOP, name, 10.0, DIM);
}
