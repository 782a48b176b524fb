//! The buttons that play the organism by hand, and whether it is paused.

use egui::{Rect, Ui, Vec2};

use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::organisms::OrganismView;
use crate::editor::request::Request;
use crate::editor::widgets::Button;
use crate::editor::widgets::layout::columns;
use crate::host::Command;
use crate::organisms::{DishAction, Organism};

/// After a stroke the generations wait so long for the next, or a pattern would die before it was drawn.
const WAIT_S: f32 = 2.0;

#[derive(Default)]
pub struct Dish {
    /// Bit i says that the user has paused layer i.
    paused: u8,
    /// How much longer the selected layer waits for another stroke.
    wait_s: f32,
    pub is_full: bool,
}

impl Dish {
    /// The layers whose generations stand still, as bits.
    pub fn paused_layers(&self, selected: usize) -> u8 {
        self.paused | u8::from(self.is_waiting()) << selected
    }

    pub fn is_waiting(&self) -> bool {
        self.wait_s > 0.0
    }

    pub fn wait_for_stroke(&mut self) {
        self.wait_s = WAIT_S;
    }

    pub fn resume(&mut self) {
        (self.paused, self.wait_s) = (0, 0.0);
    }

    /// The wait runs out while the pointer rests, and ends when that leaves the `picture`.
    pub fn follow_pointer(&mut self, ui: &Ui, picture: Rect, elapsed_s: f32) {
        let (is_down, has_moved) =
            ui.input(|input| (input.pointer.any_down(), input.pointer.delta() != Vec2::ZERO));
        if !is_down && !ui.rect_contains_pointer(picture) {
            self.wait_s = 0.0;
        } else if self.is_waiting() {
            self.wait_s = if is_down || has_moved { WAIT_S } else { self.wait_s - elapsed_s };
        }
    }

    pub fn buttons(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, view: &dyn OrganismView) {
        let [restart, pause, step, clear, keep, full] = columns(rect, [1.25, 1.1, 1.0, 1.0, 1.0, 0.9]);
        let (organism, layer, bit) = (&edit.live.snapshot.organism, edit.layer, 1 << edit.layer);
        let (is_alive, has_cells) = (organism.spec().is_alive(), organism.spec().has_cells());

        let button = Button::new("Restart", "Plays the organism from generation 0.");
        if button.enabled(is_alive).show_at(ui, edit, restart).clicked() {
            edit.send(Command::Restart(layer));
        }
        let button = Button::new("Pause", "Holds this generation, which goes on sounding.")
            .lit(self.paused & bit != 0);
        if button.enabled(is_alive).show_at(ui, edit, pause).clicked() {
            self.paused ^= bit;
        }
        let button =
            Button::new("Step", "Pauses the organism, and moves it on by one step.").named("One step");
        if button.enabled(is_alive).show_at(ui, edit, step).clicked() {
            self.paused |= bit;
            edit.send(Command::Dish(layer, DishAction::Step));
        }
        let button = Button::new("Clear", "Kills every cell, for you to paint. Restart brings them back.");
        if button.enabled(has_cells).show_at(ui, edit, clear).clicked() {
            edit.requests.push(Request::Paint { runs: view.clearing(organism), is_stroke: false });
        }
        let (is_possible, help) = match organism {
            Organism::Hodge(voicing) => {
                (voicing.zone().share() > 0.0, "Makes the zone as it is now the patch's start.")
            }
            _ => (has_cells, "Makes this generation the patch's start. Painting is not saved otherwise."),
        };
        if Button::new("Keep", help)
            .named("Keep as the start")
            .enabled(is_possible)
            .show_at(ui, edit, keep)
            .clicked()
        {
            view.keep_as_start(edit, organism);
            edit.notify(
                "This generation is now the start, and is saved with the patch.".to_owned(),
                rect.center_bottom(),
            );
            play_new_cells(edit, rect.center_bottom());
        }
        let button =
            Button::new("Full", "Fills the window with the organism. Escape comes back.").named("Full view");
        self.is_full |= button.enabled(is_alive).show_at(ui, edit, full).clicked();
    }
}
