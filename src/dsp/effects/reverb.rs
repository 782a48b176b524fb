//! The two reverbs on the sends: the hall, and the small room that crowded Life cells sound in.

use super::effect::{AudioSlice, Effect, EffectContext};
use crate::dsp::reverb::Reverb;
use crate::lanes::all_within;
use crate::params::{Global, Globals};

/// The room's size and decay, as shares of the hall's.
const ROOM_SIZE: f32 = 0.35;
const ROOM_DECAY: f32 = 0.2;
/// Longer than the fade of a choked voice, so that none of that is left to ring.
const SILENCE_S: f32 = 0.015;

pub struct SendReverbs {
    hall: Reverb,
    room: Reverb,
    /// While they are being silenced: the samples left of `silence_samples`.
    silence_left: Option<usize>,
    silence_samples: usize,
}

impl SendReverbs {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            hall: Reverb::new(sample_rate_hz, 1.0),
            room: Reverb::new(sample_rate_hz, ROOM_SIZE),
            silence_left: None,
            silence_samples: (SILENCE_S * sample_rate_hz) as usize,
        }
    }

    fn add_returns(&mut self, offset: usize, sends: [&[f32]; 2], left: &mut [f32], right: &mut [f32]) {
        for (reverb, send) in [&mut self.hall, &mut self.room].into_iter().zip(sends) {
            if reverb.is_awake() || !all_within([send, &[]], 0.0) {
                reverb.process(offset, send, left, right);
            }
        }
    }
}

impl Effect for SendReverbs {
    fn begin_hop(&mut self, context: EffectContext) {
        let decay_s = 0.001 * context.values[Global::ReverbDecay];
        self.hall.tune(decay_s, context.values[Global::ReverbDamping]);
        self.room.tune(ROOM_DECAY * decay_s, 1.0);
        self.hall.prefetch(context.hop_samples);
        self.room.prefetch(context.hop_samples);
    }

    fn process(&mut self, audio: &mut AudioSlice) {
        let mut done = 0;
        while let Some(samples_left) = self.silence_left.filter(|_| done < audio.left.len()) {
            let [mut left, mut right] = [[0.0]; 2];
            self.add_returns(
                audio.offset + done,
                audio.sends.each_ref().map(|send| &send[done..=done]),
                &mut left,
                &mut right,
            );
            let gain = samples_left as f32 / self.silence_samples as f32;
            audio.left[done] += gain * left[0];
            audio.right[done] += gain * right[0];
            self.silence_left = samples_left.checked_sub(1);
            if self.silence_left.is_none() {
                self.reset();
            }
            done += 1;
        }
        self.add_returns(
            audio.offset + done,
            audio.sends.each_ref().map(|send| &send[done..]),
            &mut audio.left[done..],
            &mut audio.right[done..],
        );
    }

    fn silence(&mut self) {
        if self.is_ringing() {
            self.silence_left.get_or_insert(self.silence_samples);
        }
    }

    fn reset(&mut self) {
        self.silence_left = None;
        self.hall.reset();
        self.room.reset();
    }

    fn is_ringing(&self) -> bool {
        self.hall.is_awake() || self.room.is_awake() || self.silence_left.is_some()
    }
}

/// After one and a half times its decay, the hall is 90 dB down.
pub fn tail_s(values: &Globals) -> f32 {
    0.0015 * values[Global::ReverbDecay]
}
