//! One layer: its shared organism, its source, and its part of every voice.

use super::hop::HopContext;
use super::layer_organisms::{LayerOrganisms, VoiceStepQueue};
use super::layer_voice::{LayerSound, LayerVoice, Renderer, VoiceControls};
use super::phases::StartPhases;
use super::snapshot::Snapshot;
use super::voices::{SLOTS, VoiceState, Voices};
use crate::automata::board::set_bits;
use crate::automata::swarm::MAX_AGENTS;
use crate::organisms::{
    Change, ChangeScheduler, DueOrganism, LayerPatch, OrganismRunner, Restart, RunnerPool, ValueMotion,
    WorkBudget, feedback_connections,
};
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs};
use crate::resident;
use crate::spectrum::{BaseLevels, SourceSwitch};

pub struct Layer {
    /// By the slot of their [`Voice`](super::voices::Voice).
    voices: [Box<LayerVoice>; SLOTS],
    /// Bit i: voice i was still sounding in this layer at the end of the last frame.
    sounding: u128,
    /// Bit i: voice i is part of the present frame.
    in_frame: u128,
    /// Whether the layer is on, or still has voices to fade out.
    is_running: bool,
    changes: ChangeScheduler,
    organisms: LayerOrganisms,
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
            changes.advance(patch, false, 0.0, &mut WorkBudget::unlimited());
        }
        Self {
            voices: std::array::from_fn(|_| resident::boxed(LayerVoice::default())),
            sounding: 0,
            in_frame: 0,
            is_running: false,
            changes,
            organisms: LayerOrganisms::default(),
            source: SourceSwitch::default(),
            base: BaseLevels::default(),
            is_base_stale: true,
            start_phases: StartPhases::new(0),
            merged_phases: [0.0; MAX_AGENTS],
        }
    }

    /// An organism of the kind that its notes will take from the pool, if they take any. It allocates.
    pub fn example_runner(&self, patch: LayerPatch) -> Option<Box<OrganismRunner>> {
        (patch.knobs().is_on(Knob::On) && self.changes.clock_mode() == ClockMode::Note).then(|| {
            let mut runner = OrganismRunner::boxed();
            runner.start(&self.changes.context(patch, 120.0), &self.organisms.shared_input, 0);
            runner
        })
    }

    pub fn reset(&mut self, pool: &mut RunnerPool) {
        self.sounding = 0;
        self.organisms.reset(pool);
    }

    pub fn restart_organism(&mut self) {
        self.organisms.restart.request();
        self.changes.request(Change::Reseed);
    }

    /// Has the song's generation worked out afresh.
    pub fn forget_song(&mut self, pool: &mut RunnerPool) {
        self.rejoin_song();
        if self.changes.clock_mode() == ClockMode::Song {
            self.organisms.shared.invalidate(pool);
        }
    }

    pub fn rejoin_song(&mut self) {
        self.organisms.restart = Restart::default();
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
        } else if was.measures() != is.measures() || feedback_connections(was).ne(feedback_connections(is)) {
            self.changes.request(Change::Replay);
        }
    }

    /// Control: takes up changed settings, runs the shared organism, and starts new notes.
    pub fn begin_frame(
        &mut self,
        patch: LayerPatch,
        is_audible: bool,
        voices: &Voices,
        hop: &HopContext,
        pool: &mut RunnerPool,
        budget: &mut WorkBudget,
    ) {
        self.in_frame = 0;
        // A layer that comes on inside a hop joins the notes at the next.
        if !hop.is_late {
            let was_running = self.is_running;
            self.is_running = patch.knobs().is_on(Knob::On) || self.sounding != 0;
            if was_running && !self.is_running {
                self.reset(pool);
            }
        }
        if !self.is_running {
            self.rejoin_song();
            return;
        }
        // A silent layer takes up a change even inside a hop, so that a note just after a load has the new sound.
        if !hop.is_late || self.sounding == 0 && self.changes.is_pending() {
            self.changes.follow_bar(hop.song.bar.beats, patch.knobs());
            self.apply_changes(patch, hop, pool, budget);
            let context = self.changes.context(patch, hop.bpm);
            self.organisms.run_shared(&context, voices.latest_input(), hop, pool, budget);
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
                own.sound.start(slot);
            } else if voice.is_struck_again {
                own.sound.played_s = 0.0;
                self.organisms.restart_own(slot, &self.changes.context(patch, hop.bpm), &own.controls.input);
            }
            own.controls.advance_sources(voices.input(voice), hop);
            self.in_frame |= bit;
        }
        self.organisms.release(!self.sounding, pool);
    }

    fn apply_changes(
        &mut self,
        patch: LayerPatch,
        hop: &HopContext,
        pool: &mut RunnerPool,
        budget: &mut WorkBudget,
    ) {
        let is_sounding = self.sounding != 0;
        self.source.advance(patch.knobs(), patch.design, is_sounding, hop.seconds);
        if self.changes.advance(patch, is_sounding, hop.seconds, budget) != Change::Nothing {
            self.organisms.invalidate(pool);
            self.organisms.restart.mark_origin(hop.song);
        }
        if std::mem::take(&mut self.is_base_stale) {
            self.base.set_target(patch.knobs()[Knob::Spectrum].into(), &patch.design.spectrum);
        }
        match self.motion() {
            ValueMotion::Hold => {}
            ValueMotion::Smooth if is_sounding => self.base.fade(hop.smoothing),
            ValueMotion::Smooth | ValueMotion::Jump => self.base.fade(1.0),
        }
    }

    fn motion(&self) -> ValueMotion {
        match self.changes.motion() {
            ValueMotion::Smooth if self.source.is_stale => ValueMotion::Hold,
            motion => motion,
        }
    }

    /// Control: searches for the song's generation, if the shared organism has lost it.
    pub fn catch_up(
        &mut self,
        patch: LayerPatch,
        hop: &HopContext,
        pool: &mut RunnerPool,
        budget: &mut WorkBudget,
    ) {
        if self.organisms.may_catch_up() {
            self.organisms.catch_up(&self.changes.context(patch, hop.bpm), pool, budget);
        }
    }

    /// How many organisms its voices are about to take from the pool.
    pub fn runners_wanted(&self) -> usize {
        let has_own = self.changes.clock_mode() == ClockMode::Note;
        if has_own { self.organisms.unserved(self.in_frame).count_ones() as usize } else { 0 }
    }

    /// Gives up a checkpoint for a note to use, and returns whether there was any.
    pub fn give_checkpoint_back(&mut self, pool: &mut RunnerPool) -> bool {
        self.organisms.shared.give_one_back(pool)
    }

    /// Control: starts and runs the voices' own organisms, and queues those that must step.
    pub fn run_voice_organisms(
        &mut self,
        patch: LayerPatch,
        hop: &HopContext,
        pool: &mut RunnerPool,
        queue: &mut VoiceStepQueue,
    ) {
        if self.in_frame == 0 || self.changes.clock_mode() != ClockMode::Note {
            return;
        }
        let context = self.changes.context(patch, hop.bpm);
        for slot in set_bits(self.organisms.unserved(self.in_frame)) {
            let controls = &self.voices[slot].controls;
            self.organisms.start(slot, &context, &controls.input, !controls.is_first_frame, pool);
        }
        for slot in set_bits(self.in_frame) {
            self.organisms.advance(slot, &context, &self.voices[slot].controls.input, hop, queue);
        }
    }

    /// Control: gives a queued organism its turn.
    pub fn step_voice_organism(
        &mut self,
        patch: LayerPatch,
        due: &DueOrganism,
        hop: &HopContext,
        budget: &mut WorkBudget,
    ) {
        let context = self.changes.context(patch, hop.bpm);
        self.organisms.step(due, &context, &self.voices[due.slot].controls.input, budget);
    }

    /// Control, once every organism of every layer has run: the connections give each voice its values.
    pub fn resolve_values(
        &mut self,
        patch: LayerPatch,
        unmodulated: &Knobs,
        is_audible: bool,
        voices: &Voices,
        hop: &HopContext,
    ) {
        if self.in_frame == 0 {
            return;
        }
        let context = self.changes.context(patch, hop.bpm);
        let motion = self.motion();
        for slot in set_bits(self.in_frame) {
            let own = &mut self.voices[slot];
            let voice = &voices.slots[slot];
            let mut targets = *patch.knobs();
            for (knob, _) in voice.expressions.modulations(patch.matrix.layer) {
                targets[knob] = unmodulated[knob];
            }
            self.organisms.of(slot).drive(&mut targets, &context, &own.controls.input);
            voice.expressions.modulate(patch.matrix.layer, &mut targets);
            own.controls.advance(&mut targets, is_audible, motion, voice, voices.mix(voice), hop);
        }
    }

    /// The spectrum pass: adds each voice to the frame.
    pub fn sound(&mut self, patch: LayerPatch, voices: &Voices, hop: &HopContext, renderer: &mut Renderer) {
        if self.in_frame == 0 {
            return;
        }
        let layer = LayerSound {
            context: self.changes.context(patch, hop.bpm),
            hop,
            source: &self.source,
            base: self.base.levels(),
            start_phases: &self.start_phases,
            fades: self.changes.fades(),
        };
        for slot in set_bits(self.in_frame) {
            let own = &mut self.voices[slot];
            let runners = self.organisms.own_and_shared(slot);
            own.sound.play(&layer, &own.controls, &voices.slots[slot], runners, renderer);
        }
        let is_first_note = self.sounding == 0;
        if is_first_note {
            self.merged_phases = self.start_phases.oscillators();
        }
        // If they already sound, a note that starts inside a hop joins them with the next.
        if let Some(partials) = renderer.merged.finish().filter(|_| is_first_note || !hop.is_late) {
            renderer.bank.add(partials, &mut self.merged_phases, is_first_note.then_some(hop.samples));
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

    /// The organism and the key of the newest voice whose key is down. It plays MIDI out.
    pub fn lead(&self, voices: &Voices) -> Option<(&OrganismRunner, f32)> {
        let slot = self.newest(voices).filter(|&slot| voices.slots[slot].is_down())?;
        Some((self.organisms.of(slot), voices.slots[slot].key.into()))
    }

    /// Shows the newest voice, or else the shared organism.
    pub fn observe(&self, patch: LayerPatch, bpm: f64, voices: &Voices, snapshot: &mut Snapshot) {
        let context = self.changes.context(patch, bpm);
        if let Some(slot) = self.newest(voices) {
            let own = &self.voices[slot];
            snapshot.show(self.organisms.of(slot), &context, &own.controls.input);
            snapshot.show_voice(own);
        } else if self.is_running && context.clock.mode != ClockMode::Note {
            snapshot.show(self.organisms.shared.runner(), &context, &self.organisms.shared_input);
        } else {
            snapshot.has_organism = false;
        }
    }
}
