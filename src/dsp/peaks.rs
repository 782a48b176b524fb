//! Short-time spectra, and the sinusoids in them. Its types allocate, so they are not for the audio thread.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

/// A windowed transform of one length.
pub struct Transform {
    window: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Transform {
    pub fn hann(length: usize) -> Self {
        Self::new(length, |angle| 1.0 - angle.cos())
    }

    /// `window` is scaled so that a sine's peak is its level.
    fn new(length: usize, window: fn(f32) -> f32) -> Self {
        let mut window: Vec<f32> =
            (0..length).map(|index| window(TAU * index as f32 / length as f32)).collect();
        let scale = 2.0 / window.iter().sum::<f32>();
        window.iter_mut().for_each(|weight| *weight *= scale);
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        Self {
            window,
            input: fft.make_input_vec(),
            output: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    /// The spectrum of the window on sample `centre`, with silence beyond both ends of `samples`.
    pub fn at(&mut self, samples: &[f32], centre: usize) -> &mut [Complex32] {
        let half = self.window.len() / 2;
        let (skipped, samples) =
            (half.saturating_sub(centre), samples.get(centre.saturating_sub(half)..).unwrap_or_default());
        self.input.fill(0.0);
        for ((input, weight), sample) in
            self.input[skipped..].iter_mut().zip(&self.window[skipped..]).zip(samples)
        {
            *input = weight * sample;
        }
        // It fails only on buffers of other lengths than its own.
        let _ = self.fft.process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch);
        &mut self.output
    }
}

fn logarithms_around(powers: &[f32], bin: usize) -> [f32; 3] {
    [bin - 1, bin, bin + 1].map(|bin| powers[bin].max(1e-30).ln())
}

/// How many bins above `bin` its peak lies, on a parabola through the logarithms of three powers.
pub fn offset_of_peak(powers: &[f32], bin: usize) -> f32 {
    let [below, own, above] = logarithms_around(powers, bin);
    (0.5 * (below - above) / (below - 2.0 * own + above).min(-1e-9)).clamp(-0.5, 0.5)
}

#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub hz: f32,
    pub level: f32,
}

pub struct PeakFinder {
    transform: Transform,
    bin_hz: f32,
}

impl PeakFinder {
    pub fn new(length: usize, rate_hz: f32) -> Self {
        let blackman = |angle: f32| 0.42 - 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
        Self { transform: Transform::new(length, blackman), bin_hz: rate_hz / length as f32 }
    }

    /// The peaks of one window, down to where its sidelobes begin. The lowest comes first.
    pub fn peaks_at(&mut self, samples: &[f32], centre: usize) -> Vec<Peak> {
        let powers: Vec<f32> = self.transform.at(samples, centre).iter().map(Complex32::norm_sqr).collect();
        self.pick(&powers, 1e-5)
    }

    /// The mean power of each bin over all `samples`.
    pub fn mean_powers(&mut self, samples: &[f32]) -> Vec<f32> {
        let mut powers = vec![0.0; self.transform.output.len()];
        let quarter = self.transform.window.len() / 4;
        let first = quarter.min(samples.len() / 2);
        let centres = (first..=samples.len().saturating_sub(quarter).max(first)).step_by(quarter / 2);
        let share = (centres.clone().count() as f32).recip();
        for centre in centres {
            powers
                .iter_mut()
                .zip(self.transform.at(samples, centre))
                .for_each(|(sum, bin)| *sum += share * bin.norm_sqr());
        }
        powers
    }

    /// Takes each maximum that stands 3 dB above the valleys on both sides of it, down to `depth` of the greatest.
    pub fn pick(&self, powers: &[f32], depth: f32) -> Vec<Peak> {
        let floor = depth * powers.iter().copied().fold(1e-20, f32::max);
        let is_peak = |&bin: &usize| {
            let power = powers[bin];
            let falls = |side: &mut dyn Iterator<Item = &f32>| {
                side.take(40).take_while(|&&other| other <= power).any(|&other| other < 0.5 * power)
            };
            power > floor
                && power > powers[bin + 1]
                && falls(&mut powers[..bin].iter().rev())
                && falls(&mut powers[bin..].iter())
        };
        let peak = |bin: usize| {
            let ([below, own, above], offset) = (logarithms_around(powers, bin), offset_of_peak(powers, bin));
            Peak {
                hz: (bin as f32 + offset) * self.bin_hz,
                level: (0.5 * (own - 0.25 * (below - above) * offset)).exp(),
            }
        };
        (2..powers.len() - 1).filter(is_peak).map(peak).collect()
    }
}
