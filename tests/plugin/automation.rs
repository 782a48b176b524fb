//! A host's automation and modulation, and what the plugin tells it.

use std::f64::consts::TAU;

use serde_json::json;
use testhost::audio::{Stereo, decibels};
use testhost::{Host, Message, Told};

use crate::expression::{after, sine};
use crate::{assert_near, host, host_with, preset, press};

#[test]
fn a_notes_modulation_takes_the_place_of_that_for_all_notes() {
    // Pan runs from -1 to 1, so a share of its range counts twice.
    for (knob, all, own, pan) in [(0.0, 0.1, 0.15, 0.3), (0.9, 0.5, -0.2, 0.5)] {
        let mut host = sine(json!({ "l1.pan": knob }));
        let messages = [Message::Note { id: 1, key: 69, is_on: true }, Message::ModulateAll("L1 Pan", all)];
        assert_near(after(&mut host, &messages).pan(), f64::min(knob + 2.0 * all, 1.0), 1e-3);
        assert_near(after(&mut host, &[Message::Modulate(1, "L1 Pan", own)]).pan(), pan, 1e-3);
    }
}

#[test]
fn a_value_that_is_set_while_modulation_holds_it_at_a_limit_is_kept() {
    type Change = fn(&mut Host);
    let changes: [Change; 2] = [
        |host| host.queue(0, Message::Automate("L1 Pan", 0.75)).unwrap(),
        |host| host.load_patch(&preset("Sine", json!({ "l1.pan": 0.5 })).to_string()).unwrap(),
    ];
    for change in changes {
        let mut host = sine(json!({}));
        after(&mut host, &[Message::Midi([0x90, 69, 127]), Message::ModulateAll("L1 Pan", 1.0)]);
        change(&mut host);
        assert_near(after(&mut host, &[]).pan(), 1.0, 1e-3);
        assert_eq!(host.display("L1 Pan").unwrap(), "0.50");
        assert_near(after(&mut host, &[Message::ModulateAll("L1 Pan", 0.0)]).pan(), 0.5, 1e-3);
    }
}

/// The loudest thing more than 35 Hz from 440, against the tone, in a sine whose level is automated.
pub fn sidebands_db(audio: &Stereo) -> f64 {
    let audio = audio.between(0.5, 2.5);
    decibels(audio.loudest(|hz| (hz - 440.0).abs() > 35.0) / audio.loudest(|_| true))
}

/// A4, and a swing of 24 dB twice a second, with one value at the same frame of each block.
pub fn swing(name: &'static str, block: usize, frame: usize) -> Vec<(f64, Message<'static>)> {
    let times = (frame..144_000).step_by(block).map(|frame| frame as f64 / 48_000.0);
    let points = times.map(|at| (at, Message::Automate(name, 2.0 / 3.0 + (2.0 * TAU * at).sin() / 6.0)));
    [press(0.0, 69)].into_iter().chain(points).collect()
}

#[test]
fn automation_that_comes_once_a_block_leaves_no_steps() {
    for (name, block, frame) in [("Level", 512, 0), ("Level", 512, 511), ("L1 Gain", 480, 0)] {
        let mut host = sine(json!({}));
        host.block = block;
        let found = sidebands_db(&host.render(3.0, &swing(name, block, frame)).unwrap());
        assert!(found < -60.0, "{name} at frame {frame}: {found} dB");
    }
}

#[test]
fn a_lone_change_is_not_drawn_out_over_a_long_block() {
    let mut host = sine(json!({}));
    host.block = 4800;
    let audio = host.render(0.4, &[press(0.0, 69), (0.2, Message::Automate("L1 Pan", 1.0))]).unwrap();
    assert!(audio.between(0.23, 0.25).pan() > 0.999);
}

#[test]
fn automation_changes_nothing_else_while_a_loop_turns_inside_a_block() {
    for (name, splits_at_loop) in
        [("Init", false), ("Init", true), ("Glider Chimes", false), ("Fireflies", false)]
    {
        let [plain, automated] = [false, true].map(|automates| {
            let mut host = host_with(&preset(name, json!({ "l1.clock": "song", "l1.midi.out": "both" })));
            (host.block, host.song.loop_beats, host.splits_at_loop) =
                (4096, Some((0.0, 1.0)), splits_at_loop);
            // Layer 8 is off, so this is not heard.
            let points = (0..400).map(|step| {
                (0.005 * f64::from(step), Message::Automate("L8 Pan", f64::from(step % 7) / 7.0))
            });
            let points = points.filter(|&(at, _)| automates && (!splits_at_loop || at % 0.5 < 0.001));
            let audio =
                host.render(2.0, &[press(0.0, 57)].into_iter().chain(points).collect::<Vec<_>>()).unwrap();
            (audio, host.midi_replies())
        });
        assert!(plain.0.rms() > 0.005 && !plain.1.is_empty(), "{name}");
        assert!(plain == automated, "{name}: {} dB", plain.0.difference_db(&automated.0));
    }
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    let mut host = sine(json!({ "l1.env.high_odd.release": 3000, "l1.reverb": 0.1, "reverb.decay": 2000 }));
    assert_near(host.tail_s().unwrap().unwrap(), 3.0 + 1.5 * 2.0, 0.05);
}

#[test]
fn the_voice_count_is_the_patchs_and_the_host_hears_of_each_change() {
    let mut host = host();
    for (message, count) in [(Message::Automate("Voices", 7.0), 8), (Message::Automate("Mode", 1.0), 1)] {
        host.render(0.01, &[(0.0, message)]).unwrap();
        assert_eq!((host.take_told(), host.voice_info()), (vec![Told::VoiceCount], Some((count, 64, true))));
    }
}

#[test]
fn at_a_rate_that_it_cannot_play_at_it_activates_writes_silence_and_still_takes_values() {
    let mut host = host();
    host.activate(1_234_567.8).unwrap();
    let [mut left, mut right] = [[1.0; 64]; 2];
    host.queue(0, Message::Midi([0x90, 60, 127])).unwrap();
    host.queue(0, Message::Automate("L1 Pan", 1.0)).unwrap();
    host.process(&mut left, &mut right).unwrap();
    assert_eq!(([left, right], host.display("L1 Pan").unwrap().as_str()), ([[0.0; 64]; 2], "1.00"));
    host.activate(48_000.0).unwrap();
    assert!(host.render(0.2, &[press(0.0, 60)]).unwrap().rms() > 0.01);
}
