//! Finding, renaming and deleting patches, and keeping edits.

use std::fs;

use egui::Key;
use egui_kittest::kittest::{NodeT, Queryable};

use super::TestEditor;
use crate::files::{self, factory};
use crate::testing::patch;

impl TestEditor {
    fn listed(&self) -> Vec<String> {
        let labels = self
            .harness
            .query_all_by_label_contains("Load ")
            .filter_map(|node| node.accesskit_node().label());
        labels.filter_map(|label| label.strip_prefix("Load ").map(String::from)).collect()
    }

    fn save_as(&mut self, name: &str) -> &mut Self {
        self.click("Save").text(name).key(Key::Enter)
    }
}

#[test]
fn categories_add_up_and_an_organism_or_a_star_narrows_them() {
    let has_any =
        |name: &str, tags: &[&str]| patch(name, "").about.tags.iter().any(|own| tags.contains(&own.as_str()));
    let mut expected: Vec<&str> =
        factory::names().filter(|name| has_any(name, &["basic", "sidechain"])).collect();
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Browse").click("Category: basic").click("Category: sidechain");
    assert_eq!(editor.listed(), expected);
    expected.retain(|name| has_any(name, &["hodge"]));
    assert_eq!(editor.click("Organism: hodge").listed(), expected);
    assert_eq!(
        editor.click("Organism: hodge").click("Star Make Room").click("Only: favourites").listed(),
        ["Make Room"]
    );
    assert!(editor.click("Load Make Room").says(&patch("Make Room", "").about.description));
}

#[test]
fn a_search_is_shown_from_its_top_with_names_before_descriptions() {
    // The list opens on the present patch, which is near its end.
    let mut editor = TestEditor::new(&patch("Sine", ""));
    let listed = editor.click("Browse").type_into("Search", "SAW").listed();
    let is_named = |name: &String| name.to_lowercase().contains("saw");
    assert_eq!(listed[..2], ["Saw", "Supersaw"]);
    assert!(listed.is_sorted_by_key(|name| !is_named(name)) && !listed.iter().all(is_named), "{listed:?}");
}

#[test]
fn a_search_ignores_hyphens_and_finds_the_singular_of_a_plural() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Browse");
    for (query, name) in
        [("hihat", "Hi-Hat"), ("strings section", "String Section"), ("drums club", "Club Kick")]
    {
        assert_eq!(editor.type_into("Search", query).listed()[0], name);
    }
    assert!(editor.type_into("Search", "bass sine").listed().iter().all(|name| name != "Sine"));
}

#[test]
fn the_name_is_marked_for_as_long_as_the_patch_differs_from_the_saved_one() {
    let is_marked = |editor: &mut TestEditor| editor.settle().has("This patch, edited");
    assert!(is_marked(&mut TestEditor::new(&patch("Hawk", "l1.pan=0.3"))));
    let mut editor = TestEditor::new(&patch("Init", "mpe=on"));
    assert!(!is_marked(&mut editor) && is_marked(editor.click("Solo")) && !is_marked(editor.click("Undo")));
    assert!(!is_marked(editor.click("Solo").save_as("Mine")) && is_marked(editor.click("Mute")));
    assert!(!is_marked(editor.click("Next patch")) && is_marked(editor.click("Undo")));
}

#[test]
fn a_renamed_patch_keeps_its_star_and_replaces_no_other() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.save_as("Taken").save_as("Old").click("Browse").click("Star Old (user)").click("Only: favourites");
    assert!(
        editor.click("Rename").text("Taken").key(Key::Enter).says("already have a patch called \"Taken\"")
    );
    editor.click("OK").type_into("Name", "New/er").click("Use this name");
    let folder = editor.folder.path().join("Patches");
    assert_eq!(files::patch::load(&folder.join("New%2Fer.cyto")).unwrap(), editor.params.patch());
    assert!(
        editor.listed() == ["New/er (user)"] && editor.has("This patch") && !folder.join("Old.cyto").exists()
    );
}

#[test]
fn a_deleted_patch_is_kept_aside_and_comes_back_unless_another_has_its_place() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let path = editor.folder.path().join("Patches/Pad.cyto");
    editor.save_as("Pad").click("Browse").click("Only: mine");
    let saved = fs::read(&path).unwrap();
    assert!(editor.click("Delete").listed().is_empty() && !path.exists() && editor.has("This patch, edited"));
    assert!(editor.click("Undo delete").listed() == ["Pad (user)"] && fs::read(&path).unwrap() == saved);

    assert!(
        editor.click("Delete").click("Mute").save_as("Pad").click("Undo delete").says("is now another patch")
    );
    assert_eq!(fs::read(editor.folder.path().join("Deleted patches/Pad.cyto")).unwrap(), saved);
    assert_ne!(fs::read(&path).unwrap(), saved);
}

#[test]
fn the_standalone_asks_before_it_loads_over_edits() {
    let name = |editor: &mut TestEditor| editor.params.patch().about.name;
    let before_sine = factory::names().take_while(|&name| name != "Sine").last().unwrap();
    let mut editor = TestEditor::standalone(&patch(before_sine, ""));
    assert_eq!(name(editor.click("Next patch")), "Sine");
    assert_eq!(name(editor.click("Mute").click("Next patch").click("Cancel")), "Sine");
    assert_eq!(name(editor.click("Next patch").click("Discard")), "Saw");
    for last in ["Save patch", "Replace"] {
        editor.click("Mute").click("Previous patch").click("Save first").text("Quiet");
        if last == "Replace" {
            editor.click("Save patch");
        }
        assert_eq!(name(editor.click(last)), "Sine");
        assert_eq!(name(editor.click("Next patch")), "Saw");
    }
    let saved = files::patch::load(&editor.folder.path().join("Patches/Quiet.cyto")).unwrap();
    assert_eq!(saved.values, patch("Saw", "mute=on").values);
}

#[test]
fn the_standalones_settings_change_its_tempo_at_once_and_its_devices_when_asked() {
    let mut editor = TestEditor::standalone(&patch("Init", ""));
    let standalone = editor.harness.state().standalone.clone().unwrap();
    editor.click("Settings").right_click("Tempo").click("Type a value").text("93,5").key(Key::Enter);
    editor.click("Driver").click("No sound").click("Block").click("128 frames");
    assert_eq!((standalone.chosen_bpm(), standalone.next_devices()), (Some(93.5), None));
    editor.click("Use these devices");
    assert_eq!(
        standalone.next_devices().unwrap().options().unwrap()[..2],
        ["--period-size=128", "--backend=dummy"]
    );
    assert!(!TestEditor::new(&patch("Init", "")).has("Settings"));
}

#[test]
fn the_picker_opens_where_each_kind_of_file_was_last_chosen() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let [scales, patches] = ["Scales", "Sounds"].map(|name| editor.folder.path().join(name));
    [&scales, &patches].into_iter().for_each(|folder| fs::create_dir(folder).unwrap());
    fs::write(scales.join("fifths.scl"), "Fifths\n1\n3/2\n").unwrap();
    editor.click("Play page").click("Load a scale").click("Scales/").click("fifths.scl").click("Open");
    editor
        .click("Browse")
        .click("Export")
        .type_into("File", patches.join("One").to_str().unwrap())
        .click("Write");
    assert!(editor.click("Close").click("Load a scale").has("fifths.scl"));
    assert!(editor.click("Cancel").click("Browse").click("Import").has("One.cyto"));
}
