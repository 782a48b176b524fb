//! What a filter's knobs mean. The gains for partials and the audio filters are both made from this.

use std::f32::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::curve::FilterCurve;
use crate::params::choices::FilterType;
use crate::params::{Knob, Knobs};

/// The time in which one type gives way to another.
pub const TYPE_FADE_S: f32 = 0.012;
const MIDDLE_C_HZ: f32 = 261.625_58;
const HIGHEST_Q: f32 = 20.0;
/// The dampings of the two sections of a fourth-order Butterworth filter.
const BUTTERWORTH_DAMPINGS: [f32; 2] = [1.847_759, 0.765_366_85];
/// The first three formants of a man's A, E, I, O and U, in kHz.
const FORMANTS: [[f32; 3]; 5] =
    [[0.73, 1.09, 2.44], [0.53, 1.84, 2.48], [0.27, 2.29, 3.01], [0.57, 0.84, 2.41], [0.3, 0.87, 2.24]];
/// The gain of each formant if it lies at 1 kHz. They leave a low saw at about its own loudness.
const FORMANT_GAINS: [f32; 3] = [4.0, 3.0, 2.0];

/// Whether either filter is on.
pub fn has_filter(values: &Knobs) -> bool {
    (0..Knob::FILTERS).any(|index| FilterType::Off != values[Knob::filter(index)[0]].into())
}

#[derive(Clone, Copy)]
pub struct FilterSettings<'a> {
    pub kind: FilterType,
    /// After key tracking.
    pub cutoff_hz: f32,
    pub resonance: f32,
    pub shape: f32,
    pub curve: &'a FilterCurve,
}

impl<'a> FilterSettings<'a> {
    /// Those of filter `index` on a note of `fundamental_hz`.
    pub fn new(values: &Knobs, index: usize, fundamental_hz: f32, curve: &'a FilterCurve) -> Self {
        let [kind, cutoff_hz, resonance, keytrack, shape] = Knob::filter(index).map(|knob| values[knob]);
        let tracking = if keytrack == 0.0 { 1.0 } else { (fundamental_hz / MIDDLE_C_HZ).powf(keytrack) };
        Self { kind: kind.into(), cutoff_hz: (cutoff_hz * tracking).clamp(5.0, 1e5), resonance, shape, curve }
    }

    /// How many times its Q is that of a filter with no resonance.
    pub(super) fn emphasis(&self) -> f32 {
        (HIGHEST_Q / FRAC_1_SQRT_2).powf(self.resonance)
    }

    /// 1 / Q of a second-order filter.
    pub(super) fn damping(&self) -> f32 {
        SQRT_2 / self.emphasis()
    }

    /// Those of a fourth-order one, which has the same gain at its cutoff.
    pub(super) fn dampings(&self) -> [f32; 2] {
        let share = self.emphasis().sqrt();
        BUTTERWORTH_DAMPINGS.map(|damping| damping / share)
    }

    /// Resonance lowers the whole of a low or high pass by up to 7 dB, to leave room for its peak.
    pub(super) fn pass_gain(&self) -> f32 {
        self.emphasis().powf(-0.25)
    }

    /// A band pass rises as it narrows, so that noise through it keeps its loudness.
    pub(super) fn band_gain(&self) -> f32 {
        self.emphasis().sqrt()
    }

    pub(super) fn comb_feedback(&self) -> f32 {
        0.5 + 0.45 * self.resonance
    }

    pub(super) fn phaser_feedback(&self) -> f32 {
        0.9 * self.resonance
    }

    /// From 3 to 7.
    pub(super) fn phaser_notches(&self) -> f32 {
        3.0 + 4.0 * self.shape
    }

    pub(super) fn formant_damping(&self) -> f32 {
        (6.0 * 3.0_f32.powf(self.resonance)).recip()
    }

    /// Each formant's frequency over the cutoff, and its gain.
    pub(super) fn formants(&self) -> [(f32, f32); 3] {
        let place = self.shape * (FORMANTS.len() - 1) as f32;
        let vowel = (place as usize).min(FORMANTS.len() - 2);
        let makeup = 3.0_f32.powf(0.5 * self.resonance);
        std::array::from_fn(|index| {
            let (from, to) = (FORMANTS[vowel][index], FORMANTS[vowel + 1][index]);
            let ratio = from * (to / from).powf(place - vowel as f32);
            (ratio, FORMANT_GAINS[index] * ratio.sqrt() * makeup)
        })
    }

    /// How many octaves of a drawing fit in one of the sound.
    pub fn drawing_scale(&self) -> f32 {
        1.0 + 3.0 * self.shape
    }

    /// Resonance multiplies a drawing's decibels by this.
    pub fn drawing_depth(&self) -> f32 {
        1.0 + self.resonance
    }
}
