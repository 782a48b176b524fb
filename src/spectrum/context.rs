//! What the sources and stages of a spectrum know of their voice.

use super::health::Health;
use super::strike::Strike;
use super::timbre::Timbre;
use crate::dsp::filter::{FilterCurves, FilterSettings};
use crate::dsp::key_to_hz;
use crate::params::{Knob, Knobs};

#[derive(Clone, Copy)]
pub struct SpectrumContext<'a> {
    /// The layer's values after modulation and smoothing.
    pub values: &'a Knobs,
    /// The note's pitch as an equal-tempered key, before the layer's pitch controls.
    pub key: f32,
    pub fundamental_hz: f32,
    /// The share of itself by which that rises in a second.
    pub pitch_slope: f32,
    /// The frequency at which a partial must have faded out.
    pub ceiling_hz: f32,
    /// The levels of the low odd, low even, high odd and high even envelopes.
    pub envelopes: [f32; Knob::ENVELOPES],
    pub filter_curves: &'a FilterCurves,
    pub health: &'a Health,
    /// The length of the frame.
    pub elapsed_s: f32,
    /// Picks all that wanders at random in this note.
    pub wander_seed: u32,
    /// Whether a single voice takes a new note in this frame.
    pub is_struck_again: bool,
    /// `None` while Strike is at 0, and for an organism that has no births.
    pub strike: Option<Strike<'a>>,
    /// What each agent or cell plays, unless that is the organism's own tone.
    pub timbre: Option<&'a Timbre>,
}

impl<'a> SpectrumContext<'a> {
    pub fn filter(&self, index: usize) -> FilterSettings<'a> {
        FilterSettings::new(self.values, index, self.fundamental_hz, &self.filter_curves[index])
    }

    /// Whether all four envelopes are at the same level.
    #[inline(always)]
    pub fn has_one_envelope(&self) -> bool {
        self.envelopes == [self.envelopes[0]; Knob::ENVELOPES]
    }

    /// Whether any of the first partials is off, or has a level or a phase of its own.
    #[inline(always)]
    pub fn has_partial_controls(&self) -> bool {
        let controls = &self.values.0[Knob::Partial1On as usize..=Knob::Partial8Phase as usize];
        controls
            .iter()
            .zip([[1.0, 1.0, 0.0]; Knob::CONTROLLED_PARTIALS].as_flattened())
            .fold(false, |so_far, (own, plain)| so_far | (own != plain))
    }

    /// The gain that its own switch and level give partial `index`, counted from 0. Only the first few have them.
    #[inline(always)]
    pub fn partial_gain(&self, index: usize) -> f32 {
        if index >= Knob::CONTROLLED_PARTIALS {
            return 1.0;
        }
        let [on, level, _] = Knob::partial(index);
        self.values[on] * self.values[level]
    }
}

/// The layer's fundamental, `semitones` from `key`.
pub fn fundamental_hz(values: &Knobs, key: f32, semitones: f32) -> f32 {
    let semitones = semitones + 0.01 * values[Knob::Fine];
    let fixed_hz = || values[Knob::Frequency] * (semitones / 12.0).exp2();
    match values[Knob::Keytrack] {
        1.0 => key_to_hz(key + semitones),
        0.0 => fixed_hz(),
        // The switch is being smoothed, so the pitch glides from one to the other.
        share => fixed_hz() * (key_to_hz(key + semitones) / fixed_hz()).powf(share),
    }
}
