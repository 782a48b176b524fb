//! Joins a voice's values, source and organism into its spectra. The voices and the editor both come this way.

use crate::dsp::bank::{Partials, Row};
use crate::dsp::circuit::Circuit;
use crate::organisms::{ChangeFades, ClockTime, Voicing};
use crate::params::Knob;
use crate::spectrum::{Extent, Imprint, Imprinting, SeriesSource, SpectrumBuilder, SpectrumContext, Stages};

/// A voice of a layer has up to two spectra: the series, and its organism's own oscillators.
pub struct VoiceSpectrum<'a> {
    pub context: SpectrumContext<'a>,
    pub organism: &'a dyn Voicing,
    /// The level that the organism gives each partial.
    pub levels: &'a Row,
    pub time: ClockTime,
    pub fades: ChangeFades,
}

impl VoiceSpectrum<'_> {
    fn imprint(&self) -> f32 {
        self.context.values[Knob::Imprint]
    }

    /// The gains of the layer's own source and of the organism's oscillators. Imprint crossfades between them.
    pub fn crossfade(&self) -> (f32, f32) {
        if self.organism.imprinting().is_some() {
            return (self.fades.layer, 0.0);
        }
        // The two are unrelated signals, so their powers add.
        let imprint = self.imprint();
        let norm = self.fades.layer / imprint.hypot(1.0 - imprint);
        (norm * (1.0 - imprint), norm * imprint)
    }

    /// The layer's own partials, unless the organism's oscillators have wholly taken their place.
    pub fn series<'b>(
        &self,
        source: SeriesSource,
        extent: Extent,
        stages: &mut Stages,
        builder: &'b mut SpectrumBuilder,
    ) -> Option<&'b mut Partials> {
        let (gain, _) = self.crossfade();
        if gain == 0.0 {
            return None;
        }
        let imprint = match self.organism.imprinting() {
            Some(kind) => Imprint { kind, levels: self.levels, amount: self.imprint() },
            None => Imprint { kind: Imprinting::Gate, levels: self.levels, amount: 0.0 },
        };
        let partials = builder.series(&self.context, source, imprint, extent, stages);
        partials.gain *= gain;
        Some(partials)
    }

    /// Whether the organism has oscillators of its own, and Imprint lets them through.
    pub fn has_oscillators(&self) -> bool {
        self.crossfade().1 > 0.0
    }

    pub fn oscillators<'b>(&self, stages: &mut Stages, builder: &'b mut SpectrumBuilder) -> &'b mut Partials {
        let write = |spectrum: &mut _| self.organism.write_oscillators(&self.context, self.time, spectrum);
        let partials = builder.oscillators(&self.context, write, stages);
        partials.gain *= self.crossfade().1 * self.fades.oscillators;
        partials
    }

    /// `circuit` with its knobs turned, and with cell i imprinted on oscillator i.
    pub fn modulated(&self, circuit: &Circuit) -> Circuit {
        let mut modulated = circuit.clone();
        for (&place, knob) in circuit.knobs().iter().zip(Knob::CIRCUIT_KNOBS) {
            modulated.turn(place, self.context.values[knob]);
        }
        if self.organism.imprinting().is_some() {
            modulated.scale_oscillators(|index| 1.0 + self.imprint() * (self.levels.0[index] - 1.0));
        }
        modulated
    }

    /// A circuit's gains to left, right and the reverb. It follows the first envelope.
    pub fn circuit_gains(&self, gain: f32) -> [f32; 3] {
        let values = self.context.values;
        let gain = gain * self.crossfade().0 * self.context.envelopes[0];
        let left = gain * (1.0 - values[Knob::Pan]).max(0.0).sqrt();
        let right = gain * (1.0 + values[Knob::Pan]).max(0.0).sqrt();
        [left, right, 0.5 * (left + right) * values[Knob::Reverb]]
    }
}
