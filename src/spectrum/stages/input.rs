//! Scales each partial by the health that the input has left at its frequency, and makes up the loudness.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};

use super::stage::SpectralStage;
use crate::dsp::input::{BANDS, BANDS_PER_OCTAVE, LOWEST_BAND_HZ};
use crate::lanes::{ROW_LANES, log2};
use crate::params::Knob;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

/// The most that is made up when killing and when feeding: 12 and 18 dB. Any more would undo the killing under a
/// full mix, or turn a breath at the input into a whistle.
const MOST_MAKE_UP: [f32; 2] = [4.0, 8.0];

#[derive(Clone, Default)]
pub struct InputHealth;

impl SpectralStage for InputHealth {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let amount = context.values[Knob::Input];
        if amount == 0.0 || context.health.is_whole() {
            return;
        }
        let gains = context.health.gains(amount);
        let [mut power_before, mut power] = [f32x16::splat(simd, 0.0); 2];
        let levels = spectrum.level.first_mut(spectrum.vectors);
        for (level, &frequency_hz) in levels.iter_mut().zip(spectrum.frequency_hz.vectors()) {
            let ratio = (f32x16::load_array(simd, frequency_hz) * LOWEST_BAND_HZ.recip()).max(1.0);
            let place = (log2(ratio) * BANDS_PER_OCTAVE).min(BANDS as f32 - 1.001);
            let band: i32x16<S> = place.to_int();
            let (bands, [mut below, mut above]): ([i32; ROW_LANES], _) = (band.into(), [[0.0; ROW_LANES]; 2]);
            for lane in 0..ROW_LANES {
                let band = bands[lane] as usize;
                (below[lane], above[lane]) = (gains[band % BANDS], gains[band.wrapping_add(1) % BANDS]);
            }
            let (below, above) = (f32x16::load_array(simd, below), f32x16::load_array(simd, above));
            let before = f32x16::load_array(simd, *level);
            let after = before * (above - below).mul_add(place - band.to_float::<f32x16<S>>(), below);
            power_before = before.mul_add(before, power_before);
            power = after.mul_add(after, power);
            *level = after.into();
        }
        let make_up = (power_before.reduce_sum() / power.reduce_sum().max(1e-30)).sqrt();
        spectrum.gain *= make_up.clamp(1.0, MOST_MAKE_UP[usize::from(amount > 0.0)]);
    }
}
