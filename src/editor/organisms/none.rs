//! What stands in place of an organism's picture and controls.

use egui::{Align2, Painter, Rect, Ui};

use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM};
use crate::organisms::{NONE, Organism, OrganismSpec};

pub struct NoOrganismView;

impl OrganismView for NoOrganismView {
    fn spec(&self) -> &'static OrganismSpec {
        NONE
    }

    fn summary(&self) -> &'static str {
        "No organism: a plain additive layer."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        for number in 1..=6_u8 {
            let foot = rect.lerp_inside([f32::from(number) / 7.0, 1.0]);
            let top = foot - egui::vec2(0.0, rect.height() / f32::from(number).sqrt());
            painter.line_segment([foot, top], (2.0, DIM));
        }
    }

    fn picture(&mut self, ui: &mut Ui, _: &mut EditContext, _: &Organism, _: Option<f32>) {
        let centre = ui.max_rect().center();
        theme::text(ui.painter(), centre, Align2::CENTER_CENTER, "This layer has no organism.", BODY, DIM);
    }
}
