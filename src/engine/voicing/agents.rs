//! Agents that each sound one sine.

use crate::dsp::bank::Partials;
use crate::dsp::spectrum::DB_PER_DOUBLING;
use crate::engine::spectrum_builder::SpectrumBuilder;
use crate::lanes::LANES;
use crate::params::Knob;

/// Higher agents are softer by this much, as in pink noise, before the layer's tilt.
const SLOPE_DB_PER_OCTAVE: f32 = -3.0;

/// A pan for agents that have none of their own.
pub fn alternate(index: usize) -> f32 {
    2.0 * (0.5 + index as f32 * std::f32::consts::GOLDEN_RATIO).fract() - 1.0
}

/// Writes agents, each as octaves from `fundamental_hz` and a pan, with the power of one full sine.
pub fn write(
    builder: &SpectrumBuilder,
    fundamental_hz: f32,
    agents: impl Iterator<Item = (f32, f32)>,
    partials: &mut Partials,
) {
    let slope = (SLOPE_DB_PER_OCTAVE + builder.values[Knob::Tilt]) / DB_PER_DOUBLING;
    let (mut count, mut power) = (0, 0.0);
    for (octaves, pan) in agents {
        // Below the key the slope stops, or the lowest agent would drown the rest.
        let (ratio, level) = (octaves.exp2(), (slope * octaves.max(0.0)).exp2());
        let (pan, heard) = (pan * builder.values[Knob::Width], level * builder.envelope(ratio, count + 1));
        partials.frequency_hz.0[count] = ratio * fundamental_hz;
        partials.left.0[count] = heard * (1.0 - pan).max(0.0).sqrt();
        partials.right.0[count] = heard * (1.0 + pan).max(0.0).sqrt();
        (count, power) = (count + 1, power + level * level);
    }
    partials.vectors = count.div_ceil(LANES);
    for row in [&mut partials.frequency_hz, &mut partials.left, &mut partials.right] {
        row.0[count..partials.vectors * LANES].fill(0.0);
    }
    partials.gain = f32::max(power, 1e-12).sqrt().recip();
}
