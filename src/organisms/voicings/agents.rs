//! Agents that each sound one tone.

use crate::params::Knob;
use crate::spectrum::{DB_PER_DOUBLING, Partial, Spectrum, SpectrumContext};

/// Higher agents are softer by this much, as in pink noise, before the layer's tilt.
const SLOPE_DB_PER_OCTAVE: f32 = -3.0;
/// Agents that come and go are lifted by 6 dB at most, or the last would never fade.
const LEAST_POWER_WITH_BIRTHS: f32 = 0.25;

/// A pan for agent `index`, for agents that have none of their own. The golden ratio spreads any number evenly.
pub fn spread_pan(index: usize) -> f32 {
    2.0 * (0.5 + index as f32 * std::f32::consts::GOLDEN_RATIO).fract() - 1.0
}

pub struct Agent {
    /// Its oscillator, which keeps its phase from frame to frame.
    pub index: usize,
    /// From the fundamental.
    pub octaves: f32,
    pub pan: f32,
    /// From 0 to 1, as it is born and dies. The others make up for it.
    pub presence: f32,
    /// Scales its level, and is not made up for.
    pub gain: f32,
}

impl Agent {
    pub fn new(index: usize, octaves: f32, pan: f32) -> Self {
        Self { index, octaves, pan, presence: 1.0, gain: 1.0 }
    }
}

/// Writes agents with the power of one full sine. If they come and go, `slots` is the count of their oscillators.
pub fn write(
    context: &SpectrumContext,
    agents: impl Iterator<Item = Agent>,
    slots: Option<usize>,
    spectrum: &mut Spectrum,
) {
    (0..slots.unwrap_or(0)).for_each(|index| spectrum.set(index, Partial::SILENT));
    let slope = (SLOPE_DB_PER_OCTAVE + context.values[Knob::Tilt]) / DB_PER_DOUBLING;
    let width = context.values[Knob::Width];
    let mut count = 0;
    let mut power = 0.0_f32;
    for Agent { index, octaves, pan, presence, gain } in agents {
        let ratio = octaves.exp2();
        // Below the key the slope stops, or the lowest agent would drown the rest.
        let steady = (slope * octaves.max(0.0)).exp2();
        let level = steady * presence * gain * context.strike.map_or(1.0, |strike| strike.agent_gain(index));
        let frequency_hz = ratio * context.fundamental_hz;
        spectrum.set(
            index,
            Partial { frequency_hz, level, pan: pan * width, number: ratio, is_even: index % 2 == 1 },
        );
        count += 1;
        power += steady * steady * presence;
    }
    let (count, least_power) = slots.map_or((count, 1e-12), |slots| (slots, LEAST_POWER_WITH_BIRTHS));
    spectrum.set_count(count);
    spectrum.gain = power.max(least_power).sqrt().recip();
    if let Some(timbre) = context.timbre {
        timbre.apply(context, count, spectrum);
    }
}
