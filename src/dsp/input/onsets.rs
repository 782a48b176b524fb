//! Finds where new sound begins in the input.

use super::bands::{BANDS, Bands};
use crate::dsp::smoothing_share;

/// The time constant of the recent past, with which each frame is compared.
const MEMORY_S: f32 = 0.04;
/// A band has new sound as far as its power is over so many times its recent past.
const RISE: f32 = 3.0;
/// That must be this share of all the power.
const LEAST_SHARE: f32 = 0.15;
/// The sum of the bands must pass the first of these, and then stays sounding until it falls under the second. They
/// overlap four times, so that is -48 and -57 dBFS.
const SOUNDING: [f32; 2] = [6.3e-5, 8e-6];
/// An onset is reported this long after it was found, once the window for peaks has filled with it.
const SETTLING_S: f32 = 0.064;

pub struct OnsetDetector {
    recent: Bands,
    is_sounding: bool,
    /// The time until an onset that has been found is reported. No other is looked for meanwhile.
    settling_s: Option<f32>,
}

impl Default for OnsetDetector {
    fn default() -> Self {
        Self { recent: [0.0; BANDS], is_sounding: false, settling_s: None }
    }
}

impl OnsetDetector {
    /// Takes the next frame, and returns whether an onset is to be reported.
    pub fn follow(&mut self, powers: &Bands, elapsed_s: f32) -> bool {
        let (share, mut total, mut new) = (smoothing_share(elapsed_s, MEMORY_S), 0.0, 0.0);
        for (&power, recent) in powers.iter().zip(&mut self.recent) {
            total += power;
            new += (power - RISE * *recent).max(0.0);
            // The floor keeps a silent band from decaying into denormal numbers.
            *recent += share * (power.max(1e-15) - *recent);
        }
        let was_sounding = self.is_sounding;
        self.is_sounding = total > SOUNDING[usize::from(was_sounding)];
        if let Some(left_s) = self.settling_s.take() {
            self.settling_s = Some(left_s - elapsed_s).filter(|&left_s| left_s > 0.0);
            return self.settling_s.is_none();
        }
        // A slow swell is never far above its past, and counts when it comes out of silence.
        if self.is_sounding && (!was_sounding || new > (LEAST_SHARE * total).max(SOUNDING[0])) {
            self.settling_s = Some(SETTLING_S);
        }
        false
    }
}
