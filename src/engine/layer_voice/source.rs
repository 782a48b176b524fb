//! What a voice remembers of the layer's own source.

use super::circuit::CircuitVoice;
use super::controls::VoiceControls;
use super::layer_sound::LayerSound;
use crate::automata::rng::Stream;
use crate::dsp::MAX_PARTIALS;
use crate::engine::phases;
use crate::params::Knob;
use crate::spectrum::{SeriesSource, SourceKind, Tracks};

#[expect(clippy::large_enum_variant, reason = "the audio thread changes sources, and cannot box one")]
pub enum SourceState {
    Partials { phases: [f32; MAX_PARTIALS], tracks: Tracks },
    Circuit(CircuitVoice),
}

impl Default for SourceState {
    fn default() -> Self {
        Self::Partials { phases: [0.0; _], tracks: Tracks::default() }
    }
}

#[derive(Default)]
pub struct VoiceSource {
    pub state: SourceState,
    /// The [`SourceSwitch::version`](crate::spectrum::SourceSwitch::version) that `state` belongs to.
    version: u32,
    /// How far the note is into an evolved sample.
    pub played_s: f64,
}

impl VoiceSource {
    /// Starts whichever source the layer now has, and reads an evolved sample's curves at the end of the frame.
    pub fn follow(&mut self, layer: &LayerSound, controls: &VoiceControls) {
        let (switch, design, is_first) = (layer.source, layer.context.patch.design, controls.is_first_frame);
        let has_switched = std::mem::replace(&mut self.version, switch.version) != switch.version;
        match (&self.state, switch.kind) {
            (SourceState::Circuit(_), SourceKind::Circuit) if !has_switched && !is_first => {}
            (_, SourceKind::Circuit) => self.state = SourceState::Circuit(CircuitVoice::default()),
            (SourceState::Partials { .. }, _) if !is_first => {}
            _ => self.start_partials(layer, controls),
        }
        if is_first {
            self.played_s = 0.0;
        }
        if switch.kind == SourceKind::Series {
            return;
        }
        self.played_s += f64::from(layer.hop.seconds * controls.values[Knob::SampleSpeed]);
        if switch.is_stale {
            return;
        }
        match (&mut self.state, &design.analysis, &design.instrument) {
            (SourceState::Partials { tracks, .. }, Some(analysis), _) => {
                tracks.read(analysis, analysis.timing.place(self.played_s, switch.ending));
            }
            (SourceState::Circuit(voice), _, Some(instrument)) => {
                voice.read(instrument, instrument.timing.place(self.played_s, switch.ending));
            }
            _ => {}
        }
    }

    /// Draws the phases that the partials start at, and forgets any tracks.
    fn start_partials(&mut self, layer: &LayerSound, controls: &VoiceControls) {
        if let SourceState::Circuit(_) = self.state {
            self.state = SourceState::default();
        }
        let SourceState::Partials { phases, tracks } = &mut self.state else { return };
        let scatter = layer.context.patch.knobs()[Knob::Scatter];
        *phases = match layer.fresh_rng(controls, Stream::Phases) {
            Some(rng) => phases::draw_series(rng, scatter),
            None => layer.start_phases.series(scatter),
        };
        (tracks.count, tracks.loudness) = (0, 0.0);
    }

    /// The partials that the layer's series starts from. Under a circuit they are those of its base spectrum.
    pub fn series<'a>(&'a self, layer: &LayerSound<'a>) -> SeriesSource<'a> {
        match &self.state {
            SourceState::Partials { tracks, .. } => layer.series(tracks),
            SourceState::Circuit(_) => SeriesSource::Harmonic(layer.base),
        }
    }

    /// An evolved sound has an envelope of its own.
    pub fn loudness(&self, kind: SourceKind) -> f32 {
        match &self.state {
            SourceState::Partials { tracks, .. } if kind == SourceKind::Tracks => tracks.loudness,
            SourceState::Partials { .. } => 1.0,
            SourceState::Circuit(voice) => voice.loudness(),
        }
    }
}
