//! Splits a sound into bands of any shape, by way of one transform of all of it.

use std::f32::consts::{PI, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;
use rustfft::FftPlanner;

use super::RATE_HZ;
use crate::dsp::cubic;

/// The silence that keeps the ringing of a narrow band's end from reaching its start.
const PADDING: usize = 16_384;

/// A band is 0 at its first and last frequency and 1 between the other two, with half a cosine on each side.
/// Two bands that share a side add up to 1 there.
#[derive(Clone, Copy)]
pub struct Band {
    pub centre_hz: f32,
    pub corners_hz: [f32; 4],
}

impl Band {
    /// How far it reaches from its centre.
    pub fn reach_hz(&self) -> f32 {
        (self.centre_hz - self.corners_hz[0]).max(self.corners_hz[3] - self.centre_hz)
    }

    fn gain(&self, hz: f32) -> f32 {
        let [first, low, high, last] = self.corners_hz;
        let share = ((hz - first) / (low - first).max(1e-3)).min((last - hz) / (last - high).max(1e-3));
        0.5 - 0.5 * (PI * share.clamp(0.0, 1.0)).cos()
    }
}

/// The level and the phase of one band through time, against a cosine at its centre.
pub struct Baseband {
    pub values: Vec<Complex32>,
    pub step_s: f64,
    /// How far the centre lies above the bin that `values` are measured against.
    offset_hz: f64,
}

impl Baseband {
    pub fn at(&self, time_s: f64) -> Complex32 {
        let (place, last) = (time_s / self.step_s, self.values.len() - 1);
        // The length is a power of two, and what rings before the start lies at the end.
        let near = [last, 0, 1, 2].map(|ahead| self.values[(place as usize + ahead) & last]);
        let [re, im] = [near.map(|value| value.re), near.map(|value| value.im)];
        let share = (place - (place as usize) as f64) as f32;
        Complex32::new(cubic(re, share), cubic(im, share))
            * Complex32::cis(-TAU * (self.offset_hz * time_s) as f32)
    }
}

pub struct Subbands {
    bins: Vec<Complex32>,
    bin_hz: f64,
    planner: FftPlanner<f32>,
}

impl Subbands {
    pub fn new(samples: &[f32]) -> Self {
        let least = samples.len() + PADDING;
        let length = least.next_multiple_of(least.next_power_of_two() / 8);
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
        input.iter_mut().zip(samples).for_each(|(input, sample)| *input = sample * 2.0 / length as f32);
        // It fails only on buffers of other lengths than its own.
        let _ = fft.process(&mut input, &mut bins);
        bins[0] *= 0.5;
        Self { bins, bin_hz: f64::from(RATE_HZ) / length as f64, planner: FftPlanner::new() }
    }

    /// How wide the spectrum is in all, over its mean frequency: a few lines are narrow, and a sweep or noise is wide.
    pub fn spread(&self) -> f64 {
        let (mut levels, mut moment) = (0.0, 0.0);
        for (bin, own) in (0..).map(f64::from).zip(self.bins.iter().map(|bin| f64::from(bin.norm_sqr()))) {
            (levels, moment) = (levels + own.sqrt(), moment + own * bin);
        }
        levels * levels / moment.max(1e-300)
    }

    /// `shape` turns the band's gain into the one that is used.
    pub fn baseband(&mut self, band: &Band, shape: fn(f32) -> f32) -> Baseband {
        let bin = |hz: f32| (f64::from(hz) / self.bin_hz).round() as usize;
        let (centre, length) = (bin(band.centre_hz), (5 * (bin(band.reach_hz()) + 2)).next_power_of_two());
        let mut values = vec![Complex32::ZERO; length];
        for index in bin(band.corners_hz[0])..self.bins.len().min(bin(band.corners_hz[3]) + 1) {
            let gain = shape(band.gain((index as f64 * self.bin_hz) as f32));
            values[index.wrapping_sub(centre) & (length - 1)] = self.bins[index] * gain;
        }
        self.planner.plan_fft_inverse(length).process(&mut values);
        let offset_hz = f64::from(band.centre_hz) - centre as f64 * self.bin_hz;
        Baseband { values, step_s: (length as f64 * self.bin_hz).recip(), offset_hz }
    }
}
