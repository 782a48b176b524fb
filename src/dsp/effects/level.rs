//! The patch's level and mute.

use fearless_simd::{Level, dispatch};

use super::effect::{AudioSlice, Effect, EffectContext};
use super::ramp::{Progress, Ramp};
use crate::dsp::db_to_gain;
use crate::params::Global;

pub struct OutputLevel {
    gain: Ramp,
    hop_samples: usize,
}

impl OutputLevel {
    pub fn new(hop_samples: usize) -> Self {
        Self { gain: Ramp::default(), hop_samples }
    }
}

impl Effect for OutputLevel {
    fn begin_hop(&mut self, context: EffectContext) {
        let values = context.values;
        let target = if values.is_on(Global::Mute) { 0.0 } else { db_to_gain(values[Global::Level]) };
        self.gain.follow(target, context, context.is_silent);
    }

    fn process(&mut self, audio: &mut AudioSlice) {
        let progress = Progress { offset: audio.offset, hop_samples: self.hop_samples };
        for channel in [&mut *audio.left, &mut *audio.right] {
            if let Some(gain) = self.gain.steady() {
                dispatch!(Level::new(), _ => channel.iter_mut().for_each(|sample| *sample *= gain));
                continue;
            }
            for (index, sample) in channel.iter_mut().enumerate() {
                *sample *= self.gain.at(progress.at(index));
            }
        }
    }

    fn reset(&mut self) {}
}
