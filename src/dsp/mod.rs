//! Signal processing. Nothing here knows an organism or the plugin framework.

pub mod aligned;
pub mod bank;
pub mod circuit;
pub mod crossfade;
pub mod decimator;
pub mod effects;
pub mod envelope;
pub mod filter;
pub mod input;
pub mod memo;
mod one_pole;
pub mod peaks;
pub mod reverb;
mod svf;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use crate::lanes::LANES;

/// The most partials that one layer of one voice can sound.
pub const MAX_PARTIALS: usize = 1024;

/// The foot of every level control, where it is fully silent.
pub const SILENCE_DB: f32 = -60.0;

/// A smoothed value lands on its target from this near, relative to 1 plus the target.
const CLOSE: f32 = 1e-5;

/// Doublings of a gain in one decibel.
pub const DOUBLINGS_PER_DB: f32 = std::f32::consts::LOG2_10 / 20.0;

/// The gain of a level control.
pub fn db_to_gain(level_db: f32) -> f32 {
    match level_db {
        ..=SILENCE_DB => 0.0,
        // Most levels stand there, and the library's function is not free.
        0.0 => 1.0,
        _ => (level_db * DOUBLINGS_PER_DB).exp2(),
    }
}

/// Equal-tempered frequency of a MIDI key, which may lie between two keys.
pub fn key_to_hz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

pub fn cents_to_ratio(cents: f32) -> f32 {
    (cents / 1200.0).exp2()
}

/// The inverse of [`key_to_hz`].
pub fn hz_to_key(frequency_hz: f32) -> f32 {
    69.0 + 12.0 * (frequency_hz / 440.0).log2()
}

/// The share of the remaining distance that a one-pole smoother covers in `elapsed_s`.
pub fn smoothing_share(elapsed_s: f32, time_constant_s: f32) -> f32 {
    1.0 - (-elapsed_s / time_constant_s).exp()
}

/// Likewise in one sample, for a one-pole low pass with its corner at `corner_hz`.
pub fn one_pole_share(corner_hz: f32, sample_rate_hz: f32) -> f32 {
    smoothing_share(sample_rate_hz.recip(), (std::f32::consts::TAU * corner_hz).recip())
}

/// Eases from 0 to 1 as `x` goes from 0 to 1, with no slope at either end.
#[inline(always)]
pub fn smoothstep(x: f32) -> f32 {
    x * x * (3.0 - 2.0 * x)
}

/// Moves `value` by `share` of the way to `target`.
///
/// It lands on the target once it is close, so that it never decays into denormal numbers.
#[inline(always)]
pub fn approach(value: f32, target: f32, share: f32) -> f32 {
    let distance = target - value;
    if distance.abs() <= CLOSE * (1.0 + target.abs()) { target } else { value + share * distance }
}

/// [`approach`] for each of `values`.
pub fn approach_all(simd: Level, values: &mut [f32], targets: &[f32], share: f32) {
    let (value_vectors, last_values) = values.as_chunks_mut::<LANES>();
    let (target_vectors, last_targets) = targets.as_chunks::<LANES>();
    dispatch!(simd, simd => {
        for (values, &targets) in value_vectors.iter_mut().zip(target_vectors) {
            let (value, target) = (f32x8::load_array(simd, *values), f32x8::load_array(simd, targets));
            let distance = target - value;
            let is_close = distance.abs().simd_le((target.abs() + 1.0) * CLOSE);
            *values = is_close.select(target, value + distance * share).into();
        }
    });
    for (value, &target) in last_values.iter_mut().zip(last_targets) {
        *value = approach(*value, target, share);
    }
}

/// The value `share` of the way from the second to the third of four even points (Catmull-Rom).
#[inline(always)]
pub fn cubic([a, b, c, d]: [f32; 4], share: f32) -> f32 {
    b + 0.5 * share * (c - a + share * (2.0 * a - 5.0 * b + 4.0 * c - d + share * (3.0 * (b - c) + d - a)))
}

/// The value at `place`, from 0 up, of points that lie at 0, 1 and so on with straight lines between. The last one
/// holds, and with none it is 0.
#[inline(always)]
pub fn interpolate(points: &[f32], place: f32) -> f32 {
    // 32 bits convert to and from a float in far fewer steps.
    let whole = place as u32;
    match points.get(whole as usize..) {
        Some([this, next, ..]) => this + (place - whole as f32) * (next - this),
        _ => points.last().copied().unwrap_or(0.0),
    }
}

/// Clears the states of a filter once all are 160 dB down, so that none turns denormal. Returns whether any is left.
fn flush(states: &mut [f32]) -> bool {
    let is_ringing = states.iter().any(|state| state.abs() > 1e-8);
    states.iter_mut().filter(|state| !is_ringing || state.abs() < 1e-20).for_each(|state| *state = 0.0);
    is_ringing
}
