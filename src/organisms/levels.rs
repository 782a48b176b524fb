//! The level that an organism gives each partial, on its way from one generation's to the next.

use fearless_simd::{Level, dispatch};

use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::Row;
use crate::modulation::{Glide, blend};

pub struct GlidingLevels {
    pub now: Row,
    /// Those of the present generation.
    pub target: Row,
    pub glide: Glide,
    simd: Level,
}

impl Default for GlidingLevels {
    fn default() -> Self {
        Self { now: Row::filled(1.0), target: Row::filled(1.0), glide: Glide::ARRIVED, simd: Level::new() }
    }
}

impl GlidingLevels {
    pub fn jump_to_target(&mut self) {
        self.now.0 = self.target.0;
        self.glide = Glide::ARRIVED;
    }

    /// Runs the glide on. Only the first `count` levels move before it arrives, since no more are heard.
    pub fn advance(&mut self, elapsed_s: f32, glide_s: f32, generation_s: f32, count: usize) {
        let share = self.glide.advance(elapsed_s, glide_s, generation_s);
        if self.glide.has_arrived() {
            self.jump_to_target();
            return;
        }
        let levels = &mut self.now.0[..count.min(MAX_PARTIALS)];
        dispatch!(self.simd, _ => {
            for (level, &target) in levels.iter_mut().zip(&self.target.0) {
                *level = blend(*level, target, share);
            }
        });
    }
}
