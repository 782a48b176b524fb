//! Keys that play again, and arpeggios.

use proptest::prelude::*;
use testhost::audio::{Stereo, decibels};

use super::strike::onsets_s;
use crate::automata::rng::{SeededRng, Stream};
use crate::files::midi::Score;
use crate::params::{Knob, Param};
use crate::patch::Patch;
use crate::testing::{RATE_HZ, Rig, assert_near, key_hz, patch, playing, render, seeded};

/// Rule 30 from one cell, whose middle column is 1, 1, 0, 1, 1, 1, 0, 0.
const RULE_30: &str = "l1.organism=elementary l1.elementary.start=single";

/// A sine that has died away 30 ms after its gate closes.
fn blip(settings: &str) -> Patch {
    patch("Sine", &format!("l1.env.on=off {settings}"))
}

/// The key that sounds 30 ms into each of the first `count` steps of 125 ms, or 0 for none.
fn keys_played(audio: &Stereo, count: u8) -> Vec<i32> {
    let key = |step: u8| {
        let note = audio.between(0.125 * f64::from(step) + 0.01, 0.125 * f64::from(step) + 0.05);
        if note.peak() == 0.0 { 0 } else { note.key().round() as i32 }
    };
    (0..count).map(key).collect()
}

#[test]
fn each_order_plays_the_held_keys_over_its_octaves_in_every_play_mode() {
    for (settings, expected) in [
        ("l1.arp=up", [60, 64, 67, 60, 64, 67, 60, 64]),
        ("l1.arp=up l1.arp.octaves=2", [60, 64, 67, 72, 76, 79, 60, 64]),
        ("l1.arp=down l1.arp.octaves=2", [79, 76, 72, 67, 64, 60, 79, 76]),
        ("l1.arp=played", [67, 60, 64, 67, 60, 64, 67, 60]),
        ("l1.arp=up_down", [60, 64, 67, 64, 60, 64, 67, 64]),
        ("l1.arp=up l1.trigger=beat", [60, 64, 0, 67, 60, 64, 0, 0]),
    ] {
        for mode in [
            "mode=poly l1.clock=song",
            "mode=poly l1.clock=note",
            "voices=1",
            "voices=2",
            "mode=mono",
            "mode=legato l1.clock=free",
        ] {
            let mut rig = Rig::new(&blip(&format!("{RULE_30} {settings} {mode}")));
            let audio = rig.press(67).press(60).press(64).run(1.0);
            assert_eq!(keys_played(&audio, 8), expected, "{settings} {mode}");
        }
    }
}

/// Rule 30's first rows give the melodies 2, 7, 12 and 11, which pick among 16 notes.
#[test]
fn the_organisms_melody_picks_the_note_and_a_random_order_is_the_same_each_time() {
    let play = |order: &str| {
        let mut rig = Rig::new(&blip(&format!("{RULE_30} l1.arp={order} l1.arp.octaves=4")));
        keys_played(&rig.press(60).press(62).press(64).press(67).run(4.0), 32)
    };
    assert_eq!(play("organism")[..4], [64, 67 + 12, 60 + 36, 67 + 24]);
    let (mut random, again) = (play("random"), play("random"));
    assert_eq!(random, again);
    random.sort_unstable();
    random.dedup();
    assert!(random.len() >= 10, "{random:?}");
}

#[test]
fn an_arpeggio_sounds_as_the_same_notes_would_from_a_sequencer_with_their_tails() {
    let sound = "l1.env.low_odd.release=600 l1.filter1.type=low_12 l1.filter1.cutoff=300 l1.damping=0.3 \
        --offset=l1.filter1.cutoff=env1:4 l1.unison.count=3";
    let arpeggio = patch("Saw", &format!("{sound} l1.arp=up l1.trigger.gate=0.5"));
    let played = render(&arpeggio, &Score::chord(&[48, 55, 64], 1.5, None), RATE_HZ, 512, 2.5);
    let mut score = Score::chord(&[], 1.5, None);
    for (step, key) in (0..12).zip([48, 55, 64].into_iter().cycle()) {
        // A triggered note starts 5 samples after its step.
        let at_s = 0.125 * f64::from(step) + 5.0 / 48_000.0;
        score.messages.extend([(at_s, [0x90, key, 100]), (at_s + 0.0625, [0x80, key, 0])]);
    }
    let sequenced = render(&patch("Saw", sound), &score, RATE_HZ, 512, 2.5);
    assert!(
        played.rms() > 0.02 && played.difference_db(&sequenced) < -60.0,
        "{}",
        played.difference_db(&sequenced)
    );
}

#[test]
fn notes_land_on_their_steps_with_swing_for_every_organism_clock_and_block_size() {
    let step_s = 15.0 / 133.0;
    let mut worst_s = 0.0_f64;
    for organism in crate::params::choices::ORGANISM_NAMES {
        for (clock, rate_hz, swing) in
            [("song", 44_100.0, 0.0), ("note", 48_000.0, 0.33), ("free", 96_000.0, 0.2)]
        {
            let settings = format!(
                "l1.organism={organism} l1.clock={clock} l1.life.pace=1 l1.arp=up l1.trigger.gate=0.3 l1.trigger.swing={swing}"
            );
            let score = Score::chord(&[72, 79], 99.0, Some(133.0));
            let audio = render(&blip(&settings), &score, rate_hz, 512, 63.9 * step_s);
            let onsets = onsets_s(&audio);
            assert_eq!(onsets.len(), 64, "{settings}");
            for (step, onset_s) in (0..).zip(onsets) {
                let due_s = (f64::from(step) + f64::from(step % 2) * swing) * step_s;
                worst_s = worst_s.max((onset_s - due_s).abs());
            }
            assert!(audio == render(&blip(&settings), &score, rate_hz, 37, 63.9 * step_s), "{settings}");
        }
    }
    println!("within {:.3} ms", 1000.0 * worst_s);
    assert!(worst_s < 0.0002);
}

#[test]
fn a_chord_that_ends_on_a_step_does_not_play_that_step_and_the_next_starts_its_pattern_there() {
    let mut score = Score::chord(&[], 1.0, Some(133.0));
    let chord =
        |step: f64, status: u8, keys: [u8; 2]| keys.map(|key| (step * 15.0 / 133.0, [status, key, 100]));
    score.messages = [
        chord(0.0, 0x90, [60, 64]),
        chord(3.0, 0x80, [60, 64]),
        chord(3.0, 0x90, [69, 72]),
        chord(6.0, 0x80, [69, 72]),
    ]
    .concat();
    let audio = render(&blip("l1.arp=up"), &score, 44_100.0, 512, 1.0);
    let keys: Vec<f64> =
        onsets_s(&audio).iter().map(|&at_s| audio.between(at_s, at_s + 0.05).key().round()).collect();
    assert_eq!(keys, [60.0, 64.0, 60.0, 69.0, 72.0, 69.0]);
    assert!(decibels(audio.between(0.33, 0.4).level_at(key_hz(64))) < -70.0);
}

/// Each stroke is a key, and when it goes down and comes up in ms.
fn perform(settings: &str, strokes: &[(u8, u16, u16)]) -> Stereo {
    let mut score = Score::chord(&[], 1.0, None);
    for &(key, down_ms, up_ms) in strokes {
        let message = |at_ms: u16, status: u8| (0.001 * f64::from(at_ms), [status, key, 100]);
        score.messages.extend([message(down_ms, 0x90), message(up_ms, 0x80)]);
    }
    score.messages.sort_by(|a, b| a.0.total_cmp(&b.0));
    render(&blip(settings), &score, RATE_HZ, 512, 1.0)
}

#[test]
fn a_chord_that_overlaps_the_last_or_is_off_the_grid_begins_its_pattern_on_the_nearest_step() {
    let chords = |up_ms: u16, down_ms: u16| {
        [
            (72, 0, up_ms),
            (76, 0, up_ms),
            (79, 0, up_ms),
            (86, down_ms, 999),
            (89, down_ms, 999),
            (93, down_ms, 999),
        ]
    };
    for mode in ["mode=poly l1.clock=song", "mode=mono l1.clock=free"] {
        for (up_ms, down_ms) in [(510, 500), (530, 480), (505, 503), (455, 460)] {
            let play = |order: &str| {
                let settings = format!("{mode} l1.arp={order} l1.trigger.gate=0.6");
                keys_played(&perform(&settings, &chords(up_ms, down_ms)).between(0.02, 1.0), 8)
            };
            assert_eq!(play("up"), [72, 76, 79, 72, 86, 89, 93, 86], "{mode} {up_ms} {down_ms}");
            assert_eq!(play("down"), [79, 76, 72, 79, 93, 89, 86, 93], "{mode} {up_ms} {down_ms}");
        }
    }
    let thinned =
        perform("l1.arp=up l1.clock=song", &[(72, 0, 200), (76, 0, 999), (79, 0, 999), (83, 0, 999)]);
    assert_eq!(keys_played(&thinned, 5), [72, 76, 79, 83, 76]);
}

#[test]
fn keys_that_land_either_side_of_a_step_each_play_once_in_the_first_round_and_the_next_is_in_order() {
    for (order, down_ms, expected) in [
        ("up", [120, 120, 127], [72, 76, 79, 72, 76, 79]),
        ("up", [127, 120, 120], [76, 72, 79, 72, 76, 79]),
        ("up", [135, 140, 127], [79, 72, 76, 72, 76, 79]),
        ("down", [120, 120, 135], [76, 79, 72, 79, 76, 72]),
        ("up_down", [120, 135, 120], [72, 76, 79, 76, 72, 76]),
        ("up_down", [135, 135, 120], [79, 72, 76, 79, 76, 72]),
    ] {
        let strokes: Vec<_> =
            [72, 76, 79].into_iter().zip(down_ms).map(|(key, at_ms)| (key, at_ms, 999)).collect();
        let audio = perform(&format!("l1.arp={order} l1.clock=song"), &strokes);
        assert_eq!(keys_played(&audio, 7)[1..], expected, "{order} {down_ms:?}");
    }
}

#[test]
fn a_key_between_two_steps_plays_at_once_unless_the_next_is_near() {
    for (pressed_s, expected) in [(0.06, [0.06, 0.125, 0.25]), (0.11, [0.125, 0.25, 0.375])] {
        let mut rig = Rig::new(&blip("l1.trigger=step l1.trigger.gate=0.1"));
        let mut audio = rig.run(pressed_s);
        audio.append(&rig.press(72).run(0.4));
        onsets_s(&audio)
            .into_iter()
            .zip(expected)
            .for_each(|(onset_s, due_s)| assert_near(onset_s, due_s, 0.0002));
    }
}

#[test]
fn a_key_that_is_up_again_before_its_step_still_plays_that_step_once() {
    for settings in ["l1.trigger=step", "l1.arp=up", "l1.arp=up mode=mono", "l1.trigger=beat mode=legato"] {
        let audio = perform(&format!("l1.clock=song {settings}"), &[(72, 220, 240), (76, 590, 600)]);
        assert_eq!(keys_played(&audio, 8), [0, 0, 72, 0, 0, 76, 0, 0], "{settings}");
    }
}

#[test]
fn the_gate_holds_each_note_for_its_share_of_the_step_and_accents_set_its_velocity() {
    for gate in [0.2, 0.6] {
        let edges = Rig::new(&blip(&format!("l1.trigger=step l1.trigger.gate={gate}")))
            .press(108)
            .run(0.24)
            .edges_s(0.11);
        // The release takes 0.6 ms to fall to the threshold.
        assert_near(edges[3], 0.125 + 0.125 * gate + 0.0006, 0.0015);
    }
    let accents = format!(
        "{RULE_30} l1.trigger=step l1.velocity=1 l1.trigger.accent=0.5 l1.trigger.accent.measure=beat"
    );
    let audio = Rig::new(&blip(&accents)).press(96).run(0.5);
    for (step, velocity) in [1.0, 1.0, 0.5, 1.0_f64].into_iter().enumerate() {
        let at_s = 0.125 * step as f64;
        assert_near(audio.between(at_s + 0.01, at_s + 0.05).peak(), 0.125 * velocity * velocity, 0.001);
    }
}

#[test]
fn an_ended_note_plays_again_when_its_last_envelope_has_died() {
    let envelopes = |sustain: f64| -> String {
        let one = |name| {
            format!(
                "l1.env.{name}.attack=10 l1.env.{name}.decay=200 l1.env.{name}.sustain={sustain} l1.env.{name}.release=100 "
            )
        };
        ["low_odd", "low_even", "high_odd", "high_even"].map(one).concat()
    };
    // A release from 1 takes its whole time. An envelope that sustains is released when its decay is over.
    for (sustain, length_s) in [(0.0, 0.21), (1.0, 0.31)] {
        let mut rig = Rig::new(&patch(
            "Sine",
            &format!("{} l1.trigger=ended l1.hold=on l1.hold.key=96", envelopes(sustain)),
        ));
        let starts: Vec<f64> = rig.run(3.0).edges_s(0.01).into_iter().step_by(2).collect();
        assert!(starts.len() >= 9);
        starts.windows(2).for_each(|pair| assert_near(pair[1] - pair[0], length_s + 0.002, 0.003));
    }
}

#[test]
fn on_the_note_clock_the_organism_runs_on_from_note_to_note() {
    let settings = format!(
        "{RULE_30} l1.clock=note l1.trigger=step l1.trigger.hold=on --route=l1.pitch=beat:0:12:30:raw"
    );
    let audio = Rig::new(&blip(&settings)).press(60).run(1.0);
    assert_eq!(keys_played(&audio, 8), [72, 72, 60, 72, 72, 72, 60, 60]);
}

#[test]
fn a_note_that_sounds_through_a_load_holds_the_measures_of_the_new_patch() {
    let mut loaded = blip(&format!("{RULE_30} l1.trigger.hold=on --route=l1.pitch=beat:0:12:0:raw"));
    // Like any two patches, they differ in many values.
    (0..Knob::ENVELOPES)
        .flat_map(Knob::envelope)
        .for_each(|knob| loaded.values.set(Param::Layer(0, knob), 1.0));
    let mut rig = Rig::new(&patch("Sine", ""));
    let mut audio = rig.press(60).run(0.18);
    audio.append(&rig.load(&loaded).run(0.82));
    assert_eq!(keys_played(&audio, 8), [60, 60, 72, 72, 72, 72, 72, 72]);
}

#[test]
fn another_layer_and_the_effects_read_the_envelope_of_each_triggered_note() {
    let modulator =
        "l1.gain=-60 l1.trigger=step l1.mod.env1.attack=1 l1.mod.env1.decay=60 l1.mod.env1.sustain=0";
    let heard = "l2.on=on l2.organism=none l2.reverb=0 l2.spectrum=sine l2.env.on=off";
    for offset in ["l2.gain=l1.env1:12", "eq.high=l1.env1:18"] {
        let audio =
            Rig::new(&patch("Sine", &format!("{modulator} {heard} --offset={offset}"))).press(108).run(1.0);
        let rise_db = decibels(audio.between(0.75, 0.77).peak() / audio.between(0.85, 0.87).peak());
        assert!(rise_db > 4.0, "{offset}: {rise_db}");
    }
}

#[test]
fn each_pass_of_a_loop_has_the_same_notes_even_if_the_loop_is_one_step_long() {
    for (loop_beats, expected) in [(1.0, [60, 64, 67, 60, 60, 64, 67, 60]), (0.25, [60; 8])] {
        let mut rig = Rig::new(&blip("l1.arp=up"));
        rig.0.follow(&playing(0.0, Some((0.0, loop_beats))));
        assert_eq!(keys_played(&rig.press(60).press(64).press(67).run(1.0), 8), expected);
    }
}

#[test]
fn the_pedal_holds_an_arpeggio_and_a_trigger_takes_over_from_a_sounding_note_and_gives_it_back() {
    let mut rig = Rig::new(&blip("l1.arp=up"));
    rig.midi([0xb0, 64, 127]).press(60).press(64).lift(60).lift(64);
    assert_eq!(keys_played(&rig.run(0.5), 4), [60, 64, 60, 64]);
    assert_eq!(rig.midi([0xb0, 64, 0]).run(0.5).peak(), 0.0);

    let mut rig = Rig::new(&blip(""));
    rig.press(72).run(0.5);
    assert_eq!(onsets_s(&rig.set("l1.trigger=step").run(0.5)).len(), 4);
    assert_near(rig.set("l1.trigger=key").steady().level_at(key_hz(72)), 0.125, 1e-4);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_note_sticks_across_stops_loops_pedals_and_patch_changes(seed: u32) {
        let rng = &mut SeededRng::new(seed, Stream::Phases);
        let random_patch = |rng: &mut SeededRng| {
            let mut pick = |options: &[&'static str]| options[rng.below(options.len())];
            let layer = |pick: &mut dyn FnMut(&[&'static str]) -> &'static str| format!(
                "l#.trigger={} l#.arp={} l#.clock={} l#.organism={} l#.step={} l#.trigger.gate={} l#.kuramoto.mode=cluster \
                    l#.kuramoto.count=4 l#.partials=4 l#.reverb=0 l#.env.on=off ",
                pick(&["key", "ended", "step", "beat"]),
                pick(&["off", "off", "up", "organism"]),
                pick(&["note", "song", "free"]),
                pick(crate::params::choices::ORGANISM_NAMES),
                pick(&["1/128", "1/16", "1/1"]),
                pick(&["0.1", "1"]),
            );
            let layers = [1, 2].map(|number| layer(&mut pick).replace('#', &number.to_string())).concat();
            patch("Sine", &format!("l2.on=on {layers} mode={} voices={}", pick(&["poly", "poly", "mono", "legato"]), pick(&["3", "64"])))
        };
        let (mut rig, mut held, mut peak) = (Rig::new(&random_patch(rng)), Vec::new(), 0.0_f64);
        for _ in 0..120 {
            match rng.below(12) {
                0..4 => (0..1 + 20 * rng.below(8) / 7).for_each(|_| {
                    let key = 30 + rng.below(80) as u8;
                    if !held.contains(&key) {
                        held.push(key);
                        rig.press(key);
                    }
                }),
                4..7 if !held.is_empty() => _ = rig.lift(held.swap_remove(rng.below(held.len()))),
                7 => _ = rig.midi([0xb0, [64, 66][rng.below(2)], [0, 127][rng.below(2)]]),
                8 => _ = rig.load(&random_patch(rng)),
                9 => rig.0.follow(&playing(rng.below(64) as f64, (rng.below(2) == 0).then_some((0.0, 64.25)))),
                10 => rig.0.follow(&Default::default()),
                _ => {}
            }
            peak = peak.max(rig.run(f64::from(rng.between(0.0001, 0.03))).peak());
        }
        held.into_iter().for_each(|key| _ = rig.lift(key));
        rig.midi([0xb0, 64, 0]).midi([0xb0, 66, 0]).run(0.1);
        prop_assert!(peak > 0.01);
        prop_assert_eq!((rig.run(0.3).peak(), rig.snapshot().voices, rig.0.recoveries), (0.0, 0, 0));
    }
}
