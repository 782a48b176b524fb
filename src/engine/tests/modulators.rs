//! The LFOs, the envelopes and `random`. Each drives the pan of a high sine, from which its value can be read.

use std::f64::consts::TAU;

use testhost::audio::{Stereo, decibels};

use crate::testing::{Rig, assert_near, patch, playing};

/// Its envelopes are gates, so that its level does not move.
pub fn panned_by(source: &str, settings: &str) -> Rig {
    Rig::new(&patch("Sine", &format!("l1.env.on=off --offset=l1.pan={source}:0.5 {settings}")))
}

/// The value of the source in [`panned_by`], which is twice the pan.
pub fn value_at(audio: &Stereo, time_s: f64) -> f64 {
    2.0 * audio.between(time_s - 0.0002, time_s + 0.0002).pan()
}

#[test]
fn each_shape_of_lfo_follows_its_formula_synced_or_free() {
    type Formula = fn(f64) -> f64;
    let shapes: [(&str, Formula); 5] = [
        ("sine", |share| (TAU * share).sin()),
        ("triangle", |share| (TAU * share).sin().asin() * 4.0 / TAU),
        ("saw_up", |share| 2.0 * share - 1.0),
        ("saw_down", |share| 1.0 - 2.0 * share),
        ("square", |share| (0.5 - share).signum()),
    ];
    for (shape, formula) in shapes {
        for (source, speed, rate_hz, phase) in
            [("lfo1", "#step=1/2d", 2.0 / 3.0, 0.0), ("lfo2", "#sync=off #rate=3 #phase=90", 3.0, 0.25)]
        {
            let settings = format!("#shape={shape} {speed}").replace('#', &format!("l1.mod.{source}."));
            let audio = panned_by(source, &settings).press(117).run(3.1);
            for share in [0.15, 0.3, 0.45, 0.65, 0.9] {
                assert_near(value_at(&audio, (1.0 + share - phase) / rate_hz), formula(share), 0.005);
            }
        }
    }
}

#[test]
fn a_fast_lfo_keeps_its_depth_and_a_square_one_does_not_click() {
    let audio = panned_by("lfo1", "l1.mod.lfo1.sync=off l1.mod.lfo1.rate=50").press(117).run(0.2);
    assert_near(value_at(&audio, 0.105), 1.0, 0.03);
    let gate = patch("Sine", "l1.mod.lfo1.shape=square l1.gain=-30 --offset=l1.gain=lfo1:30");
    let audio = Rig::new(&gate).press(24).run(1.0);
    assert!(audio.peak() > 0.12 && audio.sharpest_corner() < 0.001);
}

#[test]
fn the_random_shapes_hold_or_pass_through_a_value_for_each_cycle() {
    let [stepped, smooth] = ["stepped_random", "smooth_random"].map(|shape| {
        panned_by("lfo1", &format!("l1.mod.lfo1.shape={shape} l1.mod.lfo1.step=1/16")).press(117).run(8.2)
    });
    let values: Vec<f64> =
        (1..=64).map(|cycle| value_at(&stepped, 0.125 * f64::from(cycle) + 0.06)).collect();
    for (cycle, pair) in (1..).zip(values.windows(2)) {
        let start_s = 0.125 * f64::from(cycle);
        assert_near(value_at(&stepped, start_s + 0.12), pair[0], 0.002);
        assert_near(value_at(&smooth, start_s), pair[0], 0.01);
        assert_near(value_at(&smooth, start_s + 0.0625), 0.5 * (pair[0] + pair[1]), 0.01);
    }
    // A uniform value from -1 to 1 has a mean square of a third.
    assert_near(values.iter().map(|value| value * value).sum::<f64>() / 64.0, 1.0 / 3.0, 0.1);
}

#[test]
fn a_note_lfo_starts_with_each_note_and_the_others_do_not() {
    for (clock, cycles) in [("note", 0.1), ("song", 1.25 + 0.7), ("free", 0.7)] {
        let mut rig = panned_by("lfo1", &format!("l1.mod.lfo1.clock={clock} l1.mod.lfo1.step=1/2"));
        rig.0.follow(&playing(2.5, None));
        rig.run(0.6);
        let expected = (TAU * cycles).sin();
        assert_near(value_at(&rig.press(117).run(0.2), 0.1), expected, 0.005);
    }
}

#[test]
fn a_song_lfo_repeats_after_a_jump() {
    for speed in
        ["#step=1/4d", "#sync=off #rate=1.37", "#shape=smooth_random", "#shape=stepped_random #step=1/16"]
    {
        let settings =
            format!("#clock=song {speed} l1.filter1.type=low_24 --offset=l1.filter1.cutoff=lfo1:2");
        let mut rig = Rig::new(&patch("Saw", &settings.replace('#', "l1.mod.lfo1.")));
        let bar = |rig: &mut Rig| {
            let audio = rig.press(48).run(2.0);
            rig.lift(48).run(0.4);
            audio
        };
        rig.0.follow(&playing(0.0, None));
        rig.run(4.0);
        let played = bar(&mut rig);
        rig.0.follow(&playing(8.0, None));
        assert!(bar(&mut rig).difference_db(&played) < -100.0, "{speed}");
        assert!(bar(&mut rig).difference_db(&played) > -40.0, "{speed}");
    }
}

#[test]
fn an_envelope_has_its_four_stages() {
    let settings = "#attack=100 #decay=400 #sustain=0.25 #release=20000".replace('#', "l1.mod.env2.");
    let mut rig = panned_by("env2", &format!("{settings} l1.env.on=on l1.env.low_odd.release=30000"));
    let held = rig.press(117).run(0.6);
    // A fall covers 60 dB in its time.
    let after = |share: f64| 0.001_f64.powf(share);
    for (time_s, expected) in [(0.05, 0.5), (0.1, 1.0), (0.2, 0.25 + 0.75 * after(0.25)), (0.55, 0.25)] {
        assert_near(value_at(&held, time_s), expected, 0.01);
    }
    assert_near(value_at(&rig.lift(117).run(2.1), 2.0), 0.25 * after(0.1), 0.005);
}

#[test]
fn a_snap_of_5_ms_reaches_its_peak_and_is_over_in_time_wherever_the_note_falls() {
    for early_samples in [0.0, 13.0, 40.0, 63.0] {
        let mut rig = panned_by("env1", "l1.mod.env1.attack=0 l1.mod.env1.decay=5");
        rig.run(early_samples / 48_000.0);
        let audio = rig.press(127).run(0.02);
        let first_frame_s = (65.0 - early_samples) / 48_000.0;
        assert!(2.0 * audio.between(0.0, first_frame_s).pan() > 0.9);
        assert!(value_at(&audio, 0.006) < 0.01);
    }
}

#[test]
fn a_kick_keeps_its_phase_wherever_the_note_falls() {
    let kick = patch("Sine", "l1.mod.env1.attack=0 l1.mod.env1.decay=135 --offset=l1.pitch=env1:30");
    let [first, others @ ..] = [0.0, 1.0, 13.0, 40.0, 63.0].map(|early_samples| {
        let mut rig = Rig::new(&kick);
        rig.run(early_samples / 48_000.0);
        rig.press(31).run(0.3).left
    });
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    let correlations = others.map(|other| dot(&first, &other) / dot(&first, &first));
    println!("{correlations:?}");
    assert!(correlations.iter().all(|&own| own > 0.95), "{correlations:?}");
}

#[test]
fn an_offset_to_an_envelopes_attack_counts_from_the_first_frame() {
    let audio = panned_by("env1", "l1.mod.env1.attack=0 --offset=l1.mod.env1.attack=velocity:200")
        .press(117)
        .run(0.2);
    assert_near(value_at(&audio, 0.05), 0.25, 0.01);
}

#[test]
fn random_holds_through_a_note_and_is_the_same_at_the_same_place_in_the_song() {
    let mut rig = panned_by("random", "");
    let mut value = |beats: f64| {
        rig.0.follow(&playing(beats, None));
        let audio = rig.press(117).run(0.1);
        rig.lift(117).run(0.1);
        assert_near(value_at(&audio, 0.09), value_at(&audio, 0.01), 1e-4);
        value_at(&audio, 0.05)
    };
    let values: Vec<f64> = (0..200).map(|step| value(0.25 * f64::from(step))).collect();
    assert_near(value(1.0), values[4], 1e-4);
    assert_near(values.iter().sum::<f64>() / 200.0, 0.0, 0.12);
    assert_near(values.iter().map(|value| value * value).sum::<f64>() / 200.0, 1.0 / 3.0, 0.06);
    assert_near(values.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / 199.0, 0.0, 0.07);
}

#[test]
fn offsets_on_a_cutoff_add_in_octaves() {
    let filter = "l1.filter1.type=low_24 l1.filter1.cutoff=110 l1.mod.env1.sustain=1 macro1=0.5";
    let offsets = "--offset=l1.filter1.cutoff=env1:3 --offset=l1.filter1.cutoff=macro1:-2 --offset=l1.filter1.cutoff=velocity:1";
    let [plain, filtered] =
        ["", &format!("{filter} {offsets}")].map(|own| Rig::new(&patch("Saw", own)).press(45).steady());
    assert_near(decibels(filtered.level_at(880.0) / plain.level_at(880.0)), -3.01, 0.02);
}
