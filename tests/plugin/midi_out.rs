use std::collections::BTreeSet;

use serde_json::json;
use testhost::{Host, Message};

use crate::{host, host_with, preset, press};

const ORGANISMS: [&str; 6] = ["elementary", "life", "hodge", "kuramoto", "flock", "listeners"];

fn playing(organism: &str) -> Host {
    let params = json!({ "l1.organism": organism, "l1.midi.out": "both", "l1.midi.channel": 3, "l1.midi.scale": "minor_pentatonic" });
    let mut host = host_with(&preset("Init", params));
    host.render(2.05, &[press(0.0, 50)]).unwrap();
    host
}

/// The keys that are on after `messages`. No key may go on, or off, twice running.
fn keys_left_on(messages: &[[u8; 3]]) -> BTreeSet<(u8, u8)> {
    let mut on = BTreeSet::new();
    for &[status, key, _] in messages {
        match status & 0xf0 {
            0x90 => assert!(on.insert((status & 15, key))),
            0x80 => assert!(on.remove(&(status & 15, key))),
            _ => {}
        }
    }
    on
}

#[test]
fn nothing_goes_out_by_default() {
    let mut host = host();
    host.render(1.0, &[press(0.0, 60)]).unwrap();
    assert!(host.midi_replies().is_empty());
}

#[test]
fn every_organism_plays_notes_of_the_scale_and_sends_its_measures() {
    for organism in ORGANISMS {
        let messages = playing(organism).midi_replies();
        let of_kind = |status: u8| messages.iter().filter(move |message| message[0] == status);
        assert!(of_kind(0x92).count() >= 3 && of_kind(0xb2).count() > 30, "{organism}");
        assert!(of_kind(0x92).all(|[_, key, _]| [0, 3, 5, 7, 10].contains(&((key + 10) % 12))), "{organism}");
        assert!(keys_left_on(&messages).len() <= 4 && messages.iter().all(|message| message[0] & 15 == 2));
    }
}

#[test]
fn the_first_controller_is_the_live_share_of_each_generation() {
    let sent: Vec<u8> =
        playing("elementary").midi_replies().iter().filter(|m| m[..2] == [0xb2, 20]).map(|m| m[2]).collect();
    let lines = crate::command::trace(&["--generations=17"]);
    let mut expected: Vec<u8> = lines
        .iter()
        .map(|line| (127.0 * line["measures"]["run_black_1"].as_f64().unwrap()).round() as u8)
        .collect();
    expected.dedup();
    assert_eq!(sent, expected);
}

/// The controllers that Life's 25 measures are sent on, from the default of 20.
fn controllers_of(host: &mut Host) -> BTreeSet<u8> {
    let automation = [Message::Automate("L1 Organism", 2.0), Message::Automate("L1 MIDI Out", 1.0)];
    host.render(0.1, &automation.map(|message| (0.0, message))).unwrap();
    host.render(1.0, &[press(0.0, 50)]).unwrap();
    host.midi_replies().iter().filter(|message| message[0] == 0xb0).map(|message| message[1]).collect()
}

#[test]
fn a_new_patch_passes_over_controllers_that_have_a_meaning_and_a_released_one_does_not() {
    let undefined: BTreeSet<u8> = (20..=31).chain([85, 86, 87, 89, 90]).chain(102..=109).collect();
    let mut new = host();
    assert_eq!(controllers_of(&mut new), undefined);
    let mut reopened = host();
    reopened.load(&new.save().unwrap()).unwrap();
    assert_eq!(controllers_of(&mut reopened), undefined);

    let mut of_file = host_with(&preset("Init", json!({ "l1.midi.out": "controllers" })));
    let mut of_state = host();
    of_state.load(&crate::state::of_format_1(&host().save().unwrap())).unwrap();
    for host in [&mut of_file, &mut of_state] {
        let saved = host.save().unwrap();
        host.load(&saved).unwrap();
        assert_eq!(controllers_of(host), (20..=44).collect());
    }
}

#[test]
fn every_note_on_gets_its_note_off() {
    type Ending = fn(&mut Host);
    let endings: [(&str, Ending); 6] = [
        ("release", |host| host.queue(0, Message::Midi([0x80, 50, 0])).unwrap()),
        ("stop", |host| host.song.is_playing = false),
        ("reset", |host| host.reset().unwrap()),
        ("reactivation", |host| host.activate(44_100.0).unwrap()),
        ("patch change", |host| host.load_patch(&preset("Saw", json!({})).to_string()).unwrap()),
        ("layer off", |host| host.queue(0, Message::Automate("L1 On", 0.0)).unwrap()),
    ];
    for organism in ["elementary", "flock"] {
        for (name, end) in endings {
            let mut host = playing(organism);
            assert!(!keys_left_on(&host.midi_replies()).is_empty());
            end(&mut host);
            host.render(0.3, &[]).unwrap();
            assert!(keys_left_on(&host.midi_replies()).is_empty(), "{organism} after {name}");
        }
    }
}

#[test]
fn every_organism_varies_its_velocities_under_the_keys_own_and_by_default_all_are_100() {
    for organism in ORGANISMS {
        let [plain, hard, soft] = [(0, 127), (1, 127), (1, 40)].map(|(dynamics, velocity)| {
            let params =
                json!({ "l1.organism": organism, "l1.midi.out": "notes", "l1.midi.velocity": dynamics });
            let mut host = host_with(&preset("Init", params));
            host.render(4.0, &[(0.0, Message::Midi([0x90, 50, velocity]))]).unwrap();
            host.midi_replies()
                .iter()
                .filter(|message| message[0] == 0x90)
                .map(|message| message[2])
                .collect::<Vec<_>>()
        });
        assert!(plain.iter().all(|&velocity| velocity == 100), "{organism}");
        assert!(
            hard.iter().collect::<BTreeSet<_>>().len() >= 3 && hard.iter().all(|&own| own >= 38),
            "{organism}"
        );
        assert!(
            hard.iter()
                .zip(soft)
                .all(|(&hard, soft)| (f64::from(hard) * 40.0 / 127.0 - f64::from(soft)).abs() <= 1.0)
        );
    }
}

#[test]
fn thru_passes_notes_and_the_pedal_on_and_ends_them_however_they_end() {
    let played = [[0x92, 60, 90], [0xb2, 64, 127], [0x92, 64, 30], [0x82, 60, 0]];
    let endings = [
        vec![Message::Midi([0x82, 64, 0]), Message::Midi([0xb2, 64, 0])],
        vec![Message::Midi([0xb2, 123, 0]), Message::Midi([0xb2, 121, 0])],
        vec![Message::Automate("MIDI Thru", 0.0)],
    ];
    for ending in endings {
        let mut host = host_with(&preset("Sine", json!({ "midi.thru": true })));
        host.render(0.1, &played.map(|message| (0.01, Message::Midi(message)))).unwrap();
        host.render(0.1, &ending.into_iter().map(|message| (0.0, message)).collect::<Vec<_>>()).unwrap();
        assert_eq!(host.midi_replies(), [&played[..], &[[0x82, 64, 0], [0xb2, 64, 0]]].concat());
    }
}

#[test]
fn a_played_note_and_the_organism_never_have_one_key_on_together() {
    let mut host =
        host_with(&preset("Init", json!({ "midi.thru": true, "l1.midi.out": "notes", "l1.midi.notes": 16 })));
    let keys =
        [50, 53, 55, 53, 57, 62].into_iter().zip(0..).map(|(key, place)| press(0.3 * f64::from(place), key));
    host.render(2.0, &keys.collect::<Vec<_>>()).unwrap();
    assert!([50, 53, 55, 57, 62].iter().all(|&key| keys_left_on(&host.midi_replies()).contains(&(0, key))));
    host.reset().unwrap();
    host.render(0.1, &[]).unwrap();
    assert!(keys_left_on(&host.midi_replies()).is_empty());
}
