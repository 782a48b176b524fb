//! Changes the rate of a whole sample, by cutting or padding its spectrum.

use realfft::RealFftPlanner;

use super::RATE_HZ;

/// A sample at twice the analysis's rate.
pub fn doubled(samples: &[f32]) -> Vec<f32> {
    resample(samples.to_vec(), [RATE_HZ as usize, 2 * RATE_HZ as usize])
}

/// From the first of the `rates` to the second, in Hz.
pub fn resample(mut samples: Vec<f32>, rates: [usize; 2]) -> Vec<f32> {
    if rates[0] == rates[1] {
        return samples;
    }
    let kept = (samples.len() as f64 * rates[1] as f64 / rates[0] as f64).ceil() as usize;
    // Whole seconds are a whole number of samples at both rates. The silence keeps the ends apart.
    let seconds = (samples.len() + rates[0] / 10).div_ceil(rates[0]);
    let mut planner = RealFftPlanner::<f32>::new();
    let (forward, inverse) =
        (planner.plan_fft_forward(seconds * rates[0]), planner.plan_fft_inverse(seconds * rates[1]));
    samples.resize(forward.len(), 0.0);
    let (mut spectrum, mut output) = (forward.make_output_vec(), inverse.make_output_vec());
    // Both fail only on buffers of other lengths, or on a spectrum that no real signal has.
    let _ = forward.process(&mut samples, &mut spectrum);
    spectrum.truncate(forward.len().min(inverse.len()) / 2);
    spectrum.resize(inverse.complex_len(), Default::default());
    let _ = inverse.process(&mut spectrum, &mut output);
    output[..kept].iter().map(|sample| sample / forward.len() as f32).collect()
}
