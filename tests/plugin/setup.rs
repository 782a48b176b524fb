//! The player's own set-up: MPE, learned controllers and program changes.

use serde_json::{Value, json};
use testhost::{Host, Message, ParamReply, Told, state_of};

use crate::channels::{quarter_bend, registered};
use crate::expression::{after, sine};
use crate::state::audition;
use crate::{assert_near, host, host_with, preset, press};

/// The state of a project with a patch and a set-up.
pub fn project(patch: &Value, setup: Value) -> String {
    json!({ "params": {}, "fields": { "patch": patch.to_string(), "setup": setup.to_string() } }).to_string()
}

pub fn patch_name(state: &str) -> String {
    let state: Value = serde_json::from_str(state).unwrap();
    let patch: Value = serde_json::from_str(state["fields"]["patch"].as_str().unwrap()).unwrap();
    patch["name"].as_str().unwrap().to_owned()
}

#[test]
fn mpe_and_its_range_outlast_a_change_of_patch_a_reactivation_and_the_project() {
    let switched = [Message::Automate("MPE", 1.0), Message::Automate("MPE Bend", 0.25)];
    let announced: Vec<_> =
        [registered(0, 6, 5), registered(1, 0, 24)].concat().into_iter().map(Message::Midi).collect();
    let others = sine(json!({})).save().unwrap();
    for set_up in [&switched[..], &announced] {
        let mut host = host();
        after(&mut host, set_up);
        host.load(&state_of(&preset("Saw", json!({})).to_string())).unwrap();
        host.load_as_preset(&others).unwrap();
        assert_eq!(quarter_bend(&mut host, 2), 6.0);
        host.activate(44_100.0).unwrap();
        assert_eq!(quarter_bend(&mut host, 2), 6.0);

        let mut reopened = crate::host();
        reopened.load(&host.save().unwrap()).unwrap();
        assert_eq!(quarter_bend(&mut reopened, 2), 6.0);
        // Another project has its own.
        reopened.load(&others).unwrap();
        assert_eq!(quarter_bend(&mut reopened, 2), 0.5);
    }
}

#[test]
fn an_announced_zone_makes_the_project_need_saving_once() {
    let mut host = host();
    for told in [vec![Told::Dirty], vec![]] {
        after(&mut host, &registered(0, 6, 15).map(Message::Midi));
        assert_eq!(host.take_told(), told);
    }
}

#[test]
fn a_host_that_never_calls_back_hears_by_its_timer_that_the_project_needs_saving() {
    let mut host = host();
    after(&mut host, &registered(0, 6, 15).map(Message::Midi));
    assert_eq!(host.take_told_by_timer(), [Told::Dirty]);
}

#[test]
fn a_learned_controller_turns_its_knob_in_place_of_its_usual_job_and_the_host_is_told() {
    let learned = json!({ "learned": { "7": "l1.pan", "120": "level", "21": "no.such.knob" } });
    let state = project(&preset("Sine", json!({})), learned);
    let mut host = host();
    host.load(&state).unwrap();
    host.load_patch(&preset("Sine", json!({ "l1.tilt": -1 })).to_string()).unwrap();
    after(&mut host, &[Message::Midi([0x90, 69, 127])]);
    let id = host.param_number("L1 Pan").unwrap();
    for (value, pan, share) in [(0, -1.0, 0.0), (64, 0.0, 0.5), (127, 1.0, 1.0)] {
        let audio = after(&mut host, &[Message::Midi([0xb5, 7, value])]);
        assert_near(audio.pan(), pan, 1e-4);
        assert_near(audio.rms(), 0.125 * 0.5_f64.sqrt(), 1e-3);
        assert_eq!(host.param_replies().pop(), Some(ParamReply::Value(id, share)));
    }
    assert!(host.save().unwrap().contains(r#"\"learned\":{\"7\":\"l1.pan\"}"#));

    let mut vst3 = crate::vst3::host();
    vst3.load(&state).unwrap();
    vst3.render(0.1, &[(0.05, Message::Midi([0xb0, 7, 127]))]).unwrap();
    assert_eq!(vst3.moved, [(id, 1.0)]);
}

#[test]
fn a_controller_that_is_learned_leaves_nothing_of_its_usual_job_behind() {
    let patch = preset("Init", json!({ "l1.reverb": 0 }));
    let controllers = [(1, 127), (7, 20), (10, 0), (11, 20), (64, 127), (65, 127)];
    for ((number, value), learned_on) in controllers.into_iter().flat_map(|sent| [(sent, 0), (sent, 3)]) {
        let [used, unused] = [&[Message::Midi([0xb0, number, value])][..], &[]].map(|before| {
            let mut host = host_with(&patch);
            after(&mut host, before);
            host.load(&project(&patch, json!({ "learned": { number.to_string(): "l8.pan" } }))).unwrap();
            let [moved, lifted] = [[0xb0 + learned_on, number, 90], [0x80, 48, 0]].map(Message::Midi);
            host.render(1.0, &[(0.0, moved), press(0.1, 48), press(0.2, 60), (0.3, lifted)]).unwrap()
        });
        assert!(used.rms() > 0.003 && used == unused, "controller {number}");
    }
}

fn change_program(host: &mut Host, messages: &[[u8; 3]]) -> String {
    host.render(0.01, &messages.iter().map(|&bytes| (0.0, Message::Midi(bytes))).collect::<Vec<_>>())
        .unwrap();
    patch_name(&host.save().unwrap())
}

#[test]
fn program_changes_do_nothing_until_they_are_switched_on() {
    assert_eq!(change_program(&mut host(), &[[0xc0, 5, 0]]), "Init");
}

/// The list begins with the user's own patches, if this computer has any.
fn listing_host() -> (Host, u8) {
    let mut host = host();
    host.load(&project(&preset("Hawk", json!({})), json!({ "program_change": "list" }))).unwrap();
    let init = (0..60).find(|&number| change_program(&mut host, &[[0xc0, number, 0]]) == "Init").unwrap();
    (host, init)
}

#[test]
fn each_program_sounds_and_saves_as_its_patch_whatever_came_before() {
    let (mut host, init) = listing_host();
    let names = crate::command::output(&["presets"]);
    let names: Vec<&str> = names.lines().collect();
    for (turn, place) in [19, 60, 19, 19, 3, 60, 19].into_iter().enumerate() {
        if turn == 5 {
            host.load_patch(&preset("Temple", json!({})).to_string()).unwrap();
        }
        assert_eq!(change_program(&mut host, &[[0xc3, init + place, 0]]), names[usize::from(place)]);
        let mut loaded = host_with(&preset(names[usize::from(place)], json!({})));
        // The first is played by the engine that took the program changes, and the last by a new one.
        let [own, expected] = [&mut host, &mut loaded].map(|host| {
            if turn == 6 {
                return audition(host);
            }
            host.set_offline(true).unwrap();
            host.reset().unwrap();
            host.song.jump(0.0);
            host.render(0.5, &[press(0.1, 48)]).unwrap()
        });
        assert!(
            expected.rms() > 0.003 && own == expected,
            "turn {turn}: {} {} dB",
            expected.rms(),
            own.difference_db(&expected)
        );
    }
    assert!(host.take_told().contains(&Told::Dirty));
    // Bank 4 is beyond any list.
    assert_eq!(change_program(&mut host, &[[0xb0, 32, 4], [0xc0, 0, 0]]), names[19]);
}

#[test]
fn a_note_at_the_instant_of_a_program_change_has_the_new_sound_in_both_formats() {
    let (mut clap, init) = listing_host();
    let mut vst3 = crate::vst3::host();
    vst3.load(&clap.save().unwrap()).unwrap();
    let place = crate::command::output(&["presets"]).lines().position(|name| name == "Sine").unwrap();
    let sine = usize::from(init) + place;
    let bank = (0.05, Message::Midi([0xb0, 32, (sine / 128) as u8]));
    let messages = [bank, (0.1003, Message::Midi([0xc0, (sine % 128) as u8, 0])), press(0.1003, 69)];
    for audio in [clap.render(0.5, &messages).unwrap(), vst3.render(0.5, &messages).unwrap()] {
        assert_near(audio.between(0.2, 0.5).level_at(440.0), 0.125, 1e-3);
        assert!(audio.between(0.1, 0.2).level_at(880.0) < 1e-4);
    }
    assert_eq!(patch_name(&vst3.save().unwrap()), "Sine");
}
