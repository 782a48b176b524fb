//! Finds the note in a recording.

use super::{RATE_HZ, median};
use crate::dsp::peaks::Transform;
use crate::lanes::dot;

/// The sound lasts from the first to the last sample within 54 dB of its peak.
pub const TRIM: f32 = 0.002;
/// 10 ms.
const BLOCK: usize = 441;
/// A steady sound before the note is taken for hiss or hum if it is 26 dB under the note's peak.
const LOUDEST_HISS: f32 = 0.05;

fn peaks(samples: &[f32], block: usize) -> Vec<f32> {
    samples.chunks(block).map(super::peak).collect()
}

/// Cuts off a short and soft sound that a pause divides from the note, such as the click of a recorder's button.
/// `block` is 10 ms of samples.
pub fn without_click(samples: &[f32], block: usize) -> &[f32] {
    const PAUSE: usize = 10;
    let peaks = peaks(samples, block);
    let loudest = peaks.iter().copied().fold(0.0, f32::max);
    let before = &peaks[..peaks.iter().position(|&peak| peak > 0.4 * loudest).unwrap_or(0)];
    let is_quiet = |peak: &f32| *peak < 0.02 * loudest;
    let pause = before.windows(PAUSE).rposition(|blocks| blocks.iter().all(is_quiet)).unwrap_or(0);
    let sounding = before[..pause].iter().filter(|peak| !is_quiet(peak)).count();
    if (1..=PAUSE).contains(&sounding) { &samples[pause * block..] } else { samples }
}

/// Cuts off any steady hiss or hum before the note, and then the same after it.
pub fn without_hiss(samples: &[f32]) -> &[f32] {
    let peaks = peaks(samples, BLOCK);
    let loudest = peaks.iter().copied().fold(0.0, f32::max);
    let hiss = median(&peaks[..peaks.len().min(3)]);
    let loud = peaks.iter().position(|&peak| peak > 4.0 * LOUDEST_HISS * loudest).unwrap_or(0);
    let blocks = peaks[..loud].iter().rposition(|&peak| peak < 1.6 * hiss).map_or(0, |last| last + 1);
    // A note that fades in has no steady start.
    let (earlier, later) = peaks[..blocks].split_at(blocks / 2);
    if blocks < 3 || hiss > LOUDEST_HISS * loudest || median(later) > 1.3 * median(earlier) {
        return samples;
    }
    let rest = &samples[blocks * BLOCK..];
    let is_sound = |sample: &f32| sample.abs() > 1.8 * hiss;
    &rest[rest.iter().position(is_sound).unwrap_or(0)
        ..rest.iter().rposition(is_sound).map_or(0, |last| last + 1)]
}

/// How many of the `samples` belong to the note that they start with. It ends at silence, at a new attack,
/// or where other partials take over.
pub fn first_note(samples: &[f32]) -> usize {
    const WINDOW: usize = 4096;
    /// The blocks between two spectra that are compared, and the least that a note lasts.
    const APART: usize = 12;
    let peaks = peaks(samples, BLOCK);
    // The peak of 50 ms does not ripple with a low note's waveform.
    let level = |last: usize| peaks[last.saturating_sub(4)..=last].iter().copied().fold(0.0, f32::max);
    let mut transform = Transform::hann(WINDOW);
    let mut spectrum = |block: usize| -> Vec<f32> {
        transform.at(samples, block * BLOCK).iter().map(|bin| bin.norm_sqr().sqrt()).collect()
    };
    let mut loudest = peaks[..APART.min(peaks.len())].iter().copied().fold(0.0, f32::max);
    for (block, &now) in peaks.iter().enumerate().skip(APART) {
        let before = level(block - 2);
        if level(block) < TRIM * loudest {
            return block * BLOCK;
        }
        if before < 0.5 * loudest && now > (2.5 * before).max(0.25 * loudest) {
            return (block - 1) * BLOCK;
        }
        loudest = loudest.max(now);
        if block >= 3 * APART && block % 2 == 0 && now > 0.25 * loudest {
            let [old, new] = [block - APART, block].map(&mut spectrum);
            if dot(&old, &new) < 0.4 * (dot(&old, &old) * dot(&new, &new)).sqrt() {
                return (block - APART / 2) * BLOCK;
            }
        }
    }
    samples.len()
}

/// Fades the last 10 ms, where a note has been cut out of a longer sound.
pub fn fade_out(samples: &mut [f32]) {
    let length = (0.01 * RATE_HZ) as usize;
    samples
        .iter_mut()
        .rev()
        .take(length)
        .zip(0..)
        .for_each(|(sample, index)| *sample *= index as f32 / length as f32);
}

fn last_peak(samples: &[f32], length: usize) -> f32 {
    super::peak(&samples[samples.len().saturating_sub(length)..])
}

/// Whether a sound stops in full swing, and does not fade.
pub fn is_cut_off(samples: &[f32]) -> bool {
    last_peak(samples, BLOCK / 10) > 0.1 * last_peak(samples, 3 * BLOCK)
}

/// Whether it fades from a good part of its level within its last 30 ms.
pub fn fades_quickly(samples: &[f32]) -> bool {
    !is_cut_off(samples) && last_peak(samples, 3 * BLOCK) > 0.2 * last_peak(samples, samples.len())
}
