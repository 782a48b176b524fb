//! Damping, stiffness, shift and blur, on rendered audio.

use testhost::audio::{Stereo, decibels};

use crate::testing::{Rig, assert_near, patch, saw};

fn steady(settings: &str) -> Stereo {
    Rig::new(&saw(settings)).press(57).steady()
}

#[test]
fn stiffness_and_shift_put_each_partial_where_their_formulas_say_at_its_old_level() {
    let (plain, mut worst_cents) = (steady("l1.partials=16"), 0.0_f64);
    for (stiffness, shift_hz) in [(0.0004, 0.0), (0.05, 0.0), (0.0, 37.5), (0.0, -290.0), (0.002, 1500.0)] {
        let audio = steady(&format!("l1.partials=16 l1.stiffness={stiffness} l1.shift={shift_hz}"));
        for number in [1.0_f64, 2.0, 5.0, 16.0] {
            let expected_hz = (220.0 * number * (1.0 + stiffness * number * number).sqrt() + shift_hz).abs();
            worst_cents = worst_cents.max(audio.cents_from(expected_hz).abs());
            assert_near(decibels(audio.level_at(expected_hz) / plain.level_at(220.0 * number)), 0.0, 0.01);
        }
    }
    println!("stiffness and shift are within {worst_cents:.4} cents");
    assert!(worst_cents < 0.01);
}

#[test]
fn a_partial_that_is_shifted_to_0_hz_leaves_no_offset() {
    assert_eq!(steady("l1.partials=1 l1.shift=-220 l1.scatter=1").peak(), 0.0);
}

#[test]
fn damping_takes_100_times_its_cube_in_db_a_second_for_each_harmonic_above_the_first() {
    let [plain, damped] = ["", "l1.damping=0.4"].map(|settings| Rig::new(&saw(settings)).press(57).run(1.1));
    for (number, time_s) in [(1.0, 1.0), (2.0, 1.0), (5.0, 0.5), (9.0, 1.0)] {
        let level = |audio: &Stereo| audio.between(time_s - 0.03, time_s + 0.03).level_at(220.0 * number);
        assert_near(decibels(level(&damped) / level(&plain)), -6.4 * (number - 1.0) * time_s, 0.1);
    }
}

#[test]
fn damping_leaves_the_lowest_partials_of_an_organism_that_has_no_fundamental() {
    let [plain, damped] = ["", "l1.damping=1"]
        .map(|own| Rig::new(&patch("Two Gliders", own)).press(48).run(3.0).between(1.0, 3.0));
    assert!((-9.0..-1.0).contains(&decibels(damped.rms() / plain.rms())));
}

#[test]
fn a_single_voice_that_is_struck_again_is_bright_again() {
    let mut rig = Rig::new(&saw("l1.damping=0.4 mode=mono mono.rise=on"));
    let first = rig.press(57).run(1.0);
    let second = rig.lift(57).press(57).run(1.0);
    let [first, second] = [first, second].map(|audio| audio.between(0.05, 0.15).level_at(2200.0));
    assert_near(decibels(second / first), 0.0, 0.1);
}

#[test]
fn blur_spreads_each_partials_power_over_its_band_and_keeps_it() {
    let spectrum = |settings: &str| Rig::new(&saw(settings)).press(69).run(6.0).spectrum();
    let (plain, blurred) = (spectrum("l1.partials=4"), spectrum("l1.partials=4 l1.blur=1"));
    for centre_hz in [440.0, 1320.0] {
        let power_db = |spectrum: &[(f64, f64)], cents: f64| {
            let inside = spectrum.iter().filter(|(hz, _)| 1200.0 * (hz / centre_hz).log2().abs() < cents);
            10.0 * inside.map(|(_, level)| level * level).sum::<f64>().log10()
        };
        assert_near(power_db(&blurred, 120.0), power_db(&plain, 120.0), 0.3);
        assert!(power_db(&blurred, 10.0) < power_db(&plain, 10.0) - 5.0);
    }
}

#[test]
fn they_move_an_organisms_own_oscillators_too() {
    let cluster =
        "l1.organism=kuramoto l1.kuramoto.mode=cluster l1.kuramoto.spread=0 l1.kuramoto.coupling=50";
    let patch = patch("Sine", &format!("{cluster} l1.imprint=1 l1.stiffness=0.1 l1.shift=100"));
    assert_near(Rig::new(&patch).press(69).steady().cents_from(440.0 * 1.1_f64.sqrt() + 100.0), 0.0, 0.1);
}
