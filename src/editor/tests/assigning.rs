//! Sources that are dragged onto knobs, and what follows.

use egui::{Key, Modifiers, vec2};
use testhost::audio::Stereo;

use super::TestEditor;
use crate::editor::sources::{first_measures, modulators_and_playing};
use crate::modulation::Source;
use crate::organisms;
use crate::params::{Knob, MACROS, Param};
use crate::testing::{assert_near, patch};

/// The most and the least of the treble in the sixteenth notes of two seconds, as a ratio.
fn treble_swing(audio: &Stereo) -> f64 {
    let treble = |step: i32| {
        audio.between(0.125 * f64::from(step) + 0.06, 0.125 * f64::from(step + 1)).loudest(|hz| hz > 2000.0)
    };
    (6..16).map(treble).fold(0.0, f64::max) / (6..16).map(treble).fold(1.0, f64::min)
}

#[test]
fn every_source_and_measure_on_the_screen_can_be_dropped_on_a_knob() {
    for organism in organisms::SPECS {
        let start = patch("Sine", &format!("l1.organism={}", organism.id));
        let mut editor = TestEditor::new(&start);
        let others = [modulators_and_playing(), (0..MACROS).map(Source::Macro).collect()].concat();
        for source in if organism.is_alive() { first_measures(organism.measures) } else { others } {
            let label = if let Source::Macro(index) = source {
                &start.about.macro_label(index)
            } else {
                source.words().0
            };
            let design = editor.drag_onto(&format!("{label} source"), "Reverb").params.patch().design;
            let reverb = Param::Layer(0, Knob::Reverb);
            let routed = design.route(reverb).map(|route| Source::Measure(route.measure));
            let added =
                design.offsets().find(|offset| offset.destination == reverb).map(|offset| offset.source);
            assert_eq!(
                [routed, added],
                [Some(source).filter(|own| own.is_measure()), Some(source).filter(|own| !own.is_measure())]
            );
            assert!(editor.click("Undo").params.patch() == start);
        }
    }
}

#[test]
fn a_measure_on_the_cutoff_switches_the_filter_on_until_turning_the_knob_takes_it_over() {
    let mut editor = TestEditor::new(&patch("Saw", "l1.organism=elementary l1.imprint=0"));
    assert!(editor.drag_onto("Change source", "Filter 1 cutoff").says("now a low pass"));
    assert!(treble_swing(&editor.audition()) > 10.0);
    let knob = editor.point("Filter 1 cutoff", [0.5, 0.5]);
    assert!(editor.drag(knob, vec2(0.0, -20.0), Modifiers::NONE).says("You have taken over"));
    assert!(treble_swing(&editor.audition()) < 1.1);
    editor.right_click("Filter 1 cutoff").click("Give back to the organism");
    assert!(treble_swing(&editor.audition()) > 10.0);
}

#[test]
fn a_macro_takes_one_drag_and_its_knobs_name_and_the_ring_sets_its_depth() {
    let mut editor = TestEditor::new(&patch("Sine", "macro2=1"));
    assert_near(editor.drag_onto("Macro 2 source", "Pan").audition().pan(), 0.6, 1e-3);
    // 220 points are the whole travel, from -1 to 1.
    let handle = editor.point("Pan depth", [0.5, 0.5]);
    assert_near(editor.drag(handle, vec2(0.0, 110.0), Modifiers::NONE).audition().pan(), -0.4, 1e-3);
    assert_eq!((editor.value("l1.pan"), editor.params.patch().about.macro_label(1).as_str()), (0.0, "Pan"));
    editor.right_click("Pan source").text("Lean").key(Key::Enter);
    assert_eq!(editor.params.patch().about.macro_label(1), "Lean");
}

#[test]
fn a_right_click_lists_what_moves_a_knob_and_the_ring_follows_the_marked_source() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    assert!(editor.has("Tilt low end") && editor.click("Pressure source").has("Tilt depth"));
    editor.right_click("Tilt");
    for words in [
        "Live run 2: -4.00 dB/oct to -1.00 dB/oct",
        "Velocity: +2.00",
        "Pressure: +2.00",
        "Brightness: +4.00",
    ] {
        assert!(editor.says(words), "{words}");
    }
    let offsets = |editor: &mut TestEditor| editor.params.patch().design.offsets().count();
    assert_eq!(offsets(&mut editor) - offsets(editor.click("Remove Pressure")), 1);
    editor.right_click("Tilt").click("Brightness: +4.00 dB/oct").click("Invert");
    assert!(
        editor
            .params
            .patch()
            .design
            .offsets()
            .any(|own| (own.source, own.amount) == (Source::Macro(0), -4.0))
    );
}

#[test]
fn a_source_is_carried_over_a_tab_with_shift_it_adds_and_a_knob_that_cannot_move_says_so() {
    let mut editor = TestEditor::new(&patch("Sine", "l1.organism=life"));
    assert!(editor.drag_onto("LFO 1 source", "Unison").says("Unison cannot be modulated"));
    editor.button(editor.point("Births source", [0.5, 0.5]), true);
    editor.harness.event(egui::Event::PointerMoved(editor.point("Tone page", [0.5, 0.5])));
    editor.harness.run_steps(20);
    let (pos, modifiers) = (editor.point("Blur", [0.5, 0.5]), Modifiers::SHIFT);
    editor.harness.event(egui::Event::PointerMoved(pos));
    let release =
        egui::Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed: false, modifiers };
    editor.harness.event_modifiers(release, modifiers);
    let expected = patch("Sine", "l1.organism=life --offset=l1.blur=births:0.3");
    assert_eq!(editor.settle().params.patch().design, expected.design);
}

#[test]
fn the_main_envelope_moves_and_connects_all_four_and_one_on_the_mod_page_only_itself() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let sustains = |editor: &mut TestEditor, text: &str| {
        editor.right_click("Low odd sustain").click("Type a value").text(text).key(Key::Enter);
        (0..Knob::ENVELOPES)
            .map(|index| editor.params.patch().values.knobs(0)[Knob::envelope(index)[2]])
            .collect::<Vec<_>>()
    };
    assert_eq!(sustains(&mut editor, "0.4"), [0.4, 0.4, 0.3, 0.3]);
    let design = editor.drag_onto("Velocity source", "Low odd decay").params.patch().design;
    assert!((0..Knob::ENVELOPES).all(|index| design.drives(Param::Layer(0, Knob::envelope(index)[1]))));
    assert_eq!(sustains(editor.click("Mod page"), "1"), [1.0, 0.4, 0.3, 0.3]);
}

#[test]
fn a_new_route_that_a_wider_manual_holds_back_says_which() {
    for (setting, words) in
        [("manual=1", "Manual, at the top"), ("l1.manual=1", "Layer manual, on the Matrix")]
    {
        assert!(TestEditor::new(&patch("Init", setting)).drag_onto("Beat source", "Gain").says(words));
    }
}

#[test]
fn a_macros_name_is_dimmed_only_if_it_moves_nothing_in_any_layer() {
    let editor = TestEditor::new(&patch("Sine", "l2.on=on --offset=l2.pan=macro6:1"));
    let is_dimmed = |name: &str| {
        let ink = editor.harness.output().shapes.iter().find_map(|clipped| match &clipped.shape {
            egui::Shape::Text(text) if text.galley.text() == name => {
                Some(text.galley.job.sections[0].format.color)
            }
            _ => None,
        });
        ink.unwrap() == crate::editor::theme::DIM
    };
    assert!(is_dimmed("Macro 5") && !is_dimmed("Macro 6"));
}
