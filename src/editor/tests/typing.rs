use egui::Key;

use super::TestEditor;
use crate::testing::patch;

const RELEASE: &str = "Low odd release";

impl TestEditor {
    /// Clicks the number under a knob, and types.
    fn type_over(&mut self, knob: &str, text: &str) -> &mut Self {
        self.click_at(self.point(knob, [0.5, 0.93])).text(text)
    }

    fn release_ms(&self) -> f32 {
        self.value("l1.env.low_odd.release")
    }
}

#[test]
fn values_are_typed_with_commas_and_in_the_unit_that_is_shown() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let typed =
        ["1,500 ms", "2", "400"].map(|text| editor.type_over(RELEASE, text).key(Key::Enter).release_ms());
    assert_eq!(typed, [1500.0, 2000.0, 400.0]);
    assert_eq!(
        editor.right_click("Brightness").click("Type a value").text("0,5").key(Key::Enter).value("macro1"),
        0.5
    );
}

#[test]
fn a_refusal_says_why_and_lets_the_text_be_corrected_and_a_limit_is_named() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.type_over(RELEASE, "3 Hz").key(Key::Enter);
    assert!(editor.says("\"3 Hz\" is not understood") && editor.says("takes 5 to 30000 ms"));
    assert_eq!(editor.release_ms(), 500.0);
    assert_eq!(editor.text("99 s").key(Key::Enter).release_ms(), 30_000.0);
    assert!(editor.says("so it is now 30.0 s"));
}

#[test]
fn a_click_elsewhere_takes_the_text_and_escape_drops_it() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    assert_eq!(editor.type_over(RELEASE, "70").key(Key::Escape).release_ms(), 500.0);
    assert_eq!(editor.type_over(RELEASE, "70").click("Matrix page").release_ms(), 70.0);
    assert_eq!(editor.click("Undo").click("Main page").release_ms(), 500.0);
}
