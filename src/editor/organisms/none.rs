//! What stands in place of an organism's picture and controls.

use egui::{Align2, Ui};

use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM};
use crate::editor::widgets::heading;
use crate::organisms::{NONE, Organism, OrganismSpec};

pub struct NoOrganismView;

impl OrganismView for NoOrganismView {
    fn spec(&self) -> &'static OrganismSpec {
        NONE
    }

    fn picture(&mut self, ui: &mut Ui, _: &mut EditContext, _: &Organism) {
        let centre = ui.max_rect().center();
        theme::text(ui.painter(), centre, Align2::CENTER_CENTER, "This layer has no organism.", BODY, DIM);
    }

    fn controls(&mut self, ui: &mut Ui, _: &mut EditContext) {
        heading(ui, "No organism: a plain additive layer");
    }
}
