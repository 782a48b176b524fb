use egui::Key;
use egui_kittest::kittest::Queryable;

use super::TestEditor;
use crate::params::choices::{SIXTEENTH, STEP_NAMES};
use crate::testing::patch;

impl TestEditor {
    fn is_in_open_list(&self, option: &str) -> bool {
        self.harness.get_by_label("Options").rect().contains_rect(self.harness.get_by_label(option).rect())
    }
}

#[test]
fn a_left_click_opens_a_menu_and_a_right_click_resets_it() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let option = |name| crate::params::Knob::Organism.spec().parse(name).unwrap();
    editor.click("Organism page").click("Organism").click("Flock");
    assert_eq!(editor.value("l1.organism"), option("flock"));
    assert!(editor.harness.query_by_label("Options").is_none());
    editor.harness.get_by_label("Organism").click_secondary();
    assert_eq!(editor.settle().click("Reset").value("l1.organism"), option("elementary"));
}

#[test]
fn a_long_menu_opens_at_its_value_each_time_and_the_wheel_scrolls_it() {
    let mut editor = TestEditor::new(&patch("Init", "l1.step=1/128t"));
    editor.click("Organism page");
    for _ in 0..2 {
        editor.click("Step");
        assert!(editor.is_in_open_list("1/128t") && !editor.is_in_open_list("4/1"));
        editor.wheel(editor.point("Options", [0.5, 0.5]), -20.0);
        assert!(editor.is_in_open_list("4/1"));
        assert_eq!(STEP_NAMES[editor.click("Step").value("l1.step") as usize], "1/128t");
    }
}

#[test]
fn the_wheel_and_the_arrow_keys_step_through_a_closed_menu_and_stop_at_its_ends() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let menu = editor.click("Organism page").point("Step", [0.5, 0.5]);
    assert_eq!(editor.wheel(menu, 2.0).value("l1.step") as usize, SIXTEENTH + 2);
    assert_eq!(editor.wheel(menu, -99.0).value("l1.step"), 0.0);
    editor.harness.get_by_label("Step").focus();
    editor.settle().harness.key_press(Key::ArrowDown);
    assert_eq!(editor.settle().value("l1.step"), 1.0);
}
