//! Stretches the partials as a stiff string does: partial n rises by the root of 1 + B n^2.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::stage::SpectralStage;
use crate::params::Knob;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

#[derive(Clone, Default)]
pub struct Stiffness;

impl SpectralStage for Stiffness {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let stiffness = context.values[Knob::Stiffness];
        if stiffness == 0.0 {
            return;
        }
        let per_hz = context.fundamental_hz.recip();
        for frequencies_hz in spectrum.frequency_hz.first_mut(spectrum.vectors) {
            let frequency_hz = f32x16::load_array(simd, *frequencies_hz);
            let number = frequency_hz * per_hz;
            *frequencies_hz = (frequency_hz * (number * number).mul_add(stiffness, 1.0).sqrt()).into();
        }
    }
}
