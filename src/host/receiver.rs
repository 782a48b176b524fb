//! Carries changes of the patch to the audio thread, without a lock or a wait.

use std::sync::Arc;
use std::sync::atomic::{Ordering, fence};

use triple_buffer::Output;

use super::param_set::ParamSet;
use super::params::HostParams;
use super::programs::Programs;
use crate::engine::{Engine, Zones};
use crate::params::Param;
use crate::patch::{CompiledDesign, PLAYER_SETTINGS, Patch};

/// The audio thread's end.
pub struct Receiver {
    params: Arc<HostParams>,
    designs: Output<Box<CompiledDesign>>,
    programs: Programs,
    /// Values, without and with modulation, that have been read and are given to the engine once no load is under way.
    staged: Vec<(f32, f32)>,
    staged_marks: ParamSet,
    has_staged_design: bool,
    staged_zones: Option<Zones>,
}

/// The plugin's parameters, set to `patch`, and the audio thread's end of them.
pub fn params_and_receiver(patch: &Patch) -> (Arc<HostParams>, Receiver) {
    let (params, designs, programs) = HostParams::new(patch);
    let receiver = Receiver {
        params: params.clone(),
        designs,
        programs,
        staged: vec![(0.0, 0.0); Param::SLOTS],
        staged_marks: ParamSet::default(),
        has_staged_design: false,
        staged_zones: None,
    };
    (params, receiver)
}

impl Receiver {
    /// Has the next delivery bring a new engine every value, with the host's modulation, and the zones.
    pub fn resend_all(&mut self) {
        Param::all().for_each(|param| self.params.changes.marks.insert(param));
        self.staged_zones = Some(self.params.setup.zones());
    }

    /// Call before `engine` is dropped.
    pub fn release(&mut self, engine: &mut Engine) {
        self.programs.take_back(|place| engine.swap_design(place));
    }

    /// Brings `engine` up to date, and returns whether there was anything to bring.
    pub fn deliver(&mut self, engine: &mut Engine) -> bool {
        let (changes, setup) = (&self.params.changes, &self.params.setup);
        engine.respond_to_channel_controllers(setup.channel_controllers.load(Ordering::Relaxed));
        engine.respond_to_external_tuning(setup.external_tuning.load(Ordering::Relaxed));
        self.staged_zones = setup.take_new_zones().or(self.staged_zones);
        let write_sequence = changes.write_sequence.load(Ordering::Acquire);
        for param in changes.marks.drain() {
            self.staged_marks.insert(param);
            self.staged[param.index()] = self.params.value_and_modulated(param);
        }
        self.has_staged_design |= self.designs.update();
        fence(Ordering::Acquire);
        if write_sequence % 2 == 1 || changes.write_sequence.load(Ordering::Relaxed) != write_sequence {
            return false;
        }

        let mut has_changed = std::mem::take(&mut self.has_staged_design);
        if has_changed {
            let design = self.designs.output_buffer_mut();
            engine.swap_design(design);
            self.programs.take_back(|place| std::mem::swap(place, design));
            self.params.note_program(None);
        }
        engine.set_together(self.staged_marks.drain().map(|param| {
            has_changed = true;
            let (value, modulated) = self.staged[param.index()];
            (param, value, modulated)
        }));
        self.staged_zones.take().into_iter().for_each(|zones| engine.set_zones(zones));
        has_changed
    }

    /// Loads a program on the audio thread, adds the parameters that it changes to `moved`, and returns
    /// whether there is such a program.
    pub fn load_program(&mut self, number: usize, engine: &mut Engine, moved: &ParamSet) -> bool {
        let Some((serial, values)) = self.programs.switch(number, engine) else { return false };
        engine.set_together(Param::all().filter_map(|param| {
            let value = values.get(param);
            let is_the_players = PLAYER_SETTINGS.contains(&param) && value == param.default_value();
            self.params.get(param).filter(|host| host.value() != value && !is_the_players)?.set(value);
            moved.insert(param);
            Some((param, value, self.params.value_and_modulated(param).1))
        }));
        self.params.note_program(Some(serial));
        true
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
