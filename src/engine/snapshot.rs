//! What the editor is shown of one layer.

use super::layer_voice::LayerVoice;
use crate::dsp::bank::Row;
use crate::dsp::input::Bands;
use crate::modulation::{Sources, VoiceInput};
use crate::organisms::{ClockTime, LayerContext, Organism, OrganismRunner};
use crate::params::choices::Scale;
use crate::params::{Globals, Knob, Knobs};
use crate::patch::Moment;
use crate::spectrum::{Health, NoiseState, Stages, StrikeAges, fundamental_hz};

#[derive(Clone)]
pub struct Snapshot {
    pub layer: usize,
    /// Whether the fields from `organism` on hold anything: a layer on the note clock has no
    /// organism without a note.
    pub has_organism: bool,
    /// Whether they are those of a voice, and not only what a voice would get.
    pub is_sounding: bool,
    pub bpm: f64,
    pub sample_rate_hz: f32,
    /// Bit k says that a voice is playing key k, and has not been released.
    pub keys: u128,
    /// Bit k says that key k is pressed, even if another key has taken its voice, as in a mono patch.
    pub pressed_keys: u128,
    /// Counts the notes that have been struck, by keys or by this layer's trigger.
    pub strikes: u32,
    pub external_tuning: Option<super::ExternalTuning>,
    pub voices: usize,
    /// How many sound, in all layers.
    pub partials: usize,
    /// The effects' values after their routes and offsets.
    pub effects: Globals,
    /// The output's peaks since the last snapshot, left and right.
    pub peaks: [f32; 2],
    /// The input's power in each band, unless it is silent, and what that has done to the layer.
    pub input: Option<Bands>,
    pub health: Health,

    pub organism: Organism,
    pub generation: i64,
    /// How much of the generation has passed, from 0 to 1.
    pub progress: f32,
    pub time: ClockTime,
    pub levels: Row,
    pub strike_ages: StrikeAges,
    /// The time since the note was struck.
    pub age_s: f32,
    /// The layer's values after the matrix.
    pub values: Knobs,
    pub sources: Sources,
    pub key: f32,
    /// Where a voice is in an evolved sample.
    pub moment: Option<Moment>,
    pub envelopes: [f32; Knob::ENVELOPES],
    /// The state of the stages of the series, and of the organism's own oscillators.
    pub stages: [Stages; 2],
    pub noise: NoiseState,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            layer: 0,
            has_organism: false,
            is_sounding: false,
            bpm: 120.0,
            sample_rate_hz: 48_000.0,
            keys: 0,
            pressed_keys: 0,
            strikes: 0,
            external_tuning: None,
            voices: 0,
            partials: 0,
            effects: Globals::ZERO,
            peaks: [0.0; 2],
            input: None,
            health: Health::default(),
            organism: Organism::default(),
            generation: 0,
            progress: 0.0,
            time: ClockTime::default(),
            levels: Row::filled(1.0),
            strike_ages: StrikeAges::default(),
            age_s: f32::INFINITY,
            values: Knobs::ZERO,
            sources: Sources::default(),
            key: 60.0,
            moment: None,
            envelopes: [1.0; Knob::ENVELOPES],
            stages: Default::default(),
            noise: NoiseState::default(),
        }
    }
}

impl Snapshot {
    pub fn fundamental_hz(&self) -> f32 {
        let semitones = Scale::from(self.values[Knob::Scale]).snap(self.values[Knob::Pitch]);
        fundamental_hz(&self.values, self.key, semitones)
    }

    /// Shows `runner` as a note would sound it with its envelopes fully open.
    pub fn show(&mut self, runner: &OrganismRunner, context: &LayerContext, input: &VoiceInput) {
        self.layer = context.patch.matrix.layer;
        self.has_organism = true;
        self.is_sounding = false;
        self.organism.clone_from(runner.organism());
        self.generation = runner.generation();
        self.time = runner.time(context);
        self.progress = runner.lifetime().progress(self.time);
        self.levels.0 = runner.levels().0;
        self.strike_ages.copy_from(runner.strike_ages());
        self.age_s = f32::INFINITY;
        self.values = runner.resolve(context, input);
        self.sources = input.sources;
        self.key = input.note.key;
        self.moment = None;
        self.envelopes = [1.0; Knob::ENVELOPES];
        self.stages = Default::default();
        self.noise = NoiseState::default();
    }

    /// Adds what belongs to a sounding voice.
    pub(super) fn show_voice(&mut self, voice: &LayerVoice) {
        self.is_sounding = true;
        self.moment = Some(voice.sound.source.moment);
        self.envelopes = voice.controls.envelope_levels;
        self.age_s = voice.controls.age_s;
        self.stages = [voice.sound.series_stages.clone(), voice.sound.oscillator_stages.clone()];
        self.noise = voice.sound.noise.as_ref().map(|(state, _)| state.clone()).unwrap_or_default();
    }
}
