//! One voice's part of the spectrum pass: its spectra go to the bank, and what runs sample by sample goes beside it.

use fearless_simd::Level;

use super::circuit::CircuitVoice;
use super::controls::VoiceControls;
use super::merged::MergedOscillators;
use crate::automata::swarm::MAX_AGENTS;
use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::{Bank, Row};
use crate::dsp::circuit::CircuitPlayer;
use crate::engine::hop::HopContext;
use crate::engine::phases::StartPhases;
use crate::engine::voice_spectrum::VoiceSpectrum;
use crate::engine::voices::Voice;
use crate::organisms::{ChangeFades, LayerContext, OrganismRunner};
use crate::params::Knob;
use crate::spectrum::{Culling, SeriesSource, SourceKind, SourceSwitch, SpectrumBuilder, Stages, Tracks};

/// The machinery that all voices sound through, one after another.
pub struct Renderer {
    pub builder: SpectrumBuilder,
    pub bank: Bank,
    pub circuit_player: CircuitPlayer,
    pub merged: MergedOscillators,
}

impl Renderer {
    pub fn new(sample_rate_hz: f32, simd: Level) -> Self {
        Self {
            builder: SpectrumBuilder::new(simd),
            bank: Bank::new(sample_rate_hz, simd),
            circuit_player: CircuitPlayer::new(simd),
            merged: MergedOscillators::default(),
        }
    }
}

/// What a layer gives each of its voices in the spectrum pass.
pub struct LayerSound<'a> {
    pub context: LayerContext<'a>,
    pub hop: &'a HopContext,
    pub source: &'a SourceSwitch,
    pub base: &'a Row,
    pub start_phases: &'a StartPhases,
    pub fades: ChangeFades,
}

/// What a voice remembers of the layer's own source.
#[expect(clippy::large_enum_variant, reason = "the audio thread changes sources, and cannot box one")]
enum SourceState {
    /// Nothing has sounded yet.
    Unstarted,
    Partials {
        phases: [f32; MAX_PARTIALS],
        tracks: Tracks,
    },
    Circuit(CircuitVoice),
}

pub struct VoiceSound {
    source: SourceState,
    /// The [`SourceSwitch::version`] that `source` belongs to.
    source_version: u32,
    /// How far the note is into an evolved sample.
    pub played_s: f64,
    /// Drawn when the organism's own oscillators first sound. Most organisms have none.
    oscillator_phases: Option<[f32; MAX_AGENTS]>,
    culling: Culling,
    pub series_stages: Stages,
    pub oscillator_stages: Stages,
}

impl Default for VoiceSound {
    fn default() -> Self {
        Self {
            culling: Culling::new(0),
            source: SourceState::Unstarted,
            source_version: 0,
            played_s: 0.0,
            oscillator_phases: None,
            series_stages: Stages::default(),
            oscillator_stages: Stages::default(),
        }
    }
}

impl VoiceSound {
    /// Prepares for a note in `slot`. It is done in place, since most of the memory may never be needed.
    pub fn start(&mut self, slot: usize) {
        self.source = SourceState::Unstarted;
        self.played_s = 0.0;
        self.oscillator_phases = None;
        self.culling = Culling::new(slot);
        self.series_stages = Stages::default();
        self.oscillator_stages = Stages::default();
    }

    /// Adds the voice to the frame.
    pub fn play(
        &mut self,
        layer: &LayerSound,
        controls: &VoiceControls,
        voice: &Voice,
        (mut own_runner, shared_runner): (Option<&mut OrganismRunner>, &OrganismRunner),
        renderer: &mut Renderer,
    ) {
        let Renderer { builder, bank, circuit_player, merged } = renderer;
        let hop = layer.hop;
        self.follow_source(layer, controls);
        let is_sampled = own_runner.as_mut().is_some_and(|runner| runner.as_sample_player().is_some());
        let runner = own_runner.as_deref().unwrap_or(shared_runner);
        let spectrum = VoiceSpectrum {
            context: controls.spectrum_context(bank.ceiling_hz()),
            organism: runner.organism().voicing(),
            levels: runner.levels(),
            time: runner.time(&layer.context),
            fades: layer.fades,
        };
        let since_onset = controls.is_first_frame.then_some(hop.samples);
        // The bank's last frame fades out over the next hop. What runs sample by sample has no such hop,
        // so it must reach 0 before a stolen voice is freed.
        let sampled_gain = if voice.fade > 0.25 { 1.0 } else { 0.0 };

        match &mut self.source {
            SourceState::Unstarted => {}
            SourceState::Partials { phases, tracks } => {
                let source = match layer.source.kind {
                    SourceKind::Tracks => SeriesSource::Analysed(tracks),
                    _ => SeriesSource::Harmonic(layer.base),
                };
                if let Some(partials) =
                    spectrum.series(source, self.culling.extent(), &mut self.series_stages, builder)
                {
                    partials.gain *= controls.gain * layer.source.gain();
                    let heard = bank.add(partials, phases, since_onset);
                    self.culling.update(heard, |vectors| builder.power_beyond(vectors));
                }
            }
            SourceState::Circuit(circuit_voice) => {
                let circuit = spectrum.modulated(&layer.source.circuit);
                let gains = spectrum.circuit_gains(controls.gain * layer.source.gain() * sampled_gain);
                let buses = bank.direct(hop.samples);
                circuit_voice.play(
                    &circuit,
                    spectrum.context.fundamental_hz,
                    gains,
                    hop,
                    circuit_player,
                    buses,
                );
            }
        }

        if !spectrum.has_oscillators() && !is_sampled {
            return;
        }
        let partials = spectrum.oscillators(&mut self.oscillator_stages, builder);
        partials.gain *= controls.gain;
        if own_runner.is_none() && layer.context.spec.ignores_key {
            merged.add(partials, voice.order);
        } else if let Some(player) = own_runner.and_then(OrganismRunner::as_sample_player) {
            partials.gain *= sampled_gain;
            player.play(
                partials,
                &controls.values,
                hop.seconds / hop.samples as f32,
                bank.direct(hop.samples),
            );
        } else {
            let phases = self.oscillator_phases.get_or_insert_with(|| layer.start_phases.oscillators());
            bank.add(partials, phases, since_onset);
        }
    }

    /// Starts whichever source the layer now has, and reads an evolved sample's curves at the end of the frame.
    fn follow_source(&mut self, layer: &LayerSound, controls: &VoiceControls) {
        let (switch, patch) = (layer.source, layer.context.patch);
        let has_switched = std::mem::replace(&mut self.source_version, switch.version) != switch.version;
        match (&mut self.source, switch.kind) {
            (SourceState::Circuit(_), SourceKind::Circuit) if !has_switched => {}
            (_, SourceKind::Circuit) => self.source = SourceState::Circuit(CircuitVoice::default()),
            (SourceState::Partials { .. }, _) => {}
            _ => {
                let phases = layer.start_phases.series(patch.knobs()[Knob::Scatter]);
                self.source = SourceState::Partials { phases, tracks: Tracks::default() };
            }
        }
        if switch.kind == SourceKind::Series {
            return;
        }
        self.played_s += f64::from(layer.hop.seconds * controls.values[Knob::SampleSpeed]);
        if switch.is_stale {
            return;
        }
        match (&mut self.source, &patch.design.analysis, &patch.design.instrument) {
            (SourceState::Partials { tracks, .. }, Some(analysis), _) => {
                tracks.read(analysis, analysis.timing.place(self.played_s, switch.ending));
            }
            (SourceState::Circuit(voice), _, Some(instrument)) => {
                voice.read(instrument, instrument.timing.place(self.played_s, switch.ending));
            }
            _ => {}
        }
    }
}
