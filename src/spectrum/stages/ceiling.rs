//! Fades partials out below the highest frequency that the bank can sound.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::stage::SpectralStage;
use crate::lanes::saturate;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

/// The share of the band below the ceiling in which partials fade out. They fade, because a hard
/// cut clicks whenever vibrato carries a partial across the edge.
pub const FADE_BAND: f32 = 0.1;

#[derive(Clone, Default)]
pub struct CeilingFade;

impl SpectralStage for CeilingFade {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let ceiling_hz = f32x16::splat(simd, context.ceiling_hz);
        let per_hz = (FADE_BAND * context.ceiling_hz).recip();
        let levels = spectrum.level.first_mut(spectrum.vectors);
        for (level, &frequency_hz) in levels.iter_mut().zip(spectrum.frequency_hz.vectors()) {
            let headroom = (ceiling_hz - f32x16::load_array(simd, frequency_hz)) * per_hz;
            *level = (f32x16::load_array(simd, *level) * saturate(headroom)).into();
        }
    }
}
