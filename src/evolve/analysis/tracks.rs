//! Follows each partial of a sample through time.
//!
//! Each has a band of the sample at a steady pitch, which gives its level and its phase. It then gets as many
//! points as it is worth: a loud or restless partial many, and one that the noise can stand for none.

use realfft::num_complex::Complex32;

use super::resample::doubled;
use super::steady::Steady;
use super::subbands::Band;
use super::{RATE_HZ, Target, fit, onset, trim};
use crate::dsp::cents_to_ratio;
use crate::patch::{Curve, MAX_TRACKS, Track, TrackKind};

const TOP_HZ: f32 = 19_500.0;
/// A peak that stands less far above its surroundings may be one of the noise.
const LEAST_PROMINENCE_DB: f32 = 8.0;
/// The widest that a band is to either side, at half of its gain.
const WIDEST_HZ: f32 = 140.0;
/// Down here noise would be a rumble of its own at each note. So a track may follow whatever has no partial near.
const LOW_BANDS_HZ: [f32; 5] = [50.0, 130.0, 220.0, 320.0, 470.0];
/// Above this, a harmonic that has no peak is left to the noise.
const NOISE_FROM_HZ: f32 = 600.0;
/// Below this pitch each cycle is heard as a pulse. So every harmonic keeps its phase, with or without a peak.
const BUZZ_HZ: f32 = 100.0;
/// The least that a point must lower the [`Version::loss`] by, while there are points to spare.
const PRICE: f32 = 6e-4;
/// How much the error of the whole spectrum counts beside those within each band of the ear.
const WHOLE_ERROR: f32 = 25.0;

/// Where a track may lie.
#[derive(Clone, Copy)]
struct Place {
    hz: f32,
    kind: TrackKind,
    /// Whether it stands for a harmonic, however far a string's stiffness has moved it.
    is_in_series: bool,
    /// Whether only noise lies there.
    is_empty: bool,
}

/// The lowest comes first.
fn places(target: &Target) -> Vec<Place> {
    let (most, spacing_hz) = (MAX_TRACKS - onset::MOST_TRACKS, target.found.hz);
    let peaks: Vec<f32> = target
        .peaks
        .iter()
        .filter(|peak| peak.prominence_db > LEAST_PROMINENCE_DB)
        .map(|peak| peak.hz)
        .collect();
    let harmonics = if target.found.is_harmonic { most.min((TOP_HZ / spacing_hz) as usize) } else { 0 };
    let harmonic = |number: usize| {
        let hz = number as f32 * spacing_hz;
        let near = peaks
            .iter()
            .find(|&&peak_hz| (peak_hz - hz).abs() < 0.3 * spacing_hz.min(WIDEST_HZ) + 0.1 * spacing_hz);
        let is_empty = near.is_none() && spacing_hz > BUZZ_HZ && hz > NOISE_FROM_HZ;
        match near.filter(|&&peak_hz| (peak_hz - hz).abs() > (0.5 + 0.002 * hz).min(0.1 * spacing_hz)) {
            Some(&hz) => Place { hz, kind: TrackKind::Partial, is_in_series: true, is_empty },
            None => Place { hz, kind: TrackKind::Harmonic, is_in_series: true, is_empty },
        }
    };
    let mut places: Vec<Place> = (1..=harmonics).map(harmonic).collect();
    // The strongest peak has a track however broad it is, since it is the body of a drum.
    let peaks = target.peaks.first().map(|peak| peak.hz).into_iter().chain(peaks.iter().copied());
    let spaced =
        peaks.map(|hz| (hz, (0.01 * hz).max(25.0))).chain(LOW_BANDS_HZ.map(|hz| (hz, hz.min(WIDEST_HZ))));
    for (hz, room_hz) in spaced {
        if places.len() < most && hz < TOP_HZ && places.iter().all(|place| (place.hz - hz).abs() > room_hz) {
            places.push(Place { hz, kind: TrackKind::Partial, is_in_series: false, is_empty: false });
        }
    }
    places.sort_by(|a, b| a.hz.total_cmp(&b.hz));
    places
}

/// Neighbouring bands meet halfway between their partials, so that together they miss nothing.
fn band(places: &[Place], index: usize) -> Band {
    let centre_hz = places[index].hz;
    let half_gap = |neighbour: usize| {
        places.get(neighbour).map_or(WIDEST_HZ, |place| (0.5 * (place.hz - centre_hz).abs()).min(WIDEST_HZ))
    };
    let (below_hz, above_hz) = (half_gap(index.wrapping_sub(1)).min(0.6 * centre_hz), half_gap(index + 1));
    let corners_hz = [-1.5 * below_hz, -0.5 * below_hz, 0.5 * above_hz, 1.5 * above_hz];
    Band { centre_hz, corners_hz: corners_hz.map(|hz| centre_hz + hz) }
}

/// A partial fitted at one spacing of its points. With no points, it is left to the noise.
#[derive(Default)]
struct Version {
    step: usize,
    points: Vec<Complex32>,
    /// Its error over its level, times the seconds for which it would fill a band of the ear by itself.
    loss: f32,
    /// The share of the sample's energy that it misses.
    missed: f32,
}

fn versions(target: &Target, steady: &mut Steady, band: &Band, energy: f32) -> Vec<Version> {
    let step = 1 << ((RATE_HZ / (4.0 * band.reach_hz())) as usize).clamp(32, 1024).ilog2();
    let (baseband, length) = (steady.subbands.baseband(band, |gain| gain), target.samples.len());
    // Where a sample is cut off, the band fades early. Its last whole value is held instead.
    let ringing = (0.7 * RATE_HZ / band.reach_hz()) as usize;
    let last = if trim::is_cut_off(&target.samples) {
        length.saturating_sub(ringing).max(length / 2)
    } else {
        length
    };
    let samples = (0..=length.div_ceil(step)).map(|point| (point * step).min(last));
    let mut values: Vec<Complex32> =
        samples.clone().map(|sample| baseband.at(steady.time_s(sample))).collect();
    let weights: Vec<f32> = samples
        .map(|sample| target.bands.audibility(band.centre_hz * target.pitch(sample), sample))
        .collect();
    let heard = values.iter().zip(&weights).rposition(|(value, weight)| value.norm_sqr() * weight > 0.002);
    let ends_early = heard.is_none_or(|last| last + 1 < values.len());
    values.truncate(heard.map_or(0, |last| last + 1));

    let weighed = |values: &[Complex32]| -> f32 {
        values
            .iter()
            .zip(&weights)
            .map(|(value, weight)| value.norm_sqr() * weight * step as f32 / RATE_HZ)
            .sum()
    };
    let share = |values: &[Complex32]| {
        values.iter().map(Complex32::norm_sqr).sum::<f32>() * 0.5 * step as f32 / energy
    };
    let whole = weighed(&values);
    let mut all = vec![Version { step, points: Vec::new(), loss: whole, missed: share(&values) }];
    for stride in (1..10)
        .map(|power| 1 << power)
        .take_while(|stride| *stride < values.len() && stride * step <= 1 << 14)
    {
        let (mut points, misses) = fit::fit(&values, stride);
        points.extend(ends_early.then(|| 1e-9 * points[points.len() - 1]));
        let loss = (weighed(&misses) * whole).sqrt();
        all.push(Version { step: stride * step, points, loss, missed: share(&misses) });
        if loss > 0.9 * whole {
            break;
        }
    }
    all
}

/// The tracks, with at most `most_points` among them.
pub fn follow(target: &Target, most_points: usize) -> Vec<Track> {
    let step = (target.timing.step_s * RATE_HZ).round() as usize;
    let warped = (!target.cents.0.is_empty())
        .then(|| Steady::new(&doubled(&target.samples), target.cents.clone(), step));
    let mut steady = warped.flatten().unwrap_or_else(|| Steady::unchanged(&target.samples));
    let (places, energy) = (places(target), crate::lanes::dot(&target.samples, &target.samples));
    let versions = |index: usize| {
        if places[index].is_empty {
            vec![Version::default()]
        } else {
            versions(target, &mut steady, &band(&places, index), energy)
        }
    };
    let partials: Vec<Vec<Version>> = (0..places.len()).map(versions).collect();

    let choose = |price: f32, per_missed: f32| {
        let cost = move |version: &Version| {
            version.loss + per_missed * version.missed + price * version.points.len() as f32
        };
        partials.iter().filter_map(move |versions| versions.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))))
    };
    // The error is the root of what is missed, so a little more counts for much in a close match.
    let error = choose(PRICE, 0.0).map(|version| version.missed).sum::<f32>().sqrt();
    let (per_missed, mut price) = (WHOLE_ERROR * target.timing.length_s / error.max(0.003), PRICE);
    while choose(price, per_missed).map(|version| version.points.len()).sum::<usize>() > most_points {
        price *= 1.1;
    }
    let mut chosen: Vec<(&Version, &Place)> = choose(price, per_missed).zip(&places).collect();
    // A silent harmonic keeps its place, so that the layer's partial n is harmonic n.
    let top = chosen.iter().rfind(|(version, place)| place.is_in_series && !version.points.is_empty());
    let top_hz = top.map_or(0.0, |(_, place)| place.hz);
    chosen.retain(|(version, place)| !version.points.is_empty() || place.is_in_series && place.hz < top_hz);
    chosen.sort_by_key(|(_, place)| !place.is_in_series);
    let track = |(Version { step, points, .. }, place): (&Version, &Place)| {
        let carrier_hz = |point| place.hz * target.pitch(point * step);
        let ratio = place.hz / target.fundamental_hz;
        if points.is_empty() {
            return Track::new(ratio, target.timing.step_s, Curve::default());
        }
        fit::track(place.kind, ratio, *step, points, carrier_hz)
    };
    chosen.into_iter().map(track).collect()
}

impl Target {
    /// The pitch at a `sample`, over the fundamental.
    pub(super) fn pitch(&self, sample: usize) -> f32 {
        cents_to_ratio(self.cents.at(sample as f32 / RATE_HZ / self.timing.step_s))
    }
}
