//! One of the layer's two filters, as a gain for each partial.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::stage::SpectralStage;
use crate::dsp::crossfade::Crossfade;
use crate::dsp::filter::{FilterSettings, Response, TYPE_FADE_S};
use crate::params::Knob;
use crate::params::choices::FilterType;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

/// The share of its speed that a sweep is still taken to have a frame later, so that a peak sharpens gradually.
const SPEED_KEPT: f32 = 0.8;

#[derive(Clone, Default)]
pub struct Filter<const INDEX: usize> {
    fade: Option<Crossfade<FilterType>>,
    /// The cutoff over the fundamental in the last frame, if the filter was on.
    last_ratio: Option<f32>,
    /// See [`Response::new`].
    speed: f32,
}

impl<const INDEX: usize> SpectralStage for Filter<INDEX> {
    fn idle(&mut self, _: &SpectrumContext) {
        *self = Self::default();
    }

    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        let kind = context.values[Knob::filter(INDEX)[0]].into();
        let fade = self.fade.get_or_insert(Crossfade::at(kind));
        fade.advance(kind, context.elapsed_s / TYPE_FADE_S);
        if !fade.is_fading() && fade.to == FilterType::Off {
            self.last_ratio = None;
            return;
        }
        let settings = context.filter(INDEX);
        let ratio = settings.cutoff_hz / context.fundamental_hz;
        let moved = self.last_ratio.replace(ratio).map_or(0.0, |last| (ratio / last).ln().abs());
        self.speed = moved.max(if self.speed > 1e-6 { SPEED_KEPT * self.speed } else { 0.0 });

        let response = |kind| Response::new(&FilterSettings { kind, ..settings }, self.speed);
        let (new, old) = (response(fade.to), fade.is_fading().then(|| response(fade.from)));
        let levels = spectrum.level.first_mut(spectrum.vectors);
        for (level, &frequency_hz) in levels.iter_mut().zip(spectrum.frequency_hz.vectors()) {
            let frequency_hz = f32x16::load_array(simd, frequency_hz);
            let mut gains = new.gains(frequency_hz);
            if let Some(old) = &old {
                gains = gains * fade.shares[1] + old.gains(frequency_hz) * (1.0 - fade.shares[1]);
            }
            *level = (f32x16::load_array(simd, *level) * gains).into();
        }
    }
}
