//! The curve of a drawn filter.

use std::ops::RangeInclusive;

use crate::dsp::{approach, interpolate};
use crate::params::Knob;

pub type FilterCurves = [FilterCurve; Knob::FILTERS];

/// A gain in decibels for each semitone, with the cutoff in the middle. The default is flat.
#[derive(Clone, Copy, PartialEq)]
pub struct FilterCurve([f32; Self::POINTS]);

impl Default for FilterCurve {
    fn default() -> Self {
        Self([0.0; Self::POINTS])
    }
}

impl FilterCurve {
    /// How far it reaches to either side of the cutoff.
    pub const OCTAVES: f32 = 5.0;
    pub const POINTS: usize = 121;
    pub const GAINS_DB: RangeInclusive<f32> = -60.0..=12.0;

    /// From any number of gains, which lie evenly from end to end.
    pub fn through(gains_db: &[f32]) -> Self {
        let stride = gains_db.len().saturating_sub(1) as f32 / (Self::POINTS - 1) as f32;
        Self(std::array::from_fn(|point| interpolate(gains_db, point as f32 * stride)))
    }

    /// The gain so many `octaves` above the cutoff. Beyond either end it stays level.
    #[inline(always)]
    pub fn gain_db(&self, octaves: f32) -> f32 {
        interpolate(&self.0, 12.0 * (octaves + Self::OCTAVES).max(0.0))
    }
}

/// A layer's curves, which fade from one drawing to the next.
#[derive(Default)]
pub struct FadingCurves {
    pub now: FilterCurves,
    target: FilterCurves,
    is_fading: bool,
}

impl FadingCurves {
    pub fn set_target(&mut self, drawings: &[Vec<f32>; Knob::FILTERS]) {
        self.target = drawings.each_ref().map(|gains_db| FilterCurve::through(gains_db));
        self.is_fading = true;
    }

    /// Moves `share` of the remaining way to the target.
    pub fn fade(&mut self, share: f32) {
        if self.is_fading {
            for (now, target) in self.now.iter_mut().zip(&self.target) {
                now.0.iter_mut().zip(target.0).for_each(|(now, target)| *now = approach(*now, target, share));
            }
            self.is_fading = self.now != self.target;
        }
    }
}
