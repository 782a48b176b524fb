//! What the editor needs of every organism.

use egui::{Painter, Rect, Ui};

use crate::editor::edit::EditContext;
use crate::organisms::{Organism, OrganismSpec};

pub trait OrganismView: Send {
    fn spec(&self) -> &'static OrganismSpec;

    /// A sentence on what it does to the sound.
    fn summary(&self) -> &'static str;

    /// Draws a still that stands for it, in a square.
    fn icon(&self, painter: &Painter, rect: Rect);

    /// Draws the living `organism` over the whole of `ui`.
    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism);

    /// Lays out its own knobs over `rect` of the Organism page.
    fn controls(&mut self, _: &mut Ui, _: &mut EditContext, _rect: Rect) {}
}
