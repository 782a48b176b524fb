//! A few windows of the targets, which stand for the whole.
//!
//! A circuit can be wound on to any moment for next to nothing, so a candidate sounds only these. Only one with a
//! string must be played from the start.

use realfft::num_complex::Complex32;

use super::masking;
use crate::dsp::cents_to_ratio;
use crate::dsp::circuit::{CircuitInput, TOP_HZ};
use crate::dsp::peaks::Transform;
use crate::evolve::analysis::{RATE_HZ, Target};
use crate::evolve::bands::{BANDS, FLOOR, MelBands};
use crate::evolve::spectrogram::{HOP, WINDOW};
use crate::lanes::dot;

/// The start of a struck sound changes fast, so it is played in short stretches for so many samples.
const ATTACK: usize = 8 * HOP;

/// The paper's three fitness functions, and one that weighs a faint band as the ear does.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Fitness {
    /// The squared error of the magnitude spectrogram and the band error, which sees treble and noise
    #[default]
    Bands,
    /// The squared error of the magnitude spectrogram
    Magnitude,
    /// That, and the error of the phases
    Phase,
    /// Only the error that the target does not mask
    Masked,
}

/// A part of a note, in samples at the target's rate.
#[derive(Clone)]
pub struct Stretch {
    pub place: std::ops::Range<usize>,
    pub drive: CircuitInput,
    /// Whether a window needs it.
    pub is_heard: bool,
}

pub struct Excerpt {
    pub centre: usize,
    /// Scales the spectra, so that the window counts for the share of the target that it stands for.
    pub weight: f32,
    pub spectrum: Vec<Complex32>,
    pub magnitudes: Vec<f32>,
    pub masks: Vec<f32>,
    /// The power of the magnitudes from each bin up.
    pub power_from: Vec<f32>,
    /// The power of the magnitudes in each band, and what is too little to count there.
    pub bands: [f32; BANDS],
    pub floor: f32,
    /// Scales the differences of its bands, so that their squares add up to a mean.
    pub band_weight: f32,
}

/// The windows of one target.
pub struct Note {
    pub excerpts: Vec<Excerpt>,
    pub length: usize,
    /// Up to the end of the last window. In `skipping`, those that are not heard are joined.
    pub stretches: Vec<Stretch>,
    pub skipping: Vec<Stretch>,
    pub pluck: Vec<f32>,
    /// Whether it is a short thump, so low that the engine's DC filter changes it.
    pub is_thump: bool,
}

/// Its magnitudes have a power of 1 in all.
pub struct Excerpts {
    pub fitness: Fitness,
    pub notes: Vec<Note>,
}

impl Excerpts {
    /// About `windows` in all, and one at least of each target. A string starts with `pluck`.
    pub fn new(targets: &[Target], pluck: &[f32], windows: usize, fitness: Fitness) -> Self {
        Self::within(f32::INFINITY, targets, pluck, windows, fitness)
    }

    /// Likewise, from the first `span_s` of each target.
    pub fn within(span_s: f32, targets: &[Target], pluck: &[f32], windows: usize, fitness: Fitness) -> Self {
        let windows = (windows.div_ceil(targets.len()), (span_s * RATE_HZ) as usize / HOP);
        let note = |target| Note::new(target, pluck, windows, targets.len(), fitness);
        Self { fitness, notes: targets.iter().map(note).collect() }
    }

    pub fn all(&self) -> impl Iterator<Item = &Excerpt> + Clone {
        self.notes.iter().flat_map(|note| &note.excerpts)
    }
}

/// The numbers of about `count` frames, more of them where `interest` is high, and how many each stands for.
fn choose(interest: &[f32], count: usize) -> Vec<(usize, f32)> {
    let (all, mut chosen) = (interest.iter().sum::<f32>(), Vec::<(usize, f32)>::new());
    for index in 0..count {
        // Even spacing could miss a beat that has the same period.
        let offset = 0.25 + 0.5 * ((index + count) as f32 * std::f32::consts::GOLDEN_RATIO).fract();
        let mut left = all * (index as f32 + offset) / count as f32;
        let frame = interest.iter().position(|own| {
            left -= own;
            left <= 0.0
        });
        let frame = frame.unwrap_or(interest.len() - 1);
        let frames = all / count as f32 / interest[frame];
        match chosen.last_mut().filter(|last| last.0 == frame) {
            Some(last) => last.1 += frames,
            None => chosen.push((frame, frames)),
        }
    }
    chosen
}

fn stretches(target: &Target, excerpts: &[Excerpt]) -> Vec<Stretch> {
    let end = excerpts.last().map_or(0, |last| last.centre + WINDOW / 2).min(target.samples.len());
    let (mut stretches, mut start) = (Vec::new(), 0);
    while start < end {
        let length = if start < ATTACK && !target.is_held { HOP / 4 } else { HOP };
        let steps = [start, start + length].map(|sample| sample as f32 / RATE_HZ / target.timing.step_s);
        // The mean pitch keeps a phase right where the curve bends within the stretch.
        let pitch = |part: u8| {
            cents_to_ratio(target.cents.at(steps[0] + (steps[1] - steps[0]) * (f32::from(part) + 0.5) / 4.0))
        };
        let drive = CircuitInput {
            envelope: steps.map(|steps| target.envelope.at(steps)),
            pitch: [0, 2].map(|part| 0.5 * (pitch(part) + pitch(part + 1))),
            fundamental_hz: target.fundamental_hz,
            seconds: length as f32 / RATE_HZ,
            top_hz: TOP_HZ,
        };
        let is_heard =
            excerpts.iter().any(|own| start < own.centre + WINDOW / 2 && start + WINDOW / 2 >= own.centre);
        stretches.push(Stretch { place: start..start + length, drive, is_heard });
        start += length;
    }
    stretches
}

/// One stretch that gets an oscillator as far as all of these do.
fn joined(stretches: &[Stretch]) -> Stretch {
    let place = stretches[0].place.start..stretches[stretches.len() - 1].place.end;
    let mean = |ends: fn(&CircuitInput) -> [f32; 2]| {
        let area =
            |own: &Stretch| f64::from(ends(&own.drive)[0] + ends(&own.drive)[1]) * own.place.len() as f64;
        [(0.5 * stretches.iter().map(area).sum::<f64>() / place.len() as f64) as f32; 2]
    };
    let (envelope, pitch) = (mean(|drive| drive.envelope), mean(|drive| drive.pitch));
    let drive = CircuitInput { envelope, pitch, seconds: place.len() as f32 / RATE_HZ, ..stretches[0].drive };
    Stretch { place, drive, is_heard: false }
}

impl Note {
    /// Its `windows` lie among so many `first_frames`. It has the weight of one of so many `notes`.
    fn new(
        target: &Target,
        pluck: &[f32],
        (windows, first_frames): (usize, usize),
        notes: usize,
        fitness: Fitness,
    ) -> Self {
        let (frames, mel) = (target.spectrogram.frames(), MelBands::new(WINDOW));
        let bands: Vec<[f32; BANDS]> =
            frames.iter().map(|frame| mel.sums(&frame.map(|level| level * level))).collect();
        let floor = FLOOR * bands.as_flattened().iter().copied().fold(1e-20, f32::max);
        let cells: Vec<f32> =
            bands.iter().map(|bands| bands.iter().filter(|&&power| power > floor).count() as f32).collect();
        let powers: Vec<f32> = frames.iter().map(|frame| dot(frame, frame)).collect();
        let (all_cells, all_levels) =
            (cells.iter().sum::<f32>().max(1.0), powers.iter().map(|power| power.sqrt()).sum::<f32>());
        let interest = |frame: usize| {
            let by_cells = if fitness == Fitness::Bands { cells[frame] / all_cells } else { 0.0 };
            let attack = if target.is_held { 0.0 } else { 4.0 * 0.6_f32.powi(frame.min(99) as i32) };
            (powers[frame].sqrt() / all_levels + by_cells).max(1e-6) * (1.0 + attack)
        };
        let chosen = choose(&(0..frames.len().min(first_frames)).map(interest).collect::<Vec<_>>(), windows);
        let total = |each: &[f32]| {
            notes as f32 * chosen.iter().map(|&(frame, frames)| frames * each[frame]).sum::<f32>().max(1e-20)
        };
        let (power, cells, mut transform) = (total(&powers), total(&cells).max(1.0), Transform::hann(WINDOW));

        let excerpt = |&(frame, stands_for): &(usize, f32)| {
            let weight = (stands_for / power).sqrt();
            let magnitudes = frames[frame].map(|level| level * weight).to_vec();
            let mut power_from: Vec<f32> = magnitudes.iter().map(|level| level * level).collect();
            (1..power_from.len()).rev().for_each(|bin| power_from[bin - 1] += power_from[bin]);
            Excerpt {
                centre: frame * HOP,
                weight,
                spectrum: transform.at(&target.samples, frame * HOP).to_vec(),
                masks: masking::threshold(&magnitudes),
                magnitudes,
                power_from,
                bands: bands[frame].map(|power| power * weight * weight),
                floor: floor * weight * weight,
                band_weight: (stands_for / cells).sqrt(),
            }
        };
        let excerpts: Vec<Excerpt> = chosen.iter().map(excerpt).collect();
        let stretches = stretches(target, &excerpts);
        let runs = stretches.chunk_by(|a, b| !a.is_heard && !b.is_heard);
        let skipping = runs.map(|run| if run[0].is_heard { run[0].clone() } else { joined(run) }).collect();
        let lowest: f32 = frames.iter().map(|frame| frame[0] * frame[0] + frame[1] * frame[1]).sum();
        let is_thump = target.timing.length_s < 1.5 && lowest > 0.01 * powers.iter().sum::<f32>();
        Self { excerpts, length: target.samples.len(), stretches, skipping, pluck: pluck.to_vec(), is_thump }
    }
}
