//! Which of a set of partials are worth sounding.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::partials::{Partials, Row, VECTORS};
use crate::lanes::{ROW_LANES, saturate};

/// A partial is left out if its left and right together are this far below the loudest of its set: 100 dB.
const INAUDIBLE: f32 = 1e-5;

pub struct Audible {
    /// For each vector, a bit for each partial that is heard.
    pub bits: [u16; VECTORS],
    /// How many are heard, and how many vectors reach to the last of them.
    pub count: usize,
    pub reach: usize,
    /// Left and right as the budget has faded them, if `is_faded`.
    faded: [Row; 2],
    is_faded: bool,
}

impl Default for Audible {
    fn default() -> Self {
        Self { bits: [0; _], count: 0, reach: 0, faded: [const { Row::filled(0.0) }; 2], is_faded: false }
    }
}

impl Audible {
    /// Looks at the first `vectors` of `partials`, at this gain of `power` and over the budget's `floor`.
    #[inline(always)]
    pub fn select<S: Simd>(&mut self, simd: S, partials: &Partials, vectors: usize, power: f32, floor: f32) {
        let least = if power == 0.0 { f32::INFINITY } else { INAUDIBLE * partials.peak };
        let (mut count, mut reach) = (0, 0);
        for index in 0..vectors.min(VECTORS) {
            let mut left = f32x16::load_array(simd, partials.left.vectors()[index]);
            let mut right = f32x16::load_array(simd, partials.right.vectors()[index]);
            if floor > 0.0 {
                // The floor rises with the partial's number, or a flat spectrum would go all at once.
                let numbers = f32x16::from_fn(simd, |lane| lane as f32 + 1.0) + (index * ROW_LANES) as f32;
                let kept = saturate(left.mul_add(left, right * right) * power / (numbers * floor) - 1.0);
                (left, right) = (left * kept, right * kept);
                self.faded[0].vectors_mut()[index] = left.into();
                self.faded[1].vectors_mut()[index] = right.into();
            }
            let bits = (left.abs() + right.abs()).simd_gt(least).to_bitmask() as u16;
            self.bits[index] = bits;
            count += bits.count_ones() as usize;
            reach = if bits == 0 { reach } else { index + 1 };
        }
        (self.count, self.reach, self.is_faded) = (count, reach, floor > 0.0);
    }

    /// The left and right levels of the `partials` that it last looked at.
    #[inline(always)]
    pub fn levels<'a>(&'a self, partials: &'a Partials) -> [&'a Row; 2] {
        if self.is_faded { self.faded.each_ref() } else { [&partials.left, &partials.right] }
    }
}
