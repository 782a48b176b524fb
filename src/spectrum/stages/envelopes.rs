//! Scales each partial by the envelope of its group: low or high, and odd or even.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::stage::SpectralStage;
use crate::lanes::saturate;
use crate::params::Knob;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

#[derive(Clone, Default)]
pub struct GroupEnvelopes;

impl SpectralStage for GroupEnvelopes {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let [low_odd, low_even, high_odd, high_even] = context.envelopes;
        if context.has_one_envelope() {
            spectrum.gain *= low_odd;
            return;
        }
        let split = context.values[Knob::EnvSplit];
        let groups = spectrum.number.vectors().iter().zip(spectrum.is_even.vectors());
        for (level, (&number, &is_even)) in spectrum.level.first_mut(spectrum.vectors).iter_mut().zip(groups)
        {
            let is_even = f32x16::load_array(simd, is_even);
            let low = is_even.mul_add(low_even - low_odd, low_odd);
            let high = is_even.mul_add(high_even - high_odd, high_odd);
            let high_share = saturate(f32x16::load_array(simd, number) - split);
            *level = (f32x16::load_array(simd, *level) * high_share.mul_add(high - low, low)).into();
        }
    }
}
