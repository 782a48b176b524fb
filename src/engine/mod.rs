//! The instrument itself. The plugin, the command line and the benchmarks all drive it.
//!
//! Each hop has three passes: control, spectrum and audio. [`Engine::render`] calls them.
//! After [`Engine::new`], nothing here allocates, locks, waits or panics.

mod control;
pub mod controller;
mod event;
mod hearing;
mod hop;
mod layer;
mod layer_organisms;
mod layer_voice;
mod lines;
mod links;
mod midi_out;
mod mixer;
mod patch_state;
mod phases;
mod pools;
mod ramps;
mod settings;
mod snapshot;
mod tail;
#[cfg(test)]
mod tests;
mod trigger;
mod tuning_message;
mod voice_spectrum;
mod voices;

use fearless_simd::Level;

use self::control::ControlPass;
pub use self::event::{Address, Event, Expression};
pub use self::hearing::hears_input;
use self::hop::HopContext;
use self::layer::Layer;
use self::layer_voice::Renderer;
pub use self::layer_voice::VOICE_LEVEL;
pub use self::lines::{LineBuilder, SpectrumLine, spectrum_lines};
pub use self::midi_out::MidiOut;
use self::mixer::Mixer;
use self::patch_state::PatchState;
pub use self::pools::PoolGrowers;
use self::ramps::Ramps;
pub use self::settings::Remembered;
pub use self::snapshot::Snapshot;
pub use self::tail::{runs_unplayed, tail_s};
pub use self::trigger::mode as trigger_mode;
use self::tuning_message::TuningMessage;
pub use self::voices::{ExternalTuning, MAX_VOICES, TuningMaster, Zones};
use self::voices::{VoiceState, Voices};
use crate::dsp::input::InputAnalyser;
use crate::dsp::smoothing_share;
use crate::organisms::DishAction;
use crate::params::choices::MidiOutput;
use crate::params::{Global, Knob, LAYERS, Param, Values};
use crate::patch::{CompiledDesign, Design, Patch};
use crate::transport::{Timeline, Transport};

/// The rates at which the engine runs at all.
pub const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f32> = 1000.0..=768_000.0;
/// The time constant with which every value reaches the sound.
const SMOOTHING_S: f32 = 0.004;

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
    patch: PatchState,
    ramps: Ramps,
    timeline: Timeline,
    voices: Voices,
    layers: Vec<Layer>,
    control: ControlPass,
    renderer: Renderer,
    mixer: Mixer,
    pub midi_out: MidiOut,
    /// Until the thread that changes the patch takes them.
    pub pool_growers: Option<PoolGrowers>,
    was_playing: bool,
    hop: usize,
    smoothing: f32,
    /// Samples of this hop that have been played. Control runs at 0, whatever the host's blocks.
    cursor: usize,
    has_new_notes: bool,
    /// The sample of this hop at which a layer's trigger is next due to start a note.
    next_trigger: Option<usize>,
    holds_changed: bool,
    /// How often a sample was not finite. The mixer hides that, and tests must still see it.
    #[cfg(any(test, feature = "fuzz"))]
    pub recoveries: usize,
}

impl Engine {
    pub fn new(config: Config, patch: &Patch) -> Self {
        let state = PatchState::new(patch);
        let layers: Vec<Layer> = (0..LAYERS).map(|layer| Layer::new(state.layer(layer))).collect();
        let (runner_pool, voice_pools, mut growers) = pools::connect();
        let likely =
            layers.iter().enumerate().find_map(|(index, layer)| layer.example_runner(state.layer(index)));
        growers.grow(&state, likely.as_deref());
        let renderer = Renderer::new(config.sample_rate_hz, config.simd, voice_pools);
        let hop = renderer.bank.hop();
        Self {
            config,
            control: ControlPass::new(&state, runner_pool, InputAnalyser::new(config.sample_rate_hz, hop)),
            pool_growers: Some(growers),
            layers,
            patch: state,
            ramps: Ramps::default(),
            timeline: Timeline::new(config.sample_rate_hz),
            voices: Voices::new(patch),
            renderer,
            mixer: Mixer::new(config.sample_rate_hz, hop),
            midi_out: MidiOut::default(),
            was_playing: false,
            hop,
            smoothing: smoothing_share(hop as f32 / config.sample_rate_hz, SMOOTHING_S),
            cursor: 0,
            has_new_notes: false,
            next_trigger: None,
            holds_changed: true,
            #[cfg(any(test, feature = "fuzz"))]
            recoveries: 0,
        }
    }

    /// Silences everything and returns the organisms to their seeds.
    pub fn reset(&mut self) {
        self.advance_ramps(usize::MAX);
        self.timeline.rewind();
        self.voices.reset();
        self.reset_layers();
        self.control.input.reset();
        self.mixer.reset();
        self.renderer.bank.budget = Default::default();
        self.midi_out.release_all();
        self.cursor = 0;
        self.holds_changed = true;
    }

    fn reset_layers(&mut self) {
        self.layers.iter_mut().for_each(|layer| layer.reset(&mut self.control.pool));
    }

    pub fn sample_rate_hz(&self) -> f32 {
        self.config.sample_rate_hz
    }

    pub fn is_offline(&self) -> bool {
        self.config.is_offline
    }

    /// Whether it has a key, a voice or an input.
    pub fn is_active(&self) -> bool {
        self.voices.keys != 0
            || self.control.input.powers().is_some()
            || self.voices.slots.iter().any(|voice| voice.state != VoiceState::Free)
    }

    pub fn values(&self) -> &Values {
        &self.patch.values
    }

    pub fn design(&self) -> &Design {
        &self.patch.compiled.design
    }

    pub fn bpm(&self) -> f64 {
        self.timeline.bpm()
    }

    /// Gives a parameter a `value`, which the host's modulation of all notes makes `modulated`. If it is
    /// continuous, it goes there in a straight line of `ramp_samples`.
    pub fn automate(&mut self, param: Param, value: f32, modulated: f32, ramp_samples: usize) {
        self.patch.unmodulated.set(param, value);
        let ramp_samples = if ramp_samples > self.hop { ramp_samples } else { 0 };
        if !self.ramps.start(param, self.patch.values.get(param), modulated, ramp_samples) {
            self.apply(param, modulated);
        }
    }

    /// Gives parameters their values, without and with modulation, all at once. A layer in which many of them move,
    /// as at a load, fades out and in again, since the sounds on the way between two patches are in neither.
    pub fn set_together(&mut self, values: impl Iterator<Item = (Param, f32, f32)>) {
        /// One drag can move the decay and the sustain of all four envelopes, and that must not fade the layer.
        const MOST_SMOOTHED: usize = 8;
        let mut moved = [0; LAYERS];
        for (param, value, modulated) in values {
            if let Param::Layer(layer, _) = param {
                moved[layer] += usize::from(self.patch.unmodulated.get(param) != value);
            }
            self.automate(param, value, modulated, 0);
        }
        for (layer, _) in self.layers.iter_mut().zip(moved).filter(|&(_, moved)| moved > MOST_SMOOTHED) {
            layer.fade_to_new_values();
        }
    }

    fn advance_ramps(&mut self, samples: usize) {
        if self.ramps.is_empty() {
            return;
        }
        for (param, value) in self.ramps.advance(samples) {
            self.apply(param, value);
        }
    }

    fn apply(&mut self, param: Param, value: f32) {
        let old = self.patch.values.get(param);
        self.patch.values.set(param, value);
        if self.patch.values.get(param) == old {
            return;
        }
        match param {
            Param::Layer(layer, _) | Param::Manual(layer, _) => self.layers[layer].invalidate_targets(),
            // The macros and Manual reach every layer.
            Param::Global(_) => self.layers.iter_mut().for_each(Layer::invalidate_targets),
            Param::EffectManual(_) => {}
        }
        if let Param::Layer(layer, knob) = param {
            self.layers[layer].knob_changed(knob, self.patch.values.knobs(layer));
        }
        if param == Param::Global(Global::MidiThru) {
            self.midi_out.release_thru();
        }
        if let Param::Global(_) = param {
            self.voices.follow(&self.patch.values);
        }
        self.holds_changed |= matches!(param, Param::Layer(_, Knob::On | Knob::Hold | Knob::HoldKey));
    }

    /// The notes with a host's number that have ended since the last call.
    pub fn ended_notes(&mut self) -> impl Iterator<Item = Address> {
        self.voices.ended.drain(..)
    }

    /// Takes `design` and leaves the old one in its place, for another thread to free.
    pub fn swap_design(&mut self, design: &mut Box<CompiledDesign>) {
        std::mem::swap(&mut self.patch.compiled, design);
        self.voices.tune(self.patch.compiled.design.tuning.as_deref());
        for (index, layer) in self.layers.iter_mut().enumerate() {
            layer.design_changed(self.patch.layer_of(design, index), self.patch.layer(index));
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

    /// Stops the generations of the layers whose bits are set, and lets the others' go on. A bounce is never paused.
    pub fn pause_organisms(&mut self, layers: u8) {
        for (index, layer) in self.layers.iter_mut().enumerate() {
            layer.pause(layers >> index & 1 == 1 && !self.config.is_offline);
        }
    }

    /// Paints or steps a layer's living organism, unless this is a bounce.
    pub fn act_on_organism(&mut self, layer: usize, action: DishAction) {
        let layer = layer % LAYERS;
        if !self.config.is_offline {
            self.layers[layer].act(action, self.patch.layer(layer), self.timeline.bpm(), &self.voices);
        }
    }

    /// Returns every restarted or painted organism to the generation that the song has reached.
    pub fn rejoin_song(&mut self) {
        self.layers.iter_mut().for_each(Layer::rejoin_song);
    }

    /// Handles an event at the next sample.
    pub fn handle(&mut self, event: Event) {
        let early_s = ((self.hop - self.cursor) % self.hop) as f32 / self.config.sample_rate_hz;
        let struck = self.voices.struck();
        self.voices.now_beats = self.timeline.position_after(0).beats;
        self.voices.handle(event, early_s);
        self.has_new_notes |= self.voices.struck() != struck;
        if self.patch.values.is_on(Global::MidiThru) {
            self.midi_out.pass(event, &self.voices);
        }
        self.midi_out.is_hushed &= !matches!(event, Event::NoteOn { .. });
        // All channels share the reverb, so it rings on while any of them has a note.
        if matches!(event, Event::Controller { number: controller::ALL_SOUND_OFF, .. })
            && self.voices.slots.iter().all(|voice| voice.state <= VoiceState::Fading)
        {
            self.mixer.silence();
        }
    }

    /// Handles a system-exclusive message at the next sample. Only those that tune have any effect.
    pub fn system_exclusive(&mut self, bytes: &[u8]) {
        if let Some(message) = TuningMessage::parse(bytes) {
            self.voices.tune_by(&message);
        }
    }

    /// Renders with no input.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(0.0);
        right.fill(0.0);
        self.render_over_input(left, right);
    }

    /// Hears what the buffers hold as the sidechain input, and writes the output over it.
    pub fn render_over_input(&mut self, left: &mut [f32], right: &mut [f32]) {
        let length = left.len().min(right.len());
        let mut done = 0;
        while done < length {
            if self.cursor == 0 {
                self.begin_hop();
            }
            if self.cursor == 0 || self.has_new_notes || self.next_trigger == Some(self.cursor) {
                let hop = self.hop_context();
                self.voices.count_keys();
                let wait = self.control.run(&mut self.layers, &self.patch, &self.voices, &hop);
                self.next_trigger = wait.map(|samples| self.cursor + samples);
                if !hop.is_late {
                    let driven = self.patch.compiled.connections.effects.targets();
                    self.mixer.begin_hop(&self.control.effects.values, driven, &hop);
                }
                self.spectrum_pass(&hop);
                self.end_frame(&hop);
            }
            let count = (self.next_trigger.unwrap_or(self.hop) - self.cursor).min(length - done);
            let (left, right) = (&mut left[done..][..count], &mut right[done..][..count]);
            self.control.input.hear(left, right);
            // The audio pass runs as far as the host has asked, since a new note can still add a frame to the rest of the hop.
            if !self.mixer.play(self.cursor, left, right) {
                // Any voice's state could be the cause. Keys that are down start again with the next hop.
                self.reset_layers();
                #[cfg(any(test, feature = "fuzz"))]
                {
                    self.recoveries += 1;
                }
            }
            self.timeline.advance(count);
            self.midi_out.sample += count;
            self.cursor = (self.cursor + count) % self.hop;
            done += count;
        }
    }

    /// Shows what a layer is doing.
    pub fn observe(&self, layer: usize, snapshot: &mut Snapshot) {
        let layer = layer % LAYERS;
        self.layers[layer].observe(self.patch.layer(layer), self.timeline.bpm(), &self.voices, snapshot);
        snapshot.layer = layer;
        snapshot.sample_rate_hz = self.config.sample_rate_hz;
        snapshot.effects = self.control.effects.values;
        snapshot.input = self.control.input.powers().copied();
        snapshot.partials = self.renderer.bank.budget.sounding();
        snapshot.bpm = self.timeline.bpm();
        snapshot.voices = self.voices.slots.iter().filter(|voice| voice.state != VoiceState::Free).count();
        snapshot.keys = self.voices.keys;
        snapshot.pressed_keys = self.voices.pressed_keys().into_iter().fold(0, |all, keys| all | keys);
        snapshot.external_tuning = self.voices.tuning.external();
    }

    fn begin_hop(&mut self) {
        self.advance_ramps(self.hop);
        self.control.input.analyse(self.control.effects.values[Global::InputGain]);
        self.voices.heard_input = self.control.input.heard;
        self.renderer.bank.budget.limit = self.patch.values.global(Global::Budget) as usize;
        self.renderer.bank.budget.begin_hop();
        if std::mem::take(&mut self.holds_changed) {
            self.voices.now_beats = self.timeline.position_after(0).beats;
            for layer in 0..LAYERS {
                let knobs = self.patch.values.knobs(layer);
                self.voices.hold(layer, knobs.holds_a_note().then(|| knobs.count(Knob::HoldKey) as u8));
            }
        }
        self.voices.advance(self.hop as f32 / self.config.sample_rate_hz);
    }

    fn hop_context(&self) -> HopContext {
        let samples = self.hop - self.cursor;
        HopContext {
            samples,
            seconds: samples as f32 / self.config.sample_rate_hz,
            sample_rate_hz: self.config.sample_rate_hz,
            is_late: self.cursor > 0,
            smoothing: self.smoothing,
            bpm: self.timeline.bpm(),
            song: self.timeline.position_after(samples),
            loop_start: self.timeline.loop_start(),
            is_offline: self.config.is_offline,
            simd: self.config.simd,
        }
    }

    /// Sounds every voice into one frame, and hands that to the mixer.
    fn spectrum_pass(&mut self, hop: &HopContext) {
        for index in self.control.awake_layers() {
            self.layers[index].give_back_memory(&mut self.renderer.pools);
        }
        for index in self.control.awake_layers() {
            self.layers[index].sound(self.patch.layer(index), &self.voices, hop, &mut self.renderer);
        }
        self.mixer.add_frame(&mut self.renderer.bank, self.cursor);
    }

    /// Sends MIDI out, and frees the voices that no layer sounds any more.
    fn end_frame(&mut self, hop: &HopContext) {
        let is_consecutive = self.design().consecutive_controllers;
        let mut sounding = 0;
        for index in self.control.awake_layers() {
            let (layer, knobs) = (&mut self.layers[index], self.patch.values.knobs(index));
            sounding |= layer.end_frame();
            let sends =
                MidiOutput::Off != knobs[Knob::MidiOut].into() && self.patch.values.audible_layers()[index];
            self.midi_out.play(
                index,
                knobs,
                is_consecutive,
                sends.then(|| layer.lead(&self.voices)).flatten(),
            );
        }
        self.midi_out.follow_keys(&self.voices);
        self.voices.end_frame(sounding, hop.is_late);
        self.has_new_notes = false;
    }
}
