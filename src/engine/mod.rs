//! The instrument itself. The plugin, the command line and the benchmarks all drive it.
//!
//! After [`Engine::new`], nothing here allocates, locks, waits or panics.

mod base;
mod changes;
mod clock;
mod event;
mod glide;
mod layer;
mod layer_voice;
mod lines;
mod matrix;
mod midi_out;
mod offline;
mod output;
mod playhead;
mod restart;
mod runner;
mod shared;
mod snapshot;
mod source_switch;
mod spectrum_builder;
mod tail;
#[cfg(test)]
mod tests;
mod transport;
mod voices;
mod voicing;

use fearless_simd::Level;

pub use self::base::level as base_level;
pub use self::event::{Address, Event, Expression};
use self::layer::{HopContext, Layer};
pub use self::layer_voice::VOICE_LEVEL;
use self::layer_voice::{Oscillators, Span};
pub use self::lines::{Line, spectrum};
use self::matrix::Matrix;
pub use self::midi_out::MidiOut;
pub use self::offline::OfflineOrganism;
use self::output::Output;
pub use self::snapshot::Snapshot;
pub use self::source_switch::SourceKind;
pub use self::tail::{runs_unplayed, tail_s};
use self::transport::Timeline;
pub use self::transport::Transport;
pub use self::voices::MAX_VOICES;
use self::voices::{VoiceState, Voices};
pub use self::voicing::{
    FlockVoicing, HodgeVoicing, KuramotoVoicing, LifeVoicing, ListenersVoicing, Organism, measures,
};
use crate::dsp::bank::Bank;
use crate::dsp::circuit::CircuitPlayer;
use crate::dsp::smoothing_share;
use crate::dsp::spectrum::Shaper;
use crate::params::{Global, Knob, LAYERS, Param, Values};
use crate::patch::{Design, Patch};

/// The rates at which the engine runs at all.
pub const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f32> = 1000.0..=768_000.0;
/// The time constant with which every value reaches the sound.
const SMOOTHING_S: f32 = 0.004;
/// The share of real time that catching up with the song may take.
const CATCH_UP_SHARE: f32 = 0.2;
/// The share that the voices' own organisms may take before some wait. Offline too, so that a bounce is what was heard.
const STEPPING_SHARE: f32 = 0.08;

#[derive(Clone, Copy)]
pub struct Config {
    pub sample_rate_hz: f32,
    /// Offline there is no deadline, so an organism catches up with a jump at once.
    pub is_offline: bool,
    pub simd: Level,
}

impl Config {
    /// Uses the widest vectors that this processor has.
    pub fn new(sample_rate_hz: f32, is_offline: bool) -> Self {
        Self { sample_rate_hz, is_offline, simd: Level::new() }
    }
}

pub struct Engine {
    config: Config,
    values: Values,
    design: Box<Design>,
    timeline: Timeline,
    voices: Voices,
    layers: Vec<Layer>,
    oscillators: Oscillators,
    output: Output,
    pub midi_out: MidiOut,
    was_playing: bool,
    hop: usize,
    smoothing: f32,
    /// Samples of this hop that have been played. Control runs at 0, whatever the host's blocks.
    cursor: usize,
    has_new_notes: bool,
    holds_changed: bool,
}

impl Engine {
    pub fn new(config: Config, patch: &Patch) -> Self {
        let bank = Bank::new(config.sample_rate_hz, config.simd);
        let hop = bank.hop();
        let mut layers: Vec<Layer> = (0..LAYERS).map(|_| Layer::default()).collect();
        layers.iter_mut().enumerate().for_each(|(index, layer)| layer.prepare(patch.values.knobs(index)));
        Self {
            config,
            values: patch.values.clone(),
            design: Box::new(patch.design.clone()),
            timeline: Timeline::new(config.sample_rate_hz),
            voices: Voices::new(patch),
            layers,
            oscillators: Oscillators {
                shaper: Shaper::new(config.simd),
                partials: Box::default(),
                bank,
                player: CircuitPlayer::new(config.simd),
                allowance_ns: 0,
            },
            output: Output::new(config.sample_rate_hz, hop),
            midi_out: MidiOut::default(),
            was_playing: false,
            hop,
            smoothing: smoothing_share(hop as f32 / config.sample_rate_hz, SMOOTHING_S),
            cursor: 0,
            has_new_notes: false,
            holds_changed: true,
        }
    }

    /// Silences everything and returns the organisms to their seeds.
    pub fn reset(&mut self) {
        self.timeline.rewind();
        self.voices.reset();
        self.layers.iter_mut().for_each(Layer::reset);
        self.output.reset();
        self.oscillators.bank.budget = Default::default();
        self.midi_out.release_all();
        self.cursor = 0;
        self.holds_changed = true;
    }

    pub fn sample_rate_hz(&self) -> f32 {
        self.config.sample_rate_hz
    }

    pub fn values(&self) -> &Values {
        &self.values
    }

    pub fn design(&self) -> &Design {
        &self.design
    }

    pub fn set(&mut self, param: Param, value: f32) {
        let old = self.values.get(param);
        self.values.set(param, value);
        if self.values.get(param) == old {
            return;
        }
        if let Param::Layer(layer, knob) = param {
            self.layers[layer].knob_changed(knob, self.values.knobs(layer));
        }
        if let Param::Global(_) = param {
            self.voices.follow(&self.values);
        }
        self.holds_changed |= matches!(param, Param::Layer(_, Knob::On | Knob::Hold | Knob::HoldKey));
    }

    /// The notes with a host's number that have ended since the last call.
    pub fn ended_notes(&mut self) -> impl Iterator<Item = Address> {
        self.voices.ended.drain(..)
    }

    /// Takes `design` and leaves the old one in its place, for another thread to free.
    pub fn swap_design(&mut self, design: &mut Box<Design>) {
        std::mem::swap(&mut self.design, design);
        self.voices.tune(self.design.tuning.as_deref());
        for ((layer, old), new) in self.layers.iter_mut().zip(&design.layers).zip(&self.design.layers) {
            layer.design_changed(old, new);
        }
    }

    /// Tells the engine where the song is at the next sample.
    pub fn follow(&mut self, transport: &Transport) {
        self.timeline.follow(transport);
        if std::mem::replace(&mut self.was_playing, transport.is_playing) != transport.is_playing {
            self.midi_out.is_hushed = !transport.is_playing;
            if transport.is_playing {
                self.rejoin_song();
            }
        }
    }

    /// Starts a layer's organism from generation 0 now, even on the song clock. A bounce always
    /// follows the song.
    pub fn restart_organism(&mut self, layer: usize) {
        if !self.config.is_offline {
            self.layers[layer % LAYERS].restart_organism();
        }
    }

    /// Returns every restarted organism to the generation that the song has reached.
    pub fn rejoin_song(&mut self) {
        self.layers.iter_mut().for_each(Layer::rejoin_song);
    }

    /// Handles an event at the next sample.
    pub fn handle(&mut self, event: Event) {
        let early_s = ((self.hop - self.cursor) % self.hop) as f32 / self.config.sample_rate_hz;
        let struck = self.voices.struck();
        self.voices.handle(event, early_s);
        self.has_new_notes |= self.voices.struck() != struck;
        self.midi_out.is_hushed &= !matches!(event, Event::NoteOn { .. });
    }

    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let length = left.len().min(right.len());
        let mut done = 0;
        while done < length {
            if self.cursor == 0 {
                self.begin_hop();
            }
            if self.cursor == 0 || self.has_new_notes {
                self.sound_frame();
            }
            let count = (self.hop - self.cursor).min(length - done);
            self.output.play(self.cursor, &mut left[done..][..count], &mut right[done..][..count]);
            self.timeline.advance(count);
            self.midi_out.sample += count;
            self.cursor = (self.cursor + count) % self.hop;
            done += count;
        }
    }

    /// Shows what a layer is doing.
    pub fn observe(&self, layer: usize, snapshot: &mut Snapshot) {
        let layer = layer % LAYERS;
        let matrix = Matrix { layer, values: &self.values, design: &self.design.layers[layer] };
        self.layers[layer].observe(matrix, self.timeline.bpm(), &self.voices, snapshot);
        snapshot.layer = layer;
        snapshot.partials = self.oscillators.bank.budget.sounding();
        snapshot.bpm = self.timeline.bpm();
        snapshot.voices = self.voices.slots.iter().filter(|voice| voice.state != VoiceState::Free).count();
        snapshot.keys = self.voices.latest_input().keys;
    }

    fn begin_hop(&mut self) {
        self.output.begin_hop(&self.values, self.smoothing);
        self.oscillators.bank.budget.limit = self.values.global(Global::Budget) as usize;
        self.oscillators.bank.budget.begin_hop();
        if std::mem::take(&mut self.holds_changed) {
            for layer in 0..LAYERS {
                let knobs = self.values.knobs(layer);
                let is_held = knobs.is_on(Knob::On) && knobs.is_on(Knob::Hold);
                self.voices.hold(layer, is_held.then(|| knobs.count(Knob::HoldKey) as u8));
            }
        }
        self.voices.advance(self.hop as f32 / self.config.sample_rate_hz);
    }

    /// Sounds all voices at the start of a hop, or only the new ones inside it.
    fn sound_frame(&mut self) {
        let samples = self.hop - self.cursor;
        let seconds = samples as f32 / self.config.sample_rate_hz;
        let mut cue = HopContext {
            span: Span { samples, seconds, smoothing: self.smoothing },
            is_late: self.cursor > 0,
            bpm: self.timeline.bpm(),
            moment: self.timeline.moment_after(samples),
            budget_ns: if self.config.is_offline {
                i64::MAX
            } else {
                (CATCH_UP_SHARE * seconds * 1e9) as i64
            },
        };
        self.oscillators.allowance_ns = (STEPPING_SHARE * seconds * 1e9) as i64;
        self.voices.count_keys();
        let audible = self.values.audible_layers();
        let mut sounding = 0;
        for (index, (layer, design)) in self.layers.iter_mut().zip(&self.design.layers).enumerate() {
            let matrix = Matrix { layer: index, values: &self.values, design };
            layer.sound(matrix, audible[index], &self.voices, &mut cue, &mut self.oscillators);
            self.midi_out.play(index, matrix.knobs(), layer.lead(&self.voices).filter(|_| audible[index]));
            sounding |= layer.sounding_voices();
        }
        self.output.mix(|pending| self.oscillators.bank.finish(self.cursor, pending));

        self.has_new_notes = false;
        for slot in 0..self.voices.slots.len() {
            let voice = &mut self.voices.slots[slot];
            voice.is_new = false;
            if !cue.is_late {
                voice.released_early_s = 0.0;
            }
            if !voice.is_down() && sounding >> slot & 1 == 0 {
                self.voices.free(slot);
            }
        }
        self.voices.trim();
    }
}
