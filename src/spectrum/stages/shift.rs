//! Adds the same number of hertz to every partial.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::stage::SpectralStage;
use crate::lanes::saturate;
use crate::params::Knob;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

/// A partial fades out below the second of these and is gone at the first, so that none becomes DC.
const FADE_HZ: [f32; 2] = [4.0, 16.0];

#[derive(Clone, Default)]
pub struct Shift;

impl SpectralStage for Shift {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let shift_hz = context.values[Knob::Shift];
        if shift_hz == 0.0 {
            return;
        }
        let levels = spectrum.level.first_mut(spectrum.vectors);
        for (level, frequencies_hz) in levels.iter_mut().zip(spectrum.frequency_hz.vectors_mut()) {
            // As in an analogue frequency shifter, a partial that passes 0 Hz comes up again.
            let frequency_hz = (f32x16::load_array(simd, *frequencies_hz) + shift_hz).abs();
            let fade = saturate((frequency_hz - FADE_HZ[0]) * (FADE_HZ[1] - FADE_HZ[0]).recip());
            *frequencies_hz = frequency_hz.into();
            *level = (f32x16::load_array(simd, *level) * fade).into();
        }
    }
}
