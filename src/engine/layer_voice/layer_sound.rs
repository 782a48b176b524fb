//! What a layer gives each of its voices in the spectrum pass.

use super::controls::VoiceControls;
use crate::automata::rng::{SeededRng, Stream};
use crate::dsp::bank::Row;
use crate::dsp::cents_to_ratio;
use crate::dsp::filter::FilterCurves;
use crate::engine::hop::HopContext;
use crate::engine::phases::StartPhases;
use crate::organisms::{ChangeFades, LayerContext};
use crate::params::Knob;
use crate::spectrum::{Health, SourceSwitch, SpectrumContext};

pub struct LayerSound<'a> {
    pub context: LayerContext<'a>,
    pub hop: &'a HopContext,
    pub source: &'a SourceSwitch,
    pub base: &'a Row,
    pub filter_curves: &'a FilterCurves,
    pub health: &'a Health,
    pub start_phases: &'a StartPhases,
    pub fades: ChangeFades,
}

impl<'a> LayerSound<'a> {
    /// All that a voice's spectrum needs to know apart from the organism.
    pub(super) fn spectrum_context(
        &self,
        controls: &'a VoiceControls,
        ceiling_hz: f32,
        wander_seed: u32,
    ) -> SpectrumContext<'a> {
        // The highest unison copy must have faded out at the ceiling.
        let ceiling_hz = match controls.values.count(Knob::UnisonCount) {
            ..2 => ceiling_hz,
            _ => ceiling_hz / cents_to_ratio(controls.values[Knob::UnisonDetune]),
        };
        SpectrumContext {
            elapsed_s: self.hop.seconds,
            filter_curves: self.filter_curves,
            health: self.health,
            wander_seed,
            is_struck_again: controls.is_struck_again,
            values: &controls.values,
            key: controls.input.note.key,
            fundamental_hz: controls.fundamental_hz,
            pitch_slope: controls.pitch_slope,
            ceiling_hz,
            envelopes: controls.envelope_levels,
            strike: None,
            timbre: None,
        }
    }

    pub(super) fn rng_of_note(&self, controls: &VoiceControls, stream: Stream) -> SeededRng {
        let matrix = self.context.patch.matrix;
        let seed = matrix.knobs().count(Knob::Seed) as u32;
        SeededRng::for_event(seed, stream, matrix.layer, controls.input.note.stamp)
    }

    /// See [`Unison::start`](crate::dsp::bank::Unison::start).
    pub(super) fn head_start(&self, controls: &VoiceControls) -> u32 {
        self.fresh_rng(controls, Stream::UnisonPhases).map_or(0, |mut rng| rng.word())
    }

    /// Like [`rng_of_note`](Self::rng_of_note), if notes are to start at fresh phases.
    pub(super) fn fresh_rng(&self, controls: &VoiceControls, stream: Stream) -> Option<SeededRng> {
        self.context.patch.knobs().is_on(Knob::FreshPhases).then(|| self.rng_of_note(controls, stream))
    }
}
