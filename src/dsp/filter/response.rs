//! A filter's gain at any frequency. `x` is the frequency over the cutoff.

use std::f32::consts::PI;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::curve::FilterCurve;
use super::settings::FilterSettings;
use crate::dsp::DOUBLINGS_PER_DB;
use crate::lanes::{atan, exp2, log2, sin_cos, wrap};
use crate::params::choices::FilterType;

/// Gains under -120 dB become 0, so that the bank skips those partials and meets no denormal number.
const LEAST_POWER: f32 = 1e-12;
/// A peak is kept wide enough that it takes this many frames to pass a partial. One that passed in a single frame
/// would be a click. An analogue filter's peak is blunted by a fast sweep too, as it has no time to build up.
const LEAST_FRAMES_IN_PEAK: f32 = 3.0;

enum Shape<'a> {
    Flat,
    Pass { is_high: bool, damping: f32, second_damping: Option<f32> },
    Band { damping: f32 },
    Notch { damping: f32 },
    Comb { feedback: f32, offset: f32 },
    Phaser { feedback: f32, notches: f32 },
    Vowel { damping: f32, formants: [(f32, f32); 3] },
    Drawn { curve: &'a FilterCurve, scale: f32, depth: f32 },
}

pub struct Response<'a> {
    shape: Shape<'a>,
    per_hz: f32,
    gain: f32,
    /// The least width of a peak, as a share of its frequency.
    least_width: f32,
}

/// The power gain of a second-order low pass, from x squared.
#[inline(always)]
fn low_pass<S: Simd>(square: f32x16<S>, damping: f32) -> f32x16<S> {
    let detuning = -square + 1.0;
    f32x16::splat(square.simd, 1.0) / detuning.mul_add(detuning, square * (damping * damping))
}

/// Likewise of a band pass whose peak is 1.
#[inline(always)]
fn band_pass<S: Simd>(square: f32x16<S>, damping: f32) -> f32x16<S> {
    low_pass(square, damping) * square * (damping * damping)
}

impl<'a> Response<'a> {
    /// `speed` is how far the cutoff moves against the partials in a frame, as a share of its frequency.
    pub fn new(settings: &FilterSettings<'a>, speed: f32) -> Self {
        let least_width = LEAST_FRAMES_IN_PEAK * speed;
        let widened = |damping: f32| damping.max(least_width.min(0.7));
        let is_high = matches!(settings.kind, FilterType::High12 | FilterType::High24);
        let (shape, gain) = match settings.kind {
            FilterType::Off => (Shape::Flat, 1.0),
            FilterType::Low12 | FilterType::High12 => {
                let damping = widened(settings.damping());
                (Shape::Pass { is_high, damping, second_damping: None }, settings.pass_gain())
            }
            FilterType::Low24 | FilterType::High24 => {
                let [damping, second] = settings.dampings().map(widened);
                (Shape::Pass { is_high, damping, second_damping: Some(second) }, settings.pass_gain())
            }
            FilterType::Band => {
                let damping = widened(settings.damping());
                (Shape::Band { damping }, settings.band_gain() * (settings.damping() / damping).sqrt())
            }
            FilterType::Notch => (Shape::Notch { damping: widened(settings.damping()) }, 1.0),
            FilterType::Comb => {
                (Shape::Comb { feedback: settings.comb_feedback(), offset: 0.5 * settings.shape }, 1.0)
            }
            FilterType::Phaser => {
                let notches = settings.phaser_notches();
                let feedback = settings.phaser_feedback().min(1.0 - least_width * notches).max(0.0);
                (Shape::Phaser { feedback, notches }, 1.0)
            }
            FilterType::Vowel => {
                let damping = widened(settings.formant_damping());
                let gain = (settings.formant_damping() / damping).sqrt();
                (Shape::Vowel { damping, formants: settings.formants() }, gain)
            }
            FilterType::Drawn => {
                let (scale, depth) = (settings.drawing_scale(), settings.drawing_depth());
                (Shape::Drawn { curve: settings.curve, scale, depth }, 1.0)
            }
        };
        Self { shape, per_hz: settings.cutoff_hz.recip(), gain, least_width }
    }

    #[inline(always)]
    pub fn gains<S: Simd>(&self, frequency_hz: f32x16<S>) -> f32x16<S> {
        // Within these limits the eighth power of x is neither denormal nor infinite.
        let power = self.powers((frequency_hz * self.per_hz).max(1e-4).min(1e4));
        power.simd_gt(LEAST_POWER).select(power, f32x16::splat(power.simd, 0.0)).sqrt() * self.gain
    }

    /// The gain at one frequency, for display.
    pub fn gain(&self, frequency_hz: f32) -> f32 {
        dispatch!(Level::new(), simd => self.gains(f32x16::splat(simd, frequency_hz))[0])
    }

    #[inline(always)]
    fn powers<S: Simd>(&self, x: f32x16<S>) -> f32x16<S> {
        let (square, one) = (x * x, f32x16::splat(x.simd, 1.0));
        match self.shape {
            Shape::Flat => one,
            Shape::Pass { is_high, damping, second_damping } => {
                let square = if is_high { one / square } else { square };
                match second_damping {
                    Some(second) => low_pass(square, damping) * low_pass(square, second),
                    None => low_pass(square, damping),
                }
            }
            Shape::Band { damping } => band_pass(square, damping),
            Shape::Notch { damping } => low_pass(square, damping) * (one - square) * (one - square),
            // Both of these have a mean power of 1 from one peak to the next.
            Shape::Comb { feedback, offset } => {
                // A tooth is (1 - feedback) / pi of the cutoff wide, and the higher ones move faster.
                let feedback = (one - x * (PI * self.least_width)).min(feedback).max(0.0);
                let (_, cos) = sin_cos(wrap(x - offset));
                (one - feedback * feedback) / (one + feedback * (feedback - cos * 2.0))
            }
            Shape::Phaser { feedback, notches } => {
                // The phase of a chain of first-order all-passes, counted from the cutoff.
                let (_, cos) = sin_cos(wrap(atan((x - 1.0) / (x + 1.0)) * (2.0 / PI * notches)));
                (one - cos) * (1.0 - feedback) / cos.mul_add(2.0 * feedback, 1.0 + feedback * feedback)
            }
            Shape::Vowel { damping, formants } => {
                let mut sum = f32x16::splat(x.simd, 0.0);
                for (ratio, gain) in formants {
                    sum += band_pass(square * (ratio * ratio).recip(), damping) * (gain * gain);
                }
                sum
            }
            Shape::Drawn { curve, scale, depth } => {
                let octaves: [f32; _] = (log2(x) * scale).into();
                let gains_db = f32x16::load_array(x.simd, octaves.map(|octaves| curve.gain_db(octaves)));
                exp2(gains_db * (2.0 * DOUBLINGS_PER_DB * depth))
            }
        }
    }
}
