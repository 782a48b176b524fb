//! Brings a signal down from twice the rate, and takes out its DC.

use std::f32::consts::TAU;

use fearless_simd::{Level, Simd, dispatch, f32x4, prelude::*};

/// An elliptic half-band filter as two chains of all-passes, which take the even and the odd
/// coefficients. It passes 20 kHz of 88.2, and is 78 dB down from 24.1 kHz.
const COEFFICIENTS: [[f32; 2]; 3] =
    [[0.062_889_29, 0.224_015_2], [0.424_695_82, 0.616_864_44], [0.782_113_5, 0.927_573_4]];
const DC_CORNER_HZ: f32 = 6.0;

#[derive(Clone, Copy, Default)]
pub struct Decimator {
    /// The last pair that went into each all-pass, and the last that came out. Each is the first half of a vector.
    pairs: [[f32; 4]; 4],
    /// Two stages, since FM just off a whole ratio leaves a slow swell and not only an offset.
    dc: [f32; 2],
}

impl Decimator {
    /// Fills `output`, which is at `rate_hz`, from an `input` of as many samples or of twice as many.
    pub fn run(&mut self, input: &[f32], rate_hz: f32, output: &mut [f32]) {
        if input.len() > output.len() {
            dispatch!(Level::new(), simd => self.halve(simd, input, output));
        } else {
            output.iter_mut().zip(input).for_each(|(output, &sample)| *output = sample);
        }
        self.block_dc(TAU * DC_CORNER_HZ / rate_hz, output);
        for state in
            self.pairs.as_flattened_mut().iter_mut().chain(&mut self.dc).filter(|state| state.abs() < 1e-12)
        {
            *state = 0.0;
        }
    }

    fn block_dc(&mut self, share: f32, samples: &mut [f32]) {
        let [mut first, mut second] = self.dc;
        for sample in samples {
            *sample -= first;
            first += share * *sample;
            *sample -= second;
            second += share * *sample;
        }
        self.dc = [first, second];
    }

    #[inline(always)]
    fn halve<S: Simd>(&mut self, simd: S, input: &[f32], output: &mut [f32]) {
        let mut pairs = [f32x4::splat(simd, 0.0); 4];
        pairs.iter_mut().zip(self.pairs).for_each(|(vector, pair)| *vector = f32x4::load_array(simd, pair));
        for (output, &[first, second]) in output.iter_mut().zip(input.as_chunks().0) {
            let mut pair = f32x4::load_array(simd, [second, first, 0.0, 0.0]);
            for (stage, [even, odd]) in COEFFICIENTS.into_iter().enumerate() {
                let last_in = std::mem::replace(&mut pairs[stage], pair);
                pair = (pair - pairs[stage + 1])
                    .mul_add(f32x4::load_array(simd, [even, odd, 0.0, 0.0]), last_in);
            }
            pairs[3] = pair;
            *output = 0.5 * (pair[0] + pair[1]);
        }
        self.pairs = pairs.map(f32x4::to_array);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_passes_what_is_heard_and_stops_dc_and_what_would_fold_onto_it() {
        let gain = |frequency_hz: f64| {
            let wave = |sample: i32| {
                (std::f64::consts::TAU * frequency_hz * f64::from(sample) / 88_200.0).cos() as f32
            };
            let mut output = vec![0.0; 44_100];
            Decimator::default().run(&(0..88_200).map(wave).collect::<Vec<_>>(), 44_100.0, &mut output);
            output[22_050..].iter().map(|sample| sample * sample / 11_025.0).sum::<f32>().sqrt()
        };
        assert!([100.0, 1000.0, 19_900.0].iter().all(|&heard| (gain(heard) - 1.0).abs() < 0.005));
        assert!([0.0, 24_200.0, 30_000.0, 43_000.0].iter().all(|&stopped| gain(stopped) < 1.5e-4));
    }
}
