use testhost::audio::{Stereo, decibels};

use super::*;
use crate::automata::rng::{SeededRng, Stream};
use crate::testing::assert_near;

fn respond(rate_hz: f32, decay_s: f32, damping: f32, input: impl FnMut(usize) -> f32) -> (Stereo, Reverb) {
    let mut reverb = Reverb::new(rate_hz, 1.0);
    reverb.tune(decay_s, damping);
    let input: Vec<f32> = (0..6 * rate_hz as usize).map(input).collect();
    let mut audio = Stereo::silent(input.len(), rate_hz.into());
    reverb.process(0, &input, &mut audio.left, &mut audio.right);
    (audio, reverb)
}

fn impulse(sample: usize) -> f32 {
    f32::from(u8::from(sample == 0))
}

#[test]
fn the_tail_falls_60_db_in_the_decay_time_at_any_rate_and_then_sleeps() {
    for (rate_hz, decay_s) in [(44_100.0, 1.0), (48_000.0, 3.0), (96_000.0, 2.0)] {
        let (audio, reverb) = respond(rate_hz, decay_s, 0.0, impulse);
        let later = 0.3 + 0.5 * f64::from(decay_s);
        assert_near(
            decibels(audio.between(later, later + 0.2).rms() / audio.between(0.3, 0.5).rms()),
            -30.0,
            1.0,
        );
        assert!(!reverb.is_awake() && audio.between(5.9, 6.0).peak() == 0.0);
    }
}

#[test]
fn the_tail_is_dense_wide_and_free_of_ringing() {
    let tail = respond(48_000.0, 3.0, 0.0, impulse).0.between(0.1, 0.3);
    // Abel and Huang's echo density: in Gaussian noise, 31.7% of samples lie beyond one deviation.
    let rms = tail.rms() as f32;
    assert_near(tail.left.iter().filter(|sample| sample.abs() > rms).count() as f64 / 9600.0, 0.317, 0.03);
    let correlation =
        tail.left.iter().zip(&tail.right).map(|(l, r)| l * r).sum::<f32>() / 9600.0 / (rms * rms);
    assert!(correlation.abs() < 0.1 && tail.pan().abs() < 0.1, "{correlation}");
    // The highest of a thousand Rayleigh levels lies about 8.5 dB over their mean power.
    let levels: Vec<f64> = tail.spectrum()[40..2000].iter().map(|&(_, level)| level).collect();
    let mean = (levels.iter().map(|level| level * level).sum::<f64>() / levels.len() as f64).sqrt();
    assert!(decibels(levels.iter().copied().fold(0.0, f64::max) / mean) < 11.0);
}

#[test]
fn noise_comes_back_at_its_own_level_whatever_the_decay_and_damping_takes_the_highs() {
    let mut rng = SeededRng::new(1, Stream::Phases);
    for decay_s in [0.5, 2.0, 8.0] {
        let (audio, _) = respond(48_000.0, decay_s, 0.0, |_| rng.unit() - 0.5);
        assert_near(decibels(audio.between(5.0, 6.0).rms() * 12.0_f64.sqrt()), 0.0, 1.5);
    }
    let spectrum = respond(48_000.0, 3.0, 0.7, impulse).0.between(1.0, 1.5).spectrum();
    let band = |hz: usize| spectrum[hz / 2..][..200].iter().map(|&(_, level)| level).sum::<f64>();
    // After 1.25 s the high band has lost 42.6 dB more, and a one-pole crossover at 3 kHz puts
    // about three quarters of 10 kHz in that band.
    assert_near(decibels(band(10_000) / band(200)), -0.75 * 42.6, 5.0);
}

#[test]
fn the_tail_is_the_same_however_the_input_is_divided() {
    let mut rng = SeededRng::new(2, Stream::Phases);
    let input: Vec<f32> = (0..9000).map(|sample| if sample < 21 { 0.0 } else { rng.unit() - 0.5 }).collect();
    let [whole, divided @ ..] = [9000, 1, 7, 64].map(|length| {
        let (mut reverb, mut audio) = (Reverb::new(48_000.0, 0.35), Stereo::silent(input.len(), 48_000.0));
        reverb.tune(1.0, 0.5);
        let outputs = audio.left.chunks_mut(length).zip(audio.right.chunks_mut(length));
        for (index, (input, (left, right))) in input.chunks(length).zip(outputs).enumerate() {
            reverb.process(index * length, input, left, right);
        }
        audio
    });
    assert!(whole.rms() > 0.1 && divided.iter().all(|audio| *audio == whole));
}
