//! Fits the straight lines of a track to the level and the phase of a band.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

use super::RATE_HZ;
use crate::patch::packing::{pack_track, unpack_track};
use crate::patch::{Curve, Track, TrackKind};

/// The mean of `values` under a triangle around every `stride`th of them.
fn thinned(values: &[Complex32], stride: usize) -> Vec<Complex32> {
    let mut sums = vec![(Complex32::ZERO, 0.0); (values.len() - 1).div_ceil(stride) + 1];
    for (point, values) in values.chunks(stride).enumerate() {
        let (mut all, mut later, mut later_weight) = (Complex32::ZERO, Complex32::ZERO, 0.0);
        for (index, value) in values.iter().enumerate() {
            let share = index as f32 / stride as f32;
            (all, later, later_weight) = (all + value, later + value * share, later_weight + share);
        }
        sums[point] = (sums[point].0 + all - later, sums[point].1 + values.len() as f32 - later_weight);
        if let Some(next) = sums.get_mut(point + 1) {
            *next = (later, later_weight);
        }
    }
    sums.into_iter().map(|(sum, weight)| sum / weight.max(1e-6)).collect()
}

/// What is left of `values` when a track goes through `points`, evenly in level and in phase.
fn misses(values: &[Complex32], points: &[Complex32], stride: usize) -> Vec<Complex32> {
    let mut misses = values.to_vec();
    for (index, misses) in misses.chunks_mut(stride).enumerate() {
        let (from, to) = (points[index], points[(index + 1).min(points.len() - 1)]);
        let mut level = from.norm_sqr().sqrt();
        let (slope, mut phasor) = ((to.norm_sqr().sqrt() - level) / stride as f32, from / level.max(1e-15));
        let turn = Complex32::cis((to * from.conj()).arg() / stride as f32);
        for miss in misses {
            *miss -= phasor * level;
            (level, phasor) = (level + slope, phasor * turn);
        }
    }
    misses
}

/// A point for every `stride`th of the `values`, and what they miss of each value.
pub fn fit(values: &[Complex32], stride: usize) -> (Vec<Complex32>, Vec<Complex32>) {
    let mut points = thinned(values, stride);
    // A mean rounds off every corner. Adding the mean of what it misses comes near to the least squares.
    for _ in 0..2 {
        let corrections = thinned(&misses(values, &points, stride), stride);
        points.iter_mut().zip(corrections).for_each(|(point, correction)| *point += 1.2 * correction);
    }
    let misses = misses(values, &points, stride);
    (points, misses)
}

/// The track through `points`, which lie `step` samples apart, rounded as a patch keeps it.
///
/// `carrier_hz` gives its frequency at a point, before its phases turn it. The bank cannot sound less than 0 Hz, so
/// a phase that would fall faster than that falls later.
pub fn track(
    kind: TrackKind,
    ratio: f32,
    step: usize,
    points: &[Complex32],
    carrier_hz: impl Fn(usize) -> f32,
) -> Track {
    let step_s = step as f32 / RATE_HZ;
    let mut phases: Vec<f32> = Vec::new();
    for (index, point) in points.iter().enumerate() {
        // The bank sounds sines, which are a quarter of a cycle behind cosines.
        let wanted = point.arg() / TAU + 0.25;
        phases.push(phases.last().map_or(wanted, |&last| {
            let turn = wanted - last - (wanted - last).round();
            last + turn
                .max(-0.95 * carrier_hz(index - 1).min(carrier_hz(index)) * step_s)
                .clamp(-0.499, 0.499)
        }));
    }
    let packed = pack_track(&Curve(points.iter().map(|point| point.norm()).collect()), &Curve(phases));
    let (levels, phases) = unpack_track(packed.as_chunks().0);
    let mut track = Track::new(ratio, step_s, levels);
    (track.kind, track.phases) = (kind, phases);
    track
}
