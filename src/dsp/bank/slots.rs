//! Sinusoids gathered by the bin that they lie in, and how they become a spectrum.

use std::f32::consts::PI;

use fearless_simd::{Simd, f32x4, f32x8, f32x16, prelude::*};

use super::frame::TRANSFORM_HOPS;
use super::kernel::{self, TAPS, TERMS};

/// A complex level in each of two channels: the first's real and imaginary parts, and then the second's.
pub type Parts = [f32; 4];

/// All the sinusoids that lie in one bin, as the sums of their levels times each power of their offsets.
/// A vector holds two powers: 0 and 1, then 2 and 3, then 4 and 5.
///
/// Every tap is a polynomial in the offset, so these sums give the taps of all of them at once.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Slot([[f32; 8]; TERMS / 2]);

impl Slot {
    /// Adds a sinusoid that lies `offset` bins from the middle of this one.
    ///
    /// One whose frequency slopes has the phase term exp(i pi s t^2), which is nearly 1 + i pi s t^2. A factor t^2
    /// in time is a second derivative in frequency, so each power of the offset gains its own second derivative,
    /// times i and `chirp`: see [`CHIRP_PER_BIN`].
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, levels: f32x4<S>, offset: f32, chirp: Option<f32>) {
        let simd = levels.simd;
        let offset = f32x8::splat(simd, offset);
        let square = offset * offset;
        let first = f32x8::block_splat(levels) * f32x4::splat(simd, 1.0).combine(offset.split().1);
        let mut second = first * square;
        let mut third = second * square;
        if let Some(chirp) = chirp {
            let swapped = f32x8::from_fn(simd, |lane| first[lane ^ 1]) * chirp;
            // k (k - 1) for the powers 2 and 3, and what those of 4 and 5 have more. The signs complete the factor i.
            second = swapped
                .mul_add(f32x8::load_array(simd, [-2.0, 2.0, -2.0, 2.0, -6.0, 6.0, -6.0, 6.0]), second);
            third = swapped.mul_add(
                f32x8::load_array(simd, [-10.0, 10.0, -10.0, 10.0, -14.0, 14.0, -14.0, 14.0]),
                second,
            ) * square;
        }
        for (sums, terms) in self.0.iter_mut().zip([first, second, third]) {
            *sums = (f32x8::load_array(simd, *sums) + terms).into();
        }
    }
}

/// What [`Slot::add`] takes for a frequency that rises by one bin in a hop.
pub const CHIRP_PER_BIN: f32 = -(TRANSFORM_HOPS as f32) / (4.0 * PI);

pub struct Slots {
    slots: Vec<Slot>,
    /// All from here on are empty.
    used: usize,
    /// For each power, its share of the first half of the taps, once for each part.
    polynomials: [[f32; 16]; TERMS],
}

impl Slots {
    pub fn new(count: usize) -> Self {
        let polynomials = kernel::polynomials().map(|taps| std::array::from_fn(|lane| taps[lane / 4]));
        Self { slots: vec![Slot::default(); count], used: 0, polynomials }
    }

    /// The slots up to and including `highest`, to add to.
    #[inline(always)]
    pub fn up_to(&mut self, highest: usize) -> &mut [Slot] {
        let count = highest.saturating_add(1).min(self.slots.len());
        self.used = self.used.max(count);
        &mut self.slots[..count]
    }

    /// Empties them into `bins`, of which slot i reaches i to i + 7. Returns how many bins that may have changed.
    #[inline(always)]
    pub fn empty_into<S: Simd>(&mut self, simd: S, bins: &mut [Parts]) -> usize {
        const HALF: usize = TAPS / 2;
        let used = std::mem::take(&mut self.used);
        if used == 0 {
            return 0;
        }
        let zero = f32x16::splat(simd, 0.0);
        let mut shares = [zero; TERMS];
        for (share, &coefficients) in shares.iter_mut().zip(&self.polynomials) {
            *share = f32x16::load_array(simd, coefficients);
        }
        // The second half of one slot's taps falls on the first half of those of the fourth slot after it.
        for first in 0..HALF.min(used) {
            let mut groups = bins[first..].as_flattened_mut().as_chunks_mut::<16>().0.iter_mut();
            let mut carried = zero;
            for (slot, sums) in self.slots[first..used].iter_mut().step_by(HALF).zip(&mut groups) {
                let [mut even, mut odd] = [zero; 2];
                for (pair, shares) in std::mem::take(slot).0.iter().zip(shares.as_chunks::<2>().0) {
                    even = f32x16::block_splat(f32x4::from_slice(simd, &pair[..4])).mul_add(shares[0], even);
                    odd = f32x16::block_splat(f32x4::from_slice(simd, &pair[4..])).mul_add(shares[1], odd);
                }
                *sums = (f32x16::load_array(simd, *sums) + carried + (even + odd)).into();
                // The kernel is symmetric, so the second half mirrors the first with the odd powers negated.
                let (low, high) = (even - odd).split();
                let ((a, b), (c, d)) = (low.split(), high.split());
                carried = d.combine(c).combine(b.combine(a));
            }
            if let Some(sums) = groups.next() {
                *sums = (f32x16::load_array(simd, *sums) + carried).into();
            }
        }
        used + TAPS - 1
    }
}
