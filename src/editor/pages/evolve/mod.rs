//! Give it a sample, watch the search, and keep a result in a layer.

mod job;
mod panes;
mod pictures;
mod trial;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use egui::{ColorImage, Label, RichText, TextureHandle, Ui};

use self::job::{Heading, Job, JobSettings, JobUpdate, Task};
use self::trial::{Trial, hold_same_result};
use crate::dsp::circuit::MAX_BLOCKS;
use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{DIM, HAND, RULE};
use crate::editor::widgets::{Button, Menu, Section, strip, text_field};
use crate::evolve::{self, Fitness, Method, Outcome, Palette, Part, Rules, Settings};
use crate::params::Knob;

const METHODS: [(Method, &str, &str); 2] = [
    (Method::Circuit, "Circuit", "Breeds a small synthesiser, whose constants become knobs."),
    (Method::Partials, "Partials", "Follows the sample's partials: the fast, close match."),
];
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
const FIRST_LIMIT: usize = 1;

#[derive(Clone, Copy, PartialEq)]
enum Run {
    Afresh,
    /// From the layer's circuit, towards the sample.
    Continue,
    /// From the layer's circuit, with no sample.
    Vary,
}

/// An image, and its texture for as long as the window lasts.
#[derive(Default)]
struct Picture(Option<ColorImage>, Option<TextureHandle>);

#[derive(Default)]
pub struct EvolvePage {
    sample: Option<PathBuf>,
    /// The last one that could be read, which is the one that is shown.
    read_sample: Option<PathBuf>,
    /// The run that is to start in the next frame.
    due: Option<Run>,
    pitch: String,
    /// The pitch that was picked among those offered. It belongs to one sample.
    picked_pitch: Option<String>,
    palette: Palette,
    method: Method,
    /// Places in [`FITNESSES`] and [`LIMITS`].
    fitness: usize,
    limit: Option<usize>,
    seed: u32,
    job: Option<Job>,
    heading: Heading,
    /// The target and the best result.
    pictures: [Picture; 2],
    errors: Vec<f32>,
    candidates: Vec<Outcome>,
    are_variations: bool,
    /// The pictures of the first candidates, and the place of the one that is shown.
    images: Vec<ColorImage>,
    shown: usize,
    trial: Option<Trial>,
}

impl EvolvePage {
    pub fn choose(&mut self, sample: PathBuf) {
        if self.picked_pitch.take().is_some_and(|picked| picked == self.pitch) {
            self.pitch.clear();
        }
        (self.sample, self.due) = (Some(sample), Some(Run::Afresh));
    }

    /// Once another patch is loaded, the layer that Put back would restore has no place in it.
    pub fn end_trial(&mut self) {
        self.trial = None;
    }

    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    pub fn forget_textures(&mut self) {
        self.pictures.iter_mut().for_each(|picture| picture.1 = None);
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        if let Some(run) = self.due.take() {
            let started = self.start(run, edit);
            edit.report(started);
        }
        self.listen(edit);
        ui.horizontal(|ui| self.orders(ui, edit));
        ui.horizontal(|ui| self.circuit_orders(ui, edit));
        if !self.heading.remarks.is_empty() {
            ui.horizontal(|ui| self.remarks(ui, edit));
        }
        let count = edit.design().instrument.as_ref().map_or(0, |own| own.circuit.knobs().len());
        let area = strip(ui, ui.available_height() - 130.0);
        self.panes(ui, edit, area);
        ui.horizontal(|ui| self.results(ui, edit));

        let playback = [Knob::Source, Knob::SampleEnding, Knob::SampleWander, Knob::SampleSpeed];
        let knobs =
            [&playback[..], &[Knob::SampleNoise, Knob::SampleOnset], &Knob::CIRCUIT_KNOBS[..count]].concat();
        Section::of_layer(edit, "This layer", &knobs).show(ui, edit, ui.available_rect_before_wrap());
    }

    fn start(&mut self, run: Run, edit: &EditContext) -> Result<()> {
        let pitch = Some(self.pitch.trim()).filter(|text| !text.is_empty());
        let task = match (run, self.sample.clone()) {
            (Run::Vary, _) => Task::Vary(Box::new(edit.patch.clone()), edit.layer),
            (_, Some(sample)) => {
                Task::Match { sample, pitch_hz: pitch.map(evolve::parse_pitch).transpose()? }
            }
            (_, None) => return Ok(()),
        };
        if run == Run::Continue {
            self.method = Method::Circuit;
        }
        self.seed += 1;
        // One core is left to the audio.
        let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get() - 1);
        let settings = Settings {
            method: self.method,
            rules: Rules {
                fitness: FITNESSES[self.fitness].0,
                palette: self.palette,
                blocks: MAX_BLOCKS,
                seed: self.seed,
            },
            ancestor: evolve::circuit_of(edit.patch, edit.layer).filter(|_| run == Run::Continue),
            generations: u32::MAX,
            threads,
        };
        // A run that is still going must end first, or the two would share the cores.
        self.job = None;
        self.job = Some(Job::start(JobSettings {
            task,
            settings,
            limit: Duration::from_secs(LIMITS[self.limit.unwrap_or(FIRST_LIMIT)].0),
        })?);
        Ok(())
    }

    fn listen(&mut self, edit: &mut EditContext) {
        while let Some(update) = self.job.as_ref().and_then(|job| job.update.try_recv().ok()) {
            match update {
                JobUpdate::Target(heading, image) => {
                    (self.heading, self.pictures) =
                        (heading, [Picture(Some(image), None), Picture::default()]);
                    (self.errors, self.candidates) = Default::default();
                    self.read_sample.clone_from(&self.sample);
                }
                JobUpdate::Generation(error) => self.errors.push(error),
                JobUpdate::Candidates(candidates, images) => {
                    self.are_variations =
                        candidates.iter().all(|own| own.circuit().is_some() && own.tree.is_none());
                    if self.are_variations {
                        self.errors.clear();
                    }
                    (self.candidates, self.images) = (candidates, images);
                    self.show_candidate(0);
                }
                JobUpdate::Done(result) => {
                    self.job = None;
                    self.sample.clone_from(&self.read_sample);
                    edit.report(result);
                }
            }
        }
    }

    /// Puts a candidate in the panes, if it has a picture.
    fn show_candidate(&mut self, index: usize) {
        if let Some(image) = self.images.get(index) {
            (self.shown, self.pictures[1]) = (index, Picture(Some(image.clone()), None));
        }
    }

    fn orders(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let is_idle = self.job.is_none();
        let help = "Chooses an audio file of one note or hit, and starts on it.";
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
        let help = "What the search lowers: the error of every band, of the spectrum alone, of its phases too, or of what is not masked.";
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
                let start =
                    Button::new("Start", "Starts afresh, with a new seed.").enabled(self.sample.is_some());
                if start.show(ui, edit).clicked() {
                    self.due = Some(Run::Afresh);
                }
            }
        }
        let is_possible = is_idle && self.sample.is_some() && edit.design().instrument.is_some();
        let help = "Searches on from this layer's circuit, towards the sample.";
        if Button::new("Continue", help).enabled(is_possible).show(ui, edit).clicked() {
            self.due = Some(Run::Continue);
        }
    }

    fn circuit_orders(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let vary =
            Button::new("Vary", "Breeds four variations of this layer's circuit. Try one, and vary that.");
        if vary.enabled(self.job.is_none() && edit.design().instrument.is_some()).show(ui, edit).clicked() {
            self.due = Some(Run::Vary);
        }
        ui.colored_label(DIM, "Build of");
        for (part, text, help) in PARTS {
            let (is_allowed, name) = (self.palette.has(part), format!("Allow {}", text.to_lowercase()));
            if Button::new(text, help).named(&name).lit(is_allowed).show(ui, edit).clicked() {
                self.palette = self.palette.with(part, !is_allowed);
            }
        }
    }

    fn remarks(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        for (name, hz) in &self.heading.other_pitches {
            if Button::new(&format!("Use {name}"), "Starts again, with the sample on this key.")
                .show(ui, edit)
                .clicked()
            {
                self.pitch = format!("{hz:.2}");
                (self.picked_pitch, self.due) = (Some(self.pitch.clone()), Some(Run::Afresh));
            }
        }
        ui.add(Label::new(RichText::new(&self.heading.remarks).color(HAND)).truncate());
    }

    fn results(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let mut tried = None;
        for (candidate, number) in self.candidates.iter().zip(1..) {
            let size = candidate
                .circuit()
                .map_or(String::new(), |circuit| format!(" in {}", circuit.blocks().len()));
            let figure = if self.are_variations {
                number.to_string()
            } else {
                format!("{:.3}{size}", candidate.error)
            };
            let (text, name) = (format!("Try {figure}"), format!("Try result {number}"));
            let is_tried = hold_same_result(edit.design(), &candidate.patch.design.layers[0]);
            let button = Button::new(
                &text,
                "Plays it in this layer. A match shows its error, and how many blocks it has. For the bare match, turn Imprint down and Layer manual up.",
            );
            let response = button.named(&name).lit(is_tried).show(ui, edit);
            if response.clicked() {
                tried = Some(number - 1);
                // An undone trial would put back a layer that has been edited since. One in another layer is kept.
                self.trial.take_if(|trial| !trial.is_applied(edit.patch) || trial.layer != edit.layer);
                let trial = self.trial.get_or_insert_with(|| Trial::begin(edit.patch, edit.layer));
                if let Some(imprint) = trial.try_result(edit.patch, &candidate.patch) {
                    let text = format!("Imprint is now {imprint:.2}, since the organism hid this sound.");
                    edit.notify(text, response.rect.center_bottom());
                }
            }
        }
        tried.into_iter().for_each(|index| self.show_candidate(index));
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
