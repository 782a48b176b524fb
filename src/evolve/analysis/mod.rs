//! What a sample is made of: its envelope, its pitch and its partials.

mod pitch;
mod resample;
mod tracks;

use std::f32::consts::PI;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub use self::pitch::parse_pitch;
pub use self::tracks::analyse;
use crate::dsp::hz_to_key;
use crate::dsp::peaks::Peak;
use crate::files::audio::{self, Mono};
use crate::patch::{Curve, Timing};

/// Every sample is analysed, and every match measured, at this rate.
pub const RATE_HZ: f32 = 44_100.0;
const SHORTEST_S: f32 = 0.05;
/// -90 dBFS, which is the dither of a silent 16-bit file.
const SILENCE: f32 = 3.2e-5;
/// The sound lasts from the first to the last sample within 54 dB of its peak.
const TRIM: f32 = 0.002;

/// A sample to be matched.
pub struct Target {
    pub name: String,
    /// Trimmed, and as loud as a full sine where it is loudest.
    pub samples: Vec<f32>,
    pub fundamental_hz: f32,
    pub timing: Timing,
    /// From 0 to 1.
    pub envelope: Curve,
    /// The pitch, from the fundamental.
    pub cents: Curve,
    /// The partials as they would be at a steady pitch, the strongest first.
    pub peaks: Vec<Peak>,
}

impl Target {
    /// `pitch_hz` takes the place of the fundamental that analysis finds.
    pub fn load(path: &Path, pitch_hz: Option<f32>) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let target = audio::load(path).and_then(|audio| Self::new(name, audio, pitch_hz));
        target.with_context(|| format!("cannot use the sample {}", path.display()))
    }

    pub fn new(name: String, Mono { mut samples, rate_hz }: Mono, pitch_hz: Option<f32>) -> Result<Self> {
        let check_length = |samples: usize| {
            let length_ms = 1000.0 * samples as f32 / rate_hz as f32;
            ensure!(
                length_ms >= 1000.0 * SHORTEST_S,
                "it is too short: it sounds for {length_ms:.1} ms, and the least is 50 ms"
            );
            Ok(())
        };
        check_length(samples.len())?;
        let mean = (samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64) as f32;
        let peak = samples.iter().map(|sample| (sample - mean).abs()).fold(0.0, f32::max);
        ensure!(peak > SILENCE, "it is silent");
        ensure!(peak.is_finite(), "it is damaged: its samples are far beyond full scale");
        // Silence may lie at 0, or at an offset that the whole recording has.
        let is_sound = |sample: &f32| sample.abs().min((sample - mean).abs()) > TRIM * peak;
        let (first, last) = (samples.iter().position(is_sound), samples.iter().rposition(is_sound));
        samples = samples[first.unwrap_or(0)..last.map_or(0, |last| last + 1)]
            .iter()
            .map(|sample| (sample - mean) / peak)
            .collect();
        check_length(samples.len())?;
        let mut samples = resample::to_analysis_rate(samples, rate_hz);

        let step = (samples.len() / 400).clamp(128, 880);
        let cents = pitch::curve(&samples, step);
        let peaks = pitch::steady_peaks(&samples, &cents, step);
        let found_hz = pitch::fundamental_hz(&peaks)
            .context("it has no pitch: no partial stands out between 20 Hz and 20 kHz")?;
        // Long enough to hide the ripple of the waveform itself.
        let mut envelope = envelope(&samples, step, ((4.0 * RATE_HZ / found_hz) as usize).max(1024));
        let loudest = envelope.iter().copied().fold(1e-9, f32::max);
        samples.iter_mut().for_each(|sample| *sample /= loudest);
        envelope.iter_mut().for_each(|level| *level = rounded(*level / loudest, 1e4));
        let (step_s, length_s) = (step as f32 / RATE_HZ, samples.len() as f32 / RATE_HZ);
        let timing = Timing {
            step_s,
            length_s,
            sustain_s: sustain(&envelope).map(|index| length_s.min(index as f32 * step_s)),
            sustain_level: 0.0,
        };
        let fundamental_hz = pitch_hz.unwrap_or(found_hz);
        Ok(Self { name, samples, fundamental_hz, timing, envelope: Curve(envelope), cents, peaks })
    }

    /// The key nearest to the fundamental, and the cents from there to it.
    pub fn key(&self) -> (u8, f32) {
        let key = hz_to_key(self.fundamental_hz);
        (key.round() as u8, 100.0 * (key - key.round()))
    }

    /// Whether it has died away by its end, as a struck or plucked sound does.
    pub fn dies_away(&self) -> bool {
        self.envelope.at(self.timing.sustain_s[1] / self.timing.step_s) < 0.05
    }
}

/// Rounds to 1 / `parts`, which keeps a patch's text short.
fn rounded(value: f32, parts: f32) -> f32 {
    (value * parts).round() / parts + 0.0
}

fn median(values: &[f32]) -> f32 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f32::total_cmp);
    sorted.get(sorted.len() / 2).copied().unwrap_or(0.0)
}

/// The mean of `values` under a Hann window of about `length`, at every `step` and past the last.
///
/// At either end it is the mean of what the window covers, which keeps an attack sharp.
fn smoothed(values: &[f32], step: usize, length: usize) -> Vec<f32> {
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
fn envelope(samples: &[f32], step: usize, window: usize) -> Vec<f32> {
    let powers: Vec<f32> = samples.iter().map(|sample| 2.0 * sample * sample).collect();
    smoothed(&powers, step, window).into_iter().map(f32::sqrt).collect()
}

/// The last stretch before the sound fades in which its level stays within 4 dB, as points of the envelope.
fn sustain(envelope: &[f32]) -> [usize; 2] {
    let usual = median(envelope);
    let end = envelope.iter().rposition(|&level| level >= 0.8 * usual).unwrap_or(0);
    let is_steady = |&index: &usize| (0.63..1.6).contains(&(envelope[index] / envelope[end]));
    [(end / 2..end).rev().take_while(is_steady).last().unwrap_or(end), end]
}
