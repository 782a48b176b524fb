//! Sets a layer's knobs at random.

use crate::automata::rng::SeededRng;
use crate::params::{Knob, Param, Values};

pub struct Roller<'a> {
    pub values: &'a mut Values,
    pub layer: usize,
    pub rng: &'a mut SeededRng,
}

impl Roller<'_> {
    pub fn set(&mut self, knob: Knob, value: f32) {
        self.values.set(Param::Layer(self.layer, knob), value);
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.below(options.len())]
    }

    pub fn set_between(&mut self, knob: Knob, low: f32, high: f32) {
        let value = self.rng.between(low, high);
        self.set(knob, value);
    }

    pub fn set_among(&mut self, knob: Knob, options: &[f32]) {
        let value = self.pick(options);
        self.set(knob, value);
    }
}
