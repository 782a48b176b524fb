//! Spectra over time.

use std::f64::consts::TAU;
use std::ops::Range;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::audio::Stereo;

/// The power spectrum of the mono mix in a Hann window of `length` around each of `centres`, where a full sine peaks
/// at 1. Only the first `frames` count.
pub fn powers(
    audio: &Stereo,
    frames: usize,
    length: usize,
    centres: impl Iterator<Item = usize>,
) -> Vec<Vec<f64>> {
    let fft = FftPlanner::new().plan_fft_forward(length);
    let hann = |index: usize| (1.0 - (TAU * index as f64 / length as f64).cos()) / length as f64;
    let window: Vec<f64> = (0..length).map(hann).collect();
    let frames = frames.min(audio.left.len());
    let spectrum = |centre: usize| {
        let sample = |index: usize| {
            let frame = (centre + index).checked_sub(length / 2).filter(|&frame| frame < frames);
            frame.map_or(0.0, |frame| f64::from(audio.left[frame] + audio.right[frame]))
        };
        let mut bins: Vec<Complex64> =
            (0..length).map(|index| (sample(index) * window[index]).into()).collect();
        fft.process(&mut bins);
        bins[..=length / 2].iter().map(Complex64::norm_sqr).collect()
    };
    centres.map(spectrum).collect()
}

/// A picture's worth of levels in dBFS: `rows` that lie evenly in pitch from `low_hz` up, each with `columns` times.
pub fn levels_db(
    audio: &Stereo,
    columns: usize,
    rows: usize,
    (low_hz, high_hz): (f64, f64),
) -> Vec<Vec<f64>> {
    let frames = audio.left.len();
    let centres = (0..columns).map(|column| column * frames / columns);
    // The long window resolves the low harmonics, and the short one keeps the attacks of the high ones sharp.
    let [long, short] = [4096, 1024].map(|length| (length, powers(audio, frames, length, centres.clone())));
    let edge_hz = |row: usize| low_hz * (high_hz / low_hz).powf(row as f64 / rows as f64);
    let row = |row: usize| {
        let (length, spectra) = if edge_hz(row) < 1500.0 { &long } else { &short };
        let bin =
            |row: usize| ((edge_hz(row) * *length as f64 / audio.rate_hz).round() as usize).min(length / 2);
        let bins = bin(row)..=bin(row + 1);
        let level_db =
            |spectrum: &Vec<f64>| 10.0 * spectrum[bins.clone()].iter().copied().fold(0.0, f64::max).log10();
        spectra.iter().map(level_db).collect()
    };
    (0..rows).map(row).collect()
}

/// The levels of 40 mel bands from 20 Hz to 16 kHz, window by window, in dB against the whole sound's energy.
pub struct MelBands {
    cells_db: Vec<f32>,
    highest_db: f32,
}

impl MelBands {
    const BANDS: usize = 40;
    const WINDOW: usize = 1024;
    const RATE_HZ: f64 = 44_100.0;

    pub fn of(audio: &Stereo) -> Self {
        Self::of_first(audio, audio.left.len())
    }

    /// A shorter sound is filled up with silence.
    pub fn of_first(audio: &Stereo, frames: usize) -> Self {
        assert_eq!(audio.rate_hz, Self::RATE_HZ);
        let mono = audio.left.iter().zip(&audio.right).take(frames);
        let energy: f64 = mono.map(|(left, right)| f64::from(left + right).powi(2)).sum();
        let triangles: Vec<_> = (0..Self::BANDS).map(Self::triangle).collect();
        let mut cells_db = Vec::new();
        for spectrum in powers(audio, frames, Self::WINDOW, (0..=frames).step_by(Self::WINDOW / 4)) {
            for (bins, weights) in &triangles {
                let power: f64 =
                    spectrum[bins.clone()].iter().zip(weights).map(|(bin, weight)| bin * weight).sum();
                cells_db.push(10.0 * (power / energy).log10() as f32);
            }
        }
        Self { highest_db: cells_db.iter().copied().fold(f32::MIN, f32::max), cells_db }
    }

    /// The bins of a band, and their weights.
    fn triangle(band: usize) -> (Range<usize>, Vec<f64>) {
        let (lowest, highest) = (1.0 + 20.0 / 700.0_f64, 1.0 + 16_000.0 / 700.0_f64);
        let corner_bin = |corner: usize| {
            let hz =
                700.0 * (lowest * (highest / lowest).powf(corner as f64 / (Self::BANDS + 1) as f64) - 1.0);
            hz * Self::WINDOW as f64 / Self::RATE_HZ
        };
        let [low, centre, high] = [band, band + 1, band + 2].map(corner_bin);
        let weight = |bin: f64| ((bin - low) / (centre - low)).min((high - bin) / (high - centre));
        let bins = low.ceil() as usize..high.ceil() as usize;
        (bins.clone(), bins.map(|bin| weight(bin as f64)).collect())
    }

    /// The band error: the mean difference from `other`, over the cells in which either sound is within 60 dB of this
    /// one's highest.
    pub fn error_db(&self, other: &Self) -> f64 {
        let floor_db = self.highest_db - 60.0;
        let (mut sum_db, mut count) = (0.0, 0_u32);
        for (own, theirs) in self.cells_db.iter().zip(&other.cells_db) {
            sum_db += f64::from((own.max(floor_db) - theirs.max(floor_db)).abs());
            count += u32::from(own.max(*theirs) > floor_db);
        }
        sum_db / f64::from(count)
    }
}
