//! The input's latest samples, and their power spectrum.

use std::sync::Arc;

use rustfft::num_complex::Complex32;

use crate::lanes::all_within;
use rustfft::{Fft, FftPlanner};

/// Samples are held within this, so that no power overflows: 24 dB over full scale.
const LOUDEST: f32 = 16.0;
/// Anything fainter is silence, so that no power turns denormal: -140 dBFS.
const FAINTEST: f32 = 1e-7;

/// A ring, with the left channel in the real parts and the right in the imaginary ones.
pub struct History {
    samples: Vec<Complex32>,
    /// Where the next sample goes.
    end: usize,
    /// How many of the latest samples are 0, up to all of them.
    silent: usize,
}

/// A sample that is not a finite number is silence.
#[inline(always)]
fn clean(sample: f32) -> f32 {
    if (FAINTEST..f32::INFINITY).contains(&sample.abs()) { sample.clamp(-LOUDEST, LOUDEST) } else { 0.0 }
}

impl History {
    /// `length` must be a power of two.
    pub fn new(length: usize) -> Self {
        Self { samples: vec![Complex32::ZERO; length], end: 0, silent: length }
    }

    pub fn is_silent(&self) -> bool {
        self.silent == self.samples.len()
    }

    pub fn clear(&mut self) {
        if !self.is_silent() {
            self.samples.fill(Complex32::ZERO);
            self.silent = self.samples.len();
        }
    }

    pub fn push(&mut self, left: &[f32], right: &[f32]) {
        let frames = left.iter().copied().zip(right.iter().copied());
        if self.is_silent() && all_within([left, right], 0.0) {
            return;
        }
        let length = self.samples.len();
        for (left, right) in frames {
            let sample = Complex32::new(clean(left), clean(right));
            self.silent = if sample == Complex32::ZERO { length.min(self.silent + 1) } else { 0 };
            self.samples[self.end] = sample;
            self.end = (self.end + 1) & (length - 1);
        }
    }

    /// The latest `count` samples, the oldest first, in two parts.
    fn latest(&self, count: usize) -> [&[Complex32]; 2] {
        let (newer, older) = self.samples.split_at(self.end);
        let newer = &newer[newer.len().saturating_sub(count)..];
        [&older[older.len().saturating_sub(count - newer.len())..], newer]
    }

    /// The mean square of the latest `count` samples of both channels.
    pub fn power(&self, count: usize) -> f32 {
        self.latest(count).into_iter().flatten().map(Complex32::norm_sqr).sum::<f32>() / (2 * count) as f32
    }
}

/// A windowed transform of the latest samples.
pub struct PowerSpectrum {
    window: Vec<f32>,
    fft: Arc<dyn Fft<f32>>,
    signal: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
    pub bin_hz: f32,
}

impl PowerSpectrum {
    /// The window rises and falls as a Hann window does, and peaks `peak` of the way to its newest sample.
    pub fn new(length: usize, peak: f32, sample_rate_hz: f32) -> Self {
        let weight = |index: usize| {
            let place = (index as f32 + 0.5) / length as f32;
            (std::f32::consts::FRAC_PI_2 * (place / peak).min((1.0 - place) / (1.0 - peak))).sin().powi(2)
        };
        let mut window: Vec<f32> = (0..length).map(weight).collect();
        let norm = (2.0 * length as f32 * window.iter().map(|weight| weight * weight).sum::<f32>()).sqrt();
        window.iter_mut().for_each(|weight| *weight /= norm);
        let fft = FftPlanner::new().plan_fft_forward(length);
        Self {
            window,
            signal: vec![Complex32::ZERO; length],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            powers: vec![0.0; length / 2],
            bin_hz: sample_rate_hz / length as f32,
        }
    }

    /// The power in each bin, times `gain`. Together they are the mean square of both channels, without any DC.
    pub fn of(&mut self, history: &History, gain: f32) -> &mut [f32] {
        let [older, newer] = history.latest(self.window.len());
        for (first, part) in [(0, older), (older.len(), newer)] {
            for ((windowed, weight), sample) in
                self.signal[first..].iter_mut().zip(&self.window[first..]).zip(part)
            {
                *windowed = sample * weight;
            }
        }
        self.fft.process_with_scratch(&mut self.signal, &mut self.scratch);
        // A frequency and its negative together have the power of both channels, whatever their phases.
        let pairs = self.signal[1..].iter().zip(self.signal.iter().rev());
        for (power, (positive, negative)) in self.powers[1..].iter_mut().zip(pairs) {
            *power = gain * (positive.norm_sqr() + negative.norm_sqr());
        }
        self.powers[0] = 0.0;
        &mut self.powers
    }
}
