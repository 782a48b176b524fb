//! Follows each partial of a sample through time.
//!
//! The strongest is turned down to 0 Hz along the pitch curve and smoothed, which leaves its level
//! and its drift. It is then subtracted, so that it cannot leak into the next.

use std::f32::consts::TAU;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use realfft::num_complex::Complex32;

use super::{RATE_HZ, Target, rounded, smoothed};
use crate::dsp::cents_to_ratio;
use crate::dsp::peaks::Peak;
use crate::lanes::{LANES, sin_cos};
use crate::patch::{Analysis, Curve, MAX_TRACKS, Track};

/// A track that never comes within 66 dB of a full sine is dropped.
const FAINTEST: f32 = 0.0005;

pub fn analyse(target: &Target) -> Analysis {
    let step = (target.timing.step_s * RATE_HZ).round() as usize;
    let pitch = |steps: f32| cents_to_ratio(target.cents.at(steps));
    // The time that a steady tone would need to get as far as the sample's partials have.
    let mut elapsed_s = 0.0;
    let clock_s: Vec<f64> = (0..target.samples.len().next_multiple_of(LANES))
        .map(|sample| {
            let next_s = elapsed_s + f64::from(pitch(sample as f32 / step as f32)) / f64::from(RATE_HZ);
            std::mem::replace(&mut elapsed_s, next_s)
        })
        .collect();

    let (mut rest, mut tracks) = (target.samples.clone(), Vec::new());
    for peak in target.peaks.iter().take(MAX_TRACKS) {
        let phasors = extract(&mut rest, &clock_s, peak.hz, step, window(peak, &target.peaks, step));
        let mut levels: Vec<f32> =
            phasors.iter().map(|phasor| rounded(phasor.norm().min(4.0), 1e4)).collect();
        let Some(last) = levels.iter().rposition(|&level| level >= FAINTEST) else { continue };
        levels.truncate(last + 2);
        levels[last + 1..].fill(0.0);
        let cents = |point: usize| {
            let around = &phasors[point.saturating_sub(1)..phasors.len().min(point + 2)];
            let turn: Complex32 = around.windows(2).map(|pair| pair[1] * pair[0].conj()).sum();
            let drift_hz = turn.arg() / (TAU * target.timing.step_s);
            rounded(1200.0 * (pitch(point as f32) + drift_hz / peak.hz).clamp(0.125, 8.0).log2(), 10.0)
        };
        let cents = Curve((0..levels.len()).map(cents).collect());
        let mut track = Track::new(peak.hz / target.fundamental_hz, target.timing.step_s, Curve(levels));
        track.cents = cents;
        tracks.push(track);
    }
    tracks.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    Analysis {
        timing: target.timing,
        tracks,
        cents: Curve::default(),
        fundamental_hz: 0.0,
        noise: Default::default(),
        is_sharp: false,
    }
}

/// The shortest window that leaves out the nearest partial of any weight, and the peak's own mirror image.
fn window(peak: &Peak, peaks: &[Peak], step: usize) -> usize {
    let rivals = peaks.iter().filter(|other| other.hz != peak.hz && other.level > 0.1 * peak.level);
    let gap_hz = rivals.map(|other| (other.hz - peak.hz).abs()).fold(peak.hz, f32::min);
    ((3.0 * RATE_HZ / gap_hz) as usize).clamp(2 * step, 8192)
}

/// Takes one partial out of `rest`, and gives its level and phase at every `step`.
fn extract(
    rest: &mut [f32],
    clock_s: &[f64],
    frequency_hz: f32,
    step: usize,
    window: usize,
) -> Vec<Complex32> {
    let [mut sines, mut cosines] = [0; 2].map(|_| Vec::with_capacity(clock_s.len()));
    dispatch!(Level::new(), simd => {
        for times_s in clock_s.as_chunks::<LANES>().0 {
            let cycles = times_s.map(|time_s| time_s * f64::from(frequency_hz));
            let (sin, cos) = sin_cos(f32x8::load_array(simd, cycles.map(|cycles| (cycles - cycles.round()) as f32)));
            sines.extend(<[f32; LANES]>::from(sin));
            cosines.extend(<[f32; LANES]>::from(cos));
        }
    });
    let [in_phase, quadrature] = [&cosines, &sines].map(|wave| {
        smoothed(
            &rest.iter().zip(wave).map(|(sample, wave)| 2.0 * sample * wave).collect::<Vec<_>>(),
            step,
            window,
        )
    });
    for (levels, wave) in [(&in_phase, &cosines), (&quadrature, &sines)] {
        for ((rest, wave), ends) in rest.chunks_mut(step).zip(wave.chunks(step)).zip(levels.windows(2)) {
            let slope = (ends[1] - ends[0]) / step as f32;
            for (index, (sample, wave)) in (0_i32..).zip(rest.iter_mut().zip(wave)) {
                *sample -= (ends[0] + slope * index as f32) * wave;
            }
        }
    }
    in_phase.iter().zip(quadrature).map(|(&re, im)| Complex32::new(re, -im)).collect()
}
