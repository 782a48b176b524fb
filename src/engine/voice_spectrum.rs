//! Joins a voice's values, source and organism into its spectra. The voices and the editor both come this way.

use crate::dsp::bank::{Partials, Row};
use crate::dsp::circuit::Circuit;
use crate::dsp::{SILENCE_DB, db_to_gain};
use crate::organisms::{ChangeFades, ClockTime, Voicing};
use crate::params::Knob;
use crate::spectrum::{
    Extent, Imprint, Imprinting, NoiseImprint, NoiseState, SeriesSource, SpectrumBuilder, SpectrumContext,
    Stages, Tracks,
};

/// A voice of a layer has up to four spectra: the series, its organism's own oscillators, noise, and a sample's noise.
pub struct VoiceSpectrum<'a> {
    pub context: SpectrumContext<'a>,
    organism: &'a dyn Voicing,
    imprinting: Option<Imprinting>,
    /// See [`crossfade`](Self::crossfade).
    gains: (f32, f32),
    /// The level that the organism gives each partial.
    levels: &'a Row,
    time: ClockTime,
    fades: ChangeFades,
    /// The share of its power that the organism writes between the harmonics.
    share_between: f32,
}

impl<'a> VoiceSpectrum<'a> {
    /// `has_series` says whether the layer plays its harmonic series. Only that has partials between harmonics.
    #[inline(always)]
    pub fn new(
        context: SpectrumContext<'a>,
        (organism, levels, time): (&'a dyn Voicing, &'a Row, ClockTime),
        fades: ChangeFades,
        has_series: bool,
    ) -> Self {
        let mut spectrum = Self {
            context,
            organism,
            imprinting: organism.imprinting(),
            gains: (0.0, 0.0),
            levels,
            time,
            fades,
            share_between: 0.0,
        };
        spectrum.gains = spectrum.crossfade();
        spectrum.share_between =
            spectrum.imprinted().filter(|_| has_series).map_or(0.0, |imprint| imprint.share_between());
        spectrum
    }

    fn imprint(&self) -> f32 {
        self.context.values[Knob::Imprint]
    }

    /// The gains of the layer's own source and of the organism's oscillators. Imprint crossfades between them.
    /// Noise above 0 dB lowers them both.
    fn crossfade(&self) -> (f32, f32) {
        let ((source, oscillators), noise_db) = (self.imprint_gains(), self.context.values[Knob::NoiseLevel]);
        let gain = if noise_db > 0.0 { db_to_gain(-noise_db) } else { 1.0 };
        (source * gain, oscillators * gain)
    }

    /// What the organism writes, unless it has oscillators of its own.
    fn imprinted(&self) -> Option<Imprint<'_>> {
        Some(Imprint { kind: self.imprinting?, levels: self.levels, amount: self.imprint() })
    }

    fn imprint_gains(&self) -> (f32, f32) {
        if self.imprinting.is_some() {
            return (self.fades.layer, 0.0);
        }
        // The two are unrelated signals, so their powers add.
        let imprint = self.imprint();
        let norm = self.fades.layer / (imprint * imprint + (1.0 - imprint) * (1.0 - imprint)).sqrt();
        (norm * (1.0 - imprint) * self.whole_strike_gain(), norm * imprint)
    }

    fn whole_strike_gain(&self) -> f32 {
        self.context.strike.map_or(1.0, |strike| strike.whole_gain())
    }

    /// The layer's own partials, unless the organism's oscillators have wholly taken their place.
    pub fn series<'b>(
        &self,
        source: SeriesSource,
        extent: Extent,
        stages: &mut Stages,
        builder: &'b mut SpectrumBuilder,
    ) -> Option<&'b mut Partials> {
        let (gain, _) = self.gains;
        if gain == 0.0 {
            return None;
        }
        let (context, imprint) = self.on_source();
        let partials = builder.series(&context, source, imprint, extent, stages);
        partials.gain *= gain * (1.0 - self.share_between).sqrt();
        Some(partials)
    }

    /// What the organism does to the layer's own source.
    fn on_source(&self) -> (SpectrumContext<'a>, Imprint<'a>) {
        let (kind, amount, strike) = match self.imprinting {
            Some(kind) => (kind, self.imprint(), self.context.strike),
            None => (Imprinting::Gate, 0.0, None),
        };
        (SpectrumContext { strike, ..self.context }, Imprint { kind, levels: self.levels, amount })
    }

    /// The noise between the analysed `tracks`, if they have any now.
    pub fn sample_noise<'b>(
        &self,
        tracks: &Tracks,
        state: &mut NoiseState,
        builder: &'b mut SpectrumBuilder,
    ) -> Option<&'b mut Partials> {
        let (gain, _) = self.gains;
        if gain == 0.0 || tracks.noise.is_none() {
            return None;
        }
        let (context, imprint) = self.on_source();
        let partials = builder.noise(&context, (NoiseImprint::Levels(imprint), Some(tracks)), |_| (), state);
        partials.gain *= gain;
        Some(partials)
    }

    /// Whether the organism has oscillators of its own, or partials between the harmonics, and Imprint lets them through.
    pub fn has_oscillators(&self) -> bool {
        self.gains.1 > 0.0 || self.share_between > 0.0
    }

    pub fn oscillators<'b>(&self, stages: &mut Stages, builder: &'b mut SpectrumBuilder) -> &'b mut Partials {
        if let Some(imprint) = self.imprinted() {
            let partials = builder.between(&self.context, imprint, stages);
            partials.gain *= self.gains.0 * self.share_between.sqrt();
            return partials;
        }
        let write = |spectrum: &mut _| self.organism.write_oscillators(&self.context, self.time, spectrum);
        let partials = builder.oscillators(&self.context, write, stages);
        partials.gain *= self.gains.1 * self.fades.oscillators;
        partials
    }

    /// Whether it is the layer's own source alone, with no frequency that wanders.
    pub fn is_plain(&self) -> bool {
        !self.has_oscillators() && !self.has_noise() && self.context.values[Knob::Blur] == 0.0
    }

    pub fn has_noise(&self) -> bool {
        self.context.values[Knob::NoiseLevel] > SILENCE_DB
    }

    /// `source_gain` is that of the layer's own source, whose loudness the noise follows.
    pub fn noise<'b>(
        &self,
        source_gain: f32,
        state: &mut NoiseState,
        builder: &'b mut SpectrumBuilder,
    ) -> &'b mut Partials {
        let (plain, gathered) = self.imprint_gains();
        let plain = plain * source_gain;
        let (imprint, gain) = match self.imprinted() {
            Some(imprint) => (NoiseImprint::Levels(imprint), plain),
            None => (NoiseImprint::Oscillators(plain, gathered * self.fades.oscillators), 1.0),
        };
        let write = |spectrum: &mut _| self.organism.write_oscillators(&self.context, self.time, spectrum);
        let partials = builder.noise(&self.context, (imprint, None), write, state);
        partials.gain *= gain * db_to_gain(self.context.values[Knob::NoiseLevel].min(0.0));
        partials
    }

    /// `circuit` with its knobs turned, and with cell i imprinted on source i.
    pub fn modulated(&self, circuit: &Circuit) -> Circuit {
        let mut modulated = circuit.clone();
        for (&place, knob) in circuit.knobs().iter().zip(Knob::CIRCUIT_KNOBS) {
            modulated.turn(place, self.context.values[knob]);
        }
        if self.imprinting.is_some() {
            modulated.scale_sources(|index| 1.0 + self.imprint() * (self.levels.0[index] - 1.0));
        }
        modulated
    }

    /// A circuit's gains to left, right and the reverb. It follows the first envelope.
    pub fn circuit_gains(&self, gain: f32) -> [f32; 3] {
        let values = self.context.values;
        // With any other organism, the crossfade has the strikes in it already.
        let struck = if self.imprinting.is_some() { self.whole_strike_gain() } else { 1.0 };
        let gain = gain * self.gains.0 * self.context.envelopes[0] * struck;
        let left = gain * (1.0 - values[Knob::Pan]).max(0.0).sqrt();
        let right = gain * (1.0 + values[Knob::Pan]).max(0.0).sqrt();
        [left, right, 0.5 * (left + right) * values[Knob::Reverb]]
    }
}
