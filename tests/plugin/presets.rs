//! Patches in a CLAP host's own browser.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use testhost::Told;
use testhost::presets::{Browser, Preset};

use crate::command::output;
use crate::state::audition;
use crate::{BUILT, host, host_with, preset};

#[test]
fn every_factory_patch_is_offered_with_its_tags_as_a_file_or_a_key_and_loads_as_one_rescan() {
    let mut browser = Browser::new(&BUILT).unwrap();
    assert!(browser.declared().extensions == ["cyto"]);
    let (folder, names) = (browser.declared().locations[0].clone().unwrap(), output(&["presets"]));
    let mut presets = browser.presets(None).unwrap();
    assert!(presets.iter().map(|preset| &preset.name).eq(names.lines()));
    for name in names.lines() {
        let path = Path::new(&folder).join(format!("{name}.cyto"));
        let [copy] = &browser.presets(path.to_str()).unwrap()[..] else { panic!("a file has one preset") };
        presets.push(Preset { name: name.to_owned(), ..copy.clone() });
    }
    for offered in &presets {
        let file = preset(&offered.name, json!({}));
        assert_eq!(
            (json!(offered.tags), json!(offered.description)),
            (file["tags"].clone(), file["description"].clone())
        );
        assert!(offered.is_factory && offered.plugin_id == "org.cytophone.cytophone");
    }
    for offered in presets.iter().filter(|preset| preset.name == "Hawk") {
        let mut host = host();
        host.load_preset(offered).unwrap();
        let told = host.take_told();
        assert!(told.starts_with(&[Told::Values]) && told.ends_with(&[Told::PresetLoaded]), "{told:?}");
        assert!(audition(&mut host) == audition(&mut host_with(&preset("Hawk", json!({})))));
        assert_eq!(host.take_replies(), 0);
    }
}

#[test]
fn a_users_file_is_described_and_loaded_and_a_bad_one_is_named_and_changes_nothing() {
    let (folder, mut browser, mut host) =
        (tempfile::tempdir().unwrap(), Browser::new(&BUILT).unwrap(), host());
    assert!(browser.declared().locations.iter().flatten().any(|folder| folder.ends_with("Patches")));
    let path = folder.path().join("M\u{f6}we.CYTO");
    let mut patch = preset("Saw", json!({ "l1.pan": 1 }));
    patch["tags"] = json!(["b\u{e4}ss", "a\u{0}b"]);
    fs::write(&path, format!("\u{feff}{patch}")).unwrap();
    let [own] = &browser.presets(path.to_str()).unwrap()[..] else { panic!("a file has one preset") };
    assert!(own.tags == ["b\u{e4}ss", "a b"] && !own.is_factory && own.key.is_none());
    host.load_preset(own).unwrap();
    assert_eq!(host.display("L1 Pan").unwrap(), "1.00");

    fs::write(&path, r#"{"format": 1, "params": {"l1.pan": 9}}"#).unwrap();
    assert!(browser.presets(path.to_str()).unwrap_err().to_string().contains("9 is out of range"));
    let before = host.save().unwrap();
    for (missing, cause) in [
        (own.clone(), "9 is out of range"),
        (Preset { key: Some(c"Tuba".into()), ..Preset::default() }, "Tuba"),
    ] {
        host.take_told();
        assert!(host.load_preset(&missing).is_err() && host.save().unwrap() == before);
        assert!(matches!(&host.take_told()[..], [Told::PresetError(error)] if error.contains(cause)));
    }
}

#[test]
fn macros_have_their_patchs_names_in_both_formats() {
    let named = |names: Value| {
        let mut patch = preset("Init", json!({}));
        patch["macros"] = names;
        patch
    };
    let patch = named(json!(["", "Gr\u{fc}n\n", "\u{1f41b}".repeat(300)]));
    let expected =
        ["Macro 1".to_owned(), "Gr\u{fc}n (Macro 2)".to_owned(), "\u{1f41b}".repeat(48) + " (Macro 3)"];
    let mut clap = host();
    assert_eq!(clap.present_name(0).unwrap(), "Brightness (Macro 1)");
    clap.load_patch(&patch.to_string()).unwrap();
    assert!(clap.take_told().contains(&Told::Names));
    assert_eq!([0, 1, 2].map(|place| clap.present_name(place).unwrap()), expected);

    let vst3 = crate::vst3::host_with(&patch);
    let titles_changed = testhost::vst3::Call::Restart(1 << 4);
    assert_eq!(vst3.take_calls(), [titles_changed]);
    assert!(vst3.params().unwrap().into_iter().take(3).map(|(name, _)| name).eq(expected));
}
