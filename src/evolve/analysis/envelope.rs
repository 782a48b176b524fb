//! The level of a sample through time, and the part of it that is steady.

use std::f32::consts::PI;

use super::subbands::{Band, Subbands};
use super::{RATE_HZ, median, rounded};
use crate::evolve::bands::BandSpectrogram;
use crate::patch::{Curve, Timing};

/// A sound that fades sooner is a hit, however even it is until then.
const SHORTEST_HELD_S: f32 = 0.2;

/// The mean of `values` under a Hann window of about `length`, at every `step` and past the last.
///
/// At either end it is the mean of what the window covers, which keeps an attack sharp.
pub fn smoothed(values: &[f32], step: usize, length: usize) -> Vec<f32> {
    let half = length / 2;
    let window: Vec<f32> =
        (1..2 * half + 2).map(|index| (PI * index as f32 / (2 * half + 2) as f32).sin().powi(2)).collect();
    let whole = window.iter().sum();
    let mean = |point: usize| {
        let centre = (point * step).min(values.len() - 1);
        let covered = &values[centre.saturating_sub(half)..values.len().min(centre + half + 1)];
        let weights = &window[half.saturating_sub(centre)..][..covered.len()];
        crate::lanes::dot(covered, weights)
            / if weights.len() == window.len() { whole } else { weights.iter().sum::<f32>() }
    };
    (0..=values.len().div_ceil(step)).map(mean).collect()
}

/// The level of the sine that has the sound's power.
pub fn envelope(samples: &[f32], step: usize, window: usize) -> Vec<f32> {
    let powers: Vec<f32> = samples.iter().map(|sample| 2.0 * sample * sample).collect();
    smoothed(&powers, step, window).into_iter().map(f32::sqrt).collect()
}

/// The level of a sound that is all but one partial. It has no ripple to hide, so it can follow a kick's attack.
pub fn of_one_partial(samples: &[f32], step: usize) -> Vec<f32> {
    let whole = Band { centre_hz: 1500.0, corners_hz: [-1.0, -1.0, 2000.0, 3000.0] };
    let baseband = Subbands::new(samples).baseband(&whole, |gain| gain);
    let powers: Vec<f32> =
        (0..samples.len()).map(|sample| baseband.at(sample as f64 / f64::from(RATE_HZ)).norm_sqr()).collect();
    smoothed(&powers, step, 256).into_iter().map(f32::sqrt).collect()
}

/// The timing of a sample with this `envelope`, and whether it is a held sound, as a blown or bowed one is.
///
/// The steady part is the last stretch, before the sound fades, that stays within 5 dB of its usual level.
pub fn timing(envelope: &[f32], step_s: f32, length_s: f32) -> (Timing, bool) {
    let heard: Vec<f32> = envelope.iter().copied().filter(|&level| level > 0.1).collect();
    let (usual, slow) = (median(&heard), smoothed(envelope, 1, (0.3 / step_s) as usize));
    let is_loud = |level: &f32| *level >= 0.85 * usual;
    let end = envelope.iter().rposition(is_loud).unwrap_or(0);
    // It keeps clear of the attack, which must not come again.
    let attack = envelope.iter().position(is_loud).unwrap_or(0).min(end);
    let earliest = attack + ((end - attack) / 5).max((0.1 / step_s) as usize).min((end - attack) / 2);
    let is_steady = |&index: &usize| (0.56..1.8).contains(&(slow[index] / usual));
    let start = (earliest..end).rev().take_while(is_steady).last().unwrap_or(end);

    let steady = &envelope[start..=end];
    let body = &envelope[attack..=end];
    let third = body.len().div_ceil(3);
    let fall = median(&body[..third]) / median(&body[body.len() - third..]);
    let is_held =
        body.len() as f32 * step_s > SHORTEST_HELD_S && fall < 1.5 && 3 * body.len() > envelope.len();
    let level = (crate::lanes::dot(steady, steady) / steady.len() as f32).sqrt();
    let sustain_s = [start, end].map(|index| length_s.min(index as f32 * step_s));
    (Timing { step_s, length_s, sustain_s, sustain_level: rounded(level, 1e4) }, is_held)
}

/// Whether the part that `timing` calls steady is so in more than its level. That of a distorted kick falls in pitch,
/// that of a phrase has attacks in it, and that of a soft hit may be nothing but rumble.
pub fn is_steady(timing: &Timing, cents: &Curve, bands: &BandSpectrogram, fundamental_hz: f32) -> bool {
    let within = |values: &'_ [f32], step_s: f32| {
        let [start, end] = timing.sustain_s.map(|at_s| ((at_s / step_s) as usize).min(values.len()));
        values[start..values.len().min(end + 1)].to_vec()
    };
    let (loudness, step_s) = bands.loudness(0.7 * fundamental_hz);
    let (steady, cents) = (within(&loudness, step_s), within(&cents.0, timing.step_s));
    let excess = |values: &[f32]| values.iter().copied().fold(0.0, f32::max) / median(&steady);
    let (earlier, later) = cents.split_at(cents.len() / 2);
    // A long note may have a hard attack, and still be held.
    let is_long = timing.sustain_s[1] - timing.sustain_s[0] > 1.0;
    excess(&steady) < 1.8
        && excess(&loudness) < if is_long { 4.0 } else { 1.7 }
        && median(earlier) - median(later) < 60.0
}
