//! A peak limiter without latency.

use super::effect::{AudioSlice, Effect, EffectContext};
use crate::dsp::smoothing_share;
use crate::lanes::all_within;
use crate::params::Global;

/// Below this (-1.9 dBFS) the signal passes bit for bit.
const KNEE: f32 = 0.8;
/// Just under full scale, so that rounding cannot carry a peak over it.
const CEILING: f32 = 0.999;
/// Longer than a cycle of the lowest note, or the gain would ride the waveform.
const HOLD_S: f32 = 0.05;
const RELEASE_S: f32 = 0.1;

pub struct Limiter {
    is_on: bool,
    hold_samples: u32,
    release_share: f32,
    peak: f32,
    holding: u32,
}

impl Limiter {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            is_on: true,
            hold_samples: (HOLD_S * sample_rate_hz) as u32,
            release_share: smoothing_share(sample_rate_hz.recip(), RELEASE_S),
            peak: 0.0,
            holding: 0,
        }
    }

    fn is_limiting(&self) -> bool {
        self.peak > KNEE
    }
}

impl Effect for Limiter {
    fn begin_hop(&mut self, context: EffectContext) {
        self.is_on = context.values.is_on(Global::Limiter);
        if context.is_silent {
            self.reset();
        }
    }

    fn reset(&mut self) {
        self.peak = 0.0;
    }

    /// Limits both channels by one gain. Switched off, it still lets go of its gain gradually.
    fn process(&mut self, audio: &mut AudioSlice) {
        if !self.is_limiting() && all_within([audio.left, audio.right], KNEE) {
            return;
        }
        for (left, right) in audio.left.iter_mut().zip(audio.right.iter_mut()) {
            let level = if self.is_on { left.abs().max(right.abs()) } else { 0.0 };
            if level <= KNEE && !self.is_limiting() {
                continue;
            }
            if level >= self.peak * 0.99 {
                self.holding = self.hold_samples;
            }
            match self.holding.checked_sub(1) {
                Some(holding) => self.holding = holding,
                None => self.peak -= self.peak * self.release_share,
            }
            self.peak = self.peak.max(level);
            let over = (self.peak - KNEE).max(0.0);
            let room = CEILING - KNEE;
            let gain = ((KNEE + room * over / (room + over)) / self.peak).min(1.0);
            *left *= gain;
            *right *= gain;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn limited(input: &[f32]) -> Vec<f32> {
        let mut left = input.to_vec();
        let right = &mut vec![0.0; input.len()];
        Limiter::new(48_000.0).process(&mut AudioSlice {
            offset: 0,
            left: &mut left,
            right,
            sends: [&mut [], &mut []],
        });
        left
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn no_peak_passes_full_scale(input in prop::collection::vec(-1000.0..1000.0_f32, 1..500)) {
            prop_assert!(limited(&input).iter().all(|sample| sample.abs() <= 1.0));
        }

        #[test]
        fn normal_levels_pass_unchanged(input in prop::collection::vec(-0.8..0.8_f32, 1..500)) {
            prop_assert_eq!(limited(&input), input);
        }
    }

    #[test]
    fn a_steady_loud_bass_note_is_turned_down_not_distorted() {
        let input: Vec<f32> = (0..48_000).map(|n| 4.0 * (n as f32 * 0.004).sin()).collect();
        let output = limited(&input);
        let gain = output[24_000] / input[24_000];
        assert!((24_000..48_000).all(|n| (output[n] - gain * input[n]).abs() < 1e-4));
    }
}
