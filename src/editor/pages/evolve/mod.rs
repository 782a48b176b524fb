//! Give it a sample, watch the search, and keep a result in a layer.

mod job;
mod pictures;
mod trial;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use egui::{Align2, Color32, ColorImage, Rect, Sense, TextureHandle, Ui, pos2, vec2};

use self::job::{Job, JobSettings, JobUpdate};
use self::trial::{Trial, hold_same_result};
use crate::dsp::circuit::MAX_BLOCKS;
use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM, RULE, SMALL, TEXT};
use crate::editor::widgets::{Button, Menu, cell_height, control_row, heading, sense, strip, text_field};
use crate::evolve::{self, Fitness, Method, Outcome, Settings};
use crate::params::Knob;

const METHODS: [(Method, &str, &str); 2] = [
    (Method::Circuit, "Circuit", "Breeds a small synthesiser, whose constants become knobs."),
    (Method::Partials, "Partials", "Follows the sample's partials: the fast, close match."),
];
const FITNESSES: [(Fitness, &str); 3] =
    [(Fitness::Magnitude, "Magnitude"), (Fitness::Phase, "Phase"), (Fitness::Masked, "Masked")];
const LIMITS: [(u64, &str); 4] = [(10, "10 s"), (30, "30 s"), (120, "2 min"), (600, "10 min")];
const FIRST_LIMIT: usize = 1;

/// An image, and its texture for as long as the window lasts.
#[derive(Default)]
struct Picture(Option<ColorImage>, Option<TextureHandle>);

#[derive(Default)]
pub struct EvolvePage {
    sample: Option<PathBuf>,
    /// Whether a run is to start in the next frame.
    is_due: bool,
    pitch: String,
    method: Method,
    /// Places in [`FITNESSES`] and [`LIMITS`].
    fitness: usize,
    limit: Option<usize>,
    seed: u32,
    job: Option<Job>,
    title: String,
    /// The target and the best result.
    pictures: [Picture; 2],
    errors: Vec<f32>,
    candidates: Vec<Outcome>,
    trial: Option<Trial>,
}

impl EvolvePage {
    pub fn choose(&mut self, sample: PathBuf) {
        (self.sample, self.is_due) = (Some(sample), true);
    }

    /// Once another patch is loaded, the layer that Put back would restore has no place in it.
    pub fn end_trial(&mut self) {
        self.trial = None;
    }

    pub fn forget_textures(&mut self) {
        self.pictures.iter_mut().for_each(|picture| picture.1 = None);
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        if std::mem::take(&mut self.is_due) {
            let started = self.start();
            edit.report(started);
        }
        self.listen(edit);
        ui.horizontal(|ui| self.orders(ui, edit));
        let count = edit.design().instrument.as_ref().map_or(0, |own| own.circuit.knobs().len());
        // A circuit's knobs have their row even without a circuit, so that Try moves no button.
        let area = strip(ui, ui.available_height() - 2.0 * (cell_height(ui) + 6.0) - 56.0);
        self.views(ui, edit, area);
        ui.horizontal(|ui| self.results(ui, edit));

        heading(ui, "This layer");
        control_row(
            ui,
            edit,
            &[
                Knob::Source,
                Knob::SampleEnding,
                Knob::SampleWander,
                Knob::SampleSpeed,
                Knob::SampleNoise,
                Knob::SampleOnset,
                Knob::Imprint,
            ],
        );
        if count > 0 {
            control_row(ui, edit, &Knob::CIRCUIT_KNOBS[..count]);
        } else {
            ui.colored_label(DIM, "A circuit's knobs appear here.");
        }
    }

    fn start(&mut self) -> Result<()> {
        let Some(sample) = self.sample.clone() else { return Ok(()) };
        let pitch_hz =
            Some(self.pitch.trim()).filter(|text| !text.is_empty()).map(evolve::parse_pitch).transpose()?;
        self.seed += 1;
        // One core is left to the audio.
        let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get() - 1);
        let settings = Settings {
            method: self.method,
            fitness: FITNESSES[self.fitness].0,
            seed: self.seed,
            blocks: MAX_BLOCKS,
            generations: u32::MAX,
            threads,
        };
        self.job = Some(Job::start(JobSettings {
            sample,
            pitch_hz,
            settings,
            limit: Duration::from_secs(LIMITS[self.limit.unwrap_or(FIRST_LIMIT)].0),
        })?);
        Ok(())
    }

    fn listen(&mut self, edit: &mut EditContext) {
        while let Some(update) = self.job.as_ref().and_then(|job| job.update.try_recv().ok()) {
            match update {
                JobUpdate::Target(title, image) => {
                    (self.title, self.pictures) = (title, [Picture(Some(image), None), Picture::default()]);
                    (self.errors, self.candidates) = Default::default();
                }
                JobUpdate::Generation(error) => self.errors.push(error),
                JobUpdate::Candidates(candidates, image) => {
                    (self.candidates, self.pictures[1]) = (candidates, Picture(Some(image), None))
                }
                JobUpdate::Done(result) => {
                    self.job = None;
                    edit.report(result);
                }
            }
        }
    }

    fn orders(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let is_idle = self.job.is_none();
        let help = "Chooses a note of up to 20 s from an audio file, and starts on it.";
        if Button::new("Sample", help).enabled(is_idle).show(ui, edit).clicked() {
            edit.ask(Dialog::Pick(Purpose::Sample));
        }
        text_field(
            ui,
            edit,
            &mut self.pitch,
            68.0,
            ("Its pitch", "Such as A4 or 440. Left empty, it is found by analysis."),
        );
        for (method, name, help) in METHODS {
            if Button::new(name, help).lit(method == self.method).show(ui, edit).clicked() {
                self.method = method;
            }
        }
        let is_enabled = self.method == Method::Circuit;
        let help =
            "What the search lowers: the spectrum's error, its phases too, or only what is not masked.";
        let names = FITNESSES.map(|(_, name)| name.to_owned());
        Menu { is_enabled, ..Menu::new("Fitness", help, &names) }.show(ui, edit, &mut self.fitness);
        let (names, limit) = (LIMITS.map(|(_, name)| name.to_owned()), self.limit.get_or_insert(FIRST_LIMIT));
        Menu { is_enabled, ..Menu::new("Time limit", "How long it searches.", &names) }.show(ui, edit, limit);
        match &self.job {
            Some(job) => {
                if Button::new("Stop", "Ends the search with the best so far.")
                    .lit(true)
                    .colour(RULE)
                    .show(ui, edit)
                    .clicked()
                {
                    job.stop();
                }
            }
            None => {
                self.is_due |= Button::new("Start", "Starts afresh, with a new seed.")
                    .enabled(self.sample.is_some())
                    .show(ui, edit)
                    .clicked()
            }
        }
    }

    fn views(&mut self, ui: &Ui, edit: &mut EditContext, area: Rect) {
        let (upper, lower) = area.split_top_bottom_at_fraction(0.52);
        let ((target, best), (curve, graph)) =
            (upper.split_left_right_at_fraction(0.5), lower.split_left_right_at_fraction(0.3));
        let result =
            self.candidates.first().map_or(String::new(), |best| format!("Best: error {:.3}", best.error));
        let generation = format!("Generation {}", self.errors.len());
        let panes = [
            (target, self.title.as_str(), "Target", "The sample's spectrogram."),
            (
                best,
                &result,
                "Best result",
                "The spectrogram of the best patch so far. An error of 0 is a perfect match.",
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
                "The best circuit, or else this layer's. Oscillators are green, filters amber and delays violet.",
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
        if self.title.is_empty() {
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
        if let Some(circuit) = self.candidates.first().and_then(Outcome::circuit).or(own) {
            pictures::graph(ui.painter(), graph.shrink(10.0), circuit);
        }
    }

    fn results(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        for (candidate, number) in self.candidates.iter().zip(1..) {
            let size = candidate
                .circuit()
                .map_or(String::new(), |circuit| format!(" in {}", circuit.blocks().len()));
            let (text, name) = (format!("Try {:.3}{size}", candidate.error), format!("Try result {number}"));
            let is_tried = hold_same_result(edit.design(), &candidate.patch.design.layers[0]);
            let button = Button::new(
                &text,
                "Its error, and how many blocks it has. Plays it in this layer. For the bare match, turn Imprint down and Layer manual up.",
            );
            let response = button.named(&name).lit(is_tried).show(ui, edit);
            if response.clicked() {
                // An undone trial would put back a layer that has been edited since.
                self.trial.take_if(|trial| !trial.is_applied(edit.patch));
                if let Some(elsewhere) = self.trial.take_if(|trial| trial.layer != edit.layer) {
                    elsewhere.put_back(edit.patch);
                }
                let trial = self.trial.get_or_insert_with(|| Trial::begin(edit.patch, edit.layer));
                if let Some(imprint) = trial.try_result(edit.patch, &candidate.patch) {
                    let text = format!("Imprint is now {imprint:.2}, since the organism hid this sound.");
                    edit.notify(text, response.rect.center_bottom());
                }
            }
        }
        let is_trying = self.trial.as_ref().is_some_and(|trial| trial.is_applied(edit.patch));
        let keep = Button::new("Keep", "Keeps what you are trying in its layer.").enabled(is_trying);
        if keep.show(ui, edit).clicked() {
            self.trial = None;
        }
        let put_back = Button::new("Put back", "Gives the layer the sound that it had before.");
        let is_put_back = put_back.enabled(is_trying).show(ui, edit).clicked();
        if let Some(trial) = self.trial.take_if(|_| is_put_back) {
            trial.put_back(edit.patch);
        }
    }
}
