//! The layer's pitch LFO. It is wired to the pitch alone, so it has no row in the table of sources.

use std::f32::consts::TAU;

use crate::params::{Knob, Knobs};

#[derive(Clone, Copy, Default)]
pub struct Vibrato {
    phase_cycles: f32,
}

impl Vibrato {
    /// Runs on by a frame, and returns semitones.
    pub fn advance(&mut self, values: &Knobs, elapsed_s: f32) -> f32 {
        self.phase_cycles += values[Knob::LfoRate] * elapsed_s;
        if self.phase_cycles >= 1.0 {
            self.phase_cycles = self.phase_cycles.fract();
        }
        if values[Knob::LfoOn] * values[Knob::LfoDepth] == 0.0 {
            return 0.0;
        }
        values[Knob::LfoOn] * values[Knob::LfoDepth] * (TAU * self.phase_cycles).sin()
    }
}
