//! What the library's tests measure in a sound.

use std::f64::consts::TAU;

use testhost::audio::Stereo;
use testhost::spectrogram::powers;

pub fn lufs(audio: &Stereo) -> f64 {
    let mut meter = ebur128::EbuR128::new(2, audio.rate_hz as u32, ebur128::Mode::I).unwrap();
    meter.add_frames_planar_f32(&[&audio.left, &audio.right]).unwrap();
    meter.loudness_global().unwrap()
}

/// The larger of the two channels' means.
pub fn dc(audio: &Stereo) -> f64 {
    let mean = |side: &[f32]| side.iter().copied().map(f64::from).sum::<f64>() / side.len() as f64;
    mean(&audio.left).abs().max(mean(&audio.right).abs())
}

/// The time of the first click: a second difference over 0.002, which is four times any other from 3 to 40 ms before
/// and after it. The edges of a saw come again within that time, down to C1, and the noise of an attack lasts longer.
pub fn first_click_s(audio: &Stereo) -> Option<f64> {
    let millisecond = (0.001 * audio.rate_hz) as usize;
    let clicks = [&audio.left, &audio.right].map(|side| {
        let corners: Vec<f32> = side.windows(3).map(|w| (w[0] - 2.0 * w[1] + w[2]).abs()).collect();
        let greatest = |values: &[f32]| values.iter().copied().fold(0.0, f32::max);
        let peaks: Vec<f32> = corners.chunks(millisecond).map(greatest).collect();
        (0..peaks.len().saturating_sub(40)).find(|&at| {
            let before = greatest(&peaks[at.saturating_sub(40)..at.saturating_sub(2)]);
            peaks[at] > 0.002 && peaks[at] > 4.0 * before.max(greatest(&peaks[at + 3..=at + 40]))
        })
    });
    clicks.into_iter().flatten().min().map(|at| (at * millisecond) as f64 / audio.rate_hz)
}

/// The power of the mono mix between two frequencies.
fn power_between(audio: &Stereo, low_hz: f64, high_hz: f64) -> f64 {
    const WINDOW: usize = 4096;
    let frames = audio.left.len();
    let bin = |hz: f64| (hz.min(0.5 * audio.rate_hz) * WINDOW as f64 / audio.rate_hz).round() as usize;
    let spectra = powers(audio, frames, WINDOW, (0..frames).step_by(WINDOW / 4));
    spectra.iter().flat_map(|spectrum| &spectrum[bin(low_hz)..bin(high_hz)]).sum()
}

/// The share of the power that lies above 4 kHz.
pub fn treble_db(audio: &Stereo) -> f64 {
    10.0 * (power_between(audio, 4000.0, f64::MAX) / power_between(audio, 0.0, f64::MAX)).log10()
}

/// Below 120 Hz, the power of the channels' difference against that of their sum.
pub fn bass_width_db(audio: &Stereo) -> f64 {
    let inverted = Stereo { right: audio.right.iter().map(|sample| -sample).collect(), ..audio.clone() };
    10.0 * (power_between(&inverted, 0.0, 120.0) / power_between(audio, 0.0, 120.0)).log10()
}

/// How a note lies against its key's first eight harmonics and the octave below.
#[derive(Debug)]
pub struct Tuning {
    /// The share of all power up to there that is within a quarter tone and 2 Hz of one of them.
    pub share: f64,
    /// That power's mean distance from them.
    pub cents: f64,
}

impl Tuning {
    pub fn of(audio: &Stereo, key: u8) -> Self {
        let (frames, key_hz) = (audio.left.len(), 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2());
        // The window peaks early, where a pluck has its power, and ends with the sound.
        let length = 3 * frames / 2;
        let spectrum = powers(audio, frames, length, [frames / 4].into_iter()).concat();
        let bin_hz = audio.rate_hz / length as f64;
        let (mut all, mut near, mut ratio) = (0.0, 0.0, 0.0);
        for (bin, power) in (0..).zip(spectrum).take((8.5 * key_hz / bin_hz) as usize) {
            let hz = f64::from(bin) * bin_hz;
            let harmonic_hz = key_hz * if hz < 0.75 * key_hz { 0.5 } else { (hz / key_hz).round() };
            all += power;
            if (hz - harmonic_hz).abs() < 0.03 * harmonic_hz + 2.0 {
                near += power;
                ratio += power * hz / harmonic_hz;
            }
        }
        Self { share: near / all, cents: 1200.0 * (ratio / near).log2() }
    }
}

fn saw(hz: f64, time_s: f64) -> f64 {
    (1..=40).map(f64::from).map(|n| 0.1 * (TAU * n * hz * time_s).sin() / n).sum()
}

#[test]
fn a_cut_in_a_sine_is_a_click_and_the_edges_of_a_low_saw_are_not() {
    let cut = |time_s: f64| if time_s < 0.2525 { 0.01 * (TAU * 100.0 * time_s).sin() } else { 0.0 };
    let found_s = first_click_s(&Stereo::from_fn(0.5, 44_100.0, cut)).unwrap();
    assert!((found_s - 0.2525).abs() < 0.002, "{found_s}");
    assert_eq!(first_click_s(&Stereo::from_fn(0.5, 44_100.0, |time_s| 0.2 * (32.7 * time_s).fract())), None);
}

#[test]
fn a_saw_that_is_20_cents_sharp_measures_so_and_one_on_the_next_key_misses_the_harmonics() {
    for (key, hz) in [(24, 32.703), (84, 1046.502)] {
        let tuning = |cents: f64| {
            Tuning::of(
                &Stereo::from_fn(1.5, 96_000.0, |time_s| saw(hz * (cents / 1200.0).exp2(), time_s)),
                key,
            )
        };
        assert!((tuning(20.0).cents - 20.0).abs() < 1.0 && tuning(20.0).share > 0.95, "{:?}", tuning(20.0));
        assert!(tuning(100.0).share < 0.33 || tuning(100.0).cents > 50.0, "{:?}", tuning(100.0));
    }
}

#[test]
fn treble_and_bass_width_are_the_ratios_of_their_sines() {
    let sine = |hz: f64, level: f64, time_s: f64| level * (TAU * hz * time_s).sin();
    let mut audio =
        Stereo::from_fn(4.0, 44_100.0, |time_s| sine(60.0, 0.5, time_s) + sine(6000.0, 0.005, time_s));
    assert!((treble_db(&audio) + 40.0).abs() < 0.1, "{}", treble_db(&audio));
    audio.right.iter_mut().for_each(|sample| *sample *= 9.0 / 11.0);
    assert!((bass_width_db(&audio) + 20.0).abs() < 0.1, "{}", bass_width_db(&audio));
}
