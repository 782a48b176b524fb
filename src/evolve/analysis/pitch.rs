//! The pitch curve of a sample: the shift that all its partials share, which a bell has as well as a flute.
//!
//! Several curves are tried, since no one method follows both a vibrato and a kick's sweep. The true one is that
//! which, undone, leaves the narrowest lines in the spectrum.

use std::f32::consts::TAU;

use anyhow::{Context, Result};

use super::envelope::smoothed;
use super::resample::doubled;
use super::steady::Steady;
use super::subbands::Band;
use super::{RATE_HZ, key, median, partials, rounded};
use crate::dsp::key_to_hz;
use crate::dsp::peaks::{Peak, PeakFinder};
use crate::lanes::dot;
use crate::note_name;
use crate::patch::Curve;

pub const FUNDAMENTALS_HZ: std::ops::RangeInclusive<f32> = 20.0..=12_000.0;
/// A curve must narrow the spectrum to this share, or it is taken for the analysis's own noise.
const NARROWER: f64 = 0.93;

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

/// Follows the peaks of short spectra, which is right for vibrato and glides. Gives cents at every `step`.
fn by_peaks(samples: &[f32], step: usize, fundamental_hz: f32) -> Vec<f32> {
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
    let length = ((6.0 * RATE_HZ / fundamental_hz) as usize).next_power_of_two().clamp(2048, 8192);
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
    cents
}

/// The falling line that is nearest to these times and cents. Each rise is pooled with the points before it.
fn falling(points: impl Iterator<Item = [f32; 2]>) -> Vec<[f32; 2]> {
    let mut pools: Vec<([f32; 2], f32)> = Vec::new();
    for point in points {
        let mut pool = (point, 1.0);
        while let Some((mean, count)) = pools.pop_if(|(mean, _)| mean[1] < pool.0[1]) {
            let all = count + pool.1;
            pool = ([0, 1].map(|axis| (count * mean[axis] + pool.1 * pool.0[axis]) / all), all);
        }
        pools.push(pool);
    }
    pools.into_iter().map(|(mean, _)| mean).collect()
}

/// Times the cycles of all that lies below `top_hz`, which is right for the fast fall of one strong partial.
fn by_cycles(samples: &[f32], step: usize, top_hz: f32) -> Vec<f32> {
    const THINNING: usize = 4;
    let low = smoothed(samples, THINNING, (1.5 * RATE_HZ / top_hz) as usize);
    let least = 0.02 * super::peak(&low);
    // A crossing counts once the wave has gone well past 0, so that noise adds none.
    let (mut crossings, mut last_zero, mut side) = (Vec::new(), 0.0, 0.0);
    for (index, pair) in low.windows(2).enumerate() {
        if (pair[0] < 0.0) != (pair[1] < 0.0) {
            last_zero = THINNING as f32 * (index as f32 + pair[0] / (pair[0] - pair[1]));
        }
        if pair[1].abs() > least && pair[1].signum() != side {
            side = pair[1].signum();
            crossings.push(last_zero);
        }
    }
    let cycles = crossings.windows(3).map(|ends| [ends[1], -1200.0 * (ends[2] - ends[0]).max(1.0).log2()]);
    let cycles = falling(cycles);
    let cents = |point: usize| {
        let time = (point * step) as f32;
        let next = cycles.partition_point(|cycle| cycle[0] < time);
        match (next.checked_sub(1).map(|last| cycles[last]), cycles.get(next).copied()) {
            (Some([from, old]), Some([to, new])) => old + (new - old) * (time - from) / (to - from),
            (last, next) => last.or(next).map_or(0.0, |cycle| cycle[1]),
        }
    };
    (0..=samples.len().div_ceil(step)).map(cents).collect()
}

/// Corrects a curve by how the phases of the strongest partials still turn. It is exact enough for the
/// hundredth harmonic.
fn by_phases(steady: &mut Steady, length: usize, step: usize, fundamental_hz: f32) -> Vec<f32> {
    let (points, reach_hz) =
        (length.div_ceil(step) + 1, (0.6 * fundamental_hz).min(0.4 * RATE_HZ / step as f32));
    let [mut drifts, mut weights] = [0; 2].map(|_| vec![0.0; points]);
    for partial in
        partials::find(&steady.samples).iter().filter(|partial| partial.prominence_db > 12.0).take(24)
    {
        let corners_hz = [-1.0, -0.3, 0.3, 1.0].map(|side| partial.hz + side * reach_hz);
        let baseband = steady.subbands.baseband(&Band { centre_hz: partial.hz, corners_hz }, |gain| gain);
        for point in 0..points {
            let [from_s, to_s] = [(point * step).saturating_sub(step / 2), point * step + step / 2]
                .map(|sample| steady.time_s(sample));
            let (weight, angle) = (baseband.at(to_s) * baseband.at(from_s).conj()).to_polar();
            drifts[point] += weight * angle / (TAU * (to_s - from_s) as f32);
            weights[point] += weight * partial.hz;
        }
    }
    let window = ((3.0 * RATE_HZ / fundamental_hz).max(0.01 * RATE_HZ) as usize / step).max(2);
    let [drifts, weights] = [drifts, weights].map(|values| smoothed(&values, 1, window));
    let least = 1e-4 * weights.iter().copied().fold(1e-20, f32::max);
    let cents =
        |point: usize| 1200.0 * (1.0 + drifts[point] / (weights[point] + least)).clamp(0.5, 2.0).log2();
    (0..points).map(|point| steady.cents.at(point as f32) + cents(point)).collect()
}

/// The sample with its pitch curve undone. The curve has a point at every `step`, in cents from its median.
pub fn steady(samples: &[f32], step: usize) -> Steady {
    let powers = smoothed(&samples.iter().map(|sample| sample * sample).collect::<Vec<_>>(), step, 2048);
    let least = 0.01 * powers.iter().copied().fold(0.0, f32::max);
    let doubled = doubled(samples);
    let try_curve = |best: Steady, cents: Vec<f32>, share: f64| {
        let heard = cents.iter().zip(&powers).filter(|(_, power)| **power >= least);
        let middle = median(&heard.map(|(cents, _)| *cents).collect::<Vec<_>>());
        let cents = Curve(
            cents.iter().map(|cents| rounded((cents - middle).clamp(-4800.0, 4800.0), 100.0)).collect(),
        );
        let is_better = |new: &Steady| new.subbands.spread() < share * best.subbands.spread();
        Steady::new(&doubled, cents, step).filter(is_better).unwrap_or(best)
    };
    let fundamental_hz =
        |samples: &[f32]| key::find(&partials::find(samples), samples.len() as f32 / RATE_HZ).hz;
    let mut best =
        try_curve(Steady::unchanged(samples), by_peaks(samples, step, fundamental_hz(samples)), NARROWER);
    for top_hz in [300.0, 3000.0] {
        best = try_curve(best, by_cycles(samples, step, top_hz), NARROWER);
    }
    let fundamental_hz = fundamental_hz(&best.samples);
    let cents = by_phases(&mut best, samples.len(), step, fundamental_hz);
    let share = if best.cents.0.is_empty() { NARROWER } else { 1.0 };
    try_curve(best, cents, share)
}
