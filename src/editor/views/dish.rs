//! The buttons that play the organism by hand, and what has been done to it by hand.

use egui::{Rect, Ui, Vec2};

use crate::editor::drawing::{painting_of, play_new_cells};
use crate::editor::edit::EditContext;
use crate::editor::organisms::OrganismView;
use crate::editor::request::Request;
use crate::editor::widgets::Button;
use crate::editor::widgets::layout::columns;
use crate::host::Command;
use crate::organisms::{CellRun, DishAction, Organism};

const UNDO_STEPS: usize = 50;

#[derive(Default)]
pub struct Dish {
    /// Bit i says that the user has paused layer i.
    paused: u8,
    /// How long the selected layer waits for another stroke, and how much of that is left.
    wait_s: f32,
    left_s: f32,
    /// The layer and the organism whose painting has not been kept.
    painted: Option<(usize, &'static str)>,
    /// For each stroke since the last edit of the patch, what paints the cells as they were before it.
    undo_steps: Vec<Vec<CellRun>>,
    /// Whether the next frame is to keep the generation as the start.
    is_keeping: bool,
    pub is_full: bool,
}

impl Dish {
    /// The layers whose generations stand still, as bits.
    pub fn paused_layers(&self, selected: usize) -> u8 {
        self.paused | u8::from(self.is_waiting()) << selected
    }

    pub fn is_waiting(&self) -> bool {
        self.left_s > 0.0
    }

    /// Notes that `organism` is being painted, by a stroke that `is_new` or that goes on.
    pub fn paint(&mut self, layer: usize, organism: &Organism, is_new: bool, wait_s: f32) {
        (self.wait_s, self.left_s) = (wait_s, wait_s);
        let Some(cells) = painting_of(organism).filter(|_| is_new) else { return };
        self.painted = Some((layer, organism.spec().id));
        self.undo_steps.push(cells);
        self.undo_steps.drain(..self.undo_steps.len().saturating_sub(UNDO_STEPS));
    }

    pub fn is_painted(&self, layer: usize, organism: &Organism) -> bool {
        self.painted == Some((layer, organism.spec().id))
    }

    pub fn settle_painting(&mut self, is_kept: bool) {
        (self.painted, self.is_keeping) = (None, is_kept);
    }

    pub fn can_undo(&self) -> bool {
        !self.undo_steps.is_empty()
    }

    /// What takes back the last stroke, if that came after the last edit of the patch.
    pub fn undo(&mut self) -> Option<Vec<CellRun>> {
        self.undo_steps.pop()
    }

    pub fn forget_strokes(&mut self) {
        self.undo_steps.clear();
    }

    /// Lets every organism run, as if it had never been touched.
    pub fn resume(&mut self) {
        *self = Self { is_full: self.is_full, ..Self::default() };
    }

    /// The wait runs out while the pointer rests, and ends when that leaves the `picture`.
    pub fn follow_pointer(&mut self, ui: &Ui, picture: Rect, elapsed_s: f32) {
        let (is_down, has_moved) =
            ui.input(|input| (input.pointer.any_down(), input.pointer.delta() != Vec2::ZERO));
        if !is_down && !ui.rect_contains_pointer(picture) {
            self.left_s = 0.0;
        } else if self.is_waiting() {
            self.left_s = if is_down || has_moved { self.wait_s } else { self.left_s - elapsed_s };
        }
    }

    pub fn pause_button(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        let button = Button::new("Pause", "Holds this generation, which goes on sounding.");
        let button = button.lit(self.paused >> edit.layer & 1 == 1).enabled(edit.organism().is_alive());
        self.paused ^= u8::from(button.show_at(ui, edit, rect).clicked()) << edit.layer;
    }

    pub fn buttons(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, view: &dyn OrganismView) {
        let [restart, pause, step, clear, keep, full] = columns(rect, [1.25, 1.1, 1.0, 1.0, 1.0, 0.9]);
        let (organism, layer, bit) = (&edit.live.snapshot.organism, edit.layer, 1 << edit.layer);
        let (is_alive, has_cells) = (organism.spec().is_alive(), organism.spec().has_cells());

        let button = Button::new("Restart", "Plays the organism from generation 0.");
        if button.enabled(is_alive).show_at(ui, edit, restart).clicked() {
            (self.painted, self.undo_steps) = Default::default();
            edit.send(Command::Restart(layer));
        }
        self.pause_button(ui, edit, pause);
        let button =
            Button::new("Step", "Pauses the organism, and moves it on by one step.").named("One step");
        if button.enabled(is_alive).show_at(ui, edit, step).clicked() {
            self.paused |= bit;
            edit.send(Command::Dish(layer, DishAction::Step));
        }
        let no_cells = "Only Elementary, Life and Hodge have cells.";
        let help = if has_cells {
            "Kills every cell, for you to paint. Restart brings them back."
        } else {
            no_cells
        };
        if Button::new("Clear", help).enabled(has_cells).show_at(ui, edit, clear).clicked() {
            edit.requests.push(Request::Paint { runs: view.clearing(organism), wait_s: 0.0 });
        }
        let (is_possible, help) = match organism {
            Organism::Hodge(own) => {
                (own.zone().share() > 0.0, "Makes the zone, if there is one, the patch's start.")
            }
            _ if has_cells => {
                (true, "Makes this generation the patch's start. Painting is not saved otherwise.")
            }
            _ => (false, no_cells),
        };
        let button = Button::new("Keep", help).named("Keep as the start").enabled(is_possible);
        let button = if self.is_painted(layer, organism) { button.lit(true) } else { button };
        if button.show_at(ui, edit, keep).clicked() | std::mem::take(&mut self.is_keeping) {
            self.painted = None;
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
