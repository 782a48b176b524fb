//! Agents that each sound one tone.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use crate::dsp::MAX_PARTIALS;
use crate::lanes::{ROW_LANES, exp2};
use crate::params::Knob;
use crate::spectrum::{DB_PER_DOUBLING, Partial, Spectrum, SpectrumContext};

/// Higher agents are softer by this much, as in pink noise, before the layer's tilt.
const SLOPE_DB_PER_OCTAVE: f32 = -3.0;
/// Agents that come and go are lifted by 6 dB at most, or the last would never fade.
const LEAST_POWER_WITH_BIRTHS: f32 = 0.25;

/// A pan for agent `index`, for agents that have none of their own. The golden ratio spreads any number evenly.
pub fn spread_pan(index: usize) -> f32 {
    let turns = 0.5 + index as i32 as f32 * std::f32::consts::GOLDEN_RATIO;
    2.0 * (turns - turns as i32 as f32) - 1.0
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
    // The rows first take what each agent has of its own: `number` its octaves, and `room` its presence.
    if let Some(slots) = slots {
        (0..slots).for_each(|index| spectrum.set(index, Partial::SILENT));
        spectrum.room.0[..slots.min(MAX_PARTIALS)].fill(0.0);
    }
    let mut count = 0;
    for Agent { index, octaves, pan, presence, gain } in agents {
        let index = index % MAX_PARTIALS;
        spectrum.number.0[index] = octaves;
        spectrum.level.0[index] =
            gain * context.strike.as_ref().map_or(1.0, |strike| strike.agent_gain(index));
        spectrum.pan.0[index] = pan;
        spectrum.room.0[index] = presence;
        spectrum.frequency_hz.0[index] = context.fundamental_hz;
        count += 1;
    }
    let (count, least_power) = slots.map_or((count, 1e-12), |slots| (slots, LEAST_POWER_WITH_BIRTHS));
    spectrum.use_vectors_for(count);
    let slope = (SLOPE_DB_PER_OCTAVE + context.values[Knob::Tilt]) / DB_PER_DOUBLING;
    let power = dispatch!(Level::new(), simd => {
        let zero = f32x16::splat(simd, 0.0);
        let mut power = zero;
        for index in 0..spectrum.vectors {
            let is_agent = f32x16::from_fn(simd, |lane| lane as f32).simd_lt((count - index * ROW_LANES) as f32);
            let [mut octaves, mut gain, mut pan, mut presence, mut fundamental_hz] = [zero; 5];
            for (own, row) in [
                (&mut octaves, &spectrum.number),
                (&mut gain, &spectrum.level),
                (&mut pan, &spectrum.pan),
                (&mut presence, &spectrum.room),
                (&mut fundamental_hz, &spectrum.frequency_hz),
            ] {
                *own = is_agent.select(f32x16::load_array(simd, row.vectors()[index]), zero);
            }
            let ratio = fundamental_hz.simd_gt(0.0).select(exp2(octaves), zero);
            // Below the key the slope stops, or the lowest agent would drown the rest.
            let steady = exp2(octaves.max(0.0) * slope);
            power += steady * steady * presence;
            spectrum.frequency_hz.vectors_mut()[index] = (ratio * fundamental_hz).into();
            spectrum.level.vectors_mut()[index] = (steady * presence * gain).into();
            spectrum.pan.vectors_mut()[index] = (pan * context.values[Knob::Width]).into();
            spectrum.number.vectors_mut()[index] = ratio.into();
            spectrum.is_even.vectors_mut()[index] = Spectrum::ODD_AND_EVEN;
        }
        power.reduce_sum()
    });
    spectrum.gain = power.max(least_power).sqrt().recip();
    if let Some(timbre) = context.timbre {
        timbre.apply(context, count, spectrum);
    }
}
