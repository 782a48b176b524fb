//! Unison and fresh phases, on rendered audio.

use testhost::audio::{Stereo, decibels};

use crate::testing::{Rig, assert_near, key_hz, patch, playing, saw};

#[test]
fn the_copies_lie_evenly_in_cents_and_share_the_power_of_one() {
    let mut worst_cents = 0.0_f64;
    for (count, detune) in [(2, 20.0), (7, 50.0), (16, 100.0)] {
        let settings = format!("l1.partials=3 l1.unison.count={count} l1.unison.detune={detune}");
        let [one, many] =
            ["l1.partials=3", &settings].map(|own| Rig::new(&saw(own)).press(93).run(1.6).between(0.1, 1.6));
        for (copy, harmonic) in (0..count).flat_map(|copy| [(copy, 1.0), (copy, 3.0)]) {
            let cents = detune * (2.0 * f64::from(copy) / f64::from(count - 1) - 1.0);
            let hz = harmonic * key_hz(93.0 + 0.01 * cents);
            worst_cents = worst_cents.max(many.cents_from(hz).abs());
            let level_db = decibels(many.level_at(hz) / one.level_at(harmonic * 1760.0));
            assert_near(level_db, -10.0 * f64::from(count).log10(), 0.05);
        }
    }
    println!("copies are within {worst_cents:.3} cents");
    assert!(worst_cents < 0.03);
}

#[test]
fn seven_copies_are_as_loud_as_one_and_do_not_start_with_a_thump() {
    let (mut worst_db, mut onset_db) = (0.0_f64, 0.0_f64);
    for settings in
        ["", "l1.unison.detune=5", "l1.unison.width=0", "l1.scatter=1 l1.width=1", "l1.phases.fresh=on"]
    {
        for key in [36, 48, 72] {
            let note = |count: u8| {
                Rig::new(&saw(&format!("l1.unison.count={count} {settings}"))).press(key).run(2.0)
            };
            let (one, seven) = (note(1), note(7));
            let louder_db =
                |end_s: f64| decibels(seven.between(0.0, end_s).rms() / one.between(0.0, end_s).rms());
            worst_db = worst_db.max(louder_db(2.0).abs());
            onset_db = onset_db.max(louder_db(0.05).abs());
        }
    }
    println!("within {worst_db:.2} dB over 2 s, and {onset_db:.2} dB over the first 50 ms");
    assert!(worst_db < 1.5 && onset_db < 2.0);
}

#[test]
fn width_takes_the_sides_apart_and_leaves_the_pan_in_the_middle() {
    let note =
        |width: f32| Rig::new(&saw(&format!("l1.unison.count=6 l1.unison.width={width}"))).press(72).run(3.0);
    let (narrow, wide) = (note(0.0), note(1.0));
    let side = |audio: &Stereo| {
        let difference: Vec<f32> =
            audio.left.iter().zip(&audio.right).map(|(left, right)| left - right).collect();
        Stereo { left: difference.clone(), right: difference, ..*audio }.rms() / audio.rms()
    };
    assert!(side(&narrow) < 1e-4 && side(&wide) > 0.6);
    assert_near(wide.pan(), 0.0, 0.05);
}

#[test]
fn no_copy_passes_the_ceiling() {
    let audio =
        Rig::new(&saw("l1.unison.count=2 l1.unison.detune=100")).press(105).run(1.1).between(0.1, 1.1);
    let is_partial =
        |hz: f64| [104, 106].map(key_hz).iter().any(|own| (hz - (hz / own).round() * own).abs() < 10.0);
    assert!(decibels(audio.loudest(|hz| !is_partial(hz)) / audio.peak()) < -110.0);
}

#[test]
fn an_organisms_own_oscillators_get_copies_too() {
    for organism in ["life l1.imprint=1", "flock l1.imprint=1", "listeners l1.imprint=1"] {
        let sounding = |count: u8| {
            let mut rig =
                Rig::new(&patch("Sine", &format!("l1.organism={organism} l1.unison.count={count}")));
            (rig.press(57).run(3.06).rms(), rig.snapshot().partials)
        };
        let ((one_rms, one), (five_rms, five)) = (sounding(1), sounding(5));
        assert!(one > 0 && five == 5 * one, "{organism}: {one} and {five}");
        assert_near(decibels(five_rms / one_rms), 0.0, 1.5);
    }
}

#[test]
fn fresh_phases_differ_from_note_to_note_and_with_the_seed_and_repeat_with_the_song() {
    let note_at = |settings: &str, beats: f64| {
        let mut rig = Rig::new(&saw(&format!("l1.unison.count=3 {settings}")));
        rig.press(40).lift(40).run(0.2 * beats);
        rig.0.reset();
        rig.0.follow(&playing(beats.floor(), None));
        rig.press(48).run(0.2)
    };
    assert!(note_at("", 1.0) == note_at("", 2.0));
    let fresh = note_at("l1.phases.fresh=on", 1.0);
    assert!(fresh == note_at("l1.phases.fresh=on", 1.5));
    assert!(fresh.difference_db(&note_at("l1.phases.fresh=on", 2.0)) > -30.0);
    assert!(fresh.difference_db(&note_at("l1.phases.fresh=on l1.seed=2", 1.0)) > -30.0);
}
