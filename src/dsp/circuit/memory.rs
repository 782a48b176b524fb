//! A filter and a delay line, which remember their past and so run sample by sample.

use std::f32::consts::PI;

use fearless_simd::{Simd, f32x8, i32x8, prelude::*};

use crate::dsp::cubic;
use crate::lanes::LANES;

const LINE: usize = 512;

/// A state-variable filter, by the trapezoidal rule, which stays stable as its cutoff moves.
#[derive(Clone, Copy, Default)]
pub struct Filter([f32; 2]);

/// The shares of low, band and high pass as `mode` goes from 0 to 2.
pub fn mode_shares(mode: f32) -> [f32; 3] {
    [0.0, 1.0, 2.0].map(|own: f32| (1.0 - (mode - own).abs()).max(0.0))
}

impl Filter {
    /// `cutoff` is in cycles a sample.
    #[inline(always)]
    pub fn run(&mut self, cutoff: f32, resonance: f32, mode: f32, samples: &mut [f32]) {
        let (g, damping) = ((PI * cutoff.clamp(1e-5, 0.45)).tan(), resonance.recip());
        let scale = (1.0 + g * (g + damping)).recip();
        let [to_low, to_band, to_high] = mode_shares(mode);
        let [mut first, mut second] = self.0;
        for output in samples {
            let (input, drive) = (*output, *output - second);
            let band = scale * first + g * scale * drive;
            let low = second + g * scale * first + g * g * scale * drive;
            (first, second) = (2.0 * band - first, 2.0 * low - second);
            *output = to_low * low + to_band * damping * band + to_high * (input - damping * band - low);
        }
        self.0 = [first, second].map(|state| if state.abs() < 1e-12 { 0.0 } else { state });
    }
}

#[derive(Clone)]
pub struct DelayLine {
    samples: [f32; LINE],
    written: usize,
}

impl Default for DelayLine {
    fn default() -> Self {
        Self { samples: [0.0; LINE], written: 0 }
    }
}

impl DelayLine {
    /// Takes up to a vector of samples, and gives those from `delays` samples before each.
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, samples: &[f32], delays: f32x8<S>) -> f32x8<S> {
        let (simd, first) = (delays.simd, self.written);
        for &sample in samples {
            self.samples[self.written % LINE] = sample;
            self.written = (self.written + 1) % LINE;
        }
        let delays = delays.max(1.0).min((LINE - 2 * LANES) as f32);
        let wholes: i32x8<S> = delays.to_int();
        let mut points = [[0.0; LANES]; 4];
        for (lane, whole) in <[i32; LANES]>::from(wholes).into_iter().enumerate() {
            for (back, row) in points.iter_mut().enumerate() {
                row[lane] = self.samples[(first + lane + 1).wrapping_sub(whole as usize + back) % LINE];
            }
        }
        let shares: [f32; LANES] = (delays - wholes.to_float::<f32x8<S>>()).into();
        let [a, b, c, d] = points;
        f32x8::from_fn(simd, |lane| cubic([a[lane], b[lane], c[lane], d[lane]], shares[lane]))
    }
}
