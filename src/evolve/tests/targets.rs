use std::f64::consts::TAU;

use testhost::matching::{brass, kick, noisy_tone, snare, struck_bar, tone};

use super::*;
use crate::testing::{assert_near, key_hz};

#[test]
fn analysis_trims_silence_and_finds_a_missing_fundamental_its_vibrato_and_its_envelope_at_any_rate() {
    // 30 cents of vibrato at 5 Hz, on harmonics 2 to 5 of 222 Hz.
    let phase = |t: f64| TAU * 222.0 * (t - 0.017_48 * (TAU * 5.0 * t).cos() / (TAU * 5.0));
    let wave =
        |t: f64| brass(t) * (2..=5).map(|n| (f64::from(n) * phase(t)).sin() / f64::from(n)).sum::<f64>();
    for rate_hz in [8000.0, 44_100.0, 96_000.0] {
        let target = target(&tone(1.7, rate_hz, |t| if t < 0.3 { 0.0 } else { wave(t - 0.3) }), None);
        assert_near(target.timing.length_s.into(), 1.0, 0.005);
        assert_near(target.fundamental_hz.into(), 222.0, 0.3);
        assert_eq!(target.key().0, 57);
        for t in [0.1, 0.25, 0.35, 0.5, 0.65, 0.9] {
            let steps = t as f32 / target.timing.step_s;
            assert_near(target.envelope.at(steps).into(), brass(t), 0.03);
            assert_near(target.cents.at(steps).into(), 30.0 * (TAU * 5.0 * t).sin(), 4.0);
        }
    }
}

#[test]
fn an_inharmonic_sound_has_a_steady_pitch_at_its_lowest_strong_partial() {
    let ring = tone(1.0, 44_100.0, |t| (TAU * 330.0 * t).sin() * (TAU * 452.0 * t).sin());
    for (audio, lowest_hz) in [(struck_bar(440.0, 44_100.0), 440.0), (ring, 122.0)] {
        let target = target(&audio, None);
        assert_near(target.fundamental_hz.into(), lowest_hz, 0.3);
        assert!(target.cents.0.is_empty());
    }
}

#[test]
fn a_pitch_is_a_note_or_a_frequency() {
    for (text, hz) in [("A4", 440.0), (" bb2", 116.541), ("B3", 246.942), ("c#4", 277.183), ("55.5 Hz", 55.5)]
    {
        assert_near(parse_pitch(text).unwrap().into(), hz, 0.001);
    }
    assert!(
        ["", "H4", "A", "A99", "5", "nan", "\u{e9}4", "a\u{e9}"]
            .iter()
            .all(|text| parse_pitch(text).is_err())
    );
}

#[test]
fn silence_an_offset_and_a_click_are_refused_by_name() {
    let click = |t: f64| f64::from(u8::from((0.5..0.504).contains(&t)));
    let refusal =
        |wave: &dyn Fn(f64) -> f64| attempt(&tone(1.0, 44_100.0, wave), None).err().unwrap().to_string();
    assert!(refusal(&|_| 0.0).contains("silent") && refusal(&|_| 0.5).contains("silent"));
    assert!(refusal(&click).contains("too short: it sounds for 4.0 ms"));
}

/// Partials that die away, each a ratio to `hz` and a level in dB.
fn rung(hz: f64, partials: impl Iterator<Item = (f64, f64)>, t: f64) -> f64 {
    partials.map(|(ratio, db)| 10.0_f64.powf(db / 20.0) * (TAU * ratio * hz * t).sin()).sum::<f64>()
        * (-2.0 * t).exp()
}

#[test]
fn a_stiff_string_with_a_weak_fundamental_is_on_its_own_key_whatever_its_stiffness() {
    for (key, stiffness) in [(24, 0.0001), (33, 0.000_15), (41, 0.0), (48, 0.0003), (67, 0.001)] {
        let level_db = |n: f64| if n == 1.0 { -30.0 } else { -0.7 * n + 6.0 * (2.4 * n).sin() };
        let partials = (1..=20).map(f64::from).map(|n| (n * (1.0 + stiffness * n * n).sqrt(), level_db(n)));
        let target = target(&tone(1.0, 44_100.0, |t| rung(key_hz(key), partials.clone(), t)), None);
        assert_eq!(target.key().0, key);
    }
}

#[test]
fn a_bar_is_on_its_first_mode_under_a_louder_third_and_over_a_louder_rumble() {
    let modes = |first_db| [(1.0, first_db), (4.0, -15.0), (10.4, 0.0)].into_iter();
    assert_eq!(target(&tone(1.0, 44_100.0, |t| rung(key_hz(55), modes(-20.0), t)), None).key().0, 55);
    let soft = noisy_tone(1.0, |t, noise| {
        0.1 * rung(key_hz(91), modes(0.0).take(1), t) + (TAU * 27.0 * t).sin() + 0.01 * noise
    });
    assert_eq!(target(&soft, None).key().0, 91);
}

#[test]
fn noise_has_no_pitch_and_two_notes_at_once_are_both_offered_unless_the_pitch_is_given() {
    let hiss = target(&noisy_tone(0.5, |t, noise| noise * (-8.0 * t).exp()), None);
    assert_eq!(hiss.remarks(), ["It has no clear pitch, so it is put on C4."]);
    let note = |key, t| rung(key_hz(key), (1..=6).map(|n| (f64::from(n), -3.0 * f64::from(n))), t);
    let both = tone(1.0, 44_100.0, |t| note(60, t) + note(66, t));
    let unsure = target(&both, None);
    assert!(unsure.remarks()[0].starts_with("The pitch C4 is uncertain: it may be F#4 (370.0 Hz)"));
    assert!(target(&both, Some(440.0)).remarks().is_empty());
}

#[test]
fn hiss_or_hum_before_a_note_is_cut_off_and_a_slow_attack_is_not() {
    let note = |t: f64| if t < 0.0 { 0.0 } else { (TAU * 220.0 * t).sin() * (-5.0 * t).exp() };
    for (hiss, hum) in [(0.003, 0.0), (0.03, 0.0), (0.001, 0.02)] {
        let audio = noisy_tone(1.5, |t, noise| note(t - 0.4) + hiss * noise + hum * (TAU * 50.0 * t).sin());
        let start = target(&audio, None).samples.iter().position(|sample| sample.abs() > 0.5).unwrap();
        assert!(start < 44, "it starts after {start} samples");
    }
    for swell in [|t: f64| t, |t: f64| t * t, |t: f64| (6.0 * (t - 1.0)).exp()] {
        let audio = tone(1.0, 44_100.0, |t| swell(t) * (TAU * 220.0 * t).sin());
        assert!(target(&audio, None).timing.length_s > 0.9);
    }
}

#[test]
fn a_file_over_20_s_gives_its_first_note_whether_the_next_is_struck_slurred_or_far_off() {
    let wave = |key: u8, t: f64| (TAU * key_hz(key) * t).sin() + 0.5 * (TAU * 2.0 * key_hz(key) * t).sin();
    let songs: [(&dyn Fn(f64) -> f64, f64); 4] = [
        (&|t| wave(57, t) * (-2.0 * (t % 1.0)).exp(), 1.0),
        (&|t| wave(57 + 2 * (t / 1.5) as u8, t), 1.5),
        (&|t| if t % 10.0 < 2.0 { wave(57, t) } else { 0.0 }, 2.0),
        (&|t| wave(57, t), 20.0),
    ];
    for (song, length_s) in songs {
        let target = target(&tone(21.0, 8000.0, song), None);
        assert_near(target.timing.length_s.into(), length_s, 0.08);
        assert!(target.key().0 == 57 && target.remarks()[0].contains("only its first note"));
    }
}

#[test]
fn the_pitch_curve_follows_a_kick_and_only_a_sound_that_stays_level_is_held() {
    let target_of_kick = target(&kick(), None);
    for t in [0.02_f64, 0.04, 0.1] {
        let hz = target_of_kick.fundamental_hz
            * (target_of_kick.cents.at(t as f32 / target_of_kick.timing.step_s) / 1200.0).exp2();
        assert_near(f64::from(hz) / (50.0 + 400.0 * (-80.0 * t).exp()), 1.0, 0.1);
    }
    let blown = tone(1.0, 44_100.0, |t| brass(t) * (TAU * 220.0 * t).sin());
    let held =
        [kick(), snare(), struck_bar(440.0, 44_100.0), blown].map(|audio| target(&audio, None).is_held);
    assert_eq!(held, [false, false, false, true]);
}

#[test]
fn an_even_level_is_not_held_if_it_is_a_falling_kick_a_row_of_plucks_or_rumble() {
    let clipped =
        tone(0.5, 44_100.0, |t| (8.0 * (TAU * (45.0 * t + 15.0 * (1.0 - (-8.0 * t).exp()))).sin()).tanh());
    let plucks = noisy_tone(2.0, |t, noise| (TAU * 330.0 * t).sin() + noise * (-80.0 * (t % 0.4)).exp());
    let rumble = noisy_tone(1.5, |t, noise| {
        0.3 * (TAU * 1400.0 * t).sin() * (-4.0 * t).exp() + (TAU * 27.0 * t).sin() + 0.001 * noise
    });
    assert_eq!([clipped, plucks, rumble].map(|audio| target(&audio, None).is_held), [false; 3]);
}

#[test]
fn a_click_and_a_pause_before_the_note_are_cut_off() {
    let wave = |t: f64, noise: f64| match t {
        ..0.01 => 0.2 * noise,
        ..1.0 => 0.0,
        _ => (TAU * 220.0 * (t - 1.0)).sin(),
    };
    assert_near(target(&noisy_tone(1.5, wave), None).timing.length_s.into(), 0.5, 0.002);
}
