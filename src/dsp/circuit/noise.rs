//! The noise block: white noise that follows the envelope or dies away, through a filter of its own.

use fearless_simd::{Simd, f32x8, prelude::*, u32x8};

use super::Block;
use super::block_run::{BOUND, BlockRun, Signal, largest};
use crate::lanes::{LANES, hash};

/// At level 1, so many harmonics' width of it has the power of a full sine, at any key and any rate.
const HARMONICS: f32 = 100.0;
const TOP_HZ: f32 = 20_000.0;

impl<S: Simd> BlockRun<'_, S> {
    /// `age_s` is the time from the note's start to the stretch's. `key` picks the noise.
    #[inline(always)]
    pub fn noise(&mut self, block: &Block, row: usize, age_s: f32, key: u32) -> [Signal; 2] {
        let ([cutoff, resonance, level, mode, follow, decay_s, _], drive) = (block.constants, self.drive);
        let level_at = |end: usize| {
            let fall = 0.001_f32.powf((age_s + end as f32 * drive.seconds) / decay_s);
            level * drive.envelope[end].powf(follow) * if fall < 1e-9 { 0.0 } else { fall }
        };
        let levels = [if self.has_begun { self.block_state.ends[0] } else { level_at(0) }, level_at(1)];
        self.block_state.ends[0] = levels[1];
        let rate_hz = self.samples.max(1) as f32 / drive.seconds.max(1e-9);
        // Uniform noise from -1 to 1 has a power of 1/3, spread up to half the rate.
        let scale = (0.75 * rate_hz / (HARMONICS * drive.fundamental_hz.max(1.0))).sqrt();
        let cutoff_hz = (drive.fundamental_hz * cutoff).min(TOP_HZ);

        let mut counts = u32x8::from_fn(self.simd, |lane| lane as u32) + self.block_state.phase;
        self.block_state.phase = self.block_state.phase.wrapping_add(self.samples as u32);
        let mut level = self.ramp(levels.map(|level| level * scale));
        for output in self.output.iter_mut() {
            *output = (hash::<S, f32x8<S>>(counts ^ key) * level.next()).max(-BOUND).min(BOUND).into();
            counts += LANES as u32;
        }
        let output = &mut self.output.as_flattened_mut()[..self.samples];
        self.block_state.filter.run(cutoff_hz / rate_hz, resonance, mode, output);
        let peak = BOUND.min(2.0 * largest(levels) * (cutoff * resonance.max(1.0) / HARMONICS).sqrt());
        [self.inputs[0], Signal { control: [0.0; 2], row, peak, top_hz: TOP_HZ }]
    }
}
