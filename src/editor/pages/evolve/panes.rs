//! The four panes of the page: the sample, the result, the error curve and the circuit.

use egui::{Align2, Color32, Rect, Sense, Ui, pos2, vec2};

use super::{EvolvePage, Picture, pictures};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, SMALL, TEXT};
use crate::editor::widgets::sense;
use crate::evolve::Outcome;

impl EvolvePage {
    pub(super) fn panes(&mut self, ui: &Ui, edit: &mut EditContext, area: Rect) {
        let (upper, lower) = area.split_top_bottom_at_fraction(0.52);
        let ((target, best), (curve, graph)) =
            (upper.split_left_right_at_fraction(0.5), lower.split_left_right_at_fraction(0.3));
        let shown = self.candidates.get(self.shown);
        let result = shown.map_or(String::new(), |own| match self.are_variations {
            true => format!("Variation {}: {:.1} dB from its parent", self.shown + 1, own.band_error_db),
            false => format!("Best: error {:.3}, band error {:.1} dB", own.error, own.band_error_db),
        });
        let generation = format!("Generation {}", self.errors.len());
        let panes = [
            (target, self.heading.title.as_str(), "Target", "The sample's spectrogram."),
            (
                best,
                &result,
                "Best result",
                "The spectrogram of the best patch so far. 0 is a perfect match. The band error sees treble and noise too.",
            ),
            (
                curve,
                &generation,
                "Error curve",
                "The search's own estimate of its best error, by generation.",
            ),
            (
                graph,
                "",
                "Graph",
                "The best circuit, or else this layer's. Oscillators, noise (N) and a string (S) are green, filters amber and delays violet.",
            ),
        ];
        for (index, (rect, caption, name, help)) in panes.into_iter().enumerate() {
            let rect = rect.shrink(2.0);
            theme::well(ui, rect);
            sense(ui, edit, rect, Sense::hover(), name, help);
            if let Some(Picture(Some(image), texture)) = self.pictures.get_mut(index) {
                let texture = texture
                    .get_or_insert_with(|| ui.ctx().load_texture(name, image.clone(), Default::default()));
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                ui.painter().image(
                    texture.id(),
                    rect.shrink(3.0).with_min_y(rect.top() + 22.0),
                    whole,
                    Color32::WHITE,
                );
            }
            theme::fitted_text(
                ui.painter(),
                rect.shrink2(vec2(8.0, 5.0)),
                Align2::LEFT_TOP,
                caption,
                SMALL,
                TEXT,
            );
        }
        if self.heading.title.is_empty() {
            theme::text(
                ui.painter(),
                target.center(),
                Align2::CENTER_CENTER,
                "Choose a sample of one note.",
                BODY,
                DIM,
            );
        }
        pictures::error_curve(ui.painter(), curve.shrink(10.0).with_min_y(curve.top() + 28.0), &self.errors);
        let own = edit.design().instrument.as_ref().map(|instrument| &instrument.circuit);
        if let Some(circuit) = shown.and_then(Outcome::circuit).or(own) {
            pictures::graph(ui.painter(), graph.shrink(10.0), circuit);
        }
    }
}
