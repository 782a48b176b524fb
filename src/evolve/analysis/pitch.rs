//! The pitch of a sample.
//!
//! Its curve is the shift that all partials share, which a bell has as well as a flute. The
//! fundamental is then read from the partials with that shift taken out.

use anyhow::{Context, Result};

use super::{RATE_HZ, median, rounded};
use crate::dsp::peaks::{Peak, PeakFinder};
use crate::dsp::{cents_to_ratio, cubic, key_to_hz};
use crate::lanes::dot;
use crate::note_name;
use crate::patch::Curve;

const FUNDAMENTALS_HZ: std::ops::RangeInclusive<f32> = 20.0..=12_000.0;
/// A pitch that wavers by less is steady: the rest is the analysis's own noise.
const STEADY_CENTS: f32 = 1.5;

/// Reads a frequency in Hz, or a note such as `A4` or `Bb2`, where middle C is `C4`.
pub fn parse_pitch(text: &str) -> Result<f32> {
    let text = text.trim().to_lowercase();
    let named = note_name::parse(&text).map(|key| key_to_hz(key as f32));
    let pitch_hz = named.or_else(|| text.trim_end_matches("hz").trim().parse().ok());
    pitch_hz
        .filter(|hz| FUNDAMENTALS_HZ.contains(hz))
        .context("a pitch is a note such as A4 or Bb2, or 20 to 12000 Hz")
}

fn strongest(mut peaks: Vec<Peak>, count: usize) -> Vec<Peak> {
    peaks.retain(|peak| (20.0..20_000.0).contains(&peak.hz));
    peaks.sort_by(|a, b| b.level.total_cmp(&a.level));
    peaks.truncate(count);
    peaks
}

/// How `peaks` fit the `model` once it is scaled by about `guess`: the share of their power that
/// it explains, and the scale that they agree on.
fn fit(peaks: &[Peak], model: &[Peak], guess: f32) -> (f32, f32) {
    let mut votes = Vec::new();
    for peak in peaks {
        let miss = |own: &&Peak| (peak.hz / (own.hz * guess) - 1.0).abs();
        // Of two partials within reach, the stronger is the likelier.
        if let Some(own) = model.iter().find(|own| miss(own) < 0.02) {
            votes.push((peak.hz / own.hz, peak.level * peak.level));
        }
    }
    votes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (explained, all): (f32, f32) =
        (votes.iter().map(|vote| vote.1).sum(), peaks.iter().map(|peak| peak.level * peak.level).sum());
    let mut passed = 0.0;
    let middle = votes.iter().find(|vote| {
        passed += vote.1;
        passed >= 0.5 * explained
    });
    (explained / all.max(1e-30), middle.map_or(guess, |vote| vote.0))
}

/// The pitch at every `step`, in cents from its median.
pub fn curve(samples: &[f32], step: usize) -> Curve {
    let points = samples.len().div_ceil(step) + 1;
    let inside = |point: usize, length: usize| {
        (point * step).min(samples.len().saturating_sub(length / 2)).max(length / 2)
    };
    let power = |point: usize| {
        let stretch = &samples[inside(point, 2048) - 1024..];
        dot(&stretch[..stretch.len().min(2048)], &stretch[..stretch.len().min(2048)])
    };
    let powers: Vec<f32> = (0..points).map(power).collect();
    let loudest = (0..points).max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap_or(0);
    // A short window follows vibrato, and a long one tells low partials apart.
    let rough = strongest(PeakFinder::new(8192, RATE_HZ).peaks_at(samples, inside(loudest, 8192)), 8);
    let length = fundamental_hz(&rough)
        .map_or(2048, |hz| ((6.0 * RATE_HZ / hz) as usize).next_power_of_two().clamp(2048, 8192));
    let mut finder = PeakFinder::new(length, RATE_HZ);
    let model = strongest(finder.peaks_at(samples, inside(loudest, length)), 24);

    let mut cents = vec![0.0; points];
    for way in [(loudest..points).collect::<Vec<_>>(), (0..loudest).rev().collect()] {
        let mut scale = 1.0;
        for point in way {
            let peaks = strongest(finder.peaks_at(samples, inside(point, length)), 12);
            let mut best = fit(&peaks, &model, scale);
            if best.0 < 0.5 {
                let leaps =
                    peaks.iter().take(2).flat_map(|peak| model.iter().take(4).map(|own| peak.hz / own.hz));
                let fits = leaps
                    .filter(|leap| (leap / scale).log2().abs() < 0.3)
                    .map(|leap| fit(&peaks, &model, leap));
                best =
                    fits.filter(|fit| fit.0 > 0.9).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, scale));
            }
            scale = best.1.clamp(0.25, 4.0);
            cents[point] = 1200.0 * scale.log2();
        }
    }
    let heard: Vec<f32> = (0..points)
        .filter(|&point| powers[point] >= 0.01 * powers[loudest])
        .map(|point| cents[point])
        .collect();
    let middle = median(&heard);
    let wavering: f32 = cents.iter().zip(&powers).map(|(cents, power)| (cents - middle).abs() * power).sum();
    if wavering < STEADY_CENTS * powers.iter().sum::<f32>() {
        return Curve::default();
    }
    Curve(cents.iter().map(|cents| rounded(cents - middle, 10.0)).collect())
}

/// The partials of `samples`, read faster and slower so as to undo the pitch curve.
pub fn steady_peaks(samples: &[f32], cents: &Curve, step: usize) -> Vec<Peak> {
    let (mut steady, mut position) = (Vec::new(), 1.0_f64);
    while let Some(&[a, b, c, d]) = samples.get(position as usize - 1..position as usize + 3) {
        steady.push(cubic([a, b, c, d], position.fract() as f32));
        position += f64::from(cents_to_ratio(-cents.at(position as f32 / step as f32)));
    }
    strongest(PeakFinder::new(8192, RATE_HZ).mean_peaks(&steady), 256)
}

/// The highest frequency whose harmonics are nearly all of `peaks`, the strongest of which comes
/// first. Failing that, the sound is inharmonic, and it is the lowest strong peak.
pub fn fundamental_hz(peaks: &[Peak]) -> Option<f32> {
    let first = peaks.first()?;
    let strong: Vec<Peak> =
        peaks.iter().take(12).filter(|peak| peak.level > 0.05 * first.level).copied().collect();
    let all: f32 = strong.iter().map(|peak| peak.level).sum();
    let harmonic = (1..=16)
        .map(|number| first.hz / number as f32)
        .filter(|hz| FUNDAMENTALS_HZ.contains(hz))
        .find(|&hz| {
            // A stiff string's partials lie a little sharp.
            let is_harmonic = |peak: &&Peak| {
                (peak.hz - (peak.hz / hz).round() * hz).abs() < (0.015 * hz + 0.004 * peak.hz).min(0.05 * hz)
            };
            // Any few frequencies are harmonics of something low enough, but few of its harmonics.
            let mut numbers: Vec<f32> =
                strong.iter().filter(is_harmonic).map(|peak| (peak.hz / hz).round()).collect();
            numbers.sort_by(f32::total_cmp);
            let gaps: Vec<f32> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
            let is_dense = numbers.first().is_some_and(|&lowest| lowest <= 3.0)
                || gaps.len() > 1 && median(&gaps) <= 2.0;
            is_dense && strong.iter().filter(is_harmonic).map(|peak| peak.level).sum::<f32>() > 0.92 * all
        });
    let lowest = || {
        strong
            .iter()
            .filter(|peak| peak.level > 0.2 * first.level)
            .map(|peak| peak.hz)
            .fold(first.hz, f32::min)
    };
    Some(harmonic.unwrap_or_else(lowest).min(*FUNDAMENTALS_HZ.end()))
}
