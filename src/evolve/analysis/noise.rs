//! What the tracks leave of a sample, as the level of its noise in each band.

use super::subbands::{Band, Subbands};
use super::{BANK_HOP, RATE_HZ, Target, rest};
use crate::patch::packing::{pack_noise, unpack_noise};
use crate::patch::{Curve, NoiseBands};

/// The mean power of a band around each point.
fn powers(subbands: &mut Subbands, band: &Band, length_s: f32) -> Vec<f32> {
    // Neighbours then share the power, and not the amplitude.
    let baseband = subbands.baseband(band, f32::sqrt);
    let step_s = baseband.step_s as f32;
    let last = ((length_s / step_s) as usize).min(baseband.values.len() - 2);
    let power = |point: usize| {
        // A triangle reaches to the points on either side, and to the next of the bank's frames at least.
        let [from, centre, to] =
            [-1.0, 0.0, 1.0].map(|side| NoiseBands::time_s(point as f32 + side) / step_s);
        let (centre, reach) =
            (centre.min(last as f32), (0.5 * (to - from)).max(BANK_HOP as f32 / RATE_HZ / step_s).max(1.0));
        let (mut sum, mut weights) = (0.0, 0.0);
        for index in (centre - reach) as usize..=last.min((centre + reach) as usize) {
            let weight = (1.0 - (index as f32 - centre).abs() / reach).max(0.0);
            (sum, weights) = (sum + weight * baseband.values[index].norm_sqr(), weights + weight);
        }
        sum / f32::max(weights, 1e-6)
    };
    (0..=NoiseBands::point_at(length_s).ceil() as usize).map(power).collect()
}

/// `tracks` is what the tracks sound.
pub fn bands(target: &Target, tracks: &[f32]) -> NoiseBands {
    let mut sounds = [&target.samples, tracks, &rest(target, tracks)].map(Subbands::new);
    let band = |index: usize| {
        let [centre_hz, corners_hz @ ..] =
            [0.0, -0.75, -0.25, 0.25, 0.75].map(|side| NoiseBands::centre_hz(index as f32 + side));
        let band = Band { centre_hz, corners_hz };
        let [whole, tracked, rest] =
            sounds.each_mut().map(|sound| powers(sound, &band, target.timing.length_s));
        // Where a track has only a part of a partial, more power is missing than is left over. Where it is a little
        // out of step, none is missing. Beside a strong partial, neither can be told.
        let power = |point: usize| {
            let (rest, missing) = (rest[point], whole[point] - tracked[point]);
            let trust = (10.0 * rest / whole[point].max(1e-30)).min(1.0);
            rest + trust * (missing.clamp(0.2 * rest, 2.0 * rest) - rest)
        };
        let is_heard = |&point: &usize| {
            let sample = (NoiseBands::time_s(point as f32) * RATE_HZ) as usize;
            power(point) * target.bands.audibility(centre_hz, sample) > 1e-4 && power(point) > 1e-9
        };
        let count = (0..rest.len()).rfind(is_heard).map_or(0, |last| last + 1);
        let mut levels: Vec<f32> = (0..count).map(|point| power(point).sqrt()).collect();
        levels.extend((count > 0 && count < rest.len()).then_some(0.0));
        unpack_noise(&pack_noise(&Curve(levels)))
    };
    let mut bands: Vec<Curve> = (0..NoiseBands::COUNT).map(band).collect();
    bands.truncate(bands.iter().rposition(|band| !band.0.is_empty()).map_or(0, |last| last + 1));
    NoiseBands(bands)
}
