//! What the editor needs of every organism.

use egui::{Painter, Rect, Ui};

use crate::editor::edit::EditContext;
use crate::organisms::{CellRun, Organism, OrganismSpec};

pub trait OrganismView: Send {
    fn spec(&self) -> &'static OrganismSpec;

    /// A sentence on what it does to the sound.
    fn summary(&self) -> &'static str;

    /// Draws a still that stands for it, in a square.
    fn icon(&self, painter: &Painter, rect: Rect);

    /// Draws the living `organism` over the whole of `ui`. In the full view it has a `glow` of about 1, and no labels.
    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>);

    /// Makes the present generation the layer's drawn start, if it is made of cells.
    fn keep_as_start(&self, _: &mut EditContext, _: &Organism) {}

    /// What kills all its cells.
    fn clearing(&self, _: &Organism) -> Vec<CellRun> {
        Vec::new()
    }

    /// Lays out its own knobs over `rect` of the Organism page.
    fn controls(&mut self, _: &mut Ui, _: &mut EditContext, _rect: Rect) {}
}
