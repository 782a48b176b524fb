//! One layer: its shared organism, its source, and its part of every voice.

use super::hop::HopContext;
use super::layer_voice::{LayerSound, LayerVoice, Oscillators, VoiceControls, VoiceSound};
use super::phases::StartPhases;
use super::snapshot::Snapshot;
use super::voices::{SLOTS, VoiceState, Voices};
use crate::automata::board::set_bits;
use crate::automata::swarm::MAX_AGENTS;
use crate::modulation::VoiceInput;
use crate::organisms::{
    Change, ChangeScheduler, LayerPatch, OrganismRunner, Restart, SharedOrganism, steering,
};
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs};
use crate::spectrum::{BaseLevels, SourceSwitch};

pub struct Layer {
    /// By the slot of their [`Voice`](super::voices::Voice).
    voices: Vec<LayerVoice>,
    /// Bit i says that voice i sounds in this layer, and that it is part of the present frame.
    sounding: u128,
    in_frame: u128,
    /// Whether the layer is on, or still has voices to fade out.
    is_running: bool,
    changes: ChangeScheduler,
    shared: SharedOrganism,
    /// The latest note and its sources, which play the shared organism.
    shared_input: VoiceInput,
    restart: Restart,
    source: SourceSwitch,
    base: BaseLevels,
    is_base_stale: bool,
    start_phases: StartPhases,
    /// The phases of a shared organism's oscillators, if they sound once for all voices.
    merged_phases: [f32; MAX_AGENTS],
}

impl Layer {
    /// Does at once whatever work its settings need.
    pub fn new(patch: LayerPatch) -> Self {
        let mut changes = ChangeScheduler::new(patch.knobs());
        if patch.knobs().is_on(Knob::On) {
            changes.advance(patch, false, 0.0, &mut { i64::MAX });
        }
        Self {
            voices: (0..SLOTS).map(|_| LayerVoice::default()).collect(),
            sounding: 0,
            in_frame: 0,
            is_running: false,
            changes,
            shared: SharedOrganism::default(),
            shared_input: VoiceInput::default(),
            restart: Restart::default(),
            source: SourceSwitch::default(),
            base: BaseLevels::default(),
            is_base_stale: true,
            start_phases: StartPhases::new(0),
            merged_phases: [0.0; MAX_AGENTS],
        }
    }

    pub fn reset(&mut self) {
        self.sounding = 0;
        self.shared_input = VoiceInput::default();
        self.shared.reset();
        self.rejoin_song();
    }

    pub fn restart_organism(&mut self) {
        self.restart.request();
        self.changes.request(Change::Reseed);
    }

    pub fn rejoin_song(&mut self) {
        self.restart = Restart::default();
    }

    /// Notes that `knob` has taken its new value in `knobs`.
    pub fn knob_changed(&mut self, knob: Knob, knobs: &Knobs) {
        self.is_base_stale |= knob == Knob::Spectrum;
        self.changes.knob_changed(knob, knobs);
    }

    pub fn design_changed(&mut self, old: LayerPatch, new: LayerPatch) {
        self.is_base_stale |= old.design.spectrum != new.design.spectrum;
        self.source.design_changed(old.design, new.design);
        let (was, is) = (old.matrix.connections, new.matrix.connections);
        if !old.design.starts_like(new.design) {
            self.changes.request(Change::Reseed);
        } else if was.measures() != is.measures() || steering(was).ne(steering(is)) {
            self.changes.request(Change::Replay);
        }
    }

    /// Control, first step: takes up changed settings, runs the shared organism, and starts new notes.
    pub fn begin_frame(
        &mut self,
        patch: LayerPatch,
        is_audible: bool,
        voices: &Voices,
        hop: &HopContext,
        budget_ns: &mut i64,
    ) {
        self.in_frame = 0;
        // A layer that comes on inside a hop joins the notes at the next.
        if !hop.is_late {
            self.is_running = patch.knobs().is_on(Knob::On) || self.sounding != 0;
        }
        if !self.is_running {
            return self.reset();
        }
        // A silent layer takes up a change even inside a hop, so that a note just after a load has the new sound.
        if !hop.is_late || self.sounding == 0 && self.changes.is_pending() {
            self.apply_changes(patch, hop, budget_ns);
            self.run_shared_organism(patch, voices, hop, budget_ns);
        }
        for (slot, (voice, own)) in voices.slots.iter().zip(&mut self.voices).enumerate() {
            let bit = 1 << slot;
            if voice.state == VoiceState::Free || voice.is_new {
                self.sounding &= !bit;
            }
            if voice.state == VoiceState::Free || hop.is_late && !voice.is_new {
                continue;
            }
            if self.sounding & bit == 0 {
                if !(is_audible && voice.starts_in(patch.matrix.layer)) {
                    continue;
                }
                self.start_phases.follow_seed(patch.knobs().count(Knob::Seed) as u32);
                own.controls = VoiceControls::new(patch.knobs());
                own.sound = VoiceSound::default();
                own.has_own_runner = false;
            }
            own.controls.advance_sources(voices.input(voice), hop);
            self.in_frame |= bit;
        }
    }

    fn apply_changes(&mut self, patch: LayerPatch, hop: &HopContext, budget_ns: &mut i64) {
        let is_sounding = self.sounding != 0;
        if std::mem::take(&mut self.is_base_stale) {
            self.base.set_target(patch.knobs()[Knob::Spectrum].into(), &patch.design.spectrum);
        }
        self.base.fade(if is_sounding { hop.smoothing } else { 1.0 });
        self.source.advance(patch.knobs(), patch.design, is_sounding, hop.seconds);
        if self.changes.advance(patch, is_sounding, hop.seconds, budget_ns) != Change::Nothing {
            self.shared.outdate();
            self.restart.reseed(hop.song);
        }
    }

    fn run_shared_organism(
        &mut self,
        patch: LayerPatch,
        voices: &Voices,
        hop: &HopContext,
        budget_ns: &mut i64,
    ) {
        let context = self.changes.context(patch, hop.bpm);
        self.shared_input.advance(voices.latest_input(), patch.knobs(), hop.seconds);
        match context.clock.mode {
            ClockMode::Note => self.shared.reset(),
            ClockMode::Free => self.shared.run_free(&context, &self.shared_input, hop.seconds),
            ClockMode::Song => {
                let position = self.restart.position(&context.clock, hop.song, hop.bpm);
                self.shared.follow_song(&context, &self.shared_input, position, budget_ns);
            }
        }
    }

    /// Control, second step: runs the voices' own organisms.
    pub fn run_voice_organisms(&mut self, patch: LayerPatch, hop: &HopContext, allowance_ns: &mut i64) {
        if self.in_frame == 0 {
            return;
        }
        let context = self.changes.context(patch, hop.bpm);
        for slot in set_bits(self.in_frame) {
            let own = &mut self.voices[slot];
            let had_own_runner =
                std::mem::replace(&mut own.has_own_runner, context.clock.mode == ClockMode::Note);
            if !own.has_own_runner {
                continue;
            }
            if !had_own_runner {
                own.runner.start(&context, &own.controls.input, 0);
                if !own.controls.is_first_frame {
                    own.runner.glide_from(self.shared.runner());
                }
            }
            own.runner.run_for(&context, &own.controls.input, hop.seconds, allowance_ns);
        }
    }

    /// Control, last step: every organism of every layer has run, and the connections now give each voice its values.
    pub fn resolve_values(&mut self, patch: LayerPatch, is_audible: bool, voices: &Voices, hop: &HopContext) {
        if self.in_frame == 0 {
            return;
        }
        let context = self.changes.context(patch, hop.bpm);
        for slot in set_bits(self.in_frame) {
            let own = &mut self.voices[slot];
            let targets =
                own.own_runner().unwrap_or(self.shared.runner()).resolve(&context, &own.controls.input);
            own.controls.advance(targets, patch.matrix.layer, is_audible, &voices.slots[slot], hop);
        }
    }

    /// The spectrum pass: adds each voice to the frame.
    pub fn sound(
        &mut self,
        patch: LayerPatch,
        voices: &Voices,
        hop: &HopContext,
        oscillators: &mut Oscillators,
    ) {
        if self.in_frame == 0 {
            return;
        }
        let layer = LayerSound {
            context: self.changes.context(patch, hop.bpm),
            hop,
            shared: self.shared.runner(),
            source: &self.source,
            base: self.base.levels(),
            start_phases: &self.start_phases,
            fades: self.changes.fades(),
        };
        for slot in set_bits(self.in_frame) {
            let own = &mut self.voices[slot];
            let own_runner = own.has_own_runner.then_some(&mut own.runner);
            own.sound.play(&layer, &own.controls, &voices.slots[slot], own_runner, oscillators);
        }
        let is_first_note = self.sounding == 0;
        if is_first_note {
            self.merged_phases = self.start_phases.oscillators();
        }
        // If they already sound, a note that starts inside a hop joins them with the next.
        if let Some(partials) = oscillators.merged.finish().filter(|_| is_first_note || !hop.is_late) {
            oscillators.bank.add(partials, &mut self.merged_phases, is_first_note.then_some(hop.samples));
        }
    }

    /// Lets go of the voices that have ended, and returns a bit for each that sounds on.
    pub fn end_frame(&mut self) -> u128 {
        for slot in set_bits(self.in_frame) {
            let controls = &mut self.voices[slot].controls;
            controls.is_first_frame = false;
            self.sounding &= !(1 << slot);
            self.sounding |= u128::from(!controls.has_ended()) << slot;
        }
        self.sounding
    }

    /// The slot of the newest sounding voice, with those whose keys are down first.
    fn newest(&self, voices: &Voices) -> Option<usize> {
        set_bits(self.sounding).max_by_key(|&slot| (voices.slots[slot].is_down(), voices.slots[slot].order))
    }

    fn runner_of(&self, slot: usize) -> &OrganismRunner {
        self.voices[slot].own_runner().unwrap_or(self.shared.runner())
    }

    /// The organism and the key of the newest voice whose key is down. It plays MIDI out.
    pub fn lead(&self, voices: &Voices) -> Option<(&OrganismRunner, f32)> {
        let slot = self.newest(voices).filter(|&slot| voices.slots[slot].is_down())?;
        Some((self.runner_of(slot), voices.slots[slot].key.into()))
    }

    /// Shows the newest voice, or else the shared organism.
    pub fn observe(&self, patch: LayerPatch, bpm: f64, voices: &Voices, snapshot: &mut Snapshot) {
        let context = self.changes.context(patch, bpm);
        if let Some(slot) = self.newest(voices) {
            let own = &self.voices[slot];
            snapshot.show(self.runner_of(slot), &context, &own.controls.input);
            snapshot.show_voice(own);
        } else if self.is_running && context.clock.mode != ClockMode::Note {
            snapshot.show(self.shared.runner(), &context, &self.shared_input);
        } else {
            snapshot.has_organism = false;
        }
    }
}
