//! Every organism of one layer: the shared one, and those of its voices.

use super::hop::HopContext;
use super::voices::SLOTS;
use crate::automata::board::set_bits;
use crate::modulation::{NoteInput, VoiceInput};
use crate::organisms::{
    DishAction, DueOrganism, FirstGeneration, LayerContext, OrganismRunner, Restart, RunnerPool,
    SamplePlayer, SharedOrganism, SongHop, SongTarget, StepQueue, WorkBudget,
};
use crate::params::LAYERS;
use crate::params::choices::ClockMode;

pub type VoiceStepQueue = StepQueue<{ LAYERS * SLOTS }>;

/// The organism that a voice sounds.
pub enum VoiceOrganism<'a> {
    Own(&'a mut OrganismRunner),
    /// A triggered note has that of its key.
    OfKey(&'a OrganismRunner),
    Shared(&'a OrganismRunner),
}

impl VoiceOrganism<'_> {
    pub fn runner(&self) -> &OrganismRunner {
        match self {
            Self::Own(runner) => runner,
            Self::OfKey(runner) | Self::Shared(runner) => runner,
        }
    }

    /// Only a voice's own organism can be run sample by sample.
    pub fn as_sample_player(&mut self) -> Option<&mut dyn SamplePlayer> {
        if let Self::Own(runner) = self { runner.as_sample_player() } else { None }
    }
}

pub struct LayerOrganisms {
    pub shared: SharedOrganism,
    /// The latest note and its sources, which play the shared organism.
    pub shared_input: VoiceInput,
    pub restart: Restart,
    /// Set while the shared organism may have catching up to do in this hop.
    song_target: Option<SongTarget>,
    /// By voice, borrowed from the pool.
    own: [Option<Box<OrganismRunner>>; SLOTS],
    /// Bit i: voice i has its own runner.
    owners: u128,
    /// Bit i: the pool was empty, so voice i sounds the shared runner.
    refused: u128,
    first: FirstGeneration,
}

impl Default for LayerOrganisms {
    fn default() -> Self {
        Self {
            shared: SharedOrganism::default(),
            shared_input: VoiceInput::default(),
            restart: Restart::default(),
            song_target: None,
            own: [const { None }; SLOTS],
            owners: 0,
            refused: 0,
            first: FirstGeneration::default(),
        }
    }
}

impl LayerOrganisms {
    pub fn reset(&mut self, pool: &mut RunnerPool) {
        self.release(u128::MAX, pool);
        self.shared.reset(pool);
        self.shared_input = VoiceInput::default();
        self.restart = Restart::default();
        self.song_target = None;
        self.first.forget();
    }

    /// Drops all that was worked out under the old settings.
    pub fn invalidate(&mut self, pool: &mut RunnerPool) {
        self.shared.invalidate(pool);
        self.first.forget();
    }

    /// Gives back the organisms of the voices whose bits are set in `voices`.
    pub fn release(&mut self, voices: u128, pool: &mut RunnerPool) {
        set_bits(self.owners & voices).for_each(|slot| pool.give_back(self.own[slot].take()));
        self.owners &= !voices;
        self.refused &= !voices;
    }

    /// The organism that a voice sounds.
    pub fn of(&self, slot: usize) -> &OrganismRunner {
        self.own[slot].as_deref().unwrap_or(self.shared.runner())
    }

    /// Likewise, or the shared one if no voice is given.
    pub fn of_any(&self, slot: Option<usize>) -> &OrganismRunner {
        slot.map_or(self.shared.runner(), |slot| self.of(slot))
    }

    /// Likewise for a note that may be played from the key in another slot.
    pub fn of_note(&self, slot: usize, key_slot: usize) -> &OrganismRunner {
        self.own[slot].as_deref().unwrap_or_else(|| self.of(key_slot))
    }

    /// Like [`of_note`](Self::of_note), and tells whether that is the note's own, its key's or the shared one.
    pub fn for_sound(&mut self, slot: usize, key_slot: usize) -> VoiceOrganism<'_> {
        let own = if self.own[slot].is_some() { slot } else { key_slot };
        match self.own[own].as_deref_mut() {
            Some(runner) if own == slot => VoiceOrganism::Own(runner),
            Some(runner) => VoiceOrganism::OfKey(runner),
            None => VoiceOrganism::Shared(self.shared.runner()),
        }
    }

    /// Runs the layer's own sources on. Their controls follow the measures of the voice in slot `lead`, if any.
    pub fn advance_sources(
        &mut self,
        context: &LayerContext,
        note: NoteInput,
        lead: Option<usize>,
        hop: &HopContext,
    ) {
        let matrix = context.patch.matrix;
        self.shared_input.note = note;
        let moved = matrix
            .connections
            .moves_modulators()
            .then(|| self.of_any(lead).resolve(context, &self.shared_input));
        let values = moved.as_ref().unwrap_or(matrix.knobs());
        self.shared_input.sources.advance(
            matrix.connections.outputs().sources,
            &note,
            values,
            &hop.source_frame(matrix),
            None,
        );
    }

    pub fn run_shared(
        &mut self,
        context: &LayerContext,
        hop: &HopContext,
        pool: &mut RunnerPool,
        budget: &mut WorkBudget,
    ) {
        if context.clock.mode == ClockMode::Note {
            self.first.prepare(self.shared.spare_runner(), context, &self.shared_input, budget);
        } else {
            self.release(u128::MAX, pool);
        }
        let (clock, input) = (&context.clock, &self.shared_input);
        match clock.mode {
            ClockMode::Note if self.refused == 0 => self.shared.reset(pool),
            ClockMode::Note | ClockMode::Free => self.shared.run_free(context, input, hop.seconds, budget),
            ClockMode::Song => {
                let target = SongTarget {
                    position: self.restart.position(clock, hop.song, hop.bpm),
                    loop_start: hop.loop_start.map(|start| clock.position(start)),
                    hop_s: hop.seconds,
                    is_changing: context.is_changing,
                    is_offline: hop.is_offline,
                };
                self.shared.follow_song(&mut SongHop { context, input, target, pool, budget });
                self.song_target = Some(target);
            }
        }
    }

    pub fn may_catch_up(&self) -> bool {
        self.song_target.is_some()
    }

    pub fn catch_up(&mut self, context: &LayerContext, pool: &mut RunnerPool, budget: &mut WorkBudget) {
        if let Some(target) = self.song_target.take() {
            self.shared.catch_up(&mut SongHop { context, input: &self.shared_input, target, pool, budget });
        }
    }

    /// Those of `voices` that have yet to ask the pool for an organism.
    pub fn unserved(&self, voices: u128) -> u128 {
        voices & !self.owners & !self.refused
    }

    /// Gives a voice an organism at generation 0. If it `is_sounding` already, the levels glide there.
    pub fn start(
        &mut self,
        slot: usize,
        context: &LayerContext,
        input: &VoiceInput,
        is_sounding: bool,
        pool: &mut RunnerPool,
    ) {
        let Some(mut runner) = pool.take() else {
            self.refused |= 1 << slot;
            self.shared.run_free(context, input, 0.0, &mut WorkBudget::unlimited());
            return;
        };
        runner.copy_from(self.first.get(self.shared.spare_runner(), context, input));
        if is_sounding {
            runner.glide_from(self.shared.runner());
        }
        self.own[slot] = Some(runner);
        self.owners |= 1 << slot;
    }

    /// Takes a sounding voice's own organism back to generation 0. One that makes its sound sample by sample
    /// would click, and runs on.
    pub fn restart_own(&mut self, slot: usize, context: &LayerContext, input: &VoiceInput) {
        if let Some(runner) = &mut self.own[slot]
            && runner.as_sample_player().is_none()
        {
            runner.restart_from(self.first.get(self.shared.spare_runner(), context, input));
        }
    }

    pub fn act_on_own(
        &mut self,
        slot: usize,
        action: DishAction,
        context: &LayerContext,
        input: &VoiceInput,
    ) {
        if let Some(runner) = &mut self.own[slot] {
            runner.act(action, context, input);
        }
    }

    /// The voices that have an organism of their own, as bits.
    pub fn owners(&self) -> u128 {
        self.owners
    }

    /// Runs a voice's own organism on, or queues it if it must step.
    pub fn advance(
        &mut self,
        slot: usize,
        context: &LayerContext,
        input: &VoiceInput,
        hop: &HopContext,
        queue: &mut VoiceStepQueue,
    ) {
        let Some(runner) = &mut self.own[slot] else { return };
        if runner.needs_reseed(context) {
            runner.reseed_from(self.first.get(self.shared.spare_runner(), context, input));
        }
        queue.add(slot, runner, context, hop.seconds);
    }

    /// Steps a queued organism, unless `budget` is spent. It then keeps its generation for another frame.
    pub fn step(
        &mut self,
        due: &DueOrganism,
        context: &LayerContext,
        input: &VoiceInput,
        budget: &mut WorkBudget,
    ) {
        match &mut self.own[due.slot] {
            Some(runner) if budget.is_spent() => runner.glide_without_step(context, due.position),
            Some(runner) => runner.run_to(context, input, due.position, budget),
            None => {}
        }
    }
}
