//! A layer's base spectrum.

use crate::dsp::approach;
use crate::dsp::bank::Row;
use crate::params::choices::BaseSpectrum;

/// The signed level of partial `number`, counted from 1: the waveform's Fourier sine series.
pub fn base_level(spectrum: BaseSpectrum, drawn: &[f32], number: usize) -> f32 {
    let falloff = (number as f32).recip();
    match (spectrum, number % 4) {
        (BaseSpectrum::Sine, _) => f32::from(u8::from(number == 1)),
        (BaseSpectrum::Drawn, _) if !drawn.is_empty() => drawn.get(number - 1).copied().unwrap_or(0.0),
        // Until something is drawn or analysed, those are a saw.
        (BaseSpectrum::Saw | BaseSpectrum::Drawn | BaseSpectrum::Analysed, _)
        | (BaseSpectrum::Square, 1 | 3) => falloff,
        (BaseSpectrum::Triangle, 1) => falloff * falloff,
        (BaseSpectrum::Triangle, 3) => -falloff * falloff,
        (BaseSpectrum::Square | BaseSpectrum::Triangle, _) => 0.0,
    }
}

/// The level of each harmonic, which fades from one base spectrum to the next.
pub struct BaseLevels {
    levels: Row,
    target: Row,
    is_fading: bool,
}

impl Default for BaseLevels {
    fn default() -> Self {
        Self { levels: Row::filled(0.0), target: Row::filled(0.0), is_fading: false }
    }
}

impl BaseLevels {
    pub fn levels(&self) -> &Row {
        &self.levels
    }

    pub fn set_target(&mut self, spectrum: BaseSpectrum, drawn: &[f32]) {
        for (index, target) in self.target.0.iter_mut().enumerate() {
            *target = base_level(spectrum, drawn, index + 1);
        }
        self.is_fading = true;
    }

    /// Moves `share` of the remaining way to the target.
    pub fn fade(&mut self, share: f32) {
        if self.is_fading && share >= 1.0 {
            self.levels.0 = self.target.0;
            self.is_fading = false;
        }
        if self.is_fading {
            for (level, &target) in self.levels.0.iter_mut().zip(&self.target.0) {
                *level = approach(*level, target, share);
            }
            self.is_fading = self.levels.0 != self.target.0;
        }
    }
}
