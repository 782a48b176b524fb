//! The two promises: what a release offered and saved stays as it was.
//!
//! `tests/released` is only ever added to. `RECORD=1` adds what is new, and changes nothing else.
//! Only when a wrong result is corrected is its line deleted, and so recorded afresh.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use testhost::audio::{Stereo, decibels};
use testhost::{Host, Message};

use crate::command::output;
use crate::host;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

pub fn text(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

/// Holds each entry of a pinned file to the one that is `found` now.
fn compare(file: &str, found: Map<String, Value>, agree: impl Fn(&Value, &Value) -> bool) {
    let mut pinned: Map<String, Value> = serde_json::from_str(&text(file)).unwrap();
    let changed: Vec<String> = pinned
        .iter()
        .filter(|&(name, old)| !found.get(name).is_some_and(|new| agree(old, new)))
        .map(|(name, old)| {
            format!("{name} was {old}, and is now {:?}", found.get(name).map(Value::to_string))
        })
        .collect();
    assert!(changed.is_empty(), "{}", changed.join("\n"));
    let new: Vec<_> = found.into_iter().filter(|(name, _)| !pinned.contains_key(name)).collect();
    if let Some((name, _)) = new.first() {
        assert!(
            std::env::var_os("RECORD").is_some(),
            "{name} is not pinned yet. Run this test with RECORD=1"
        );
        pinned.extend(new);
        let lines: Vec<String> =
            pinned.iter().map(|(name, value)| format!("{}: {value}", json!(name))).collect();
        fs::write(path(file), format!("{{\n{}\n}}\n", lines.join(",\n"))).unwrap();
    }
}

/// An entry has the host's number for it, its kind, range, default and choices, and what a host's
/// value of a quarter means. Layers after the first must be like the second, which stands for them.
#[test]
fn every_released_parameter_keeps_its_number_range_curve_default_and_choices() {
    let params: Vec<Value> = serde_json::from_str(&output(&["params", "--json"])).unwrap();
    let (mut host, mut found) = (host(), Map::new());
    let floats = params.iter().filter(|param| param["kind"] == "float");
    host.render(
        0.01,
        &floats
            .map(|param| (0.0, Message::Automate(param["name"].as_str().unwrap(), 0.25)))
            .collect::<Vec<_>>(),
    )
    .unwrap();
    for param in &params {
        let [id, name] = ["id", "name"].map(|field| param[field].as_str().unwrap());
        let facts = json!([
            param["kind"],
            param["min"],
            param["max"],
            param["default"],
            param["choices"],
            host.display(name).unwrap()
        ]);
        match id.split_once('.') {
            Some(("l3" | "l4" | "l5" | "l6" | "l7" | "l8", rest)) => {
                assert_eq!(found[&format!("l2.{rest}")][1], facts, "{id}")
            }
            _ => drop(found.insert(id.to_owned(), json!([host.param_number(name).unwrap(), facts]))),
        }
    }
    compare("params.json", found, |old, new| old == new);
}

/// Some hosts and scripts address a parameter by its place.
#[test]
fn every_released_parameter_keeps_its_place_in_the_hosts_list() {
    let places =
        host().param_names.iter().zip(0..).map(|(name, place)| (name.clone(), json!(place))).collect();
    compare("places.json", places, |old, new| old == new);
}

/// Decibels in 8 bands, for each channel and each fifth of the sound, down to -70.
fn fingerprint(audio: &Stereo) -> Value {
    let sides =
        [&audio.left, &audio.right].map(|side| Stereo { left: side.clone(), right: side.clone(), ..*audio });
    let spectra = sides.iter().flat_map(|side| {
        (0..5).map(|fifth| side.between(0.4 * f64::from(fifth), 0.4 * f64::from(fifth + 1)).spectrum())
    });
    let bands = |spectrum: Vec<(f64, f64)>| {
        (0..8).map(move |band| {
            let inside =
                spectrum.iter().filter(|(hz, _)| (hz / 90.0).log2().clamp(0.0, 7.0) as usize == band);
            (10.0 * decibels(inside.map(|(_, level)| level * level).sum::<f64>().sqrt()).max(-70.0)).round()
                / 10.0
        })
    };
    spectra.flat_map(bands).collect()
}

fn phrase(host: &mut Host) -> Stereo {
    host.activate(48_000.0).unwrap();
    host.song.jump(0.0);
    let messages =
        [(0.0, [0x90, 48, 100]), (0.3, [0x90, 64, 70]), (0.8, [0xb0, 1, 90]), (1.4, [0xb0, 123, 0])];
    host.render(2.0, &messages.map(|(seconds, bytes)| (seconds, Message::Midi(bytes)))).unwrap()
}

/// A file is played whole, and then each of its layers alone. `1-factory-*` are copies of the library of
/// format 1, which may itself be re-voiced.
#[test]
fn every_released_patch_and_state_opens_and_sounds_as_it_did() {
    let mut found = Map::new();
    for entry in fs::read_dir(path("")).unwrap() {
        let (name, mut host) = (entry.unwrap().file_name().into_string().unwrap(), host());
        match name.rsplit_once('.') {
            Some((_, "cyto")) => host.load_patch(&text(&name)).unwrap(),
            Some((_, "state")) => host.load(&text(&name)).unwrap(),
            _ => continue,
        }
        assert!(!host.save().unwrap().contains("refused"), "{name}");
        found.insert(name.clone(), fingerprint(&phrase(&mut host)));
        let layers: Vec<_> =
            (1..=8).filter(|layer| host.display(&format!("L{layer} On")).unwrap() == "on").collect();
        if layers.len() == 1 && name.contains("factory") {
            continue;
        }
        for layer in layers {
            let solo = format!("L{layer} Solo");
            host.render(0.001, &[(0.0, Message::Automate(&solo, 1.0))]).unwrap();
            found.insert(format!("{name}, layer {layer}"), fingerprint(&phrase(&mut host)));
            host.render(0.001, &[(0.0, Message::Automate(&solo, 0.0))]).unwrap();
        }
    }
    found.sort_keys();
    assert!(
        found.values().all(|levels| levels
            .as_array()
            .unwrap()
            .iter()
            .any(|level| level.as_f64().unwrap() > -45.0))
    );
    compare("sounds.json", found, |old, new| {
        let pairs = old.as_array().unwrap().iter().zip(new.as_array().unwrap());
        pairs.into_iter().all(|(old, new)| (old.as_f64().unwrap() - new.as_f64().unwrap()).abs() <= 0.3)
    });
}

#[test]
fn a_released_set_up_opens_whole() {
    let setup = |state: &str| -> Map<String, Value> {
        let state: Value = serde_json::from_str(state).unwrap();
        serde_json::from_str(state["fields"]["setup"].as_str().unwrap()).unwrap()
    };
    let (released, mut host) = (text("2-setup.state"), host());
    host.load(&released).unwrap();
    let saved = setup(&host.save().unwrap());
    assert_eq!(setup(&released).iter().filter(|&(name, value)| saved[name] == *value).count(), 5);
}

#[test]
fn the_plugins_identity_is_the_released_one() {
    use nice_plug::prelude::{ClapPlugin, Vst3Plugin};
    assert_eq!(
        (cytophone::Cytophone::CLAP_ID, &cytophone::Cytophone::VST3_CLASS_ID),
        ("org.cytophone.cytophone", b"CytophoneAdditiv")
    );
}
