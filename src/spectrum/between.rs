//! Partials that an organism writes between the harmonics.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::context::SpectrumContext;
use super::rows::{PanLaw, Spectrum};
use super::series::{DB_PER_DOUBLING, Imprint, Imprinting, MIN_POWER, spread_pan};
use crate::lanes::{ROW_LANES, exp2, log2, saturate};
use crate::params::Knob;

/// An organism that writes the spectrum has levels for so many harmonics. As many more follow them in its row, each for
/// a partial just above one of those.
pub const WRITTEN_HARMONICS: usize = 256;

impl Imprint<'_> {
    fn between(&self) -> &[f32] {
        &self.levels.0[WRITTEN_HARMONICS..2 * WRITTEN_HARMONICS]
    }

    /// The share of the layer's power that lies between the harmonics.
    pub fn share_between(&self) -> f32 {
        if self.kind != Imprinting::Write {
            return 0.0;
        }
        let power = |levels: &[f32]| self.amount * self.amount * crate::lanes::dot(levels, levels);
        match power(self.between()) {
            0.0 => 0.0,
            between => {
                let harmonics = power(&self.levels.0[..WRITTEN_HARMONICS]) + (1.0 - self.amount).powi(2);
                between / (between + harmonics).max(MIN_POWER)
            }
        }
    }
}

/// Writes them with the power of one full sine, tilted and stretched as the harmonics are.
#[inline(always)]
pub fn write<S: Simd>(simd: S, context: &SpectrumContext, imprint: Imprint, spectrum: &mut Spectrum) {
    let values = context.values;
    let (count, tilt) = (values[Knob::Partials], values[Knob::Tilt] / DB_PER_DOUBLING);
    spectrum.use_vectors_for((count as usize).min(WRITTEN_HARMONICS));
    let mut power = f32x16::splat(simd, 0.0);
    for (index, &written) in
        imprint.between().as_chunks::<ROW_LANES>().0.iter().enumerate().take(spectrum.vectors)
    {
        let harmonic = f32x16::from_fn(simd, |lane| (index * ROW_LANES + lane + 1) as f32);
        let octaves = log2(harmonic + values[Knob::HodgeOffset]);
        // Each lies below the next harmonic, so it sounds only if that does.
        let level = f32x16::load_array(simd, written) * saturate(-harmonic + count) * exp2(octaves * tilt);
        power = level.mul_add(level, power);
        let frequency_hz = exp2(octaves * (1.0 + values[Knob::Stretch])) * context.fundamental_hz;
        spectrum.frequency_hz.vectors_mut()[index] = frequency_hz.into();
        spectrum.level.vectors_mut()[index] = level.into();
        spectrum.pan.vectors_mut()[index] =
            std::array::from_fn(|lane| -spread_pan(index * ROW_LANES + lane + 1) * values[Knob::Width]);
        spectrum.number.vectors_mut()[index] = harmonic.into();
        spectrum.is_even.vectors_mut()[index] = Spectrum::ODD_AND_EVEN;
    }
    spectrum.gain = power.reduce_sum().max(MIN_POWER * MIN_POWER).sqrt().recip();
    spectrum.shift = [0.0; ROW_LANES];
    spectrum.is_series = false;
    spectrum.pan_law = PanLaw::Move;
    spectrum.has_pans = true;
    spectrum.has_rooms = false;
}
