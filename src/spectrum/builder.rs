//! Takes one spectrum after another from its source through the stages to the bank's form.

use fearless_simd::{Level, Simd, dispatch};

use super::context::SpectrumContext;
use super::culling::Extent;
use super::noise::{NoiseImprint, NoiseWriter};
use super::rows::{PanLaw, Spectrum};
use super::series::{Imprint, SeriesSource, SeriesWriter};
use super::stages::Stages;
use super::tracks::Tracks;
use super::wander::Wander;
use super::{between, pan};
use crate::dsp::bank::{Partials, Slope};
use crate::lanes::ROW_LANES;
use crate::params::Knob;

/// What one voice remembers of its noise, but for the phases.
#[derive(Clone, Default)]
pub struct NoiseState {
    wander: Wander,
    stages: Stages,
}

/// Working memory, which all voices share.
pub struct SpectrumBuilder {
    simd: Level,
    series: SeriesWriter,
    noise: Box<NoiseWriter>,
    spectrum: Box<Spectrum>,
    partials: Box<Partials>,
}

impl SpectrumBuilder {
    pub fn new(simd: Level) -> Self {
        Self {
            simd,
            series: SeriesWriter::default(),
            noise: Box::default(),
            spectrum: Box::default(),
            partials: Box::default(),
        }
    }

    /// The layer's own partials. Leave the `context` without a strike unless the organism strikes single partials.
    pub fn series(
        &mut self,
        context: &SpectrumContext,
        source: SeriesSource,
        imprint: Imprint,
        extent: Extent,
        stages: &mut Stages,
    ) -> &mut Partials {
        dispatch!(self.simd, simd => {
            let weakened = context.strike.map_or(imprint, |strike| strike.weaken(imprint));
            self.series.write(simd, context, source, weakened, extent, &mut self.spectrum);
            if let Some(strike) = context.strike {
                strike.apply(simd, imprint, &mut self.spectrum);
            }
            self.finish(simd, context, stages, false);
        });
        &mut self.partials
    }

    /// The power that the last series had past its first `vectors`.
    pub fn power_beyond(&self, vectors: usize) -> f32 {
        self.series.power_beyond(vectors)
    }

    /// The partials that an organism has written between the harmonics.
    pub fn between(
        &mut self,
        context: &SpectrumContext,
        imprint: Imprint,
        stages: &mut Stages,
    ) -> &mut Partials {
        dispatch!(self.simd, simd => {
            between::write(simd, context, imprint, &mut self.spectrum);
            if let Some(strike) = context.strike {
                strike.apply(simd, imprint, &mut self.spectrum);
            }
            self.finish(simd, context, stages, false);
        });
        &mut self.partials
    }

    /// An organism's own oscillators, which `write` puts into an empty spectrum.
    pub fn oscillators(
        &mut self,
        context: &SpectrumContext,
        write: impl FnOnce(&mut Spectrum),
        stages: &mut Stages,
    ) -> &mut Partials {
        let spectrum = &mut *self.spectrum;
        spectrum.vectors = 0;
        spectrum.shift = [0.0; ROW_LANES];
        spectrum.is_series = false;
        spectrum.pan_law = PanLaw::Balance;
        spectrum.has_pans = true;
        spectrum.has_rooms = false;
        write(spectrum);
        dispatch!(self.simd, simd => self.finish(simd, context, stages, false));
        &mut self.partials
    }

    /// The layer's noise, or that of its `sample`. `write_oscillators` is called if it is to gather around those.
    pub fn noise(
        &mut self,
        context: &SpectrumContext,
        (imprint, sample): (NoiseImprint, Option<&Tracks>),
        write_oscillators: impl FnOnce(&mut Spectrum),
        state: &mut NoiseState,
    ) -> &mut Partials {
        if let NoiseImprint::Oscillators(..) = imprint {
            self.spectrum.vectors = 0;
            write_oscillators(&mut self.spectrum);
            self.noise.gather(&self.spectrum);
        }
        let struck = match imprint {
            NoiseImprint::Levels(levels) => context.strike.map(|strike| (strike, levels)),
            NoiseImprint::Oscillators(..) => None,
        };
        let imprint = struck.map_or(imprint, |(strike, levels)| NoiseImprint::Levels(strike.weaken(levels)));
        dispatch!(self.simd, simd => {
            self.noise.write(simd, context, (imprint, sample), &mut state.wander, &mut self.spectrum);
            if let Some((strike, levels)) = struck {
                strike.apply(simd, levels, &mut self.spectrum);
            }
            self.finish(simd, context, &mut state.stages, true);
        });
        &mut self.partials
    }

    #[inline(always)]
    fn finish<S: Simd>(&mut self, simd: S, context: &SpectrumContext, stages: &mut Stages, is_noise: bool) {
        stages.apply(simd, context, &mut self.spectrum, is_noise);
        pan::place(simd, &self.spectrum, context.values[Knob::Pan], &mut self.partials);
        let per_s = if is_noise { 0.0 } else { context.pitch_slope };
        self.partials.slope = Slope { per_s, still_hz: context.values[Knob::Shift] };
        self.partials.start_at_once = false;
        self.partials.send = context.values[Knob::Reverb];
    }
}
