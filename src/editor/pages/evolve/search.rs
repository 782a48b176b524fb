//! The controls of a search for circuits.

use std::time::Duration;

use egui::{Rect, Ui};

use super::Run;
use crate::dsp::circuit::MAX_BLOCKS;
use crate::editor::edit::EditContext;
use crate::editor::theme::{DIM, RULE};
use crate::editor::widgets::layout::{card, rows};
use crate::editor::widgets::{Button, Menu, toolbar};
use crate::evolve::{Fitness, Palette, Part, Rules};

const FITNESSES: [(Fitness, &str); 4] = [
    (Fitness::Bands, "Bands"),
    (Fitness::Magnitude, "Magnitude"),
    (Fitness::Phase, "Phase"),
    (Fitness::Masked, "Masked"),
];
const PARTS: [(Part, &str, &str); 8] = [
    (Part::Koscil, "Osc", "Lets circuits have oscillators."),
    (Part::Shape, "Shapes", "Lets an oscillator be a triangle or a square."),
    (Part::Feedback, "Feedback", "Lets an oscillator modulate itself."),
    (Part::Noise, "Noise", "Lets circuits have filtered noise."),
    (Part::String, "String", "Lets a circuit have a plucked string."),
    (Part::Filt, "Filter", "Lets circuits have filters."),
    (Part::Delay, "Delay", "Lets circuits have short delays."),
    (Part::Mult, "Ring", "Lets circuits multiply two signals."),
];
const LIMITS: [(u64, &str); 4] = [(10, "10 s"), (30, "30 s"), (120, "2 min"), (600, "10 min")];

pub struct Search {
    palette: Palette,
    /// Places in [`FITNESSES`] and [`LIMITS`].
    fitness: usize,
    limit: usize,
}

impl Default for Search {
    fn default() -> Self {
        Self { palette: Palette::default(), fitness: 0, limit: 1 }
    }
}

pub enum Order {
    Start(Run),
    Stop,
}

impl Search {
    pub const HEIGHT: f32 = 76.0;

    pub fn rules(&self, seed: u32) -> Rules {
        Rules { fitness: FITNESSES[self.fitness].0, palette: self.palette, blocks: MAX_BLOCKS, seed }
    }

    pub fn limit(&self) -> Duration {
        Duration::from_secs(LIMITS[self.limit].0)
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        rect: Rect,
        has_sample: bool,
        is_running: bool,
    ) -> Option<Order> {
        let note = "A small synthesiser that is bred to sound like the sample, with knobs of its own";
        let [upper, lower] = rows(card(ui, rect, "Circuit", note), [1.0; 2]);
        toolbar(ui, "parts", lower, |ui| {
            ui.colored_label(DIM, " Build it of");
            for (part, text, help) in PARTS {
                let (is_allowed, name) = (self.palette.has(part), format!("Allow {}", text.to_lowercase()));
                if Button::new(text, help).named(&name).lit(is_allowed).show(ui, edit).clicked() {
                    self.palette = self.palette.with(part, !is_allowed);
                }
            }
        });
        toolbar(ui, "orders", upper, |ui| {
            let has_circuit = !is_running && edit.design().instrument.is_some();
            let orders = [
                (
                    Run::Breed,
                    "Breed a circuit",
                    !is_running && has_sample,
                    "Searches afresh. Results appear as it goes.",
                ),
                (
                    Run::Continue,
                    "Continue",
                    has_circuit && has_sample,
                    "Searches on from this layer's circuit, towards the sample.",
                ),
                (
                    Run::Vary,
                    "Vary",
                    has_circuit,
                    "Breeds four variations of this layer's circuit. Play one, and vary that.",
                ),
            ];
            let mut order = None;
            for (run, text, is_possible, help) in orders {
                order = Button::new(text, help)
                    .enabled(is_possible)
                    .show(ui, edit)
                    .clicked()
                    .then_some(Order::Start(run))
                    .or(order);
            }
            let stop =
                Button::new("Stop", "Ends the search with the best so far.").lit(is_running).colour(RULE);
            order = stop.enabled(is_running).show(ui, edit).clicked().then_some(Order::Stop).or(order);

            ui.colored_label(DIM, " Search for");
            let names = LIMITS.map(|(_, name)| name.to_owned());
            Menu::new("Time limit", "How long it searches.", &names).show(ui, edit, &mut self.limit);
            ui.colored_label(DIM, "by");
            let help = "What the search lowers: the error of every band, of the spectrum alone, of its phases too, or of what is not masked.";
            Menu::new("Fitness", help, &FITNESSES.map(|(_, name)| name.to_owned())).show(
                ui,
                edit,
                &mut self.fitness,
            );
            order
        })
    }
}
