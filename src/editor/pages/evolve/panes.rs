//! The pictures of the page: the sample beside a result, and under them the search and the circuit.

use egui::{Align2, Rect, Sense, Ui, vec2};

use super::{EvolvePage, pictures};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, SMALL, TEXT};
use crate::editor::widgets::layout::{columns, rows};
use crate::editor::widgets::sense;

/// Draws a pane under its `caption`, and returns the room for its picture.
fn pane(ui: &Ui, edit: &mut EditContext, rect: Rect, caption: &str, (name, help): (&str, &str)) -> Rect {
    theme::well(ui, rect);
    sense(ui, edit, rect, Sense::hover(), name, help);
    theme::fitted_text(ui.painter(), rect.shrink2(vec2(8.0, 4.0)), Align2::LEFT_TOP, caption, SMALL, TEXT);
    rect.shrink(3.0).with_min_y(rect.top() + 20.0)
}

impl EvolvePage {
    pub(super) fn panes(&mut self, ui: &Ui, edit: &mut EditContext, area: Rect) {
        let shown = self.shown.and_then(|index| self.cards.0.get_mut(index));
        let of_layer = edit.design().instrument.as_ref().map(|instrument| &instrument.circuit);
        let circuit = shown.as_ref().map_or(of_layer, |card| card.outcome.circuit()).cloned();
        let has_search = circuit.is_some() || !self.errors.is_empty();
        let [upper, lower] = if has_search { rows(area, [1.0; 2]) } else { [area, Rect::NOTHING] };

        let [left, right] = columns(upper, [1.0; 2]);
        let title = self.sample.as_ref().map_or("The sample", |(sample, _)| &sample.title);
        let room = pane(ui, edit, left, title, ("Target", "The sample's spectrogram."));
        match &mut self.sample {
            Some((_, picture)) => picture.paint(ui.painter(), room),
            None => {
                let advice =
                    "Choose a recording of one note or hit. This layer then plays it across the keyboard.";
                theme::wrapped_text(
                    ui.painter(),
                    room.shrink2(vec2(8.0, 0.0)),
                    advice,
                    (SMALL + 0.5, 4),
                    DIM,
                );
            }
        }
        let verdict = shown.as_ref().map_or("The result", |card| &card.verdict);
        let room = pane(
            ui,
            edit,
            right,
            verdict,
            ("Match", "The spectrogram of the newest result, or of the one that you played."),
        );
        shown.into_iter().for_each(|card| card.picture.paint(ui.painter(), room));
        if !has_search {
            return;
        }

        let [curve, graph] = columns(lower, [1.0, 2.0]);
        let words = ("Error curve", "The search's own estimate of its best error, by generation.");
        let room = pane(ui, edit, curve, &format!("Generation {}", self.errors.len()), words);
        pictures::error_curve(ui.painter(), room.shrink(6.0), &self.errors);
        let help = "Oscillators, noise (N) and a string (S) are green, filters amber and delays violet.";
        pane(ui, edit, graph, "", ("Graph of the circuit", help));
        circuit.iter().for_each(|circuit| pictures::graph(ui.painter(), graph.shrink(10.0), circuit));
    }
}
