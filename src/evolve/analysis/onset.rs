//! The part of an attack that no partial explains, such as a hammer's knock.
//!
//! Noise in its place would be another thump at every note. So its low end is kept as a few short tracks, each of
//! which follows one wide band exactly.

use realfft::num_complex::Complex32;

use super::subbands::{Band, Subbands};
use super::{BANK_HOP, RATE_HZ, Target, fit, rest};
use crate::patch::{Track, TrackKind};

pub const MOST_TRACKS: usize = 16;
const WIDTH_HZ: f32 = 200.0;
/// The samples from one point to the next.
const STEP: usize = BANK_HOP;
/// How long the lowest band lasts, in samples. Higher ones are shorter.
const LONGEST: usize = 12_800;
pub const MOST_POINTS: usize = MOST_TRACKS * (LONGEST / STEP + 2);
/// The start of the sample that it looks at.
pub const SPAN: usize = LONGEST + 2048;

/// `partials` is the start of what the other tracks sound.
pub fn tracks(target: &Target, partials: &[f32]) -> Vec<Track> {
    let rest = rest(target, partials);
    let mut subbands = Subbands::new(&rest);
    let track = |index: usize| {
        let centre_hz = (index as f32 + 0.5) * WIDTH_HZ;
        let mut corners_hz = [-0.75, -0.25, 0.25, 0.75].map(|side| centre_hz + side * WIDTH_HZ);
        if index == 0 {
            corners_hz[..2].fill(-1.0);
        }
        let baseband = subbands.baseband(&Band { centre_hz, corners_hz }, |gain| gain);
        let length = (LONGEST as f32 / (1.0 + 2.0 * index as f32).sqrt()) as usize;
        let samples = (0..=length.min(rest.len()) / STEP * 2).map(|point| point * STEP / 2);
        let value = |sample: usize| {
            let fade = (3.0 * (1.0 - sample as f32 / length as f32)).min(1.0);
            fade * baseband.at(sample as f64 / f64::from(RATE_HZ))
        };
        let values: Vec<Complex32> = samples.clone().map(value).collect();
        let is_heard = |(value, sample): (&Complex32, usize)| {
            value.norm_sqr() * target.bands.audibility(centre_hz, sample) > 0.001
        };
        let last =
            values.iter().zip(samples.collect::<Vec<_>>()).rposition(is_heard).filter(|&last| last > 2)?;
        let (mut points, _) = fit::fit(&values[..=last], 2);
        points.push(1e-9 * points[points.len() - 1]);
        Some(fit::track(TrackKind::Onset, centre_hz / target.fundamental_hz, STEP, &points, |_| centre_hz))
    };
    (0..MOST_TRACKS).filter_map(track).collect()
}
