//! A delay line of a fixed length, read and written a block at a time.

use fearless_simd::{Simd, f32x16, prelude::*};

use crate::dsp::one_pole::BLOCK;

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "there is no stable safe form")]
#[inline(always)]
fn prefetch(sample: *const f32) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has the instruction. It is only a hint, and does not fault at any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(sample.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_: *const f32) {}

pub struct Delay {
    /// A ring of `length`, and room for the part of a block that reaches past its end.
    samples: Vec<f32>,
    length: usize,
    /// With 32 bits, the compiler can see that a block past it does not overflow.
    cursor: u32,
}

impl Delay {
    /// Prime lengths share no echoes. None is shorter than a block, which matters only below 15 kHz.
    pub fn new(at_least: f32) -> Self {
        let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
        let length = ((at_least as usize).max(BLOCK)..).find(is_prime).unwrap_or(BLOCK);
        Self { samples: vec![0.0; length + BLOCK], length, cursor: 0 }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    /// Asks the processor to fetch the next `samples` into its cache. With many instances, the lines do not stay there.
    #[inline]
    pub fn prefetch(&self, samples: usize) {
        // The first block has been read already.
        let ahead = self.samples.as_ptr().wrapping_add(self.cursor as usize + BLOCK);
        (0..=samples / BLOCK).for_each(|block| prefetch(ahead.wrapping_add(block * BLOCK)));
    }

    #[inline(always)]
    pub fn oldest<S: Simd>(&self, simd: S) -> f32x16<S> {
        let cursor = self.cursor as usize;
        f32x16::from_slice(simd, &self.samples[cursor..cursor + BLOCK])
    }

    /// Takes `block` in place of the oldest.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, block: f32x16<S>) {
        let cursor = self.cursor as usize;
        block.store_slice(&mut self.samples[cursor..cursor + BLOCK]);
        let mut cursor = cursor + BLOCK;
        if cursor + BLOCK > self.length {
            // What was written past the ring's end moves to its start, and what the next block reads of that is copied back.
            let (start, end) = (0..BLOCK, self.length..self.length + BLOCK);
            let (simd, first) = (block.simd, f32x16::from_slice(block.simd, &self.samples[start.clone()]));
            if cursor >= self.length {
                cursor -= self.length;
                let is_new = f32x16::from_fn(simd, |lane| lane as f32).simd_lt(cursor as i32 as f32);
                is_new
                    .select(f32x16::from_slice(simd, &self.samples[end.clone()]), first)
                    .store_slice(&mut self.samples[start.clone()]);
            }
            f32x16::from_slice(simd, &self.samples[start]).store_slice(&mut self.samples[end]);
        }
        self.cursor = cursor as u32;
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn every_sample_comes_out_one_length_later() {
        for at_least in 0..80 {
            let mut delay = Delay::new(at_least as f32);
            dispatch!(Level::new(), simd => for start in (0..2000).step_by(BLOCK) {
                let expected = std::array::from_fn(|lane| (start + lane).saturating_sub(delay.length()) as f32);
                assert_eq!(delay.oldest(simd).to_array(), expected);
                delay.push(f32x16::from_fn(simd, |lane| (start + lane) as f32));
            });
        }
    }
}
