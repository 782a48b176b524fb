//! The partials of a Life cell's tone: the paper's 2 to 9, or the first of the layer's own spectrum.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::life_tones::OscillatorMixes;
use crate::lanes::{exp2, log2};
use crate::params::Knob;
use crate::spectrum::{DB_PER_DOUBLING, SpectrumContext, Timbre};

/// A value for each partial, by its number. Entry 0 is not used.
type ByNumber = [f32; Timbre::MOST + 1];

pub struct CellTone {
    pub levels: ByNumber,
    /// Over the quadrant's note.
    pub ratios: ByNumber,
    /// Gives the cells the power that they have with the paper's levels and no tilt.
    pub gain: f32,
}

impl CellTone {
    pub fn new(context: &SpectrumContext, mixes: &OscillatorMixes) -> Self {
        let mut tone = Self::of_paper(context.values[Knob::Tilt]);
        if let Some(timbre) = context.timbre {
            tone.fade_to(timbre, mixes.powers_by_partial());
        }
        (1..)
            .zip(&mut tone.levels[1..])
            .for_each(|(number, level)| *level *= context.partial_gain(number - 1));
        tone
    }

    /// Partial n has 1/n.
    fn of_paper(tilt_db_per_octave: f32) -> Self {
        let slope = tilt_db_per_octave / DB_PER_DOUBLING;
        let mut levels = ByNumber::default();
        dispatch!(Level::new(), simd => {
            let numbers = f32x8::from_fn(simd, |lane| lane as f32 + 2.0);
            (exp2(log2(numbers) * slope) / numbers).store_slice(&mut levels[2..10]);
        });
        let plain_power: f32 = (2..10_u8).map(|number| f32::from(number).powi(-2)).sum();
        let gain = (plain_power / levels.iter().map(|level| level * level).sum::<f32>()).sqrt();
        Self { levels, ratios: std::array::from_fn(|number| number as f32), gain }
    }

    /// Partials 2 and 3 are spread over many oscillators, and the others add up in one. So the gain that keeps the
    /// loudness depends on the cells: see [`OscillatorMixes::powers_by_partial`].
    fn fade_to(&mut self, timbre: &Timbre, powers: [f32; 3]) {
        let power = |levels: &ByNumber| -> f32 {
            let of_number =
                |number: usize| if matches!(number, 2 | 3) { powers[number - 2] } else { powers[2] };
            (1..levels.len()).map(|number| levels[number] * levels[number] * of_number(number)).sum()
        };
        let (paper_power, share) = (power(&self.levels), timbre.overtones.min(1.0));
        for (number, (&level, &ratio)) in (1..).zip(timbre.levels.iter().zip(&timbre.ratios)) {
            self.levels[number] += share * (level - self.levels[number]);
            if ratio > 0.0 {
                self.ratios[number] += share * (ratio - self.ratios[number]);
            }
        }
        // A thin spectrum is lifted by 40 dB at most.
        self.gain *= (paper_power / power(&self.levels).max(1e-4 * paper_power).max(1e-30)).sqrt();
    }
}
