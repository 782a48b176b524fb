//! What a voice remembers of the layer's own source.

use super::circuit::CircuitVoice;
use super::controls::VoiceControls;
use super::layer_sound::LayerSound;
use crate::automata::rng::Stream;
use crate::dsp::MAX_PARTIALS;
use crate::dsp::aligned::Aligned;
use crate::engine::phases;
use crate::params::Knob;
use crate::patch::Moment;
use crate::pool::Pool;
use crate::spectrum::{NOISE_BANDS, NoiseState, SeriesSource, SourceKind, Stretch, Tracks};

#[expect(clippy::large_enum_variant, reason = "the audio thread changes sources, and cannot box one")]
pub enum SourceState {
    Partials { phases: Aligned<[f32; MAX_PARTIALS]> },
    Circuit(CircuitVoice),
}

impl Default for SourceState {
    fn default() -> Self {
        Self::Partials { phases: Aligned([0.0; _]) }
    }
}

/// What a voice borrows to play analysed partials.
#[derive(Default)]
pub struct AnalysedVoice {
    pub tracks: Tracks,
    /// The state and the phases of the sample's noise, once it has sounded.
    pub noise: Option<(NoiseState, [f32; NOISE_BANDS])>,
    /// Where the sample was at the end of the last frame's [`Stretch`].
    edge_s: Option<f32>,
}

#[derive(Default)]
pub struct VoiceSource {
    pub state: SourceState,
    pub analysed: Option<Box<AnalysedVoice>>,
    /// The [`SourceSwitch::version`](crate::spectrum::SourceSwitch::version) that `state` belongs to.
    version: u32,
    /// How long the note has played an evolved sample for, and where in that it is.
    pub played_s: f64,
    pub moment: Moment,
}

/// The partials that the layer's series starts from. Under a circuit they are those of its base spectrum.
pub fn series<'a>(layer: &LayerSound<'a>, analysed: &'a Option<Box<AnalysedVoice>>) -> SeriesSource<'a> {
    match layer.source.kind {
        SourceKind::Tracks => {
            SeriesSource::Analysed(analysed.as_ref().map_or(&Tracks::SILENT, |own| &own.tracks))
        }
        SourceKind::Series | SourceKind::Circuit => SeriesSource::Harmonic(layer.base),
    }
}

impl VoiceSource {
    /// Starts whichever source the layer now has.
    pub fn follow(
        &mut self,
        layer: &LayerSound,
        controls: &VoiceControls,
        seed: u32,
        pool: &mut Pool<AnalysedVoice>,
    ) {
        let (switch, is_first) = (layer.source, controls.is_first_frame);
        let has_switched = std::mem::replace(&mut self.version, switch.version) != switch.version;
        match (&self.state, switch.kind) {
            (SourceState::Circuit(_), SourceKind::Circuit) if !has_switched && !is_first => {}
            (_, SourceKind::Circuit) => self.state = SourceState::Circuit(CircuitVoice::new(seed)),
            (SourceState::Partials { .. }, _) if !is_first => {}
            _ => self.start_partials(layer, controls),
        }
        if is_first {
            self.played_s = 0.0;
        }
        if switch.kind != SourceKind::Tracks {
            pool.give_back(self.analysed.take());
        } else if self.analysed.is_none() && !switch.is_stale {
            self.analysed = pool.take();
            self.analysed.iter_mut().for_each(|own| (own.noise, own.edge_s) = (None, None));
        }
    }

    /// Reads an evolved sample's curves at the end of the frame. `hop_s` is the length of a whole hop.
    pub fn read_sample(
        &mut self,
        layer: &LayerSound,
        controls: &VoiceControls,
        hop_s: f32,
        wander_seed: u32,
    ) {
        let (switch, design, speed) =
            (layer.source, layer.context.patch.design, controls.values[Knob::SampleSpeed]);
        if switch.kind == SourceKind::Series {
            return;
        }
        let last_s = self.played_s;
        self.played_s += f64::from(layer.hop.seconds * speed);
        if switch.is_stale {
            return;
        }
        match (&mut self.state, &mut self.analysed, &design.analysis, &design.instrument) {
            (SourceState::Partials { phases: Aligned(phases) }, Some(own), Some(analysis), _) => {
                let moment = |played_s| analysis.timing.moment(played_s, switch.playback, wander_seed);
                self.moment = moment(self.played_s);
                let edge_s = moment(self.played_s + f64::from(0.5 * hop_s * speed)).at_s;
                let (from_s, elapsed_s) = match own.edge_s.replace(edge_s) {
                    Some(last_edge_s) => (last_edge_s, layer.hop.seconds),
                    None => {
                        Tracks::start_phases(analysis, phases);
                        (moment(last_s).at_s, layer.hop.seconds + 0.5 * hop_s)
                    }
                };
                let stretch = Stretch { moment: self.moment, edges_s: [from_s, edge_s], elapsed_s };
                own.tracks.read(analysis, stretch, &controls.values, controls.fundamental_hz);
            }
            (SourceState::Circuit(voice), _, _, Some(instrument)) => {
                self.moment = instrument.timing.moment(self.played_s, switch.playback, wander_seed);
                voice.read(instrument, self.moment);
            }
            _ => {}
        }
    }

    /// Draws the phases that the partials start at.
    fn start_partials(&mut self, layer: &LayerSound, controls: &VoiceControls) {
        let scatter = layer.context.patch.knobs()[Knob::Scatter];
        let phases = match layer.fresh_rng(controls, Stream::Phases) {
            Some(rng) => phases::draw_series(rng, scatter),
            None => layer.start_phases.series(scatter),
        };
        match &mut self.state {
            SourceState::Partials { phases: Aligned(own) } => *own = phases,
            state => *state = SourceState::Partials { phases: Aligned(phases) },
        }
    }

    /// An evolved sound has an envelope of its own.
    pub fn loudness(&self, kind: SourceKind) -> f32 {
        match (&self.state, &self.analysed) {
            (SourceState::Circuit(voice), _) => voice.loudness(),
            (_, Some(own)) => own.tracks.loudness,
            _ => f32::from(kind == SourceKind::Series),
        }
    }
}
