//! A feedback comb whose delay can jump.
//!
//! A delay that slides transposes what is in the line, again on every pass. So it slides only slowly, as in a flanger,
//! and fades to a new tap if it falls behind.

use super::settings::TYPE_FADE_S;
use crate::dsp::smoothstep;

/// Enough for a comb of 47 Hz at 48 kHz.
const SAMPLES: usize = 1024;
/// In samples of delay a sample. It bends the pitch by half a semitone.
const FASTEST_SLIDE: f32 = 1.0 / 32.0;
const GREATEST_LAG_SAMPLES: f32 = 4.0;

pub struct CombLine {
    samples: [f32; SAMPLES],
    cursor: usize,
    /// Of the tap that is fading out and of the present one, in samples. There are none before the first sample.
    delays: Option<[f32; 2]>,
    /// From 0 to 1, and how far that moves in a sample.
    fade: f32,
    fade_stride: f32,
}

impl Default for CombLine {
    fn default() -> Self {
        Self { samples: [0.0; _], cursor: 0, delays: None, fade: 1.0, fade_stride: 1.0 }
    }
}

impl CombLine {
    pub const LONGEST_DELAY: f32 = (SAMPLES - 2) as f32;

    pub fn new(rate_hz: f32) -> Self {
        Self { fade_stride: (TYPE_FADE_S * rate_hz).recip(), ..Self::default() }
    }

    /// `delay` is in samples.
    pub fn next(&mut self, delay: f32, feedback: f32, input: f32) -> f32 {
        let [old, new] = self.follow(delay);
        let mut delayed = self.tap(new);
        if self.fade < 1.0 {
            let share = smoothstep(self.fade);
            delayed = share * delayed + (1.0 - share) * self.tap(old);
            self.fade += self.fade_stride;
        }
        let sum = input + feedback * delayed;
        self.samples[self.cursor] = if sum.abs() < 1e-12 { 0.0 } else { sum };
        self.cursor = (self.cursor + 1) % SAMPLES;
        sum * (1.0 - feedback * feedback).sqrt()
    }

    /// Moves the taps towards `delay`, and returns them.
    fn follow(&mut self, delay: f32) -> [f32; 2] {
        let [old, new] = self.delays.get_or_insert([delay; 2]);
        let lag = delay - *new;
        if lag.abs() <= GREATEST_LAG_SAMPLES {
            *new += lag.clamp(-FASTEST_SLIDE, FASTEST_SLIDE);
        } else if self.fade >= 1.0 {
            (*old, *new, self.fade) = (*new, delay, 0.0);
        }
        [*old, *new]
    }

    fn tap(&self, delay: f32) -> f32 {
        let past = |age: usize| self.samples[(self.cursor + SAMPLES - age) % SAMPLES];
        let (near, far) = (past(delay as usize), past(delay as usize + 1));
        near + delay.fract() * (far - near)
    }
}
