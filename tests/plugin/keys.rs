//! Keys that are struck again, and a single voice among several keys.

use serde_json::json;
use testhost::{Expression, Message};

use crate::expression::{after, heard, hz, sine};
use crate::{assert_near, press};

fn lift(seconds: f64, key: u8) -> (f64, Message<'static>) {
    (seconds, Message::Midi([0x80, key, 0]))
}

#[test]
fn a_late_note_off_ends_the_stroke_that_it_belongs_to_and_not_the_next() {
    for mode in ["poly", "mono", "legato"] {
        let strokes = [press(0.0, 69), press(0.5, 69), lift(0.507, 69), press(5.0, 69), lift(5.01, 69)];
        let audio =
            sine(json!({ "mode": mode })).render(6.5, &[&strokes[..], &[lift(6.0, 69)]].concat()).unwrap();
        for start_s in [0.2, 0.8, 4.7, 5.7] {
            assert_near(audio.between(start_s, start_s + 0.2).peak(), 0.125, 1e-3);
        }
        assert_eq!(audio.between(6.2, 6.5).peak(), 0.0);
    }
}

#[test]
fn no_key_sticks_when_ons_outnumber_offs() {
    for (off_s, silent_s) in [(0.6, 2.8), (0.11, 30.3)] {
        let messages = [press(0.0, 69), press(0.1, 69), lift(off_s, 69)];
        let audio = sine(json!({})).render(silent_s + 0.1, &messages).unwrap();
        assert_eq!(audio.between(silent_s, silent_s + 0.1).peak(), 0.0);
    }
    // The lost off does not lengthen the key's later notes.
    let messages = [press(0.0, 69), press(0.1, 69), lift(0.3, 69), press(0.5, 69), lift(0.7, 69)];
    assert_eq!(sine(json!({})).render(1.0, &messages).unwrap().between(0.9, 1.0).peak(), 0.0);
}

#[test]
fn a_key_struck_again_stays_in_the_sostenuto_pedal() {
    let (mut host, [on, off]) = (sine(json!({})), [[0x90, 60, 127], [0x80, 60, 0]]);
    assert_eq!(heard(&mut host, &[on, [0xb0, 66, 127], off, on, off]), [60]);
    assert_eq!(heard(&mut host, &[[0xb0, 66, 0]]), [0; 0]);
}

#[test]
fn numbered_notes_on_one_key_each_end_with_their_own_off() {
    let note = |id, is_on| Message::Note { id, key: 60, is_on };
    let mut host = sine(json!({}));
    let messages =
        [note(1, true), note(2, true), Message::Express(1, Expression::Tuning, 7.0), note(2, false)];
    let audio = after(&mut host, &messages);
    assert!(audio.level_at(hz(67.0)) > 0.12 && audio.level_at(hz(60.0)) < 1e-4);
    assert_eq!(host.ended_notes(), [2]);
}

#[test]
fn a_single_voice_returns_to_a_note_with_its_tuning_volume_and_modulation() {
    for mode in ["mono", "legato"] {
        let mut host = sine(json!({ "mode": mode }));
        let note = |id, key, is_on| Message::Note { id, key, is_on };
        let messages = [
            note(1, 60, true),
            Message::Express(1, Expression::Tuning, 3.0),
            Message::Modulate(1, "L1 Pitch", 0.125),
            note(2, 64, true),
            Message::Express(1, Expression::Volume, 0.5),
            note(2, 64, false),
        ];
        assert_near(after(&mut host, &messages).level_at(hz(75.0)), 0.0625, 1e-4);
        assert_eq!(host.ended_notes(), [2]);
        after(&mut host, &[note(3, 67, true), note(1, 60, false), note(3, 67, false)]);
        assert_eq!(host.ended_notes(), [2, 1, 3]);
    }
}

#[test]
fn with_the_rise_option_a_new_note_takes_the_envelope_on_from_where_it_stands() {
    for (rises, level) in [(false, 0.1), (true, 0.6)] {
        let envelope = json!({ "mode": "mono", "mono.rise": rises, "l1.env.low_odd.attack": 1000,
            "l1.env.low_odd.decay": 50, "l1.env.low_odd.sustain": 0.5 });
        let audio = sine(envelope).render(2.2, &[press(0.0, 93), press(1.5, 96)]).unwrap();
        // A tenth of the attack later, it has risen by a tenth.
        assert_near(audio.between(1.599, 1.601).peak(), 0.125 * level, 0.001);
        assert_near(audio.between(1.7, 1.8).cents_from(hz(96.0)), 0.0, 0.1);
        assert_eq!(audio.between(1.49, 1.52).edges_s(0.03).len() > 1, !rises);
    }
}
