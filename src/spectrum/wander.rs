//! A smooth random motion for every partial, with no state but one clock.
//!
//! Each partial eases from one random value to the next. The values are hashes of the partial and of their number.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};

use crate::lanes::{ROW_LANES, hash};

/// The clock counts values in fixed point, so that any whole multiple of it wraps without a jump.
const FRACTION_BITS: u32 = 16;
const ONE: u32 = 1 << FRACTION_BITS;
/// 2^32 over the golden ratio. Its multiples lie far apart.
const GOLDEN: u32 = 0x9e37_79b9;

#[derive(Clone, Default)]
pub struct Wander {
    time: u32,
}

impl Wander {
    /// Runs on by so many random `values` of the slowest partial.
    pub fn advance(&mut self, values: f32) {
        self.time = self.time.wrapping_add((values * ONE as f32) as u32);
    }

    /// From -1 to 1, for the partials of one `vector`. Each runs a whole number of times as fast as the clock.
    #[inline(always)]
    pub fn at<S: Simd>(&self, seed: u32, vector: usize, speeds: u32x16<S>) -> f32x16<S> {
        let indices = u32x16::from_fn(speeds.simd, |lane| lane as u32) + (vector * ROW_LANES) as u32;
        let keys = indices * GOLDEN + seed;
        let time = speeds * self.time + keys;
        let from: f32x16<S> = hash(keys ^ time >> FRACTION_BITS);
        let to: f32x16<S> = hash(keys ^ (time + ONE) >> FRACTION_BITS);
        let share = (time & (ONE - 1)).bitcast::<i32x16<S>>().to_float::<f32x16<S>>() * (ONE as f32).recip();
        from + (to - from) * share * share * (-share * 2.0 + 3.0)
    }
}
