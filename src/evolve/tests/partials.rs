use std::f64::consts::TAU;

use testhost::audio::decibels;
use testhost::matching::{self, kick, noisy_tone, pluck, snare, struck_bar, tone};

use super::*;
use crate::testing::{Rig, assert_near};

fn matched(audio: &Stereo) -> Outcome {
    Outcome::of_partials(&target(audio, None))
}

fn saw(hz: f64, harmonics: u32) -> Stereo {
    tone(0.6, 44_100.0, |t| (1..=harmonics).map(f64::from).map(|n| (TAU * n * hz * t).sin() / n).sum())
}

/// The power between two frequencies, in dB.
fn band_db(audio: &Stereo, [low_hz, high_hz]: [f64; 2]) -> f64 {
    let spectrum = audio.spectrum().into_iter().filter(|(hz, _)| (low_hz..high_hz).contains(hz));
    decibels(spectrum.map(|(_, level)| level * level).sum::<f64>().sqrt())
}

#[test]
fn partials_match_a_struck_bar_at_its_own_key_and_an_octave_down_and_the_error_is_the_stated_measure() {
    let bar = struck_bar(452.0, 44_100.0);
    let outcome = Outcome::of_partials(&target(&bar, None));
    let error = matching::error(&bar, &played(&outcome, 69, 2.0));
    assert!(error < 0.12 && matching::error(&struck_bar(226.0, 44_100.0), &played(&outcome, 57, 2.0)) < 0.12);
    assert_near(outcome.error.into(), error, 0.005);
    assert_eq!(played(&outcome, 69, 3.0).between(2.1, 3.0).peak(), 0.0);
}

#[test]
fn drums_a_pluck_and_a_bright_bass_match_in_every_band_and_the_band_error_is_the_stated_measure() {
    let hat = noisy_tone(0.03, |t, noise| noise * (-100.0 * t).exp());
    for (audio, most_db) in
        [(snare(), 1.5), (kick(), 2.0), (hat, 2.0), (pluck(200, 0.996, 1), 1.0), (saw(32.703, 550), 1.0)]
    {
        let (target, outcome) = (target(&audio, None), matched(&audio));
        let whole = Stereo { left: outcome.audio.clone(), right: outcome.audio.clone(), ..audio };
        let own = Stereo { left: target.samples.clone(), right: target.samples.clone(), ..audio };
        assert_near(outcome.band_error_db.into(), matching::band_error_db(&own, &whole), 0.01);
        let error_db = matching::band_error_db(&own, &played(&outcome, target.key().0, audio.length_s()));
        assert!(error_db < most_db, "{error_db} dB");
    }
}

#[test]
fn a_saw_keeps_its_waveform_at_other_keys_and_partial_n_is_harmonic_n() {
    let outcome = matched(&saw(55.0, 100));
    let crest = |audio: &Stereo| audio.between(0.2, 0.4).peak() / audio.between(0.2, 0.4).rms();
    for key in [26, 33, 40] {
        assert_near(crest(&played(&outcome, key, 0.5)) / crest(&saw(55.0, 100)), 1.0, 0.05);
    }
    let square = matched(&tone(0.6, 44_100.0, |t| {
        [1.0, 3.0, 5.0].iter().map(|n| (TAU * n * 220.0 * t).sin() / n).sum()
    }));
    let audio = Rig::new(&square.patch).set("l1.partial3.on=off").press(57).run(0.5);
    assert!(audio.level_at(660.0) < 0.01 * audio.level_at(1100.0));
}

#[test]
fn the_noise_follows_the_key_its_knob_the_filter_and_the_organism() {
    let audio = noisy_tone(1.0, |t, noise| (TAU * 220.0 * t).sin() + 0.1 * noise);
    let patch = matched(&audio).patch;
    let noise_db = |audio: &Stereo, hz: f64| {
        band_db(audio, [18.0 * hz, 32.0 * hz]) - band_db(audio, [0.9 * hz, 1.1 * hz])
    };
    let change_db = |settings: &str, key: u8| {
        let note = Rig::new(&patch).set(settings).press(key).run(1.0);
        noise_db(&note, crate::testing::key_hz(key)) - noise_db(&audio, 220.0)
    };
    for key in [45, 57, 69] {
        assert_near(change_db("", key), 0.0, 1.0);
    }
    assert_near(change_db("l1.sample.noise=-12", 57), -12.0, 1.0);
    assert!(change_db("l1.filter1.type=low_24 l1.filter1.cutoff=1000", 57) < -40.0);
    let dead = "l1.organism=elementary l1.elementary.rule=0 l1.revive=off l1.imprint=1";
    assert!(Rig::new(&patch).set(dead).press(57).run(1.0).between(0.6, 1.0).peak() < 1e-4);
}

#[test]
fn a_knock_is_in_the_onset_and_a_loud_start_is_loud_wherever_in_a_hop_it_falls() {
    let knock = |t: f64| (TAU * 1500.0 * t).sin() * (-600.0 * t).exp();
    let patch = matched(&tone(0.5, 44_100.0, |t| 0.1 * (TAU * 220.0 * t).sin() + knock(t))).patch;
    let start = |settings: &str, wait_s: f64| {
        let mut rig = Rig::new(&patch);
        rig.set(settings).run(wait_s);
        rig.press(57).run(0.01)
    };
    for wait_s in [0.0, 0.0005, 0.0012] {
        assert!(start("", wait_s).between(0.0, 0.0003).peak() > 0.6 * start("", 0.0).peak());
    }
    assert!(start("l1.sample.onset=-60", 0.0).rms() < 0.6 * start("", 0.0).rms());
    assert!(start("l1.env.low_odd.attack=5", 0.0).between(0.0, 0.0002).peak() < 0.2 * start("", 0.0).peak());
}

#[test]
fn a_held_note_flutters_within_3_db_for_a_minute_and_never_repeats() {
    let level = |t: f64| {
        (t / 0.05).min((2.0 - t) / 0.3).min(1.0)
            * (1.0 + 0.3 * (TAU * 1.3 * t).sin() + 0.2 * (TAU * 3.1 * t).sin())
    };
    let held = played(&matched(&tone(2.0, 44_100.0, |t| level(t) * (TAU * 440.0 * t).sin())), 69, 60.0);
    let levels: Vec<f64> = (20..1200)
        .map(|n| decibels(held.between(0.05 * f64::from(n), 0.05 * f64::from(n + 1)).rms()))
        .collect();
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    let swings: Vec<f64> = levels.iter().map(|level| level - mean).collect();
    let likeness = |lag: usize| swings.iter().zip(&swings[lag..]).map(|(a, b)| a * b).sum::<f64>();
    assert!(swings.iter().all(|swing| swing.abs() < 3.0) && swings.iter().any(|swing| swing.abs() > 1.0));
    assert!((20..600).all(|lag| likeness(lag) < 0.5 * likeness(0)));
    assert_near(held.between(50.0, 60.0).cents_from(440.0), 0.0, 1.0);
}

#[test]
fn a_long_restless_sample_makes_a_patch_of_at_most_400_kb() {
    let detuned = |t: f64| [41.2, 41.5, 40.8].iter().map(|hz| (hz * t).fract() - 0.5).sum::<f64>();
    let size = to_text(&matched(&noisy_tone(6.0, |t, noise| detuned(t) + 0.02 * noise)).patch).len();
    assert!((250_000..400_000).contains(&size), "{size} bytes");
}

#[test]
fn a_kick_plays_out_from_a_short_note_and_ends_where_its_sample_does() {
    let audio =
        tone(0.18, 44_100.0, |t| (TAU * 55.0 * t).sin() * (-4.0 * t).exp() * ((0.18 - t) / 0.01).min(1.0));
    let mut rig = Rig::new(&matched(&audio).patch);
    let held = rig.press(33).run(0.4);
    assert!(held.between(0.19, 0.4).peak() < 0.03 * held.peak());
    let mut short = rig.lift(33).press(33).run(0.02);
    short.append(&rig.lift(33).run(0.2));
    assert!(short.between(0.1, 0.16).rms() > 0.5 * held.between(0.1, 0.16).rms());
}
