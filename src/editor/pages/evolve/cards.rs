//! Evolve's results, as cards in words.

use egui::{Align2, ScrollArea, Stroke, StrokeKind, Ui, UiBuilder, vec2};

use super::job::Candidate;
use super::pictures::Picture;
use super::trial::hold_same_result;
use crate::dsp::circuit::{BlockKind, Circuit};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, HAND, LINE, RAISED, ROUND, SMALL, TEXT, mix};
use crate::editor::widgets::{scrolling, selectable, strip};
use crate::evolve::Outcome;
use crate::patch::LayerDesign;

/// Past this the oldest goes, and one that has been played goes last.
const MOST_CARDS: usize = 100;

pub struct Card {
    pub outcome: Outcome,
    pub length_s: f32,
    pub picture: Picture,
    /// What it is made of, and how near it comes.
    pub title: String,
    pub verdict: String,
    figures: String,
    /// Its run, and its rank in that run.
    place: (u32, usize),
    /// A search improves its cards in place, but leaves one that has been played as it is.
    pub was_played: bool,
}

/// Such as "2 oscillators, a filter".
fn parts_in_words(circuit: &Circuit) -> String {
    let kinds = [
        (BlockKind::String, "a string", "strings"),
        (BlockKind::Koscil, "an oscillator", "oscillators"),
        (BlockKind::Noise, "noise", "noises"),
        (BlockKind::Filt, "a filter", "filters"),
        (BlockKind::Delay, "a delay", "delays"),
        (BlockKind::Mult, "a ring", "rings"),
    ];
    let words = kinds.into_iter().filter_map(|(kind, one, several)| match circuit.count(kind) {
        0 => None,
        1 => Some(one.to_owned()),
        count => Some(format!("{count} {several}")),
    });
    theme::capitalised(&words.collect::<Vec<_>>().join(", "))
}

impl Card {
    fn new(Candidate { outcome, length_s, spectrogram }: Candidate, place: (u32, usize)) -> Self {
        let Outcome { error, band_error_db, .. } = outcome;
        let (verdict, figures) = if outcome.circuit().is_some() && outcome.tree.is_none() {
            let size = if band_error_db < 5.0 { "small" } else { "bold" };
            (format!("A {size} variation"), format!("Its bands are {band_error_db:.1} dB from its parent's."))
        } else {
            let closeness = match band_error_db {
                ..1.5 => "Very close to",
                ..3.5 => "Close to",
                ..7.0 => "Rather like",
                _ => "Loosely like",
            };
            let figures =
                format!("Error {error:.3}, band error {band_error_db:.1} dB: 0 is a perfect match.");
            (format!("{closeness} \"{}\"", outcome.patch.about.name), figures)
        };
        let title = outcome.circuit().map_or("The sample's own partials".to_owned(), parts_in_words);
        Self {
            outcome,
            length_s,
            picture: Picture::new(spectrogram),
            title,
            verdict,
            figures,
            place,
            was_played: false,
        }
    }

    pub fn is_in(&self, layer: &LayerDesign) -> bool {
        hold_same_result(layer, &self.outcome.patch.design.layers[0])
    }
}

/// The oldest first.
#[derive(Default)]
pub struct Cards(pub Vec<Card>);

impl Cards {
    /// Takes the best that a `run` has so far, and returns where the very best is.
    pub fn update(&mut self, run: u32, candidates: Vec<Candidate>) -> Option<usize> {
        while self.0.len() + candidates.len() > MOST_CARDS {
            self.0.remove(self.0.iter().position(|card| !card.was_played).unwrap_or(0));
        }
        let place = |(rank, candidate): (usize, Candidate)| {
            let design = &candidate.outcome.patch.design.layers[0];
            if let Some(same) = self.0.iter().position(|card| card.was_played && card.is_in(design)) {
                return same;
            }
            let old = self.0.iter().position(|card| card.place == (run, rank) && !card.was_played);
            let index = old.unwrap_or(self.0.len());
            self.0.splice(index..old.map_or(index, |old| old + 1), [Card::new(candidate, (run, rank))]);
            index
        };
        let places: Vec<usize> = candidates.into_iter().enumerate().map(place).collect();
        places.first().copied()
    }

    /// Returns the one that is clicked.
    pub fn show(&self, ui: &mut Ui, edit: &mut EditContext) -> Option<usize> {
        if self.0.is_empty() {
            ui.colored_label(DIM, "Results appear here. A click on one plays it in this layer.");
        }
        ui.spacing_mut().item_spacing.y = 3.0;
        let (area, mut clicked) = (ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true), None);
        scrolling(ui, "Results", |ui| {
            area.min_scrolled_height(0.0).show(ui, |ui| {
                for (index, card) in self.0.iter().enumerate() {
                    clicked = clicked.or(card.show(ui, edit, index + 1).then_some(index));
                }
            })
        });
        clicked
    }
}

impl Card {
    fn show(&self, ui: &mut Ui, edit: &mut EditContext, number: usize) -> bool {
        let (rect, is_tried) = (strip(ui, 38.0), self.is_in(edit.design()));
        let ui = ui.new_child(UiBuilder::new().id_salt(number).max_rect(rect));
        let help = format!("{}. {} Click to play it in this layer.", self.title, self.figures);
        let response = selectable(&ui, edit, rect, is_tried, &format!("Result {number}"), &help);
        let fill = if response.hovered() { LINE } else { RAISED };
        let edge = if is_tried { mix(fill, HAND, 0.7) } else { fill };
        ui.painter().rect(rect, ROUND, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
        let (top, bottom) = rect.shrink2(vec2(8.0, 3.0)).split_top_bottom_at_fraction(0.55);
        theme::whole_text(
            ui.painter(),
            top,
            Align2::LEFT_CENTER,
            &self.title,
            BODY,
            if is_tried { HAND } else { TEXT },
        );
        theme::fitted_text(ui.painter(), bottom, Align2::LEFT_CENTER, &self.verdict, SMALL, DIM);
        response.clicked()
    }
}
