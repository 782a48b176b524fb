//! Finds where new sound begins in the input.

use super::bands::{BANDS, Bands};
use super::peaks::InputPeaks;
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
/// A pitch is new if it is further than this ratio from every peak of the last onset: 0.8 semitone.
const NEW_PITCH: f32 = 1.047;
/// It must then hold for so many frames of peaks, moving by less than this ratio in each. A wide vibrato does not.
const STEADY_FRAMES: u8 = 3;
const STEADY_PITCH: f32 = 1.012;
/// An onset is reported this long after it was found, once the window for peaks has filled with it.
const SETTLING_S: f32 = 0.064;

pub struct OnsetDetector {
    recent: Bands,
    is_sounding: bool,
    /// The time until an onset that has been found is reported. No other is looked for meanwhile.
    settling_s: Option<f32>,
    /// The peaks when the last onset was reported.
    last_peaks: InputPeaks,
    /// A new pitch in Hz, and for how many frames it has held.
    new_pitch: Option<(f32, u8)>,
}

impl Default for OnsetDetector {
    fn default() -> Self {
        Self {
            recent: [0.0; BANDS],
            is_sounding: false,
            settling_s: None,
            last_peaks: InputPeaks::default(),
            new_pitch: None,
        }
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

    /// Takes the latest peaks. A small legato step hardly changes the bands, and shows only in the peaks.
    pub fn follow_peaks(&mut self, peaks: &InputPeaks, is_reported: bool) {
        if is_reported {
            self.last_peaks = *peaks;
        }
        let ratio = |a: f32, b: f32| (a / b).max(b / a);
        let is_new =
            |hz: &f32| self.last_peaks.frequencies_hz().iter().all(|&old| ratio(*hz, old) > NEW_PITCH);
        let strongest_hz = peaks.frequencies_hz().first().filter(|_| self.is_sounding && peaks.is_pitched);
        self.new_pitch = strongest_hz.copied().filter(is_new).map(|hz| match self.new_pitch {
            Some((before_hz, frames)) if ratio(hz, before_hz) < STEADY_PITCH => {
                (hz, frames.saturating_add(1))
            }
            _ => (hz, 1),
        });
        if self.new_pitch.is_some_and(|(_, frames)| frames >= STEADY_FRAMES) {
            // The window has filled with it already.
            self.settling_s.get_or_insert(0.0);
        }
    }
}
