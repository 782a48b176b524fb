//! Notes from the editor itself.

use egui::{Key, vec2};
use egui_kittest::kittest::Queryable;

use super::TestEditor;
use crate::testing::{key_hz, patch};

impl TestEditor {
    /// Which of C3, E3, G3 and C4 sound at the end of a second, in a patch of sines.
    fn sounding_keys(&mut self) -> Vec<u8> {
        let audio = self.run(1.0).between(0.7, 1.0);
        [48, 52, 55, 60].into_iter().filter(|&key| audio.level_at(key_hz(key)) > 0.02).collect()
    }
}

#[test]
fn the_latch_holds_a_chord_through_loads_until_it_is_switched_off_or_the_window_goes() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    assert_eq!(editor.running().click("Latch").sounding_keys(), [48]);
    let [c3, e3, g3] = [14.5, 16.5, 18.5].map(|white| editor.point("Keyboard", [white / 50.0, 0.9]));
    assert_eq!(editor.click_at(c3).click_at(e3).click_at(g3).click_at(c3).sounding_keys(), [52, 55]);
    editor.click("Next patch").run(0.5);
    assert_eq!(editor.click("Previous patch").sounding_keys(), [52, 55]);
    editor.params.load(&patch("Sine", "l1.pan=0.1"));
    assert_eq!(editor.sounding_keys(), [52, 55]);
    assert_eq!(editor.click("Latch").sounding_keys(), [0; 0]);

    editor.click("Latch").running().harness.state().live.monitor.handle().let_go();
    assert_eq!(editor.sounding_keys(), [0; 0]);
    assert_eq!(editor.click("Latch").sounding_keys(), [48]);
}

#[test]
fn a_latched_chord_outlasts_a_patch_with_one_voice() {
    for settings in ["mode=mono", "voices=1"] {
        let mut editor = TestEditor::new(&patch("Sine", settings));
        let [c3, e3, g3] = [14.5, 16.5, 18.5].map(|white| editor.point("Keyboard", [white / 50.0, 0.9]));
        editor.running().click("Latch").click_at(c3).click_at(e3).click_at(g3).run(2.0);
        assert_eq!(editor.sounding_keys(), [55], "{settings}");
        editor.click("Next patch").click("Previous patch");
        assert_eq!(editor.sounding_keys(), [48, 52, 55], "{settings}");
    }
}

#[test]
fn a_patch_is_previewed_after_one_that_plays_by_itself() {
    let mut editor = TestEditor::new(&patch("Sine", "l1.hold=on l1.hold.key=60"));
    editor.click("Browse").click("Category: basic");
    assert_eq!(editor.sounding_keys(), [60]);
    assert_eq!(editor.running().click("Load Sine").sounding_keys(), [48]);
}

#[test]
fn a_drum_that_is_loaded_under_the_latch_strikes_once() {
    let mut editor = TestEditor::new(&patch("Club Kick", ""));
    editor.running().click("Latch").run(3.0);
    editor.harness.get_by_label("Next patch").click_accesskit();
    editor.harness.step();
    // The next frame comes after 50 ms.
    let audio = editor.run(0.1);
    assert_eq!(editor.params.patch().about.name, "Deep Kick");
    assert!(audio.between(0.0, 0.05).peak() < 0.001 && audio.between(0.05, 0.1).peak() > 0.1);
}

#[test]
fn the_pitch_wheel_bends_and_springs_back_and_the_mod_wheel_stays() {
    let mut editor = TestEditor::new(&patch("Sine", "bend=4 --offset=l1.pitch=wheel:12"));
    let wheel = editor.running().click("Latch").point("Pitch wheel", [0.5, 0.5]);
    editor.button(wheel, true);
    editor.harness.event(egui::Event::PointerMoved(wheel - vec2(0.0, 70.0)));
    assert_eq!(editor.sounding_keys(), [52]);
    editor.button(wheel, false);
    assert_eq!(editor.sounding_keys(), [48]);
    let wheel = editor.point("Mod wheel", [0.5, 0.5]);
    assert_eq!(editor.drag(wheel, vec2(0.0, -70.0), Default::default()).sounding_keys(), [60]);
}

#[test]
fn the_computers_keys_play_in_the_standalone_unless_text_is_being_typed_and_never_in_a_host() {
    let [mut alone, mut hosted] =
        [TestEditor::standalone, TestEditor::new].map(|new| new(&patch("Sine", "")));
    for editor in [&mut alone, &mut hosted] {
        [Key::D, Key::G].into_iter().for_each(|key| editor.harness.key_down(key));
    }
    assert_eq!([alone.sounding_keys(), hosted.sounding_keys()], [vec![52, 55], vec![]]);
    alone.harness.key_up(Key::G);
    alone.key(Key::X).harness.key_down(Key::A);
    assert_eq!(alone.sounding_keys(), [52, 60]);
    [Key::D, Key::A].into_iter().for_each(|key| alone.harness.key_up(key));
    alone.click("Browse").click("Search").harness.key_down(Key::A);
    assert_eq!(alone.sounding_keys(), [0; 0]);
}

#[test]
fn a_letter_that_arrives_with_the_enter_that_ends_a_name_plays_no_note() {
    let mut editor = TestEditor::standalone(&patch("Sine", ""));
    editor.click("Save").type_into("Name", "Lea");
    let presses = [Key::D, Key::Enter].map(|key| egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: egui::Modifiers::NONE,
    });
    editor.harness.input_mut().events.extend(presses);
    assert!(!editor.settle().has("Name"));
    assert_eq!(editor.sounding_keys(), [0; 0]);
}

#[test]
fn the_arrow_keys_walk_the_browser_and_each_patch_is_played_until_preview_is_off() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Browse").click("Category: basic");
    assert_eq!(editor.running().key(Key::ArrowDown).sounding_keys(), [48]);
    assert_eq!(
        (editor.params.patch().about.name.as_str(), editor.run(2.0).between(1.5, 2.0).peak()),
        ("Sine", 0.0)
    );
    editor.click("Preview").click("Search").running().key(Key::ArrowDown);
    assert_eq!((editor.params.patch().about.name.as_str(), editor.run(0.5).peak()), ("Saw", 0.0));
    assert_eq!(editor.click("Close").click("Browse").running().key(Key::ArrowUp).run(0.5).peak(), 0.0);
}
