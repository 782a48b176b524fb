use serde_json::{Value, json};
use testhost::audio::Stereo;
use testhost::{Host, Message};

use crate::command::output;
use crate::{host, host_with, preset, press};

/// A chord from the top of the song, in a freshly activated plugin.
pub fn audition(host: &mut Host) -> Stereo {
    host.activate(48_000.0).unwrap();
    host.song.jump(0.0);
    host.render(1.5, &[press(0.0, 48), press(0.1, 64)]).unwrap()
}

fn edited() -> Host {
    let mut patch =
        preset("Init", json!({ "l1.elementary.start": "drawn", "l2.on": true, "l2.spectrum": "drawn" }));
    patch["drawn"] = json!({ "l1": { "row": "1101000110" }, "l2": { "spectrum": [0.1, 0.0, 1.0] } });
    patch["routes"][0] = json!({ "destination": "l2.pitch", "measure": "dice", "low": 0, "high": 12 });
    let mut host = host_with(&patch);
    let automation = [Message::Automate("L1 Stretch", 0.53), Message::Automate("L1 Elementary Rule", 110.0)];
    host.render(0.01, &automation.map(|message| (0.0, message))).unwrap();
    host
}

fn altered(state: &str, alter: impl FnOnce(&mut Value)) -> String {
    let mut state = serde_json::from_str(state).unwrap();
    alter(&mut state);
    state.to_string()
}

/// The state as release 1 would have saved it.
pub fn of_format_1(state: &str) -> String {
    altered(&state.replace(r#"format\": 2"#, r#"format\": 1"#), |state| {
        state["fields"].as_object_mut().unwrap().remove("setup").unwrap();
    })
}

#[test]
fn a_project_of_format_1_goes_on_ignoring_volume_pan_and_portamento() {
    let mut old = host();
    old.load(&crate::released::text("1-everything.state")).unwrap();
    let mut saved_again = host();
    saved_again.load(&old.save().unwrap()).unwrap();
    let expected = audition(&mut old);
    for host in [&mut old, &mut saved_again] {
        let controllers = [(7, 0), (11, 0), (10, 0), (65, 127), (5, 127)];
        host.activate(48_000.0).unwrap();
        host.song.jump(0.0);
        let messages = controllers.map(|(number, value)| (0.0, Message::Midi([0xb0, number, value])));
        assert!(
            host.render(1.5, &[&messages[..], &[press(0.0, 48), press(0.1, 64)]].concat()).unwrap()
                == expected
        );
    }
}

#[test]
fn a_saved_state_sounds_the_same_in_a_new_instance() {
    let (mut first, mut second) = (edited(), host());
    let expected = audition(&mut first);
    assert!(audition(&mut second).difference_db(&expected) > -30.0);
    second.load(&first.save().unwrap()).unwrap();
    assert!(audition(&mut second) == expected);
    assert_eq!(second.save().unwrap(), first.save().unwrap());
}

#[test]
fn loaded_values_are_clamped_and_missing_ones_take_their_defaults() {
    let mut host = edited();
    let state = altered(&host.save().unwrap(), |state| {
        state["params"]["level"] = json!({ "f32": 3e38 });
        state["params"]["voices"] = json!({ "i32": -5 });
        state["params"].as_object_mut().unwrap().remove("l1.elementary.rule");
    });
    host.load(&state).unwrap();
    assert_eq!(
        ["Level", "Voices", "L1 Elementary Rule"].map(|name| host.display(name).unwrap()),
        ["12.0 dB", "1", "30"]
    );
    assert_eq!(serde_json::from_str::<Value>(&host.save().unwrap()).unwrap()["params"]["level"]["f32"], 12.0);
}

#[test]
fn a_damaged_or_newer_state_changes_nothing() {
    let other = host().save().unwrap();
    let mut host = edited();
    let expected = audition(&mut host);
    for patch in ["{\"format\": 1, \"routes\": [", "{\"format\": 99}"] {
        host.load(&altered(&other, |state| state["fields"]["patch"] = json!(patch))).unwrap();
        assert!(audition(&mut host) == expected, "{patch}");
    }
}

#[test]
fn a_refused_state_is_saved_again_and_opens_in_a_release_that_can_read_it() {
    let mut original = edited();
    let newer = original.save().unwrap().replace(r#"format\": 2"#, r#"format\": 99"#);
    let mut older = host();
    for _ in 0..2 {
        let state =
            if older.save().unwrap().contains("refused") { older.save().unwrap() } else { newer.clone() };
        older.load(&state).unwrap();
        assert_eq!(older.display("L1 Elementary Rule").unwrap(), "30");
    }
    let mut later = host();
    later.load(&older.save().unwrap().replace(r#"\": 99"#, r#"\": 2"#)).unwrap();
    assert!(audition(&mut later) == audition(&mut original));
}

#[test]
fn the_host_sees_every_parameter_under_a_number_of_its_own() {
    let edit_marker = 1;
    assert_eq!(host().distinct_param_count(), output(&["params"]).lines().count() + edit_marker);
}

#[test]
fn the_windows_size_and_zoom_are_kept_with_the_project_within_their_limits() {
    let mut host = host();
    let window = json!({ "size": [1400.0, 10.0], "zoom": 1.5 }).to_string();
    let state = altered(&host.save().unwrap(), |state| state["fields"]["window"] = json!(window));
    host.load(&state).unwrap();
    let saved: Value = serde_json::from_str(&host.save().unwrap()).unwrap();
    assert_eq!(saved["fields"]["window"], window.replace("10.0", "660.0"));
}
