//! Where a layer's sound comes from, and the dip that hides a change of it.

use crate::dsp::circuit::Circuit;
use crate::params::choices::{BaseSpectrum, Ending, SoundSource};
use crate::params::{Knob, Knobs};
use crate::patch::{LayerDesign, Playback};

const FADE_S: f32 = 0.008;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SourceKind {
    /// Partials on the harmonic series.
    Series,
    Tracks,
    Circuit,
}

impl SourceKind {
    /// A layer plays its series until it has been given something else to play.
    pub fn of(knobs: &Knobs, design: &LayerDesign) -> Self {
        if SoundSource::Circuit == knobs[Knob::Source].into() && design.instrument.is_some() {
            Self::Circuit
        } else if BaseSpectrum::Analysed == knobs[Knob::Spectrum].into() && design.analysis.is_some() {
            Self::Tracks
        } else {
            Self::Series
        }
    }
}

pub struct SourceSwitch {
    pub kind: SourceKind,
    /// A change of ending moves a note elsewhere in its sample, so it is hidden like a change of source.
    pub playback: Playback,
    /// A copy, since the patch's own is gone by the time that it has faded out.
    pub circuit: Circuit,
    /// Whether the patch now has another source. The voices hold what they last read while this one fades out.
    pub is_stale: bool,
    /// Counts changes.
    pub version: u32,
    /// From 0 at full level to 1 at silence.
    dip: f32,
}

impl Default for SourceSwitch {
    fn default() -> Self {
        Self {
            kind: SourceKind::Series,
            playback: Playback { ending: Ending::Resume, wanders: false },
            circuit: Circuit::default(),
            is_stale: false,
            version: 0,
            dip: 0.0,
        }
    }
}

impl SourceSwitch {
    pub fn gain(&self) -> f32 {
        1.0 - self.dip
    }

    pub fn design_changed(&mut self, old: &LayerDesign, new: &LayerDesign) {
        self.is_stale |= match self.kind {
            SourceKind::Series => false,
            SourceKind::Tracks => old.analysis != new.analysis,
            SourceKind::Circuit => old.instrument != new.instrument,
        };
    }

    pub fn advance(&mut self, knobs: &Knobs, design: &LayerDesign, is_sounding: bool, elapsed_s: f32) {
        let kind = SourceKind::of(knobs, design);
        let playback = Playback::of(knobs);
        self.is_stale |= kind != self.kind || kind != SourceKind::Series && playback != self.playback;
        if self.is_stale && (self.dip == 1.0 || !is_sounding) {
            self.kind = kind;
            self.playback = playback;
            self.is_stale = false;
            self.version = self.version.wrapping_add(1);
            if let Some(instrument) = &design.instrument {
                self.circuit.clone_from(&instrument.circuit);
            }
        }
        let stride = if is_sounding { elapsed_s / FADE_S } else { 1.0 };
        self.dip = (self.dip + if self.is_stale { stride } else { -stride }).clamp(0.0, 1.0);
    }
}
