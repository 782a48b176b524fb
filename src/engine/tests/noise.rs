//! The noise source, on rendered audio.

use std::ops::Range;

use testhost::audio::{Stereo, decibels};

use crate::automata::row::CellRow;
use crate::testing::{Rig, assert_near, patch, playing, saw};

fn noise(settings: &str, length_s: f64) -> Stereo {
    Rig::new(&saw(&format!("l1.noise.level=60 {settings}"))).press(57).run(length_s)
}

/// The mean power in each of `bands`, with each frequency's divided by the square of `gain`.
fn densities_db(audio: &Stereo, bands: &[Range<f64>], gain: impl Fn(f64) -> f64) -> Vec<f64> {
    let halves = (0..(2.0 * audio.length_s()) as u32 - 1).map(|half| 0.5 * f64::from(half));
    let spectra: Vec<_> =
        halves.flat_map(|start_s| audio.between(start_s, start_s + 1.0).spectrum()).collect();
    let density = |band: &Range<f64>| {
        let inside = spectra.iter().filter(|(hz, _)| band.contains(hz));
        let powers: Vec<f64> = inside.map(|&(hz, level)| (level / gain(hz)).powi(2)).collect();
        10.0 * (powers.iter().sum::<f64>() / powers.len() as f64).log10()
    };
    bands.iter().map(density).collect()
}

fn spread(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN, |most, own| own.max(most))
        - values.iter().fold(f64::MAX, |least, own| own.min(least))
}

fn octaves() -> Vec<Range<f64>> {
    (0..8).map(|octave| 70.0 * f64::from(1 << octave)).map(|low_hz| low_hz..2.0 * low_hz).collect()
}

#[test]
fn its_level_is_in_decibels_against_the_partials() {
    let plain = Rig::new(&saw("")).press(57).run(3.0).rms();
    for colour in [-12, 0, 12] {
        assert_near(decibels(noise(&format!("l1.noise.colour={colour}"), 3.0).rms() / plain), 0.0, 0.5);
    }
    for (level_db, total_db) in [(-6.0, 0.97), (0.0, 3.01), (6.0, 0.97)] {
        assert_near(
            decibels(noise(&format!("l1.noise.level={level_db}"), 3.0).rms() / plain),
            total_db,
            0.25,
        );
    }
}

#[test]
fn colour_is_its_slope_and_a_filter_shapes_it_even_in_the_bass() {
    let mut worst_db = 0.0_f64;
    for colour in [-6.0, -3.0, 0.0, 3.0] {
        let audio = noise(&format!("l1.noise.colour={colour}"), 12.0);
        worst_db = worst_db.max(spread(&densities_db(&audio, &octaves(), |hz| hz.powf(colour / 6.0206))));
    }
    let audio = noise("l1.filter1.type=low_24 l1.filter1.cutoff=150", 12.0);
    let butterworth = |hz: f64| (1.0 + (hz / 150.0).powi(8)).sqrt().recip();
    worst_db = worst_db.max(spread(&densities_db(&audio, &octaves()[..3], butterworth)));
    println!("octave bands are within {:.2} dB of their line", 0.5 * worst_db);
    assert!(0.5 * worst_db < 0.5);
}

#[test]
fn it_has_no_tone_and_gaussian_samples() {
    let audio = noise("", 20.0);
    for (low_hz, width_hz) in [(200.0, 6.0), (3000.0, 10.0), (12_000.0, 20.0)] {
        let bands: Vec<_> =
            (0..40).map(|band| low_hz + width_hz * f64::from(band)).map(|hz| hz..hz + width_hz).collect();
        assert!(spread(&densities_db(&audio, &bands, |_| 1.0)) < 3.5, "at {low_hz} Hz");
    }
    let fourth =
        audio.left.iter().map(|&sample| f64::from(sample).powi(4)).sum::<f64>() / audio.left.len() as f64;
    assert_near(fourth / audio.rms().powi(4), 3.0, 0.1);
}

#[test]
fn it_follows_the_envelope_of_its_frequencies() {
    let audio = noise("l1.env.split=10 l1.env.high_odd.sustain=0.1 l1.env.high_even.sustain=0.1", 8.0);
    let levels_db = densities_db(&audio.between(2.0, 8.0), &[500.0..2000.0, 3000.0..9000.0], |_| 1.0);
    assert_near(levels_db[1] - levels_db[0], -20.0, 0.5);
}

#[test]
fn dead_cells_silence_it_around_their_harmonics_and_it_gathers_around_boids() {
    let still =
        "l1.organism=elementary l1.elementary.rule=204 l1.elementary.start=drawn l1.elementary.width=8";
    let mut patch = saw(&format!("l1.noise.level=60 l1.imprint=1 l1.revive=off {still}"));
    patch.design.layers[0].row = Some(CellRow::from_fn(8, |cell| cell < 4));
    let audio = Rig::new(&patch).press(69).run(3.0);
    let levels_db = densities_db(&audio, &[500.0..1700.0, 2400.0..3300.0], |_| 1.0);
    assert!(levels_db[0] - levels_db[1] > 30.0, "{levels_db:?}");
    assert_near(decibels(audio.rms() / noise("", 3.0).rms()), 0.0, 1.0);

    let audio = Rig::new(&saw("l1.noise.level=60 l1.imprint=1 l1.organism=flock")).press(69).run(3.0);
    let levels_db = densities_db(&audio, &[300.0..600.0, 4000.0..9000.0], |_| 1.0);
    assert!(levels_db[0] - levels_db[1] > 40.0, "{levels_db:?}");
    assert_near(decibels(audio.rms() / noise("", 3.0).rms()), 0.0, 1.0);
}

#[test]
fn each_note_has_its_own_and_a_note_has_the_same_in_every_bounce() {
    let mut rig = Rig::new(&saw("l1.noise.level=60"));
    let mut note_at = |beats: f64| {
        rig.0.follow(&playing(beats, None));
        let audio = rig.press(57).run(0.2);
        rig.lift(57).run(0.2);
        audio
    };
    let [first, other, again] = [4.0, 5.0, 4.0].map(&mut note_at);
    assert!(first == again && first.difference_db(&other) > -20.0);
}

#[test]
fn the_hi_hat_is_not_struck_again_when_the_later_of_two_keys_comes_up() {
    let mut rig = Rig::new(&patch("Hi-Hat", "manual=1"));
    rig.press(42).run(0.25);
    let hit = rig.press(46).run(0.1).peak();
    assert!(rig.lift(46).run(0.2).peak() < 0.2 * hit);
}
