//! Brings a signal down from twice the rate, and takes out its DC.

use std::f32::consts::TAU;

/// An elliptic half-band filter as two chains of all-passes, which take the even and the odd
/// coefficients. It passes 20 kHz of 88.2, and is 78 dB down from 24.1 kHz.
const COEFFICIENTS: [[f32; 2]; 3] =
    [[0.062_889_29, 0.224_015_2], [0.424_695_82, 0.616_864_44], [0.782_113_5, 0.927_573_4]];
const DC_CORNER_HZ: f32 = 6.0;

#[derive(Clone, Copy, Default)]
pub struct Decimator {
    /// The last pair that went into each all-pass, and the last that came out.
    pairs: [[f32; 2]; 4],
    /// Two stages, since FM just off a whole ratio leaves a slow swell and not only an offset.
    dc: [f32; 2],
}

impl Decimator {
    /// Fills `output`, which is at `rate_hz`, from an `input` of as many samples or of twice as many.
    pub fn run(&mut self, input: &[f32], rate_hz: f32, output: &mut [f32]) {
        // A copy can stay in registers.
        let (share, mut own) = (TAU * DC_CORNER_HZ / rate_hz, *self);
        if input.len() > output.len() {
            for (output, &[first, second]) in output.iter_mut().zip(input.as_chunks().0) {
                let sample = own.halve([second, first]);
                *output = own.block_dc(sample, share);
            }
        } else {
            output.iter_mut().zip(input).for_each(|(output, &sample)| *output = own.block_dc(sample, share));
        }
        *self = own;
        for state in
            self.pairs.as_flattened_mut().iter_mut().chain(&mut self.dc).filter(|state| state.abs() < 1e-12)
        {
            *state = 0.0;
        }
    }

    #[inline(always)]
    fn block_dc(&mut self, mut sample: f32, share: f32) -> f32 {
        for dc in &mut self.dc {
            sample -= *dc;
            *dc += share * sample;
        }
        sample
    }

    #[inline(always)]
    fn halve(&mut self, mut pair: [f32; 2]) -> f32 {
        for (stage, coefficients) in COEFFICIENTS.iter().enumerate() {
            let (last_in, last_out) =
                (std::mem::replace(&mut self.pairs[stage], pair), self.pairs[stage + 1]);
            pair = [0, 1].map(|path| (pair[path] - last_out[path]) * coefficients[path] + last_in[path]);
        }
        self.pairs[3] = pair;
        0.5 * (pair[0] + pair[1])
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
