//! Targets for Evolve, and its two error measures, written apart from the product's own.

use std::f64::consts::TAU;

use crate::audio::Stereo;
use crate::spectrogram::{MelBands, powers};

/// `wave` of the time in seconds.
pub fn tone(length_s: f64, rate_hz: f64, wave: impl Fn(f64) -> f64) -> Stereo {
    let left: Vec<f32> =
        (0..(length_s * rate_hz) as usize).map(|frame| 0.4 * wave(frame as f64 / rate_hz) as f32).collect();
    Stereo { right: left.clone(), left, rate_hz }
}

/// The shape of Chowning's brass envelope, from 0 to 1 of a note.
pub fn brass(share: f64) -> f64 {
    let points = [(0.0, 0.0), (1.0 / 6.0, 1.0), (1.0 / 3.0, 0.75), (5.0 / 6.0, 0.6), (1.0, 0.0)];
    let pair = points.windows(2).find(|pair| share <= pair[1].0);
    pair.map_or(0.0, |pair| {
        pair[0].1 + (pair[1].1 - pair[0].1) * (share - pair[0].0) / (pair[1].0 - pair[0].0)
    })
}

/// Two-operator FM under that envelope.
pub fn fm(carrier_hz: f64, modulator_hz: f64, index: f64, length_s: f64, rate_hz: f64) -> Stereo {
    tone(length_s, rate_hz, |t| {
        brass(t / length_s) * (TAU * carrier_hz * t + index * (TAU * modulator_hz * t).sin()).sin()
    })
}

/// The first five modes of a free bar, each dying faster than the last.
pub fn struck_bar(lowest_hz: f64, rate_hz: f64) -> Stereo {
    let modes =
        [(1.0, 0.8, 2.5), (2.756, 0.6, 6.0), (5.404, 0.4, 13.0), (8.933, 0.3, 25.0), (13.344, 0.2, 45.0)];
    let mode = |t: f64, (ratio, level, decay): (f64, f64, f64)| {
        level * (-decay * t).exp() * (TAU * ratio * lowest_hz * t).sin()
    };
    tone(2.0, rate_hz, |t| modes.into_iter().map(|own| mode(t, own)).sum())
}

/// White noise from -1 to 1, by a linear congruential generator.
fn white(seed: u32) -> impl Iterator<Item = f64> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(Some(seed), next).skip(4).map(|state| f64::from(state as i32) / f64::from(i32::MAX))
}

/// `tone`, where `wave` is given white noise too.
pub fn noisy_tone(length_s: f64, wave: impl Fn(f64, f64) -> f64) -> Stereo {
    let noise: Vec<f64> = white(1).take((length_s * 44_100.0) as usize).collect();
    tone(length_s, 44_100.0, |t| wave(t, noise[(t * 44_100.0).round() as usize]))
}

/// Two modes of a skin, and the noise of the wires.
pub fn snare() -> Stereo {
    noisy_tone(0.4, |t, noise| {
        ((TAU * 185.0 * t).sin() + 0.5 * (TAU * 330.0 * t).sin()) * (-30.0 * t).exp()
            + 0.6 * noise * (-18.0 * t).exp()
    })
}

/// A sine that falls from 450 Hz to 50, most of the way in 30 ms.
pub fn kick() -> Stereo {
    tone(0.5, 44_100.0, |t| (TAU * (50.0 * t + 5.0 * (1.0 - (-80.0 * t).exp()))).sin() * (-10.0 * t).exp())
}

/// Karplus and Strong's string: `period` samples of noise, and then the mean of the two from a period before,
/// times `loss`. Its fundamental is 44,100 / (`period` + 0.5) Hz.
pub fn pluck(period: usize, loss: f64, seed: u32) -> Stereo {
    let mut samples: Vec<f64> = white(seed).take(period).collect();
    let mean = samples.iter().sum::<f64>() / period as f64;
    samples.iter_mut().for_each(|sample| *sample -= mean);
    for index in 0..88_200 - period {
        samples.push(0.5 * loss * (samples[index] + index.checked_sub(1).map_or(0.0, |last| samples[last])));
    }
    tone(2.0, 44_100.0, |t| samples[(t * 44_100.0).round() as usize])
}

/// `audio` from its first sample within 54 dB of its peak.
pub fn trimmed(audio: &Stereo) -> Stereo {
    let threshold = 0.002 * audio.peak() as f32;
    let first = audio.left.iter().position(|sample| sample.abs() > threshold).unwrap_or(0);
    Stereo { left: audio.left[first..].to_vec(), right: audio.right[first..].to_vec(), ..*audio }
}

/// The magnitudes in Hann windows that lie a quarter of their `length` apart, over the first `frames` of the mono mix.
fn spectrogram(audio: &Stereo, frames: usize, length: usize) -> Vec<f64> {
    assert_eq!(audio.rate_hz, 44_100.0);
    let centres = (0..=frames).step_by(length / 4);
    powers(audio, frames, length, centres).concat().into_iter().map(f64::sqrt).collect()
}

/// |S - gS'| / |S| at the best gain g, over the target's length.
pub fn error(target: &Stereo, result: &Stereo) -> f64 {
    let [wanted, given] = [target, result].map(|audio| spectrogram(audio, target.left.len(), 2048));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let gain = dot(&wanted, &given) / dot(&given, &given).max(1e-300);
    (wanted.iter().zip(&given).map(|(a, b)| (a - gain * b).powi(2)).sum::<f64>() / dot(&wanted, &wanted))
        .sqrt()
}

/// See [`MelBands::error_db`].
pub fn band_error_db(target: &Stereo, result: &Stereo) -> f64 {
    let [wanted, given] = [target, result].map(|audio| MelBands::of_first(audio, target.left.len()));
    wanted.error_db(&given)
}
