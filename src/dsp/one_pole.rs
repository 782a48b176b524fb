//! A one-pole low pass that takes a block of samples at once.

use fearless_simd::{Simd, f32x16, prelude::*};

/// Samples in one vector.
pub const BLOCK: usize = 16;

/// Its coefficients. The caller keeps its state, which is the last sample that came out.
#[derive(Clone, Copy)]
pub struct OnePole {
    share: f32,
    /// What is left of a sample 1 to 16 samples later.
    decays: [f32; BLOCK],
}

impl OnePole {
    /// The output moves `share` of the way to the input in each sample.
    pub fn new(share: f32) -> Self {
        let decays = std::array::from_fn(|lane| (1.0 - f64::from(share)).powi(lane as i32 + 1) as f32);
        Self { share, decays }
    }

    /// Each step doubles the number of earlier samples that a lane has summed.
    #[inline(always)]
    pub fn run<S: Simd>(&self, state: &mut f32, input: f32x16<S>) -> f32x16<S> {
        let mut sum = input * self.share;
        sum = sum.shift_elements_right::<1>(0.0).mul_add(self.decays[0], sum);
        sum = sum.shift_elements_right::<2>(0.0).mul_add(self.decays[1], sum);
        sum = sum.shift_elements_right::<4>(0.0).mul_add(self.decays[3], sum);
        sum = sum.shift_elements_right::<8>(0.0).mul_add(self.decays[7], sum);
        sum = f32x16::load_array(input.simd, self.decays).mul_add(*state, sum);
        *state = sum[BLOCK - 1];
        sum
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_step_rises_as_one_less_the_powers_of_the_pole() {
        for level in [Level::new(), Level::baseline()] {
            let (filter, mut state) = (OnePole::new(0.05), 0.0);
            for block in 0..8 {
                let output: [f32; BLOCK] =
                    dispatch!(level, simd => filter.run(&mut state, f32x16::splat(simd, 1.0)).into());
                for (sample, output) in (block * BLOCK as i32 + 1..).zip(output) {
                    assert!((output - (1.0 - 0.95_f32.powi(sample))).abs() < 1e-6);
                }
            }
        }
    }
}
