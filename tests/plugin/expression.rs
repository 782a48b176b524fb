//! Ways of playing, and faults that have been reported against other synthesisers.

use serde_json::{Value, json};
use testhost::audio::Stereo;
use testhost::{Expression, Host, Message};

use crate::{assert_near, blinker, host_with, preset, press};

pub fn sine(params: Value) -> Host {
    host_with(&preset("Sine", params))
}

pub fn hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// Sends `messages` a hundredth of a second apart, and gives the sound once it has settled.
pub fn after(host: &mut Host, messages: &[Message]) -> Stereo {
    let timed: Vec<_> =
        (0..).zip(messages).map(|(index, &message)| (0.01 * f64::from(index), message)).collect();
    host.render(0.9, &timed).unwrap().between(0.4, 0.9)
}

pub fn heard(host: &mut Host, messages: &[[u8; 3]]) -> Vec<u8> {
    let audio = after(host, &messages.iter().copied().map(Message::Midi).collect::<Vec<_>>());
    (58..=90).filter(|&key| audio.level_at(hz(key.into())) > 0.01).collect()
}

#[test]
fn a_single_voice_returns_to_the_key_that_is_still_down() {
    for mode in ["mono", "legato"] {
        let mut host = sine(json!({ "mode": mode }));
        assert_eq!(heard(&mut host, &[[0x90, 60, 127], [0x90, 64, 127], [0x90, 67, 127]]), [67]);
        assert_eq!(heard(&mut host, &[[0x80, 64, 0], [0x80, 67, 0]]), [60]);
        assert_eq!(heard(&mut host, &[[0x80, 60, 0]]), [0; 0]);
    }
}

#[test]
fn under_the_pedal_a_single_voice_does_not_return_to_a_released_key() {
    for mode in ["mono", "legato"] {
        let mut host = sine(json!({ "mode": mode }));
        assert_eq!(
            heard(
                &mut host,
                &[[0xb0, 64, 127], [0x90, 60, 127], [0x80, 60, 0], [0x90, 64, 127], [0x80, 64, 0]]
            ),
            [64]
        );
        assert_eq!(heard(&mut host, &[[0xb0, 64, 0]]), [0; 0]);
    }
}

#[test]
fn legato_glides_in_its_time_without_a_new_attack_where_mono_has_one() {
    for (mode, level) in [("legato", 0.125), ("mono", 0.125 * 0.5)] {
        let mut host = sine(json!({ "mode": mode, "glide": 1000, "l1.env.low_odd.attack": 1000 }));
        let audio = host.render(2.7, &[press(0.0, 81), press(1.5, 93)]).unwrap();
        assert_near(audio.between(1.999, 2.001).peak(), level, 0.001);
        assert_near(audio.between(1.99, 2.01).cents_from(hz(87.0)), 0.0, 5.0);
        assert_near(audio.between(2.55, 2.7).cents_from(hz(93.0)), 0.0, 0.01);
    }
}

#[test]
fn legato_across_mpe_channels_leaves_nothing_stuck() {
    for (first_up, second_up) in [([0x81, 60, 0], [0x82, 64, 0]), ([0x82, 64, 0], [0x81, 60, 0])] {
        let mut host = sine(json!({ "mode": "legato", "mpe": true }));
        assert_eq!(heard(&mut host, &[[0x91, 60, 127], [0x92, 64, 127], first_up]), [second_up[1]]);
        assert_eq!(heard(&mut host, &[second_up]), [0; 0]);
    }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    let mut host = sine(json!({}));
    assert_eq!(
        heard(
            &mut host,
            &[
                [0x90, 60, 127],
                [0xb0, 66, 127],
                [0x90, 67, 127],
                [0xb0, 66, 100],
                [0x80, 60, 0],
                [0x80, 67, 0]
            ]
        ),
        [60]
    );
    assert_eq!(heard(&mut host, &[[0xb0, 66, 0]]), [0; 0]);
}

#[test]
fn a_registered_parameter_sets_the_bend_range_in_semitones_and_cents() {
    let range = [[0xb0, 101, 0], [0xb0, 100, 0], [0xb0, 6, 12], [0xb0, 38, 50], [0xb0, 99, 1], [0xb0, 6, 1]];
    let messages: Vec<_> =
        range.into_iter().chain([[0x90, 69, 127], [0xe0, 127, 127]]).map(Message::Midi).collect();
    assert_near(after(&mut sine(json!({})), &messages).cents_from(hz(81.5)), 0.0, 0.01);
}

#[test]
fn an_mpe_note_bends_alone_the_master_bends_all_and_a_lifted_note_keeps_its_pitch() {
    let zone = [[0xb0, 101, 0], [0xb0, 100, 6], [0xb0, 6, 15]];
    for (params, announcement) in [(json!({ "mpe": true }), &[][..]), (json!({}), &zone[..])] {
        let mut host = sine(params);
        // A quarter of the way down a range of 48 is an octave.
        assert_eq!(
            heard(&mut host, &[announcement, &[[0x91, 72, 127], [0x92, 79, 127], [0xe1, 0, 48]]].concat()),
            [60, 79]
        );
        assert_eq!(heard(&mut host, &[[0xe0, 127, 127]]), [62, 81]);
        assert_eq!(
            heard(&mut host, &[[0xb0, 64, 127], [0x81, 72, 0], [0xe1, 0, 64], [0x91, 65, 127]]),
            [62, 67, 81]
        );
        assert_eq!(heard(&mut host, &[[0xb0, 123, 0]]), [0; 0]);
    }
}

#[test]
fn expressions_and_modulation_reach_one_note_whose_end_is_reported() {
    let mut host = sine(json!({}));
    let notes =
        [Message::Note { id: 7, key: 60, is_on: true }, Message::Note { id: 8, key: 72, is_on: true }];
    let changes = [
        Message::Express(7, Expression::Tuning, 7.0),
        Message::Express(7, Expression::Volume, 0.5),
        Message::Modulate(8, "L1 Pitch", 0.125),
    ];
    let audio = after(&mut host, &[&notes[..], &changes].concat());
    assert_near(audio.level_at(hz(67.0)), 0.0625, 1e-4);
    assert_near(audio.level_at(hz(84.0)), 0.125, 1e-4);

    let audio = after(
        &mut host,
        &[Message::Note { id: 7, key: 60, is_on: false }, Message::Express(8, Expression::Pan, 0.75)],
    );
    assert_near(audio.pan(), 0.5, 1e-4);
    assert_eq!((host.ended_notes(), host.display("L1 Pitch").unwrap()), (vec![7], "0.00 st".to_owned()));
}

#[test]
fn a_stolen_note_ends_only_once_even_if_a_single_voice_returns_to_its_key() {
    for (mode, rises) in [(1.0, false), (1.0, true), (2.0, false)] {
        for lifts_first in [1, 3] {
            let mut host = sine(json!({ "voices": 1, "mono.rise": rises }));
            let note = |id: u32, is_on| Message::Note { id, key: 60 + id as u16, is_on };
            after(&mut host, &[note(1, true), note(2, true)]);
            assert_eq!(host.ended_notes(), [1]);
            let audio = after(&mut host, &[Message::Automate("Mode", mode), note(2, false)]);
            assert_near(audio.level_at(hz(61.0)), 0.125, 1e-3);
            for message in [note(3, true), note(lifts_first, false), note(4 - lifts_first, false)] {
                after(&mut host, &[message]);
            }
            let mut ended = host.ended_notes();
            ended.sort_unstable();
            assert_eq!(ended, [1, 2, 3], "mode {mode}, lifting {lifts_first} first");
        }
    }
}

#[test]
fn restarting_mid_chord_with_only_all_notes_off_piles_nothing_up() {
    let mut host = sine(json!({}));
    for _ in 0..5 {
        let audio = after(
            &mut host,
            &[[0xb0, 123, 0], [0xb0, 64, 127], [0x90, 60, 127], [0x90, 67, 127]].map(Message::Midi),
        );
        assert_near(audio.rms(), 0.125, 0.001);
    }
}

#[test]
fn with_the_transport_stopped_in_a_loop_a_free_organism_still_advances() {
    let mut host = host_with(&blinker("free"));
    (host.song.is_playing, host.song.loop_beats) = (false, Some((0.0, 0.2)));
    assert_eq!(host.render(0.95, &[press(0.0, 108)]).unwrap().edges_s(1e-4).len(), 8);
}

#[test]
fn with_sync_off_the_tempo_changes_nothing() {
    for (organism, clock) in
        [("elementary", "song"), ("life", "note"), ("flock", "free"), ("kuramoto", "song")]
    {
        let [slow, fast] = [60.0, 180.0].map(|bpm| {
            let mut host = host_with(&preset(
                "Init",
                json!({ "l1.sync": false, "l1.organism": organism, "l1.clock": clock }),
            ));
            host.song.bpm = bpm;
            host.render(2.0, &[press(0.1, 48)]).unwrap()
        });
        assert!(slow.rms() > 0.01 && slow == fast, "{organism}");
    }
}

#[test]
fn through_a_pre_roll_a_tempo_ramp_and_a_loop_inside_a_block_no_generation_is_lost_or_doubled() {
    for splits_blocks in [false, true] {
        let mut host = host_with(&blinker("song"));
        host.splits_at_loop = splits_blocks;
        (host.block, host.song.loop_beats) = (4096, Some((0.0, 2.0)));
        host.song.jump(-2.0);
        let (mut audio, mut expected_s, mut beats) = (Stereo::silent(0, 48_000.0), vec![0.0], 0.0);
        for block in 0..70 {
            host.song.bpm = 90.0 + f64::from(block);
            let (start_s, span) = (audio.length_s(), 4096.0 / 48_000.0 * host.song.bpm / 60.0);
            let next = 0.25 * expected_s.len() as f64;
            expected_s.extend((next < beats + span).then(|| start_s + (next - beats) * 60.0 / host.song.bpm));
            audio.append(
                &host.render(4096.0 / 48_000.0, &[press(0.0, 108)][..usize::from(block == 0)]).unwrap(),
            );
            beats += span;
        }
        let edges = audio.edges_s(1e-4);
        assert_eq!(edges.len(), expected_s.len());
        edges
            .into_iter()
            .zip(expected_s)
            .for_each(|(edge, expected_s)| assert_near(edge, expected_s, 0.0015));
    }
}

#[test]
fn a_patch_loaded_under_a_held_key_does_not_click_and_the_keys_release_ends_the_note() {
    let mut host = sine(json!({}));
    let mut audio = host.render(0.103, &[press(0.0, 36)]).unwrap();
    host.load_patch(
        &preset("Sine", json!({ "l1.on": false, "l2.on": true, "l2.partials": 2, "l2.reverb": 0 }))
            .to_string(),
    )
    .unwrap();
    audio.append(&host.render(1.5, &[(0.5, Message::Midi([0x80, 36, 0]))]).unwrap());
    assert!(audio.sharpest_corner() < 0.001 && audio.between(0.3, 0.6).rms() > 0.03);
    assert_eq!(audio.between(1.2, 1.6).peak(), 0.0);
}

#[test]
fn an_instance_reactivated_at_96_khz_equals_a_fresh_one() {
    let patch = preset("Init", json!({ "l1.reverb": 1, "l1.clock": "free" }));
    let [mut used, mut fresh] = [0; 2].map(|_| host_with(&patch));
    used.render(0.7, &[press(0.0, 50), (0.1, Message::Midi([0xe0, 0, 0]))]).unwrap();
    let [used, fresh] = [&mut used, &mut fresh].map(|host| {
        host.activate(96_000.0).unwrap();
        host.render(1.0, &[press(0.2, 60)]).unwrap()
    });
    assert!(fresh.rms() > 0.02 && used == fresh);
}
