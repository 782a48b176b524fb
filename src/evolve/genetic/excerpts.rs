//! A few windows of the targets, which stand for the whole.
//!
//! A circuit can be wound on to any moment for next to nothing, so a candidate sounds only these.

use realfft::num_complex::Complex32;

use super::masking;
use crate::dsp::cents_to_ratio;
use crate::dsp::circuit::{CircuitInput, TOP_HZ};
use crate::dsp::peaks::Transform;
use crate::evolve::analysis::{RATE_HZ, Target};
use crate::evolve::spectrogram::WINDOW;
use crate::lanes::dot;

/// The stretches that a window is played in.
pub const STRETCHES: usize = 4;

/// The paper's three fitness functions.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Fitness {
    /// The squared error of the magnitude spectrogram
    #[default]
    Magnitude,
    /// That, and the error of the phases
    Phase,
    /// Only the error that the target does not mask
    Masked,
}

pub struct Excerpt {
    /// From the start of the note to the window.
    pub lead_in: CircuitInput,
    pub stretches: [CircuitInput; STRETCHES],
    /// Scales the spectra, so that the window counts for the share of the target that it stands for.
    pub weight: f32,
    pub spectrum: Vec<Complex32>,
    pub magnitudes: Vec<f32>,
    pub masks: Vec<f32>,
    /// The power of the magnitudes from each bin up.
    pub power_from: Vec<f32>,
}

/// Its magnitudes have a power of 1 in all.
pub struct Excerpts {
    pub fitness: Fitness,
    pub excerpts: Vec<Excerpt>,
}

impl Excerpts {
    /// About `windows` in all, and one at least of each target.
    pub fn new(targets: &[Target], windows: usize, fitness: Fitness) -> Self {
        let mut excerpts = Vec::new();
        for target in targets {
            let chosen = choose(target, windows.div_ceil(targets.len()));
            let power: f32 =
                chosen.iter().map(|&(start, weight)| weight * weight * window_power(target, start)).sum();
            let scale = (power * targets.len() as f32).max(1e-20).sqrt().recip();
            excerpts
                .extend(chosen.iter().map(|&(start, weight)| Excerpt::new(target, start, weight * scale)));
        }
        Self { fitness, excerpts }
    }
}

fn spectrum(target: &Target, start: usize) -> Vec<Complex32> {
    Transform::hann(WINDOW).at(&target.samples, start + WINDOW / 2).to_vec()
}

fn window_power(target: &Target, start: usize) -> f32 {
    spectrum(target, start).iter().map(Complex32::norm_sqr).sum()
}

/// The start and weight of `count` windows, which lie closer together where the target is louder.
fn choose(target: &Target, count: usize) -> Vec<(usize, f32)> {
    let starts: Vec<usize> = (0..=target.samples.len().saturating_sub(WINDOW)).step_by(64).collect();
    let level = |start: usize| {
        target.envelope.at((start + WINDOW / 2) as f32 / RATE_HZ / target.timing.step_s).max(1e-3)
    };
    let all: f32 = starts.iter().map(|&start| level(start)).sum();
    let window = |index: usize| {
        // Even spacing could miss a beat that has the same period.
        let offset = 0.25 + 0.5 * ((index + count) as f32 * std::f32::consts::GOLDEN_RATIO).fract();
        let mut left = all * (index as f32 + offset) / count as f32;
        let start = starts.iter().copied().find(|&start| {
            left -= level(start);
            left <= 0.0
        });
        let start = start.unwrap_or(starts[starts.len() - 1]);
        (start, level(start).sqrt().recip())
    };
    (0..count).map(window).collect()
}

impl Excerpt {
    fn new(target: &Target, start: usize, weight: f32) -> Self {
        let inputs = |sample: usize| {
            let steps = sample as f32 / RATE_HZ / target.timing.step_s;
            [target.envelope.at(steps), cents_to_ratio(target.cents.at(steps))]
        };
        let drive = |[from, to]: [[f32; 2]; 2], samples: usize| CircuitInput {
            envelope: [from[0], to[0]],
            pitch: [from[1], to[1]],
            fundamental_hz: target.fundamental_hz,
            seconds: samples as f32 / RATE_HZ,
            top_hz: TOP_HZ,
        };
        let before: Vec<[f32; 2]> = (32..start.max(33)).step_by(64).map(inputs).collect();
        let mean = [0, 1].map(|input| {
            (before.iter().map(|both| f64::from(both[input])).sum::<f64>() / before.len() as f64) as f32
        });
        let length = WINDOW / STRETCHES;
        let stretch =
            |index: usize| drive([index, index + 1].map(|end| inputs(start + end * length)), length);

        let spectrum: Vec<Complex32> = spectrum(target, start).iter().map(|bin| bin * weight).collect();
        let magnitudes: Vec<f32> = spectrum.iter().map(|bin| bin.norm()).collect();
        Self {
            lead_in: drive([mean; 2], start),
            stretches: std::array::from_fn(stretch),
            weight,
            masks: masking::threshold(&magnitudes),
            power_from: (0..magnitudes.len())
                .map(|bin| dot(&magnitudes[bin..], &magnitudes[bin..]))
                .collect(),
            spectrum,
            magnitudes,
        }
    }
}
