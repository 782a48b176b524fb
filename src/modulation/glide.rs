//! The transition from one generation's value to the next.

use crate::dsp::smoothstep;

/// Progress through one transition. The default is at its start.
#[derive(Clone, Copy, Default)]
pub struct Glide {
    /// Share of the glide time that has passed.
    elapsed: f32,
    /// Share of the distance that has been covered.
    covered: f32,
}

impl Glide {
    pub const ARRIVED: Self = Self { elapsed: 1.0, covered: 1.0 };

    pub fn has_arrived(&self) -> bool {
        self.covered >= 1.0
    }

    /// Runs on, and returns the share of the remaining distance to cover now.
    ///
    /// A glide that fits in a generation eases in and out. A longer one is restarted by every generation,
    /// and would hardly move if it eased, so it is linear.
    pub fn advance(&mut self, elapsed_s: f32, glide_s: f32, generation_s: f32) -> f32 {
        self.elapsed = if elapsed_s >= glide_s { 1.0 } else { (self.elapsed + elapsed_s / glide_s).min(1.0) };
        let x = self.elapsed;
        let curve = if glide_s <= generation_s { smoothstep(x) } else { x };
        let covered = curve.max(self.covered);
        let share = if covered >= 1.0 { 1.0 } else { (covered - self.covered) / (1.0 - self.covered) };
        self.covered = covered;
        share
    }
}

/// `share` of the way between two values from 0 to 1.
///
/// Adding and subtracting 1 rounds tiny values to 0, which would turn denormal under a long glide.
#[inline(always)]
pub fn blend(from: f32, to: f32, share: f32) -> f32 {
    (from + share * (to - from) + 1.0) - 1.0
}
