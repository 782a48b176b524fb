//! What the editor needs of every organism.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::organisms::{Organism, OrganismSpec};

pub trait OrganismView: Send {
    fn spec(&self) -> &'static OrganismSpec;

    /// Draws the living `organism` over the whole of `ui`.
    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism);

    /// Lays out its own knobs on the Organism page.
    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext);
}
