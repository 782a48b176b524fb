//! Rendered audio, and what can be measured in it.

use std::f64::consts::TAU;
use std::path::Path;

use anyhow::Result;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

#[derive(Clone, PartialEq)]
pub struct Stereo {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
    pub rate_hz: f64,
}

pub fn decibels(gain: f64) -> f64 {
    20.0 * gain.log10()
}

fn mean_square(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64
}

/// The seven-term Blackman-Harris window, with a mean of 1. Its side lobes are 180 dB down, and
/// its main lobe is seven bins to either side.
fn window(index: usize, length: usize) -> f64 {
    const TERMS: [f64; 7] = [
        0.271_051_400_693_42,
        -0.433_297_939_234_48,
        0.218_122_999_543_11,
        -0.065_925_446_388_03,
        0.010_811_742_098_37,
        -0.000_776_584_825_22,
        0.000_013_887_217_35,
    ];
    let angle = TAU * index as f64 / length as f64;
    (0..).zip(TERMS).map(|(k, term)| term * (f64::from(k) * angle).cos()).sum::<f64>() / TERMS[0]
}

impl Stereo {
    pub fn silent(frames: usize, rate_hz: f64) -> Self {
        Self { left: vec![0.0; frames], right: vec![0.0; frames], rate_hz }
    }

    /// The same `signal` of the time in seconds, on both sides.
    pub fn from_fn(length_s: f64, rate_hz: f64, signal: impl Fn(f64) -> f64) -> Self {
        let frames = 0..(length_s * rate_hz).round() as usize;
        let left: Vec<f32> = frames.map(|frame| signal(frame as f64 / rate_hz) as f32).collect();
        Self { right: left.clone(), left, rate_hz }
    }

    /// Sines that together have a root mean square of `level_db`.
    pub fn sines(length_s: f64, rate_hz: f64, frequencies_hz: &[f64], level_db: f64) -> Self {
        let peak = 10.0_f64.powf(level_db / 20.0) * (2.0 / frequencies_hz.len() as f64).sqrt();
        Self::from_fn(length_s, rate_hz, |time_s| {
            frequencies_hz.iter().map(|hz| peak * (TAU * hz * time_s).sin()).sum()
        })
    }

    /// Noise between two frequencies, with a root mean square of `level_db`. Each `seed` gives another.
    pub fn noise(length_s: f64, rate_hz: f64, [low_hz, high_hz]: [f64; 2], level_db: f64, seed: u64) -> Self {
        let mut bins = vec![Complex64::ZERO; (length_s * rate_hz).round() as usize];
        let (band, mut state) = ((low_hz * length_s) as usize..(high_hz * length_s) as usize, seed);
        let peak = 10.0_f64.powf(level_db / 20.0) * (2.0 / band.len() as f64).sqrt();
        for bin in &mut bins[band] {
            // Knuth's linear congruential generator.
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            *bin = Complex64::from_polar(peak, TAU * state as f64 / u64::MAX as f64);
        }
        FftPlanner::new().plan_fft_inverse(bins.len()).process(&mut bins);
        let left: Vec<f32> = bins.iter().map(|sample| sample.re as f32).collect();
        Self { right: left.clone(), left, rate_hz }
    }

    /// Reads 16 bits or floats. One channel goes to both sides.
    pub fn read(path: &Path) -> Result<Self> {
        let mut reader = hound::WavReader::open(path)?;
        let samples: Vec<f32> = match reader.spec().sample_format {
            hound::SampleFormat::Float => reader.samples().collect::<Result<_, _>>()?,
            hound::SampleFormat::Int => reader
                .samples::<i16>()
                .map(|sample| sample.map(|sample| f32::from(sample) / 32_768.0))
                .collect::<Result<_, _>>()?,
        };
        let channels = usize::from(reader.spec().channels);
        let channel = |first: usize| samples.iter().copied().skip(first).step_by(channels).collect();
        Ok(Self { left: channel(0), right: channel(channels - 1), rate_hz: reader.spec().sample_rate.into() })
    }

    /// Writes 16 bits, which every player can open.
    pub fn write(&self, path: &Path) -> Result<()> {
        let sample_format = hound::SampleFormat::Int;
        let spec = hound::WavSpec {
            channels: 2,
            sample_rate: self.rate_hz as u32,
            bits_per_sample: 16,
            sample_format,
        };
        let mut writer = hound::WavWriter::create(path, spec)?;
        for sample in self.left.iter().zip(&self.right).flat_map(|(left, right)| [left, right]) {
            writer.write_sample((sample * 32_767.0).round() as i16)?;
        }
        Ok(writer.finalize()?)
    }

    pub fn length_s(&self) -> f64 {
        self.left.len() as f64 / self.rate_hz
    }

    pub fn append(&mut self, other: &Self) {
        self.left.extend(&other.left);
        self.right.extend(&other.right);
    }

    pub fn between(&self, start_s: f64, end_s: f64) -> Self {
        let frames = (start_s * self.rate_hz).round() as usize..(end_s * self.rate_hz).round() as usize;
        Self {
            left: self.left[frames.clone()].to_vec(),
            right: self.right[frames].to_vec(),
            rate_hz: self.rate_hz,
        }
    }

    /// The largest sample, or not-a-number if there is one.
    pub fn peak(&self) -> f64 {
        self.left
            .iter()
            .chain(&self.right)
            .map(|sample| sample.abs())
            .max_by(f32::total_cmp)
            .unwrap_or(0.0)
            .into()
    }

    pub fn rms(&self) -> f64 {
        (0.5 * (mean_square(&self.left) + mean_square(&self.right))).sqrt()
    }

    /// Where the power lies, from -1 (left) to 1 (right).
    pub fn pan(&self) -> f64 {
        let (left, right) = (mean_square(&self.left), mean_square(&self.right));
        (right - left) / (right + left)
    }

    /// The largest difference of any sample, in dBFS.
    pub fn difference_db(&self, other: &Self) -> f64 {
        assert_eq!(self.left.len(), other.left.len());
        let subtract = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a - b).collect();
        let (left, right) = (subtract(&self.left, &other.left), subtract(&self.right, &other.right));
        decibels(Self { left, right, rate_hz: self.rate_hz }.peak())
    }

    /// The largest second difference. A sine of level a and w radians a sample gives a w^2, while
    /// a jump gives its full height.
    pub fn sharpest_corner(&self) -> f64 {
        let corners = self.left.windows(3).chain(self.right.windows(3));
        corners.map(|w| (w[0] - 2.0 * w[1] + w[2]).abs()).max_by(f32::total_cmp).unwrap_or(0.0).into()
    }

    fn phasor(samples: &[f32], cycles_per_sample: f64, first_index: usize) -> Complex64 {
        let terms = samples.iter().enumerate().map(|(index, &sample)| {
            let angle = -TAU * cycles_per_sample * (first_index + index) as f64;
            Complex64::from_polar(f64::from(sample) * window(index, samples.len()), angle)
        });
        terms.sum::<Complex64>() * 2.0 / samples.len() as f64
    }

    /// The peak level of the sinusoid at `frequency_hz`, as the root mean square of both channels'.
    pub fn level_at(&self, frequency_hz: f64) -> f64 {
        let power = |samples| Self::phasor(samples, frequency_hz / self.rate_hz, 0).norm_sqr();
        (0.5 * (power(&self.left) + power(&self.right))).sqrt()
    }

    /// How many cents the sinusoid near `frequency_hz` lies above it, from the drift of its phase.
    pub fn cents_from(&self, frequency_hz: f64) -> f64 {
        let lag = (self.left.len() / 10).min((10.0 * self.rate_hz / frequency_hz) as usize);
        let length = self.left.len() - lag;
        let at =
            |first: usize| Self::phasor(&self.left[first..][..length], frequency_hz / self.rate_hz, first);
        let offset_hz = (at(lag) / at(0)).arg() / TAU * self.rate_hz / lag as f64;
        1200.0 * (1.0 + offset_hz / frequency_hz).log2()
    }

    /// The pitch of a lone sine as an equal-tempered key, from the left channel's rising zero crossings.
    pub fn key(&self) -> f64 {
        let rising = self.left.windows(2).zip(0..).filter(|(pair, _)| pair[0] < 0.0 && pair[1] >= 0.0);
        let frames: Vec<f64> =
            rising.map(|(pair, frame)| f64::from(frame) + f64::from(pair[0] / (pair[0] - pair[1]))).collect();
        let span = frames.last().zip(frames.first()).map_or(f64::NAN, |(last, first)| last - first);
        69.0 + 12.0 * ((frames.len() as f64 - 1.0) * self.rate_hz / span / 440.0).log2()
    }

    /// The left channel's frequencies and their peak levels.
    pub fn spectrum(&self) -> Vec<(f64, f64)> {
        let length = self.left.len();
        let windowed =
            self.left.iter().enumerate().map(|(index, &sample)| f64::from(sample) * window(index, length));
        let mut bins: Vec<Complex64> = windowed.map(Complex64::from).collect();
        FftPlanner::new().plan_fft_forward(length).process(&mut bins);
        let point = |bin: usize| (bin as f64 / self.length_s(), bins[bin].norm() * 2.0 / length as f64);
        (0..=length / 2).map(point).collect()
    }

    /// The greatest level in the left channel's spectrum, among the frequencies in hertz that `counts` accepts.
    pub fn loudest(&self, counts: impl Fn(f64) -> bool) -> f64 {
        self.spectrum()
            .into_iter()
            .filter(|&(hz, _)| counts(hz))
            .fold(0.0, |most, (_, level)| level.max(most))
    }

    /// The times at which sound starts or stops: where a gap of 0.25 ms under `threshold` ends or begins.
    pub fn edges_s(&self, threshold: f32) -> Vec<f64> {
        let gap = (0.000_25 * self.rate_hz) as usize;
        let loud = (0..self.left.len()).filter(|&index| self.left[index].abs() > threshold);
        let mut edges = Vec::new();
        let mut last = None;
        for index in loud {
            match last {
                Some(last) if index - last > gap => edges.extend([last, index]),
                None => edges.push(index),
                Some(_) => {}
            }
            last = Some(index);
        }
        edges.extend(last.filter(|last| self.left.len() - last > gap));
        edges.into_iter().map(|index| index as f64 / self.rate_hz).collect()
    }
}
