//! The control pass: every organism and source runs on, and then the connections give every voice its values.

use super::hop::HopContext;
use super::layer::Layer;
use super::layer_organisms::VoiceStepQueue;
use super::links::{self, EffectControls};
use super::patch_state::PatchState;
use super::voices::Voices;
use crate::automata::board::set_bits;
use crate::dsp::input::InputAnalyser;
use crate::organisms::{RunnerPool, WorkBudget};
use crate::params::LAYERS;

/// The share of real time for the shared organisms' steps, warm-ups, and catching up with the song.
const SHARED_SHARE: f64 = 0.2;
/// What catching up gets even if steps and warm-ups have spent all of that.
const LEAST_CATCH_UP_SHARE: f64 = 0.05;

pub struct ControlPass {
    pub pool: RunnerPool,
    pub effects: EffectControls,
    pub input: InputAnalyser,
    queue: Box<VoiceStepQueue>,
    /// The layer that catches up first. They take turns, so that a long search does not hold up the others.
    first_to_catch_up: usize,
    /// Bit i: layer i runs in this frame.
    running: u8,
    /// Those, and the layers that have just stopped and have yet to give back their memory and MIDI notes.
    awake: u8,
}

impl ControlPass {
    pub fn new(patch: &PatchState, pool: RunnerPool, input: InputAnalyser) -> Self {
        Self {
            pool,
            input,
            effects: EffectControls::new(patch),
            queue: Box::default(),
            first_to_catch_up: 0,
            running: 0,
            awake: 0,
        }
    }

    /// The layers that have any work in this frame.
    pub fn awake_layers(&self) -> impl Iterator<Item = usize> + use<> {
        set_bits(self.awake)
    }

    /// Returns the samples until a trigger is due, if that is within this hop. It must be run again then.
    pub fn run(
        &mut self,
        layers: &mut [Layer],
        patch: &PatchState,
        voices: &Voices,
        hop: &HopContext,
    ) -> Option<usize> {
        let audible = patch.values.audible_layers();
        let hop_ns = 1e9 * f64::from(hop.seconds);
        let budget = WorkBudget::new(SHARED_SHARE * hop_ns);
        let mut budget = if hop.is_offline { budget.without_deadline() } else { budget };
        self.awake = self.running;
        for (index, layer) in layers.iter_mut().enumerate() {
            if self.running >> index & 1 == 1 || patch.layer(index).is_in_use() {
                layer.begin_frame(
                    patch.layer(index),
                    audible[index],
                    voices,
                    hop,
                    &mut self.pool,
                    &mut budget,
                );
                self.running = self.running & !(1 << index) | u8::from(layer.is_running()) << index;
            } else {
                layer.rejoin_song();
            }
        }
        self.awake |= self.running;
        budget.top_up(LEAST_CATCH_UP_SHARE * hop_ns);
        self.first_to_catch_up = (self.first_to_catch_up + 1) % LAYERS;
        for index in (0..LAYERS)
            .map(|turn| (self.first_to_catch_up + turn) % LAYERS)
            .filter(|index| self.awake >> index & 1 == 1)
        {
            layers[index].catch_up(patch.layer(index), &mut self.pool, &mut budget);
        }
        self.run_voice_organisms(layers, patch, hop);
        let waits = self.awake_layers().filter_map(|index| {
            layers[index].trigger_notes(patch.layer(index), audible[index], voices, hop, &mut self.pool)
        });
        let wait = waits.min();
        links::gather(layers, patch, voices);
        if !hop.is_late {
            self.effects.resolve(layers, patch, voices, hop);
        }
        for index in self.awake_layers() {
            let layer = &mut layers[index];
            layer.resolve_values(
                patch.layer(index),
                patch.unmodulated.knobs(index),
                audible[index],
                voices,
                hop,
            );
            if !hop.is_late {
                layer.follow_input(patch.layer(index), self.input.powers(), voices, hop.seconds);
            }
        }
        wait
    }

    fn run_voice_organisms(&mut self, layers: &mut [Layer], patch: &PatchState, hop: &HopContext) {
        // Notes come before checkpoints, which only save time.
        let wanted: usize = self.awake_layers().map(|index| layers[index].runners_wanted()).sum();
        for layer in layers.iter_mut().rev().take_while(|_| wanted > 0) {
            while self.pool.available() < wanted && layer.give_checkpoint_back(&mut self.pool) {}
        }
        self.queue.clear();
        for index in self.awake_layers() {
            layers[index].run_voice_organisms(patch.layer(index), hop, &mut self.pool, &mut self.queue);
        }
        let (mut budget, queued) = self.queue.schedule(hop.seconds);
        for due in queued {
            layers[due.layer].step_voice_organism(patch.layer(due.layer), due, &mut budget);
        }
    }
}
