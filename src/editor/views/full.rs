//! The organism over the whole window, with a glow that flashes at each note.

use egui::{Align2, CursorIcon, Key, Mesh, Modifiers, Rect, Ui, vec2};

use super::Dish;
use crate::editor::edit::EditContext;
use crate::editor::organisms::{OrganismViews, add_halo, light};
use crate::editor::theme::{self, DEEP, TEXT, WELL};
use crate::editor::widgets::layout::columns;
use crate::editor::widgets::{Button, region};

/// The time constant of a flash.
const FLASH_S: f32 = 0.18;
/// The pointer and the way back vanish after resting so long.
const POINTER_REST_S: f32 = 2.5;

#[derive(Default)]
pub struct FullView {
    /// The count of notes in the last frame.
    strikes: u32,
    /// 1 at a note, and falling.
    flash: f32,
}

impl FullView {
    pub fn is_pointer_in_use(ui: &Ui) -> bool {
        ui.input(|input| {
            input.pointer.time_since_last_movement() < POINTER_REST_S || input.pointer.any_down()
        })
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        organisms: &mut OrganismViews,
        dish: &mut Dish,
    ) {
        let (rect, live) = (ui.max_rect(), edit.live);
        let is_struck = std::mem::replace(&mut self.strikes, live.snapshot.strikes) != live.snapshot.strikes;
        self.flash = if is_struck { 1.0 } else { self.flash * (-live.elapsed_s / FLASH_S).exp() };
        // The peak meter reads about a quarter for a chord.
        let loudness = (4.0 * live.meter[0].max(live.meter[1])).min(1.0);

        ui.painter().rect_filled(rect, 0.0, WELL);
        let (organism, glow) = (&live.snapshot.organism, 0.6 + 0.4 * loudness + self.flash);
        region(ui, "picture", rect, |ui| {
            organisms.of(organism.spec()).picture(ui, edit, organism, Some(glow))
        });
        if self.flash > 0.02 {
            let mut flash = Mesh::default();
            add_halo(&mut flash, rect.center(), 0.7 * rect.size().length(), light(DEEP, 0.5 * self.flash));
            ui.painter().add(flash);
        }
        dish.follow_pointer(ui, rect, live.elapsed_s);

        dish.is_full = !ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
        if !live.is_pointer_in_use {
            ui.ctx().set_cursor_icon(CursorIcon::None);
            ui.multiply_opacity(0.0);
        }
        let bar = Rect::from_center_size(rect.center_top() + vec2(0.0, 28.0), vec2(480.0, 36.0));
        ui.painter().rect_filled(bar, theme::ROUND, theme::PANEL.gamma_multiply(0.9));
        let [name, pause, back] = columns(bar.shrink(6.0), [4.0, 1.0, 2.2]);
        dish.pause_button(ui, edit, pause);
        theme::fitted_text(
            ui.painter(),
            name.shrink2(vec2(6.0, 0.0)),
            Align2::LEFT_CENTER,
            &edit.patch.about.name,
            15.0,
            TEXT,
        );
        dish.is_full &=
            !Button::new("Back to the editor", "Escape does it too.").show_at(ui, edit, back).clicked();
    }
}
