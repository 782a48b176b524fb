//! Carries changes of the patch to the audio thread, without a lock or a wait.

use std::sync::Arc;
use std::sync::atomic::{Ordering, fence};

use triple_buffer::Output;

use super::changes::WORDS;
use super::params::HostParams;
use crate::automata::board::set_bits;
use crate::engine::{Engine, Zones};
use crate::params::Param;
use crate::patch::{CompiledDesign, Patch};

/// The audio thread's end.
pub struct Receiver {
    params: Arc<HostParams>,
    designs: Output<Box<CompiledDesign>>,
    /// Values that have been read, and are given to the engine once no load is under way.
    staged: Vec<f32>,
    staged_marks: [u64; WORDS],
    has_staged_design: bool,
    staged_zones: Option<Zones>,
}

/// The plugin's parameters, set to `patch`, and the audio thread's end of them.
pub fn params_and_receiver(patch: &Patch) -> (Arc<HostParams>, Receiver) {
    let (params, designs) = HostParams::new(patch);
    let receiver = Receiver {
        params: params.clone(),
        designs,
        staged: vec![0.0; Param::SLOTS],
        staged_marks: [0; WORDS],
        has_staged_design: false,
        staged_zones: None,
    };
    (params, receiver)
}

impl Receiver {
    /// Has the next delivery bring a new engine every value, with the host's modulation.
    pub fn resend_all(&mut self) {
        Param::all().for_each(|param| self.params.changes.mark(param));
    }

    /// Brings `engine` up to date, and returns whether there was anything to bring.
    pub fn deliver(&mut self, engine: &mut Engine) -> bool {
        let (changes, setup) = (&self.params.changes, &self.params.setup);
        engine.respond_to_channel_controllers(setup.channel_controllers.load(Ordering::Relaxed));
        engine.respond_to_external_tuning(setup.external_tuning.load(Ordering::Relaxed));
        self.staged_zones = setup.take_new_zones().or(self.staged_zones);
        let write_sequence = changes.write_sequence.load(Ordering::Acquire);
        for (word, (marks, staged)) in changes.marks.iter().zip(&mut self.staged_marks).enumerate() {
            if marks.load(Ordering::Relaxed) == 0 {
                continue;
            }
            let marks = marks.swap(0, Ordering::Acquire);
            *staged |= marks;
            for index in set_bits(marks).map(|bit| 64 * word + bit) {
                if let Some(param) = self.params.get(Param::from_index(index)) {
                    self.staged[index] = param.modulated();
                }
            }
        }
        self.has_staged_design |= self.designs.update();
        fence(Ordering::Acquire);
        if write_sequence % 2 == 1 || changes.write_sequence.load(Ordering::Relaxed) != write_sequence {
            return false;
        }

        let mut has_changed = std::mem::take(&mut self.has_staged_design);
        if has_changed {
            engine.swap_design(self.designs.output_buffer_mut());
        }
        for (word, marks) in self.staged_marks.iter_mut().enumerate() {
            for index in set_bits(std::mem::take(marks)).map(|bit| 64 * word + bit) {
                engine.set(Param::from_index(index), self.staged[index]);
                has_changed = true;
            }
        }
        self.staged_zones.take().into_iter().for_each(|zones| engine.set_zones(zones));
        has_changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Config;
    use crate::testing::random_patch;

    #[test]
    fn the_engine_never_holds_half_of_a_patch_that_another_thread_is_loading() {
        let patches = [random_patch(1), random_patch(2)];
        let (params, mut receiver) = params_and_receiver(&patches[0]);
        let mut engine = Engine::new(Config::new(48_000.0, false), &patches[0]);
        let holds = |engine: &Engine, index: usize| {
            engine.values() == &patches[index].values && engine.design() == &patches[index].design
        };
        std::thread::scope(|scope| {
            let loader = scope.spawn(|| (0..=301).for_each(|turn| params.load(&patches[turn % 2])));
            while !loader.is_finished() {
                receiver.deliver(&mut engine);
                assert!(holds(&engine, 0) || holds(&engine, 1));
            }
        });
        receiver.deliver(&mut engine);
        assert!(holds(&engine, 1));
    }
}
