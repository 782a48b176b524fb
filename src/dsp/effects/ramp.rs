//! An effect's values, which move in a straight line through each hop.

use super::effect::EffectContext;
use crate::dsp::approach;

/// Where a slice of samples lies in its hop.
#[derive(Clone, Copy)]
pub struct Progress {
    pub offset: usize,
    pub hop_samples: usize,
}

impl Progress {
    /// The share of the hop that has passed at sample `index` of the slice.
    #[inline(always)]
    pub fn at(&self, index: usize) -> f32 {
        (self.offset + index) as i32 as f32 * (self.hop_samples as f32).recip()
    }
}

/// A smoothed value at the start and at the end of a hop.
#[derive(Clone, Copy, Default)]
pub struct Ramp {
    start: f32,
    pub end: f32,
}

impl Ramp {
    pub fn follow(&mut self, target: f32, context: EffectContext, starts: bool) {
        self.start = if starts { target } else { self.end };
        self.end = approach(self.start, target, context.smoothing);
    }

    /// The value, unless it moves in this hop.
    pub fn steady(&self) -> Option<f32> {
        (self.start == self.end).then_some(self.end)
    }

    #[inline(always)]
    pub fn at(&self, progress: f32) -> f32 {
        self.start + progress * (self.end - self.start)
    }
}
