use std::fs;

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::TestEditor;
use crate::files;
use crate::host::Gesture;
use crate::testing::{Rig, patch, random_patch};

#[test]
fn a_patch_loads_from_the_browser_and_undo_brings_the_old_one_back() {
    let mut editor = TestEditor::new(&patch("Init", "l1.tilt=2"));
    let before = editor.audition();
    editor.click("Browse").click("Preview").type_into("Search", "256 PARTIALS");
    assert!(editor.harness.query_by_label("Load Sine").is_none());
    assert!(editor.click("Load Saw").audition() == Rig::new(&patch("Saw", "")).press(57).run(2.0));
    assert!(editor.click("Undo").audition() == before);
    assert_eq!(editor.params.patch(), patch("Init", "l1.tilt=2"));
}

#[test]
fn a_file_that_the_browser_finds_takes_its_place_among_the_programs() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("MIDI page").click("Program change: All patches");
    let folder = editor.folder.path().join("Patches");
    fs::create_dir_all(&folder).unwrap();
    files::patch::save(&folder.join("Hawk.cyto"), &patch("Hawk", "")).unwrap();
    editor.click("Browse");
    assert!(editor.receiver.load_program(0, &mut editor.rig.0, &Default::default()));
    assert_eq!(editor.params.patch().about.name, "Hawk");
}

#[test]
fn previous_and_next_walk_the_patches_that_have_the_chosen_tag() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Browse").click("Category: basic");
    let names = ["Next patch", "Next patch", "Next patch", "Previous patch"]
        .map(|button| editor.click(button).params.patch().about.name);
    assert_eq!(names, ["Sine", "Saw", "Init", "Saw"]);
}

#[test]
fn a_save_asks_before_it_overwrites() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    let path = editor.folder.path().join("Patches/A%2FB \u{1f41b}.cyto");
    editor
        .click("Save")
        .type_into("Name", "A/B \u{1f41b}")
        .type_into("Tags", "soft, mine")
        .click("Save patch");
    let first = files::patch::load(&path).unwrap();
    assert_eq!((first.about.name.as_str(), &first), ("A/B \u{1f41b}", &editor.params.patch()));
    assert_eq!(first.about.tags, ["soft", "mine"]);

    editor.click("Solo").click("Save").click("Save patch").click("Cancel").click("Cancel");
    assert_eq!(files::patch::load(&path).unwrap(), first);
    editor.click("Save").click("Save patch").click("Replace");
    assert_eq!(files::patch::load(&path).unwrap(), editor.params.patch());
    assert!(editor.click("Browse").harness.query_by_label("Load A/B \u{1f41b} (user)").is_some());
}

#[test]
fn export_and_import_carry_any_patch_and_are_one_load_to_the_host() {
    let mut wild = random_patch(3).without_player_settings();
    wild.about.name = "Wild".to_owned();
    let mut source = TestEditor::new(&wild);
    let stem = source.folder.path().join("wild.v2");
    source.click("Browse").click("Export").type_into("File", stem.to_str().unwrap()).click("Write");

    let start = patch("Init", "");
    let mut editor = TestEditor::new(&start);
    editor
        .click("Browse")
        .click("Import")
        .type_into("File", &format!("{}.cyto", stem.display()))
        .click("Open");
    assert_eq!(editor.params.patch(), wild);
    assert_eq!(editor.settle().take_gestures(), [Gesture::Load]);
}

#[test]
fn a_bad_file_gives_a_message_and_leaves_the_patch_alone() {
    let mut editor = TestEditor::new(&patch("Init", "l1.tilt=2"));
    let folder = editor.folder.path().join("Patches");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("Torn.CYTO"), r#"{"format": 1, "params": {"l1.tilt": 0, "l1.pan": 9}}"#).unwrap();
    editor.click("Browse").click("Load Torn (user)");
    assert!(editor.harness.query_by_label_contains("l1.pan: 9 is out of range").is_some());
    assert_eq!(editor.click("OK").params.patch(), patch("Init", "l1.tilt=2"));
    assert_eq!(editor.take_gestures(), []);
}

#[test]
fn a_scale_loads_from_the_play_page_and_undo_takes_it_away() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    let path = editor.folder.path().join("fifths.SCL");
    fs::write(&path, "Fifths\r\n1\r\n3/2\r\n").unwrap();
    editor.click("Play page").click("Load a scale").type_into("File", path.to_str().unwrap()).click("Open");
    assert!(editor.audition().level_at(crate::testing::key_hz(60) / 1.5_f64.powi(3)) > 0.12);
    assert!(editor.click("Undo").audition().level_at(220.0) > 0.12);
}

#[test]
fn undo_and_redo_leave_a_preset_that_the_host_has_loaded_whole() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Matrix page").click("Change to Gain").click("Mute").click("Undo");
    let hawk = patch("Hawk", "");
    editor.params.load(&hawk);
    assert_eq!(editor.settle().click("Redo").params.patch(), hawk);
    assert_eq!(editor.click("Undo").params.patch(), hawk);

    // A host that loads the state that it has just saved has changed nothing.
    editor.click("Mute").params.load(&patch("Hawk", "mute=on"));
    assert_eq!(editor.settle().click("Undo").params.patch(), hawk);
}

#[test]
fn after_any_load_a_layer_that_sounds_is_shown() {
    let shown = |editor: &mut TestEditor| editor.settle().harness.state().layer + 1;
    let mut editor = TestEditor::new(&patch("Init", "l1.on=off l3.on=on"));
    assert_eq!(shown(&mut editor), 3);
    assert_eq!(shown(editor.click("Browse").type_into("Search", "hawk").click("Load Hawk")), 1);
    assert_eq!(shown(editor.click("Undo")), 3);
    assert_eq!(shown(editor.click("Next patch")), 1);
    editor.params.load(&patch("Init", "l2.on=on l5.on=on l5.solo=on"));
    assert_eq!(shown(&mut editor), 5);
    // An edit, or its undoing, leaves the choice to the user.
    assert_eq!(shown(editor.click("Layer 7").click("On").click("Undo")), 7);
}

#[test]
fn the_organism_of_a_layer_that_is_off_stands_still() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Layer 2").harness.run_steps(30);
    assert_eq!(editor.harness.state().live.snapshot.generation, 0);
    editor.click("On").harness.run_steps(30);
    assert!(editor.harness.state().live.snapshot.generation >= 4);
}

#[test]
fn next_goes_past_a_search_that_is_closed_or_that_finds_only_this_patch() {
    let names: Vec<&str> = files::factory::names().collect();
    let after = |name: &str| names[names.iter().position(|own| *own == name).unwrap() + 1];
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Browse").type_into("Search", "hawk").click("Load Hawk");
    assert_eq!(editor.click("Next patch").params.patch().about.name, after("Hawk"));
    editor.click("Load Hawk").click("Close");
    assert_eq!(editor.click("Next patch").params.patch().about.name, after("Hawk"));
    editor.click("Browse").type_into("Search", "bass").click("Load Rule Bass").click("Close");
    assert_eq!(editor.click("Next patch").params.patch().about.name, after("Rule Bass"));
}

#[test]
fn a_save_takes_typing_at_once_and_keeps_the_users_own_words_and_not_the_factorys() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let folder = editor.folder.path().join("Patches");
    let saved = |name: &str| files::patch::load(&folder.join(name)).unwrap().about;
    editor.click("Save").text("Pad").key(Key::Enter);
    assert!(saved("Pad.cyto").description.is_empty() && saved("Pad.cyto").tags.is_empty());
    assert_eq!(saved("Pad.cyto").macro_names[0], "Brightness");

    // Neither a stray click nor declining to replace a file loses the description.
    editor.click("Save").key(Key::Tab).text("Slow and warm").click_at(egui::pos2(50.0, 300.0));
    editor.click("Description").key(Key::Enter).click("Cancel").text("Pad 2").key(Key::Enter);
    assert_eq!(saved("Pad 2.cyto").description, "Slow and warm");
    editor.click("Save").text("Pad 3").key(Key::Enter);
    assert_eq!(saved("Pad 3.cyto").description, "Slow and warm");
}

#[test]
fn a_save_that_fails_says_why_and_can_be_tried_again() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let folder = editor.folder.path().join("Patches");
    fs::write(&folder, "a file in the folder's place").unwrap();
    assert!(editor.click("Save").text("Pad").key(Key::Enter).says("cannot make the folder"));
    fs::remove_file(&folder).unwrap();
    editor.click("OK").click("Save patch");
    assert!(folder.join("Pad.cyto").exists());
}
