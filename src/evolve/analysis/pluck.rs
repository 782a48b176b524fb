//! The period that starts a circuit's string, taken from the sample.
//!
//! Where and how a string is plucked gives each harmonic a level of its own, which no few constants could find.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

use super::{RATE_HZ, Target, rounded};
use crate::dsp::circuit::PLUCK_HARMONICS;

/// The start of the sample that it looks at.
const SPAN_S: f32 = 0.2;

/// The level and the phase of one harmonic in each period of `samples`.
fn by_period(samples: &[f32], period: f32, number: usize) -> Vec<Complex32> {
    let turn = Complex32::cis(-TAU * number as f32 / period);
    let one = |index: usize| {
        let (start, end) = (index as f32 * period, (index + 1) as f32 * period);
        let mut phasor = Complex32::cis(-TAU * number as f32 * (start.floor() - start) / period);
        let mut sum = Complex32::ZERO;
        for (place, sample) in samples.iter().enumerate().take(end.ceil() as usize).skip(start as usize) {
            sum += phasor * sample * (end.min(place as f32 + 1.0) - start.max(place as f32));
            phasor *= turn;
        }
        sum * 2.0 / period
    };
    (0..(samples.len() as f32 / period) as usize).map(one).collect()
}

/// Where the falling exponential that is nearest to `levels` starts.
fn start_level(levels: &[f32]) -> f32 {
    let fit = |loss: f32| {
        let (mut shared, mut own, mut curve) = (0.0, 0.0, 1.0);
        for level in levels {
            (shared, own, curve) = (shared + level * curve, own + curve * curve, curve * (1.0 - loss));
        }
        (shared * shared / own, shared / own)
    };
    let fits = (0..40).map(|step| fit(0.95 * 0.8_f32.powi(step)));
    fits.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
}

impl Target {
    /// The cosine and then the sine of each harmonic.
    pub fn pluck(&self) -> Vec<f32> {
        let period = RATE_HZ / self.fundamental_hz;
        let samples = &self.samples[..self.samples.len().min((SPAN_S * RATE_HZ) as usize)];
        let harmonic = |number: usize| {
            let periods = by_period(samples, period, number);
            let levels: Vec<f32> = periods.iter().map(|period| period.norm()).collect();
            let loudest = levels.iter().copied().fold(0.0, f32::max);
            let first = periods.iter().find(|period| period.norm() > 0.5 * loudest);
            let own = first.map_or(Complex32::ZERO, |first| {
                Complex32::from_polar(start_level(&levels).min(4.0), first.arg())
            });
            [own.re, -own.im].map(|value| rounded(value, 1e4))
        };
        let mut pluck: Vec<f32> =
            (1..=PLUCK_HARMONICS.min((0.48 * period) as usize)).flat_map(harmonic).collect();
        pluck.truncate(
            pluck.iter().rposition(|&value| value != 0.0).map_or(0, |last| (last + 1).next_multiple_of(2)),
        );
        pluck
    }
}
