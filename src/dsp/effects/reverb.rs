//! The two reverbs on the sends: the hall, and the small room that crowded Life cells sound in.

use super::effect::{AudioSlice, Effect, EffectContext};
use crate::dsp::reverb::Reverb;
use crate::params::{Global, Values};

/// The room's size and decay, as shares of the hall's.
const ROOM_SIZE: f32 = 0.35;
const ROOM_DECAY: f32 = 0.2;

pub struct SendReverbs {
    hall: Reverb,
    room: Reverb,
}

impl SendReverbs {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { hall: Reverb::new(sample_rate_hz, 1.0), room: Reverb::new(sample_rate_hz, ROOM_SIZE) }
    }
}

impl Effect for SendReverbs {
    fn begin_hop(&mut self, context: EffectContext) {
        let decay_s = 0.001 * context.values.global(Global::ReverbDecay);
        self.hall.tune(decay_s, context.values.global(Global::ReverbDamping));
        self.room.tune(ROOM_DECAY * decay_s, 1.0);
    }

    fn process(&mut self, audio: &mut AudioSlice) {
        for (reverb, send) in [&mut self.hall, &mut self.room].into_iter().zip(audio.sends) {
            if reverb.is_awake() || send.iter().any(|&sample| sample != 0.0) {
                reverb.process(send, audio.left, audio.right);
            }
        }
    }

    fn reset(&mut self) {
        self.hall.reset();
        self.room.reset();
    }

    fn is_ringing(&self) -> bool {
        self.hall.is_awake() || self.room.is_awake()
    }

    /// After one and a half times its decay, the hall is 90 dB down.
    fn tail_s(&self, values: &Values, has_send: bool) -> f32 {
        if has_send { 0.0015 * values.global(Global::ReverbDecay) } else { 0.0 }
    }
}
