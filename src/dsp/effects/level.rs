//! The patch's level and mute.

use super::effect::{AudioSlice, Effect, EffectContext};
use crate::dsp::{approach, db_to_gain};
use crate::params::Global;

#[derive(Default)]
pub struct OutputLevel {
    /// The gain at the start and at the end of this hop.
    start: f32,
    end: f32,
    per_sample: f32,
}

impl Effect for OutputLevel {
    fn begin_hop(&mut self, context: EffectContext) {
        let values = context.values;
        let target = if values.is_on(Global::Mute) { 0.0 } else { db_to_gain(values.global(Global::Level)) };
        self.start = if context.is_silent { target } else { self.end };
        self.end = approach(self.start, target, context.smoothing);
        self.per_sample = (self.end - self.start) / context.hop_samples as f32;
    }

    fn process(&mut self, audio: &mut AudioSlice) {
        for channel in [&mut *audio.left, &mut *audio.right] {
            for (index, sample) in (audio.offset as i32..).zip(channel) {
                *sample *= self.start + self.per_sample * index as f32;
            }
        }
    }

    fn reset(&mut self) {}
}
