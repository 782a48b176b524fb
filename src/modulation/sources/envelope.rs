//! One of the two envelopes that offsets can read.

use super::source::{ModulationSource, SourceContext};
use crate::dsp::envelope::{Adsr, Envelope};
use crate::params::Knob;

#[derive(Clone, Copy, Default)]
pub struct ModEnvelope<const INDEX: usize> {
    envelope: Envelope,
    level: f32,
    motion: f32,
    /// What was left of the last frame when it stopped at its peak. The next frame makes that up. Otherwise the decay
    /// would start up to a hop late, and a kick whose pitch it sweeps would have another phase on each hit.
    late_s: f32,
}

impl<const INDEX: usize> ModulationSource for ModEnvelope<INDEX> {
    #[inline(never)]
    fn advance(&mut self, context: SourceContext, shared: Option<&Self>) -> f32 {
        // A voice gets one frame of its attack even if its key is up already. The layer may have had no note at all.
        if context.is_struck && (context.note.is_down || shared.is_some()) {
            self.envelope.retrigger();
            self.late_s = 0.0;
        } else if !context.note.is_down {
            self.envelope.release();
        }
        let adsr = Adsr::from_knobs(Knob::mod_envelope(INDEX).map(|knob| context.values[knob]));
        let (level, unused_s) =
            self.envelope.advance_by_way_of_peak(&adsr, context.frame.elapsed_s + self.late_s);
        self.late_s = unused_s;
        self.motion = level - std::mem::replace(&mut self.level, level);
        level
    }

    fn motion(&self) -> f32 {
        self.motion
    }
}
