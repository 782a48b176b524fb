//! The layer's pitch LFO. It is wired to the pitch alone, so it has no row in the table of sources.

use std::f32::consts::TAU;

use super::source::{ModulationSource, SourceContext};
use crate::params::Knob;

#[derive(Clone, Copy, Default)]
pub struct Vibrato {
    phase_cycles: f32,
}

impl ModulationSource for Vibrato {
    /// In semitones.
    fn advance(&mut self, SourceContext { values, elapsed_s, .. }: SourceContext) -> f32 {
        self.phase_cycles = (self.phase_cycles + values[Knob::LfoRate] * elapsed_s).fract();
        if values[Knob::LfoDepth] == 0.0 {
            return 0.0;
        }
        values[Knob::LfoOn] * values[Knob::LfoDepth] * (TAU * self.phase_cycles).sin()
    }
}
