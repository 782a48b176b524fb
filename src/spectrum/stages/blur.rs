//! Widens each partial into a band, by letting its frequency wander. Its level stays as it is.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

use super::stage::SpectralStage;
use crate::lanes::ROW_LANES;
use crate::params::Knob;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;
use crate::spectrum::wander::Wander;

/// The share of its frequency by which a partial strays at most: a semitone.
const WIDEST: f32 = 0.059_463;
/// Partials from this number up wander at one speed, since faster ones would outrun the frames.
const FASTEST: u32 = 24;

#[derive(Clone, Default)]
pub struct Blur(Wander);

impl SpectralStage for Blur {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let reach = WIDEST * context.values[Knob::Blur];
        if reach == 0.0 {
            return;
        }
        // A partial turns about as many times a second as it strays hertz. Slower would be heard as a vibrato.
        // Faster would average out, and leave a line.
        self.0.advance(reach * context.fundamental_hz * context.elapsed_s);
        for (index, frequencies_hz) in
            spectrum.frequency_hz.first_mut(spectrum.vectors).iter_mut().enumerate()
        {
            let speeds = match spectrum.is_series {
                true => {
                    (u32x16::from_fn(simd, |lane| lane as u32 + 1) + (index * ROW_LANES) as u32).min(FASTEST)
                }
                false => u32x16::splat(simd, 2),
            };
            let ratio = self.0.at(context.wander_seed, index, speeds).mul_add(reach, 1.0);
            *frequencies_hz = (f32x16::load_array(simd, *frequencies_hz) * ratio).into();
        }
    }
}
