//! Give it a sample, and the layer plays it at once. A search for circuits is one more click.

mod cards;
mod job;
mod panes;
mod pictures;
mod search;
mod trial;

use std::path::PathBuf;

use anyhow::Result;
use egui::{Label, Pos2, RichText, Ui};

use self::cards::Cards;
use self::job::{Job, JobSettings, JobUpdate, Sample, Task};
use self::pictures::Picture;
use self::search::{Order, Search};
use self::trial::Trial;
use crate::editor::edit::EditContext;
use crate::editor::request::{Audition, Dialog, Purpose, Request};
use crate::editor::theme::HAND;
use crate::editor::widgets::layout::{columns, take_bottom, take_top};
use crate::editor::widgets::{Button, Section, control_height, is_entered, region, text_field, toolbar};
use crate::engine::VOICE_LEVEL;
use crate::evolve::{self, Method, RATE_HZ, Settings};
use crate::params::Knob;

#[derive(Clone, Copy, PartialEq)]
enum Run {
    Partials,
    Breed,
    /// From the layer's circuit, towards the sample.
    Continue,
    /// From the layer's circuit, with no sample.
    Vary,
}

#[derive(Default)]
pub struct EvolvePage {
    /// One that has been chosen and is yet to be read.
    chosen: Option<PathBuf>,
    /// The last one that could be read.
    sample: Option<(Sample, Picture)>,
    /// How much of it is left to play.
    playing_s: f32,
    pitch: String,
    /// The pitch that was picked among those offered. It belongs to one sample.
    picked_pitch: Option<String>,
    search: Search,
    /// The run that is to start in the next frame.
    due: Option<Run>,
    job: Option<(Job, Run)>,
    /// Counts the runs, and seeds each.
    runs: u32,
    errors: Vec<f32>,
    cards: Cards,
    /// The card whose pictures are shown.
    shown: Option<usize>,
    trial: Option<Trial>,
    /// Whether a result that is tried goes through the layer's organism and routes.
    has_organism: bool,
}

impl EvolvePage {
    pub fn choose(&mut self, sample: PathBuf) {
        if self.picked_pitch.take().is_some_and(|picked| picked == self.pitch) {
            self.pitch.clear();
        }
        (self.chosen, self.due) = (Some(sample), Some(Run::Partials));
    }

    /// Once another patch is loaded, the layer that Put back would restore has no place in it.
    pub fn end_trial(&mut self) {
        self.trial = None;
    }

    pub fn is_running(&self) -> bool {
        self.job.is_some() || self.due.is_some() || self.playing_s > 0.0
    }

    pub fn forget_textures(&mut self) {
        self.sample.iter_mut().for_each(|(_, picture)| picture.forget_texture());
        self.cards.0.iter_mut().for_each(|card| card.picture.forget_texture());
    }

    /// Starts what is due and takes the job's news. Call in every frame, whichever page is shown.
    pub fn update(&mut self, edit: &mut EditContext, notice_at: Pos2) {
        self.playing_s = (self.playing_s - edit.live.elapsed_s).max(0.0);
        if let Some(is_bare) = self.trial.as_mut().and_then(|trial| trial.follow_undo(edit.patch)) {
            self.has_organism = !is_bare;
        }
        if let Some(run) = self.due.take() {
            let started = self.start(run, edit);
            edit.report(started);
        }
        while let Some((update, run)) =
            self.job.as_ref().and_then(|(job, run)| Some((job.update.try_recv().ok()?, *run)))
        {
            match update {
                JobUpdate::Target(sample, image) => self.sample = Some((sample, Picture::new(image))),
                JobUpdate::Generation(error) => self.errors.push(error),
                JobUpdate::Candidates(candidates) => {
                    self.shown = self.cards.update(self.runs, candidates);
                    if let Some(best) = self.shown.filter(|_| run == Run::Partials) {
                        self.play(edit, best, notice_at);
                    }
                }
                JobUpdate::Done(result) => {
                    self.job = None;
                    edit.report(result);
                }
            }
        }
    }

    fn start(&mut self, run: Run, edit: &EditContext) -> Result<()> {
        let pitch = Some(self.pitch.trim()).filter(|text| !text.is_empty());
        let path = self.chosen.take().or(self.sample.as_ref().map(|(sample, _)| sample.path.clone()));
        let task = match (run, path) {
            (Run::Vary, _) => Task::Vary(Box::new(edit.patch.clone()), edit.layer),
            (_, Some(sample)) => {
                Task::Match { sample, pitch_hz: pitch.map(evolve::parse_pitch).transpose()? }
            }
            (_, None) => return Ok(()),
        };
        self.runs += 1;
        self.errors.clear();
        let settings = Settings {
            method: if run == Run::Partials { Method::Partials } else { Method::Circuit },
            rules: self.search.rules(self.runs),
            ancestor: evolve::circuit_of(edit.patch, edit.layer).filter(|_| run == Run::Continue),
            generations: u32::MAX,
            // One core is left to the audio.
            threads: std::thread::available_parallelism().map_or(1, |cores| cores.get() - 1),
        };
        // A run that is still going must end first, or the two would share the cores.
        self.job = None;
        self.job = Some((Job::start(JobSettings { task, settings, limit: self.search.limit() })?, run));
        Ok(())
    }

    /// Tries a card in the selected layer, and plays it as the sample was played.
    fn play(&mut self, edit: &mut EditContext, index: usize, notice_at: Pos2) {
        // An undone trial would put back a layer that has been edited since. One in another layer is kept.
        self.trial.take_if(|trial| !trial.is_applied(edit.patch) || trial.layer != edit.layer);
        let trial = self.trial.get_or_insert_with(|| Trial::begin(edit.patch, edit.layer));
        let lowered = trial.try_result(edit.patch, &self.cards.0[index].outcome.patch, !self.has_organism);
        self.audition(edit, index, lowered, notice_at);
    }

    /// Plays the layer on a card's key, and says so if its Imprint has been `lowered`.
    fn audition(&mut self, edit: &mut EditContext, index: usize, lowered: Option<f32>, notice_at: Pos2) {
        self.stop_sample(edit);
        let card = &mut self.cards.0[index];
        (card.was_played, self.shown) = (true, Some(index));
        if let Some(imprint) = lowered {
            edit.notify(
                format!("Imprint is now {imprint:.2}, since the organism hid this sound."),
                notice_at,
            );
        }
        let key = card.outcome.patch.values.knobs(0)[Knob::HoldKey] as u8;
        edit.requests.push(Request::Audition(Audition {
            key,
            velocity: 1.0,
            length_s: card.length_s.min(4.0),
        }));
    }

    fn stop_sample(&mut self, edit: &mut EditContext) {
        if std::mem::take(&mut self.playing_s) > 0.0 {
            edit.requests.push(Request::PlayClip(Vec::new()));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let mut rect = ui.max_rect();
        toolbar(ui, "sample", take_top(&mut rect, 26.0), |ui| self.sample_buttons(ui, edit));
        if self.sample.as_ref().is_some_and(|(sample, _)| !sample.remarks.is_empty()) {
            toolbar(ui, "remarks", take_top(&mut rect, 24.0), |ui| self.remarks(ui, edit));
        }
        let count = edit.design().instrument.as_ref().map_or(0, |own| own.circuit.knobs().len());
        let playback = [Knob::Source, Knob::SampleEnding, Knob::SampleWander, Knob::SampleSpeed];
        let knobs =
            [&playback[..], &[Knob::SampleNoise, Knob::SampleOnset], &Knob::CIRCUIT_KNOBS[..count]].concat();
        let row = take_bottom(&mut rect, control_height(ui) + 20.0);
        Section::of_layer(edit, "This layer", &knobs).show(ui, edit, row);

        let row = take_bottom(&mut rect, Search::HEIGHT);
        match (self.search.show(ui, edit, row, self.sample.is_some(), self.job.is_some()), &self.job) {
            (Some(Order::Start(run)), _) => self.due = Some(run),
            (Some(Order::Stop), Some((job, _))) => job.stop(),
            _ => {}
        }
        let [panes, cards] = columns(rect, [1.6, 1.0]);
        self.panes(ui, edit, panes);
        if let Some(index) = region(ui, "cards", cards, |ui| self.cards.show(ui, edit)) {
            // A result that the layer already has is only played, so that edits to it stay.
            if self.cards.0[index].is_in(edit.design()) {
                self.audition(edit, index, None, cards.center_bottom());
            } else {
                self.play(edit, index, cards.center_bottom());
            }
        }
    }

    fn sample_buttons(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let help = "Chooses an audio file of one note or hit. This layer then plays its partials.";
        if Button::new("Choose a sample", help).show(ui, edit).clicked() {
            edit.ask(Dialog::Pick(Purpose::Sample));
        }
        let play = Button::new("Play sample", "Plays the recording itself, to compare with a result.");
        match (
            play.lit(self.playing_s > 0.0).enabled(self.sample.is_some()).show(ui, edit).clicked(),
            &self.sample,
        ) {
            (true, _) if self.playing_s > 0.0 => self.stop_sample(edit),
            (true, Some((sample, _))) => {
                let audio = sample.audio.iter().map(|own| VOICE_LEVEL * own).collect();
                let rates_hz = [RATE_HZ, edit.live.snapshot.sample_rate_hz].map(|rate_hz| rate_hz as usize);
                edit.requests.push(Request::PlayClip(evolve::resample(audio, rates_hz)));
                self.playing_s = sample.audio.len() as f32 / RATE_HZ;
            }
            _ => {}
        }
        let help = "Such as A4 or 440, and then Enter. Left empty, it is found by analysis.";
        let field = text_field(ui, edit, &mut self.pitch, 68.0, ("Its pitch", help));
        if is_entered(&field) {
            self.due = Some(Run::Partials);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| self.trial_buttons(ui, edit));
    }

    fn trial_buttons(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let is_trying = self.trial.as_ref().is_some_and(|trial| trial.is_applied(edit.patch));
        let put_back = Button::new("Put back", "Gives the layer the sound that it had before.");
        let is_put_back = put_back.enabled(is_trying).show(ui, edit).clicked();
        if let Some(trial) = self.trial.take_if(|_| is_put_back) {
            trial.put_back(edit.patch);
        }
        let help =
            "Lets the layer's organism and routes work on the result. Off, it sounds as it was sampled.";
        let trial = self.trial.as_mut().filter(|trial| is_trying && trial.layer == edit.layer);
        let tried = trial.zip(self.cards.0.iter().position(|card| card.is_in(edit.design())));
        let switch = Button::new("With the organism", help).lit(self.has_organism);
        let response = switch.enabled(tried.is_some()).show(ui, edit);
        if let Some((trial, index)) = tried.filter(|_| response.clicked()) {
            self.has_organism = !self.has_organism;
            let lowered = trial.switch_organism(edit.patch, !self.has_organism);
            self.audition(edit, index, lowered, response.rect.center_bottom());
        }
    }

    fn remarks(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let Some((sample, _)) = &self.sample else { return };
        for (name, hz) in &sample.other_pitches {
            if Button::new(&format!("Use {name}"), "Starts again, with the sample on this key.")
                .show(ui, edit)
                .clicked()
            {
                self.pitch = format!("{hz:.2}");
                (self.picked_pitch, self.due) = (Some(self.pitch.clone()), Some(Run::Partials));
            }
        }
        ui.add(Label::new(RichText::new(&sample.remarks).color(HAND)).truncate());
    }
}
