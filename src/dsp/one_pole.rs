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
    /// What is left 1, 2, 4 and 8 samples later, in the lanes that have a sample so far before them.
    steps: [[f32; BLOCK]; 4],
}

impl OnePole {
    /// The output moves `share` of the way to the input in each sample.
    pub fn new(share: f32) -> Self {
        let decays: [f32; BLOCK] =
            std::array::from_fn(|lane| (1.0 - f64::from(share)).powi(lane as i32 + 1) as f32);
        let step = |distance: usize| {
            std::array::from_fn(|lane| if lane < distance { 0.0 } else { decays[distance - 1] })
        };
        Self { share, decays, steps: [1, 2, 4, 8].map(step) }
    }

    /// Filters several signals side by side, since each step must wait for the last. A step doubles the number of
    /// earlier samples that a lane has summed.
    #[inline(always)]
    pub fn run<S: Simd, const N: usize>(
        &self,
        states: &mut [f32; N],
        mut signals: [f32x16<S>; N],
    ) -> [f32x16<S>; N] {
        for signal in &mut signals {
            *signal *= self.share;
        }
        self.add_earlier::<S, 1>(&mut signals);
        self.add_earlier::<S, 2>(&mut signals);
        self.add_earlier::<S, 4>(&mut signals);
        self.add_earlier::<S, 8>(&mut signals);
        for (signal, state) in signals.iter_mut().zip(states) {
            *signal = f32x16::load_array(signal.simd, self.decays).mul_add(*state, *signal);
            *state = signal[BLOCK - 1];
        }
        signals
    }

    #[inline(always)]
    fn add_earlier<S: Simd, const DISTANCE: usize>(&self, signals: &mut [f32x16<S>]) {
        for signal in signals {
            let decays = f32x16::load_array(signal.simd, self.steps[DISTANCE.ilog2() as usize]);
            *signal = signal.rotate_elements_right::<DISTANCE>().mul_add(decays, *signal);
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_step_rises_as_one_less_the_powers_of_the_pole() {
        for level in [Level::new(), Level::baseline()] {
            let (filter, mut state) = (OnePole::new(0.05), [0.0]);
            for block in 0..8 {
                let output: [f32; BLOCK] =
                    dispatch!(level, simd => filter.run(&mut state, [f32x16::splat(simd, 1.0)])[0].into());
                for (sample, output) in (block * BLOCK as i32 + 1..).zip(output) {
                    assert!((output - (1.0 - 0.95_f32.powi(sample))).abs() < 1e-6);
                }
            }
        }
    }
}
