//! Drive, EQ, chorus and delay, on rendered audio.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use rustfft::num_complex::Complex64;
use testhost::audio::{Stereo, decibels};

use crate::engine::{Config, Engine, tail_s};
use crate::params::choices::DriveCharacter;
use crate::testing::{Rig, assert_near, key_hz, patch, playing, saw};
use crate::transport::Transport;

pub const ALL_EFFECTS: &str = "drive.amount=0.5 eq.low=4 eq.mid=-5 eq.high=3 chorus.mix=0.5 delay.mix=0.4";

/// 50 ms of a sine at 880 Hz, and then `length_s` more.
fn blip(rig: &mut Rig, length_s: f64) -> Stereo {
    let mut audio = rig.press(81).run(0.05);
    audio.append(&rig.lift(81).run(length_s));
    audio
}

#[test]
fn the_drives_aliases_are_70_db_down_up_to_g7_at_any_amount() {
    for character in DriveCharacter::NAMES {
        let mut worst = (f64::MIN, String::new());
        for (name, rate_hz) in [("Sine", 44_100.0), ("Saw", 44_100.0), ("Saw", 48_000.0)] {
            for (amount, key) in [(0.1, 103), (0.5, 103), (1.0, 103), (1.0, 97), (1.0, 84), (1.0, 55)] {
                let patch = patch(name, &format!("drive.character={character} drive.amount={amount}"));
                let audio = Rig(Engine::new(Config::new(rate_hz, false), &patch))
                    .press(key)
                    .run(0.8)
                    .between(0.3, 0.8);
                let is_alias = |hz: f64| (hz - (hz / key_hz(key)).round() * key_hz(key)).abs() > 16.0;
                let alias_db = decibels(audio.loudest(is_alias) / audio.loudest(|_| true));
                if alias_db > worst.0 {
                    worst = (alias_db, format!("{name} at {rate_hz} Hz, amount {amount}, key {key}"));
                }
            }
        }
        println!("{character}: {worst:.1?}");
        assert!(worst.0 < -70.0, "{character}: {worst:?}");
    }
}

/// The harmonics of each curve of a sine, from the sums of a Fourier series.
#[test]
fn each_character_has_the_harmonics_of_its_curve() {
    let soft = |x: f64| x / x.hypot(1.0);
    let tube = |x: f64| soft(x * 1.25_f64.powf(1.5) + 0.5) - soft(0.5);
    let curves: [&dyn Fn(f64) -> f64; 4] = [&soft, &tube, &|x| x.clamp(-1.0, 1.0), &f64::sin];
    for ((character, curve), share) in DriveCharacter::NAMES.iter().zip(curves).zip([1.0, 1.0, 1.0, 0.4]) {
        let mut rig = Rig::new(&patch("Sine", &format!("drive.character={character} drive.amount=0.5")));
        let audio = rig.press(69).run(0.8).between(0.3, 0.8);
        let gain: f64 = share * (0.2 + 8.0 * 0.5 + 160.0 * 0.25);
        for harmonic in [1.0, 2.0, 3.0, 5.0] {
            let term =
                |angle: f64| Complex64::from_polar(curve(0.125 * gain * angle.sin()), harmonic * angle);
            let sum: Complex64 = (0..4096).map(|step| term(TAU * f64::from(step) / 4096.0)).sum();
            let expected = sum.norm() / 2048.0 * gain.recip().hypot(0.125);
            assert_near(audio.level_at(440.0 * harmonic), expected, 0.02 * expected + 1e-6);
        }
        assert_near(decibels(audio.rms() * SQRT_2 / 0.125), 0.0, 3.1);
    }
}

#[test]
fn a_drive_with_no_mix_leaves_the_spectrum_flat_to_20_khz() {
    let [plain, driven] =
        ["", "drive.amount=1 drive.mix=0"].map(|own| Rig::new(&saw(own)).press(57).steady());
    for hz in [220.0, 2200.0, 11_000.0, 19_800.0] {
        assert_near(decibels(driven.level_at(hz) / plain.level_at(hz)), 0.0, 0.1);
    }
}

/// These are the analogue prototypes of Bristow-Johnson's shelves and peak, under the bilinear transform.
#[test]
fn the_eq_follows_its_formulas() {
    let settings = "eq.low=9 eq.low.frequency=150 eq.mid=-12 eq.mid.frequency=900 eq.mid.q=2 eq.high=6";
    let [plain, equalised] = ["", settings].map(|own| Rig::new(&saw(own)).press(36).steady());
    for hz in [1.0, 2.0, 5.0, 11.0, 14.0, 30.0, 60.0, 200.0].map(|harmonic| harmonic * key_hz(36)) {
        let s = |centre_hz: f64| {
            Complex64::new(0.0, (PI * hz / 48_000.0).tan() / (PI * centre_hz / 48_000.0).tan())
        };
        let [low, mid, high] = [9.0, -12.0, 6.0].map(|gain_db| 10.0_f64.powf(gain_db / 40.0));
        let shelf = |s: Complex64, a: f64| {
            a * (s * s + (2.0 * a).sqrt() * s + a) / (a * s * s + (2.0 * a).sqrt() * s + 1.0)
        };
        let bell = |s: Complex64| (s * s + s * mid / 2.0 + 1.0) / (s * s + s / mid / 2.0 + 1.0);
        let expected = shelf(s(150.0), low) * bell(s(900.0)) * shelf(s(4000.0).inv(), high);
        assert_near(decibels(equalised.level_at(hz) / plain.level_at(hz)), decibels(expected.norm()), 0.02);
    }
}

#[test]
fn the_chorus_bends_the_pitch_as_its_rate_and_depth_say_and_widens_all_but_the_bass() {
    let note = |key: u8| {
        let settings = "chorus.mix=1 chorus.rate=2 chorus.depth=1";
        Rig::new(&patch("Sine", settings)).press(key).run(4.5).between(0.5, 4.5)
    };
    // A delay that swings by 4 ms at 2 Hz bends by 2 pi 2 0.004. Sidebands are greatest just inside that.
    let (high, bend_hz) = (note(93), 1760.0 * TAU * 2.0 * 0.004);
    let beyond =
        |share: f64| high.loudest(|hz| (hz - 1760.0).abs() > share * bend_hz) / high.loudest(|_| true);
    assert!(beyond(0.85) > 0.3 && beyond(1.25) < 0.01);
    assert_near(decibels(high.rms() * SQRT_2 / 0.125), 0.0, 1.0);
    let bass = note(28);
    let sides_db = |audio: &Stereo| {
        audio.difference_db(&Stereo { left: audio.right.clone(), ..audio.clone() }) - decibels(audio.peak())
    };
    assert!(sides_db(&high) > -3.0 && sides_db(&bass) < -12.0);
}

#[test]
fn echoes_fall_on_their_step_from_side_to_side_each_lower_by_the_feedback() {
    for (settings, bpm, time_s) in [
        ("delay.step=1/4", 100.0, 0.6),
        ("", 150.0, 0.3),
        ("delay.sync=off delay.time=250", 77.0, 0.25),
        ("delay.step=4/1", 200.0, 2.4),
    ] {
        let mut rig = Rig::new(&patch("Sine", &format!("delay.mix=0.3 delay.feedback=0.5 {settings}")));
        rig.0.follow(&Transport { bpm: Some(bpm), ..playing(0.0, None) });
        let audio = blip(&mut rig, 3.0 * time_s + 0.1);
        assert_near(audio.edges_s(1e-6)[2], time_s, 0.0001);
        for (echo, pan) in [(1, -1.0), (2, 1.0), (3, -1.0)] {
            let heard = audio.between(f64::from(echo) * time_s + 0.02, f64::from(echo) * time_s + 0.045);
            assert_near(heard.pan(), pan, 1e-6);
            assert_near(
                decibels(heard.peak() / 0.125),
                decibels((0.3 * FRAC_PI_2).sin() * 0.5_f64.powi(echo - 1)),
                0.05,
            );
        }
    }
}

#[test]
fn each_repeat_passes_both_cuts_once() {
    let settings = "delay.mix=1 delay.feedback=0.9 delay.low_cut=880 delay.high_cut=880 delay.width=0";
    let audio = blip(&mut Rig::new(&patch("Sine", settings)), 1.3);
    let echo = |number: f64| audio.between(0.375 * number + 0.025, 0.375 * number + 0.045);
    assert_near(echo(2.0).peak() / echo(1.0).peak(), 0.9 * 0.5, 0.005);
    assert_near(echo(3.0).peak() / echo(2.0).peak(), 0.9 * 0.5, 0.005);
    assert_near(echo(2.0).pan(), 0.0, 1e-6);
}

#[test]
fn the_reverb_hears_the_effects() {
    let note =
        |settings: &str| blip(&mut Rig::new(&patch("Sine", &format!("l1.reverb=0.5 {settings}"))), 1.0);
    let ring = |settings: &str| note(settings).between(0.3, 1.0).level_at(880.0);
    assert_near(decibels(ring("eq.mid=-12 eq.mid.frequency=880") / ring("")), -12.0, 1.5);
    assert!(note("drive.amount=1").between(0.3, 1.0).level_at(2640.0) > 1e-4);
}

#[test]
fn the_tail_covers_them_and_they_then_fall_quite_silent() {
    for settings in [
        "drive.amount=1 drive.character=tube",
        "eq.mid=18 eq.mid.q=10 eq.mid.frequency=100",
        "chorus.mix=1",
        "delay.mix=1 delay.feedback=0.95 delay.step=1/32 delay.low_cut=20 delay.high_cut=20000",
        &format!("{ALL_EFFECTS} l1.reverb=1"),
    ] {
        let patch = saw(settings);
        let (mut rig, tail_s) = (Rig::new(&patch), f64::from(tail_s(&patch.values, &patch.design, 120.0)));
        rig.press(43).run(2.0);
        rig.lift(43).run(tail_s);
        assert!(rig.run(tail_s + 1.0).peak() < 3e-5, "{settings}");
        assert_eq!(rig.run(0.1).peak(), 0.0, "{settings}");
    }
}

#[test]
fn a_bypass_does_not_click_and_then_passes_every_bit() {
    let plain = Rig::new(&patch("Sine", "")).press(45).run(1.6);
    for (effect, settings) in [
        ("drive", "drive.amount=0.2"),
        ("eq", "eq.low=-18"),
        ("chorus", "chorus.mix=1"),
        ("delay", "delay.mix=0.7 delay.step=1/16"),
    ] {
        let mut rig = Rig::new(&patch("Sine", &format!("{settings} {effect}.on=off")));
        let mut audio = rig.press(45).run(0.3);
        audio.append(&rig.set(&format!("{effect}.on=on")).run(1.0));
        audio.append(&rig.set(&format!("{effect}.on=off")).run(0.3));
        assert!(audio.between(0.02, 1.6).sharpest_corner() < 0.0005, "{effect}");
        assert!(audio.between(0.5, 1.3).difference_db(&plain.between(0.5, 1.3)) > -40.0, "{effect}");
        assert!(audio.between(1.33, 1.6) == plain.between(1.33, 1.6), "{effect}");
    }
}

#[test]
fn all_sound_off_ends_the_echoes() {
    let mut rig = Rig::new(&patch("Sine", "delay.mix=0.5 delay.feedback=0.9"));
    blip(&mut rig, 0.5);
    assert_eq!(rig.midi([0xb0, 120, 0]).run(1.0).between(0.03, 1.0).peak(), 0.0);
    assert!(blip(&mut rig, 0.5).between(0.375, 0.42).peak() > 0.05);
}
