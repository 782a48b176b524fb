//! The string block, after Karplus and Strong: y = x + g lowpass(y one period ago).
//!
//! Its losses are set in seconds and its delay in periods, so it is the same at every rate. A note starts it with
//! one period of the instrument's pluck.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Simd, f32x8, prelude::*};

use super::Block;
use super::block_run::{BOUND, BlockRun, Signal, mean};
use crate::lanes::{LANES, sin_cos, wrap};

pub const PLUCK_HARMONICS: usize = 512;
/// One period of 24 Hz at 192 kHz. A note too low for it sounds octaves higher.
const LINE: usize = 8192;
const RANGE_HZ: std::ops::Range<f32> = 8.0..12_000.0;
const SLIDE_S: f32 = 0.006;
/// The most samples that the delay changes by in one sample.
const STEEPEST_SLIDE: f32 = 0.25;
const TOP_HZ: f32 = 21_000.0;

/// What one voice remembers of its string.
pub struct StringState {
    line: [f32; LINE],
    written: usize,
    /// The last four inputs of the loop's filter, and its last output.
    taps: [f32; 4],
    lowpass: f32,
    /// The cosine and the sine of each harmonic of the pluck.
    pluck: [[f32; 2]; PLUCK_HARMONICS],
    harmonics: usize,
    /// How much of the pluck's period has been played.
    plucked: f32,
}

impl Default for StringState {
    fn default() -> Self {
        Self {
            line: [0.0; _],
            written: 0,
            taps: [0.0; _],
            lowpass: 0.0,
            pluck: [[0.0; 2]; _],
            harmonics: 0,
            plucked: 1.0,
        }
    }
}

impl StringState {
    /// Stills the string, and has it plucked with these cosines and sines.
    pub fn restart(&mut self, pluck: &[f32]) {
        let pluck = pluck.as_chunks().0;
        self.line.fill(0.0);
        (self.taps, self.lowpass, self.harmonics) = ([0.0; _], 0.0, pluck.len().min(PLUCK_HARMONICS));
        self.pluck[..self.harmonics].copy_from_slice(&pluck[..self.harmonics]);
        self.pluck_again();
    }

    pub fn pluck_again(&mut self) {
        self.plucked = 0.0;
    }

    /// The first `harmonics` of the pluck at `phase`, by Horner's rule.
    #[inline(always)]
    fn pluck_at<S: Simd>(&self, phase: f32x8<S>, harmonics: usize) -> f32x8<S> {
        let (sin, cos) = sin_cos(wrap(phase));
        let [mut re, mut im] = [f32x8::splat(phase.simd, 0.0); 2];
        for &[of_cos, of_sin] in self.pluck[..harmonics.min(self.harmonics)].iter().rev() {
            let (sum_re, sum_im) = (re + of_cos, im - of_sin);
            (re, im) = (sum_re * cos - sum_im * sin, sum_re * sin + sum_im * cos);
        }
        re
    }

    /// The output from `delay` samples ago, which is 3 at least. `weights` are those for that delay.
    #[inline(always)]
    fn delayed(&self, delay: f32, weights: &[f32; 6]) -> f32 {
        let newest = self.written.wrapping_sub(delay as i32 as usize).wrapping_add(2);
        let term = |back: usize| weights[back] * self.line[newest.wrapping_sub(back) % LINE];
        (term(0) + term(1)) + (term(2) + term(3)) + (term(4) + term(5))
    }
}

/// Lagrange's weights of the six samples around a `delay`, the newest first. A cubic loses too much treble on each
/// round, and how much depends on the rate.
#[inline(always)]
fn interpolation(delay: f32) -> [f32; 6] {
    let [a, b, c, d, e, f] = [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0].map(|node| delay - delay as i32 as f32 - node);
    let (first, middle, last) = (a * b, c * d, e * f);
    let products = [
        b * middle * last,
        a * middle * last,
        first * d * last,
        first * c * last,
        first * middle * f,
        first * middle * e,
    ];
    let scales = [-1.0 / 120.0, 1.0 / 24.0, -1.0 / 12.0, 1.0 / 12.0, -1.0 / 24.0, 1.0 / 120.0];
    std::array::from_fn(|tap| products[tap] * scales[tap])
}

impl<S: Simd> BlockRun<'_, S> {
    #[inline(always)]
    pub fn string(
        &mut self,
        block: &Block,
        state: &mut StringState,
        row: usize,
        frequency_hz: &mut f32,
    ) -> Signal {
        let ([decay_s, ratio, level, damping, pluck, ..], [input, steer]) = (block.constants, self.inputs);
        *frequency_hz = self.drive.fundamental_hz * ratio * mean(steer.control);
        let rate_hz = self.samples as f32 / self.drive.seconds.max(1e-9);
        let hz = frequency_hz.abs();
        if !RANGE_HZ.contains(&hz) {
            return input;
        }
        let hz = hz * (rate_hz / hz / (LINE - 8) as f32).log2().ceil().max(0.0).exp2();
        let period = (rate_hz / hz).max(5.0);
        // Harmonic n loses damping x n^2 nepers a second if the filter's response has this variance, in samples.
        let variance = damping / (2.0 * PI * PI * hz) * period * period;
        // Five symmetric taps give up to 1 of that variance, and detune no harmonic. One pole gives the rest.
        let side = 0.25 * variance.min(1.0);
        let weights =
            [side * side, 2.0 * side * (1.0 - 2.0 * side), (1.0 - 2.0 * side).powi(2) + 2.0 * side * side];
        let mean_delay = 0.5 * ((1.0 + 4.0 * (variance - 4.0 * side)).sqrt() - 1.0);
        let pole = mean_delay / (1.0 + mean_delay);
        let (sin, cos) = (TAU / period).sin_cos();
        let filter_delay = 2.0 + (pole * sin).atan2(1.0 - pole * cos) / TAU * period;
        let mut wanted = (period - filter_delay).clamp(3.0, (LINE - 8) as f32);
        // A jump would read from elsewhere in the period, and that click would ring on. So a new pitch is slid to.
        let (way, most) = (wanted - self.block_state.ends[0], STEEPEST_SLIDE * self.samples as f32);
        if self.has_begun && way.abs() > 0.001 {
            wanted += (way * (self.drive.seconds / SLIDE_S).min(1.0)).clamp(-most, most) - way;
        }
        let [mut delay, last_delay] = self.ramp_to(0, wanted);
        let (slope, gain) =
            ((last_delay - delay) / self.samples.max(1) as f32, 0.001_f32.powf((hz * decay_s).recip()));

        self.output.copy_from_slice(self.audio[0]);
        let harmonics = (TOP_HZ.min(0.45 * rate_hz) / hz) as usize;
        for (index, output) in self.output.iter_mut().enumerate().take_while(|_| state.plucked < 1.0) {
            let phase = (f32x8::from_fn(self.simd, |lane| (index * LANES + lane) as f32)) * period.recip()
                + state.plucked;
            // The last sample is only partly within the period.
            let share = ((-phase + 1.0) * period).max(0.0).min(1.0);
            if share.reduce_sum() > 0.0 {
                *output = (f32x8::load_array(self.simd, *output)
                    + state.pluck_at(phase, harmonics) * share * pluck)
                    .into();
            }
        }
        state.plucked = (state.plucked + self.samples as f32 / period).min(1.0);

        let (mut taps, mut lowpass, mut reading) = (state.taps, state.lowpass, interpolation(delay));
        for output in &mut self.output.as_flattened_mut()[..self.samples] {
            let newest = state.delayed(delay, &reading);
            let smoothed =
                weights[0] * (newest + taps[3]) + weights[1] * (taps[0] + taps[2]) + weights[2] * taps[1];
            taps = [newest, taps[0], taps[1], taps[2]];
            lowpass = pole * lowpass + (1.0 - pole) * smoothed;
            let sum = (*output + gain * lowpass).clamp(-BOUND, BOUND);
            *output = sum;
            // A string that has died away must not turn denormal.
            state.line[state.written % LINE] = if sum.abs() < 1e-12 { 0.0 } else { sum };
            state.written = state.written.wrapping_add(1);
            if slope != 0.0 {
                delay += slope;
                reading = interpolation(delay);
            }
        }
        state.taps = taps;
        state.lowpass = if lowpass.abs() < 1e-12 { 0.0 } else { lowpass };
        let levels = self.ramp_to(1, level);
        let mut levels = self.ramp(levels);
        for output in self.output.iter_mut() {
            *output = (f32x8::load_array(self.simd, *output) * levels.next()).max(-BOUND).min(BOUND).into();
        }
        Signal { row, peak: BOUND.min(level * (2.0 * pluck + 4.0 * input.peak)), top_hz: TOP_HZ, ..input }
    }
}
