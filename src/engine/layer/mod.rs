//! One layer: its shared organism, its source, and its part of every voice.

mod by_hand;
mod signals;
mod triggered;
mod voices;

use super::hop::HopContext;
use super::layer_organisms::{LayerOrganisms, VoiceStepQueue};
use super::layer_voice::{CopyPhases, LayerSound, LayerVoice, Renderer};
use super::midi_out::Lead;
use super::phases::StartPhases;
use super::pools::VoicePools;
use super::snapshot::Snapshot;
use super::trigger::Trigger;
use super::voices::{SLOTS, Voices};
use crate::automata::board::set_bits;
use crate::automata::swarm::MAX_AGENTS;
use crate::dsp::filter::FadingCurves;
use crate::dsp::input::Bands;
use crate::lanes::ROW_LANES;
use crate::modulation::MOST_SIGNALS;
use crate::organisms::{
    Change, ChangeScheduler, Clock, DueOrganism, LayerPatch, OrganismRunner, RunnerPool, ValueMotion,
    WorkBudget, feedback_connections,
};
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs};
use crate::resident;
use crate::spectrum::{BaseLevels, Health, SourceSwitch};

pub struct Layer {
    /// By the slot of their [`Voice`](super::voices::Voice), which is a key's or a triggered note's.
    voices: [Box<LayerVoice>; SLOTS],
    /// Bit i: voice i was still sounding in this layer at the end of the last frame.
    sounding: u128,
    /// Bit i: voice i is part of the present frame.
    in_frame: u128,
    /// Those of them that are heard. The others run only their organisms and sources, for those who follow the layer.
    heard: u128,
    /// Bit i: voice i keeps running, heard or not, until its note ends in all layers, because another layer or an
    /// effect reads this one, or because the trigger plays it.
    lasting: u128,
    /// Bit i: voice i may hold memory from the [`VoicePools`].
    borrowers: u128,
    /// Bit i: a parameter or a connection has changed since voice i last took its values.
    new_targets: u128,
    /// By [`MeasureSignal::index`](crate::modulation::MeasureSignal::index): the signals of the newest voice, or of
    /// the last that there was.
    newest_signals: [Option<f32>; MOST_SIGNALS],
    /// Whether the layer is on, is followed, or still has voices to fade out.
    is_running: bool,
    changes: ChangeScheduler,
    /// As it is in the present frame, while the layer runs.
    clock: Clock,
    organisms: LayerOrganisms,
    trigger: Trigger,
    source: SourceSwitch,
    base: BaseLevels,
    filter_curves: FadingCurves,
    /// Whether those two have yet to be given their new targets.
    are_drawings_stale: bool,
    health: Health,
    start_phases: StartPhases,
    /// The phases of a shared organism's oscillators, if they sound once for all voices.
    merged_phases: [f32; MAX_AGENTS],
    merged_copies: CopyPhases<{ MAX_AGENTS / ROW_LANES }>,
}

impl Layer {
    /// Does at once whatever work its settings need.
    pub fn new(patch: LayerPatch) -> Self {
        let mut changes = ChangeScheduler::new(patch.knobs());
        if patch.is_in_use() {
            changes.advance(patch, false, 0.0, &mut WorkBudget::unlimited());
        }
        Self {
            voices: std::array::from_fn(|_| resident::boxed(LayerVoice::default())),
            sounding: 0,
            in_frame: 0,
            heard: 0,
            lasting: 0,
            borrowers: 0,
            new_targets: 0,
            newest_signals: [None; MOST_SIGNALS],
            is_running: false,
            clock: changes.context(patch, 120.0).clock,
            changes,
            organisms: LayerOrganisms::default(),
            trigger: Trigger::default(),
            source: SourceSwitch::default(),
            base: BaseLevels::default(),
            filter_curves: FadingCurves::default(),
            are_drawings_stale: true,
            health: Health::default(),
            start_phases: StartPhases::new(0),
            merged_phases: [0.0; MAX_AGENTS],
            merged_copies: CopyPhases::default(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.is_running
    }

    /// The newest of the voices whose bits are set in `slots`, with those whose keys are down first.
    fn newest(&self, slots: u128, voices: &Voices) -> Option<usize> {
        let rank = |&slot: &usize| {
            self.trigger.notes.voice(slot, voices).map(|voice| (voice.is_down(), voice.order))
        };
        set_bits(slots).max_by_key(rank)
    }

    /// The newest key that the layer sounds or triggers.
    fn newest_key(&self, voices: &Voices) -> Option<usize> {
        self.newest(self.sounding & !self.trigger.notes.slots() | self.trigger.keys, voices)
    }

    /// An organism of the kind that its notes will take from the pool, if they take any. It allocates.
    pub fn example_runner(&self, patch: LayerPatch) -> Option<Box<OrganismRunner>> {
        (patch.is_in_use() && self.changes.clock_mode() == ClockMode::Note).then(|| {
            let mut runner = OrganismRunner::boxed();
            runner.start(&self.changes.context(patch, 120.0), &self.organisms.shared_input, 0);
            runner
        })
    }

    pub fn reset(&mut self, pool: &mut RunnerPool) {
        (self.sounding, self.lasting) = (0, 0);
        self.newest_signals.fill(None);
        self.organisms.reset(pool);
        self.trigger.reset();
        self.health = Health::default();
    }

    /// Has each voice work out all its values afresh.
    pub fn invalidate_targets(&mut self) {
        self.new_targets = u128::MAX;
    }

    /// Notes that `knob` has taken its new value in `knobs`.
    pub fn knob_changed(&mut self, knob: Knob, knobs: &Knobs) {
        self.are_drawings_stale |= knob == Knob::Spectrum;
        self.changes.knob_changed(knob, knobs);
    }

    pub fn fade_to_new_values(&mut self) {
        self.changes.fade_to_new_values();
    }

    pub fn design_changed(&mut self, old: LayerPatch, new: LayerPatch) {
        self.are_drawings_stale |=
            old.design.spectrum != new.design.spectrum || old.design.filters != new.design.filters;
        self.invalidate_targets();
        self.source.design_changed(old.design, new.design);
        let (was, is) = (old.matrix.connections, new.matrix.connections);
        if was.outputs().signals != is.outputs().signals {
            self.newest_signals.fill(None);
        }
        if !old.design.starts_like(new.design) {
            self.changes.request(Change::Reseed);
        } else if was.outputs().measures != is.outputs().measures
            || feedback_connections(was).ne(feedback_connections(is))
        {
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
        (self.in_frame, self.heard) = (0, 0);
        // A layer that comes on inside a hop joins the notes at the next.
        if !hop.is_late {
            let was_running = self.is_running;
            self.is_running = patch.is_in_use() || self.sounding != 0;
            if was_running && !self.is_running {
                self.reset(pool);
            }
        }
        if !self.is_running {
            self.rejoin_song();
            return;
        }
        // A silent layer takes up a change even inside a hop, so that a note just after a load has the new sound.
        let takes_changes = !hop.is_late || self.sounding == 0 && self.changes.is_pending();
        if takes_changes {
            self.changes.follow_bar(hop.song.bar.beats, patch.knobs());
            self.apply_changes(patch, is_audible, hop, pool, budget);
        }
        self.clock = self.changes.context(patch, hop.bpm).clock;
        if takes_changes {
            let context = self.changes.context_with(patch, self.clock);
            let mut note = voices.latest_input();
            // The layer's own envelopes and LFOs start again with each triggered note too.
            note.strike = note.strike.wrapping_add(self.trigger.count() as u32);
            let lead = patch.matrix.connections.moves_modulators().then(|| self.newest_key(voices)).flatten();
            self.organisms.advance_sources(&context, note, lead, hop);
            self.organisms.run_shared(&context, hop, pool, budget);
        }
        self.gather_voices(patch, is_audible, voices, hop);
        self.organisms.release(!(self.sounding | self.lasting), pool);
    }

    fn apply_changes(
        &mut self,
        patch: LayerPatch,
        is_audible: bool,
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
        if std::mem::take(&mut self.are_drawings_stale) {
            self.base.set_target(patch.knobs()[Knob::Spectrum].into(), &patch.design.spectrum);
            self.filter_curves.set_target(&patch.design.filters);
        }
        let share = match self.motion(is_audible) {
            ValueMotion::Hold | ValueMotion::SwitchOff => return,
            ValueMotion::Smooth if is_sounding => hop.smoothing,
            ValueMotion::Smooth | ValueMotion::Jump => 1.0,
        };
        self.base.fade(share);
        self.filter_curves.fade(share);
    }

    /// A load that switches the layer off also gives it the default saw, which must not be heard while it fades out.
    fn motion(&self, is_audible: bool) -> ValueMotion {
        match self.changes.motion() {
            ValueMotion::Smooth if self.source.is_stale => ValueMotion::Hold,
            ValueMotion::Smooth if !is_audible && self.sounding != 0 => ValueMotion::SwitchOff,
            motion => motion,
        }
    }

    /// Control: searches for the song's generation, if the shared organism has lost it.
    pub fn catch_up(&mut self, patch: LayerPatch, pool: &mut RunnerPool, budget: &mut WorkBudget) {
        if self.organisms.may_catch_up() {
            self.organisms.catch_up(&self.changes.context_with(patch, self.clock), pool, budget);
        }
    }

    /// How many organisms its voices are about to take from the pool.
    pub fn runners_wanted(&self) -> usize {
        let has_own = self.changes.clock_mode() == ClockMode::Note;
        if has_own { self.keys_without_organism().count_ones() as usize } else { 0 }
    }

    fn keys_without_organism(&self) -> u128 {
        self.organisms.unserved(self.in_frame & !self.trigger.notes.slots())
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
        let context = self.changes.context_with(patch, self.clock);
        for slot in set_bits(self.keys_without_organism()) {
            let controls = &self.voices[slot].controls;
            self.organisms.start(slot, &context, &controls.input, !controls.is_first_frame, pool);
        }
        for slot in set_bits(self.in_frame) {
            self.organisms.advance(slot, &context, &self.voices[slot].controls.input, hop, queue);
        }
    }

    /// Control: gives a queued organism its turn.
    pub fn step_voice_organism(&mut self, patch: LayerPatch, due: &DueOrganism, budget: &mut WorkBudget) {
        let context = self.changes.context_with(patch, self.clock);
        self.organisms.step(due, &context, &self.voices[due.slot].controls.input, budget);
    }

    /// Control, once a hop: the input with these `powers` harms the partials. They heal at the newest voice's pace.
    pub fn follow_input(
        &mut self,
        patch: LayerPatch,
        powers: Option<&Bands>,
        voices: &Voices,
        elapsed_s: f32,
    ) {
        if self.is_running && (powers.is_some() || !self.health.is_whole()) {
            let values = self
                .newest(self.in_frame, voices)
                .map_or(patch.knobs(), |slot| &self.voices[slot].controls.values);
            self.health.advance(powers, 0.001 * values[Knob::InputHeal], elapsed_s);
        }
    }

    /// The spectrum pass, before any layer sounds: the voices that have ended return what they borrowed.
    pub fn give_back_memory(&mut self, pools: &mut VoicePools) {
        let in_use = self.sounding | self.heard;
        for slot in set_bits(self.borrowers & !in_use) {
            self.voices[slot].sound.give_back(pools);
        }
        self.borrowers = in_use;
    }

    /// The spectrum pass: adds each voice to the frame.
    pub fn sound(&mut self, patch: LayerPatch, voices: &Voices, hop: &HopContext, renderer: &mut Renderer) {
        if self.heard == 0 {
            return;
        }
        let layer = LayerSound {
            context: self.changes.context_with(patch, self.clock),
            hop,
            source: &self.source,
            base: self.base.levels(),
            filter_curves: &self.filter_curves.now,
            health: &self.health,
            start_phases: &self.start_phases,
            fades: self.changes.fades(),
        };
        for slot in set_bits(self.heard) {
            let Some(voice) = self.trigger.notes.voice(slot, voices) else { continue };
            let organism = self.organisms.for_sound(slot, self.trigger.notes.key_of(slot));
            let own = &mut self.voices[slot];
            own.sound.play(&layer, &own.controls, voice, organism, renderer);
        }
        let is_first_note = self.sounding == 0;
        if is_first_note {
            self.merged_phases = self.start_phases.oscillators();
            self.merged_copies.restart(0);
        }
        // If they already sound, a note that starts inside a hop joins them with the next.
        if let Some((partials, unison)) = renderer.merged.finish().filter(|_| is_first_note || !hop.is_late) {
            let since_onset = is_first_note.then_some(hop.samples);
            self.merged_copies.add(
                &mut renderer.bank,
                partials,
                &mut self.merged_phases,
                since_onset,
                unison,
            );
        }
    }

    /// The newest voice whose key is down. It plays MIDI out.
    pub fn lead(&self, voices: &Voices) -> Option<Lead<'_>> {
        let slot = self.newest_key(voices).filter(|&slot| voices.slots[slot].is_down())?;
        let controls = &self.voices[slot].controls;
        Some(Lead {
            runner: self.organisms.of(slot),
            key: voices.slots[slot].key.into(),
            velocity: controls.input.note.velocity,
            dynamics: controls.values[Knob::MidiVelocity],
        })
    }

    /// Shows the newest voice, or else the shared organism.
    pub fn observe(&self, patch: LayerPatch, bpm: f64, voices: &Voices, snapshot: &mut Snapshot) {
        snapshot.health.clone_from(&self.health);
        snapshot.strikes = self.organisms.shared_input.note.strike;
        let context = self.changes.context(patch, bpm);
        if let Some(slot) = self.newest(self.sounding, voices).or_else(|| self.newest_key(voices)) {
            let own = &self.voices[slot];
            let organism = self.organisms.of_note(slot, self.key_of(slot));
            snapshot.show(organism, &context, &own.controls.input);
            snapshot.show_voice(own);
            if own.controls.held_measures.is_some() {
                snapshot.values =
                    patch.matrix.resolve(&own.controls.input, |signal| own.controls.signal(signal, organism));
            }
        } else if self.is_running && context.clock.mode != ClockMode::Note {
            snapshot.show(self.organisms.shared.runner(), &context, &self.organisms.shared_input);
        } else {
            snapshot.has_organism = false;
        }
    }
}
