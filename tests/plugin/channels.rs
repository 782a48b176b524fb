//! What a MIDI channel's controllers do: MPE zones, volume, pan and portamento.

use serde_json::json;
use testhost::audio::{Stereo, decibels};
use testhost::{Host, Message};

use crate::expression::{after, heard, hz, sine};
use crate::{assert_near, press};

pub fn registered(channel: u8, number: u8, value: u8) -> [[u8; 3]; 3] {
    [[0xb0 | channel, 101, 0], [0xb0 | channel, 100, number], [0xb0 | channel, 6, value]]
}

fn midi(host: &mut Host, messages: &[[u8; 3]]) -> Stereo {
    after(host, &messages.iter().copied().map(Message::Midi).collect::<Vec<_>>())
}

/// How many semitones a quarter of the wheel's way down takes a note on `channel`.
pub fn quarter_bend(host: &mut Host, channel: u8) -> f64 {
    let audio = midi(host, &[[0xe0 | channel, 0, 48], [0x90 | channel, 81, 127]]);
    midi(host, &[[0x80 | channel, 81, 0], [0xe0 | channel, 0, 64]]);
    (100.0 * (81.0 - audio.key())).round() / 100.0
}

#[test]
fn each_zone_has_its_own_members_range_and_manager() {
    let mut host = sine(json!({}));
    midi(&mut host, &[registered(0, 6, 3), registered(15, 6, 7), registered(9, 0, 24)].concat());
    assert_eq!(
        [0, 1, 3, 4, 7, 8, 14, 15].map(|channel| quarter_bend(&mut host, channel)),
        [0.5, 12.0, 12.0, 0.5, 0.5, 6.0, 6.0, 0.5]
    );
    let notes = [[0x91, 60, 127], [0x95, 67, 127], [0x9e, 76, 127]];
    assert_eq!(heard(&mut host, &[&notes[..], &[[0xef, 127, 127]]].concat()), [60, 67, 78]);
    assert_eq!(heard(&mut host, &[[0xb0, 123, 0]]), [67, 78]);
    assert_eq!(heard(&mut host, &[[0xbf, 120, 0]]), [67]);
}

/// General MIDI 2 gives both as 40 log10(value / 127) dB, and adds them.
#[test]
fn volume_and_expression_scale_their_own_channel() {
    let mut host = sine(json!({}));
    midi(&mut host, &[[0x90, 60, 127], [0x91, 72, 127]]);
    let mut levels = |messages: &[[u8; 3]]| {
        let audio = midi(&mut host, messages);
        [60.0, 72.0].map(|key| decibels(audio.level_at(hz(key)) / 0.125))
    };
    let curve = |value: f64| 40.0 * (value / 127.0).log10();
    let [own, other] = levels(&[[0xb0, 7, 100], [0xb0, 11, 32]]);
    assert_near(own, curve(100.0) + curve(32.0), 0.01);
    assert_near(other, 0.0, 0.01);
    // Reset All Controllers lets go of expression, and not of volume.
    assert_near(levels(&[[0xb0, 121, 0]])[0], curve(100.0), 0.01);
    assert!(levels(&[[0xb0, 7, 0]])[0] < -100.0);
}

#[test]
fn all_sound_off_fades_the_reverb_out_once_no_channel_has_a_note() {
    let mut host = sine(json!({ "l1.reverb": 1, "reverb.decay": 10_000 }));
    midi(&mut host, &[[0x90, 48, 127], [0x91, 55, 127]]);
    assert!(midi(&mut host, &[[0xb0, 120, 0]]).level_at(hz(48.0)) > 0.005);
    let audio = host.render(0.2, &[(0.05, Message::Midi([0xb1, 120, 0]))]).unwrap();
    assert!(audio.sharpest_corner() < 0.002 && audio.between(0.07, 0.2).peak() == 0.0);
}

#[test]
fn the_pan_controller_reaches_both_sides_from_wherever_the_layer_is() {
    let mut host = sine(json!({ "l1.pan": 0.5 }));
    midi(&mut host, &[[0x90, 69, 127]]);
    for (value, pan) in [(0, -1.0), (64, 0.5), (127, 1.0), (22, -0.5)] {
        assert_near(midi(&mut host, &[[0xb0, 10, value]]).pan(), pan, 1e-3);
    }
}

#[test]
fn controller_65_switches_portamento_and_controller_5_sets_its_time() {
    // The share of an octave's glide that is done after 50 ms.
    let done = |glide_ms: f64, controllers: &[[u8; 3]]| {
        let mut host = sine(json!({ "mode": "legato", "glide": glide_ms }));
        midi(&mut host, controllers);
        let audio = host.render(0.3, &[press(0.0, 96), press(0.2, 108)]).unwrap();
        (audio.between(0.248, 0.252).key() - 96.0) / 12.0
    };
    assert_near(done(200.0, &[]), 0.25, 0.02);
    assert_near(done(200.0, &[[0xb0, 65, 0]]), 1.0, 0.02);
    assert_near(done(0.0, &[[0xb0, 65, 127]]), 0.5, 0.02);
    assert_near(done(0.0, &[[0xb0, 5, 127]]), 1.0, 0.02);
    assert_near(done(0.0, &[[0xb0, 5, 127], [0xb0, 65, 127]]), 0.005, 0.02);
    assert_near(done(200.0, &[[0xb0, 5, 0]]), 1.0, 0.02);
    assert_near(done(200.0, &[[0xb0, 65, 0], [0xb0, 121, 0]]), 0.25, 0.02);
}
