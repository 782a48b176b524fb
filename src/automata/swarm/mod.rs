//! The three systems of self-organising audio: coupled oscillators, flocks and listeners.
//!
//! They amplify any difference in rounding. So their vector code uses only operations that give the same bits
//! on every instruction set: `mul_add_precise`, and never `mul_add`.

pub mod flock;
pub mod kuramoto;
pub mod listeners;
pub mod population;
pub mod pulses;
#[cfg(test)]
mod tests;

use super::measure::{MeasureSet, Readings};
use super::row::CellRow;
use super::{tally, watched};

pub const MAX_AGENTS: usize = 512;
pub type PerAgent = [f32; MAX_AGENTS];
/// The step of Kuramoto oscillators and of flocks, in their own time.
pub const STEP_S: f32 = 0.004;

/// A swarm drawn as a row of cells, now and a generation ago, for the 20 shared measures.
#[derive(Clone)]
struct SwarmRows {
    now: CellRow,
    before: CellRow,
}

impl SwarmRows {
    fn new(row: CellRow) -> Self {
        Self { now: row, before: row }
    }

    fn push(&mut self, row: CellRow) {
        self.before = std::mem::replace(&mut self.now, row);
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        tally::read_rows([(self.now.words(), self.before.words())], self.now.width(), wanted, readings);
    }
}

/// Reads the watched measures off eight of `count` agents.
fn read_watched(count: usize, is_alive: impl Fn(usize) -> bool, wanted: MeasureSet, readings: &mut Readings) {
    watched::read(wanted, readings, || std::array::from_fn(|index| is_alive(watched::spaced(index, count))));
}

/// 128 cells, `per_octave` to an octave with 0 in the middle, black where an agent is.
fn occupancy(octaves: impl Iterator<Item = f32>, per_octave: f32) -> CellRow {
    let mut row = CellRow::white(128);
    octaves.for_each(|octaves| row.set(((octaves * per_octave + 64.5) as usize).min(127), true));
    row
}

/// The mean and the standard deviation.
fn moments(values: impl ExactSizeIterator<Item = f32> + Clone) -> (f32, f32) {
    let count = values.len().max(1) as f32;
    let mean = values.clone().sum::<f32>() / count;
    (mean, (values.map(|value| (value - mean).powi(2)).sum::<f32>() / count).sqrt())
}

/// The nearest to `octaves` of the `tones`, which rise from 0 to 1 and repeat in every octave.
#[inline]
fn nearest_tone(octaves: f32, tones: &[f32]) -> f32 {
    let (octave, within) = (octaves.floor(), octaves - octaves.floor());
    octave
        + tones.iter().fold(
            0.0_f32,
            |best, &tone| if (tone - within).abs() < (best - within).abs() { tone } else { best },
        )
}

/// The middle of the `index`th of `count` equal shares of a standard Gaussian, by Abramowitz and
/// Stegun's formula 26.2.23. It is within 0.0005.
fn gaussian_quantile(index: usize, count: usize) -> f32 {
    let share = (index as f32 + 0.5) / count as f32;
    let t = (-2.0 * share.min(1.0 - share).ln()).sqrt();
    let tail = t
        - (2.515_517 + t * (0.802_853 + t * 0.010_328))
            / (1.0 + t * (1.432_788 + t * (0.189_269 + t * 0.001_308)));
    tail.max(0.0).copysign(share - 0.5)
}

/// In octaves: a stack of fifths, which starts again after eight so as to stay within hearing.
pub fn fifth(index: usize) -> f32 {
    (index % 8) as f32 * 1.5_f32.log2()
}
