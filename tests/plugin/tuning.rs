//! The MIDI Tuning Standard's messages.

use serde_json::json;
use testhost::{Host, Message};

use crate::expression::{after, sine};
use crate::{assert_near, host, preset};

const REAL_TIME: u8 = 0x7f;
const NON_REAL_TIME: u8 = 0x7e;

pub fn tuning(timing: u8, kind: u8, parts: &[&[u8]]) -> Message<'static> {
    Message::SystemExclusive([&[0xf0, timing, 0x7f, 8, kind][..], &parts.concat(), &[0xf7]].concat().leak())
}

fn pitch(host: &mut Host, channel: u8, key: u8) -> f64 {
    let audio = after(host, &[Message::Midi([0x90 | channel, key, 127])]);
    after(host, &[Message::Midi([0x80 | channel, key, 0])]);
    audio.key()
}

/// A dump leaves every key alone but 69, which is a quarter of a semitone above key 71.
fn dump() -> Vec<u8> {
    (0..128).flat_map(|key| if key == 69 { [71, 32, 0] } else { [0x7f; 3] }).collect()
}

#[test]
fn each_kind_of_message_tunes_its_keys_and_no_others() {
    let (name, checksum, all_channels) = (&[b' '; 16][..], &[0][..], &[3, 0x7f, 0x7f][..]);
    let cents: Vec<u8> = (0..12).map(|note| if note == 9 { 64 - 14 } else { 64 }).collect();
    let fine: Vec<u8> = (0..12).flat_map(|note| if note == 9 { [0x60, 0] } else { [0x40, 0] }).collect();
    for (message, expected) in [
        (tuning(REAL_TIME, 2, &[&[0, 2], &[69, 69, 64, 0], &[70, 0x7f, 0x7f, 0x7f]]), [69.5, 81.0]),
        (tuning(NON_REAL_TIME, 7, &[&[0, 0, 1], &[69, 57, 0, 64]]), [57.0 + 1.0 / 256.0, 81.0]),
        (tuning(NON_REAL_TIME, 1, &[&[0], name, &dump(), checksum]), [71.25, 81.0]),
        (tuning(NON_REAL_TIME, 4, &[&[0, 0], name, &dump(), checksum]), [71.25, 81.0]),
        (tuning(NON_REAL_TIME, 5, &[&[0, 0], name, &cents, checksum]), [68.86, 80.86]),
        (tuning(NON_REAL_TIME, 6, &[&[0, 0], name, &fine, checksum]), [69.5, 81.5]),
        (tuning(REAL_TIME, 8, &[all_channels, &cents]), [68.86, 80.86]),
        (tuning(REAL_TIME, 9, &[all_channels, &fine]), [69.5, 81.5]),
        // Cut short.
        (tuning(REAL_TIME, 2, &[&[0, 2], &[69, 69, 64, 0]]), [69.0, 81.0]),
    ] {
        let mut host = sine(json!({}));
        after(&mut host, &[message]);
        // A tuning is sent once, so it has to outlast these.
        host.activate(48_000.0).unwrap();
        host.load_patch(&preset("Sine", json!({})).to_string()).unwrap();
        for (key, expected) in [(69, expected[0]), (81, expected[1]), (70, 70.0)] {
            assert_near(pitch(&mut host, 0, key), expected, 1e-4);
        }
    }
}

#[test]
fn an_octave_message_tunes_only_its_channels() {
    let mut host = sine(json!({}));
    let channels_2_and_16 = [2, 0, 2];
    after(&mut host, &[tuning(REAL_TIME, 8, &[&channels_2_and_16, &[64 + 25; 12]])]);
    for (channel, expected) in [(0, 69.0), (1, 69.25), (14, 69.0), (15, 69.25)] {
        assert_near(pitch(&mut host, channel, 69), expected, 1e-4);
    }
}

#[test]
fn only_a_real_time_message_retunes_a_held_note() {
    for (timing, expected) in [(REAL_TIME, 72.0), (NON_REAL_TIME, 69.0)] {
        let messages = [Message::Midi([0x90, 69, 127]), tuning(timing, 7, &[&[0, 0, 1], &[69, 72, 0, 0]])];
        assert_near(after(&mut sine(json!({})), &messages).key(), expected, 1e-4);
    }
}

#[test]
fn a_project_of_format_1_goes_on_ignoring_them() {
    let mut old = host();
    old.load(&crate::state::of_format_1(&sine(json!({})).save().unwrap())).unwrap();
    after(&mut old, &[tuning(REAL_TIME, 2, &[&[0, 1], &[69, 72, 0, 0]])]);
    assert_near(pitch(&mut old, 0, 69), 69.0, 1e-4);
}
