use egui::{Key, Modifiers, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::{TestEditor, pan_swing};
use crate::automata::row::CellRow;
use crate::host::Gesture;
use crate::params::{Knob, Param};
use crate::testing::{assert_near, patch};

#[test]
fn one_click_routes_a_measure_manual_overrides_it_and_undo_steps_back() {
    let mut editor = TestEditor::new(&patch("Sine", "l1.organism=elementary"));
    let plain = editor.audition();
    assert!(pan_swing(&plain) < 1e-4);

    let routed = editor.click("Matrix page").click("Change to Pan").audition();
    assert!(pan_swing(&routed) > 0.5);
    assert_eq!(editor.take_gestures(), [Gesture::BeginEdit, Gesture::MarkEdited]);

    let manual = editor.point("Pan manual", [0.5, 0.5]);
    assert!(editor.drag(manual, vec2(0.0, -240.0), Modifiers::NONE).audition() == plain);
    assert!(editor.click("Undo").audition() == routed);
    assert!(editor.click("Undo").audition() == plain);
    assert!(editor.click("Redo").audition() == routed);
    assert!(editor.click("Change to Pan").audition() == plain);
}

#[test]
fn a_press_takes_the_control_under_it_though_the_pointer_leaves_within_the_frame() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let (pos, before) = (editor.point("Level", [0.1, 0.5]), editor.value("level"));
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    editor.harness.input_mut().events.extend([
        egui::Event::PointerMoved(pos),
        egui::Event::PointerButton { pos, button, pressed: true, modifiers },
        egui::Event::PointerMoved(pos + vec2(0.0, 80.0)),
    ]);
    assert!(editor.settle().value("level") < before - 6.0);
}

#[test]
fn a_drag_within_one_frame_turns_a_knob_as_far_as_a_slow_one() {
    let [mut quick, mut slow] = [0; 2].map(|_| TestEditor::new(&patch("Init", "")));
    let (from, by) = (quick.point("Level", [0.1, 0.5]), vec2(0.0, 80.0));
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    quick.harness.input_mut().events.extend([(from, true), (from + by, false)].into_iter().flat_map(
        |(pos, pressed)| {
            [egui::Event::PointerMoved(pos), egui::Event::PointerButton { pos, button, pressed, modifiers }]
        },
    ));
    let expected = slow.drag(from, by, modifiers).value("level");
    assert!(expected < -6.0);
    assert_near(quick.settle().value("level").into(), expected.into(), 0.01);
}

#[test]
fn the_midi_page_says_when_messages_have_retuned_the_keys() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    assert!(!editor.click("MIDI page").says("Retuned"));
    editor.rig.0.system_exclusive(&[0x7f, 0x7f, 8, 2, 0, 1, 69, 70, 0, 0]);
    for _ in 0..2 {
        editor.process(0.01);
        editor.settle();
    }
    assert!(editor.says("Retuned by MIDI messages"));
}

#[test]
fn a_painted_cell_lets_its_partial_through() {
    let frozen =
        "l1.organism=elementary l1.elementary.rule=204 l1.elementary.width=8 l1.elementary.start=single";
    let mut editor = TestEditor::new(&patch("Saw", &format!("{frozen} l1.revive=off l1.imprint=1")));
    assert!(editor.audition().level_at(660.0) < 1e-5);
    let third_cell = editor.point("First row", [2.5 / 8.0, 0.6]);
    let audio = editor.drag(third_cell, Vec2::ZERO, Modifiers::NONE).audition();
    assert_eq!(
        editor.params.patch().design.layers[0].row,
        Some(CellRow::from_fn(8, |cell| cell == 2 || cell == 4))
    );
    assert_near(audio.level_at(660.0) / audio.level_at(1100.0), 5.0 / 3.0, 0.01);
}

#[test]
fn drawing_along_the_foot_of_the_spectrum_removes_those_partials() {
    let mut editor = TestEditor::new(&patch("Saw", "l1.partials=16"));
    let (from, to) = (editor.point("Spectrum", [0.45, 0.95]), editor.point("Spectrum", [0.99, 0.95]));
    let audio = editor.drag(from, to - from, Modifiers::NONE).audition();
    assert_near(audio.level_at(440.0) / audio.level_at(220.0), 0.5, 0.01);
    assert!((5..=16).all(|number| audio.level_at(220.0 * f64::from(number)) < 1e-5));
}

#[test]
fn a_drag_is_one_gesture_shift_is_fine_a_double_click_resets_and_values_can_be_typed() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    let knob = editor.point("Pan", [0.5, 0.5]);
    let pan = Param::Layer(0, Knob::Pan);
    editor.drag(knob, vec2(0.0, -55.0), Modifiers::NONE);
    assert_near(editor.value("l1.pan").into(), 0.5, 1e-4);
    let sets = [Gesture::Set(pan); 4];
    assert_eq!(editor.take_gestures(), [&[Gesture::Begin(pan)], &sets[..], &[Gesture::End(pan)]].concat());

    editor.drag(knob, vec2(0.0, -55.0), Modifiers::SHIFT);
    assert_near(editor.value("l1.pan").into(), 0.55, 1e-4);
    [true, false, true, false].into_iter().for_each(|pressed| editor.button(knob, pressed));
    assert_eq!(editor.settle().value("l1.pan"), 0.0);

    let number = editor.click("Play page").point("Frequency", [0.5, 0.93]);
    editor.drag(number, Vec2::ZERO, Modifiers::NONE).harness.event(egui::Event::Text("1.5 kHz".to_owned()));
    editor.harness.key_press(Key::Enter);
    assert_eq!(editor.settle().value("l1.frequency"), 1500.0);
}

#[test]
fn a_focused_knob_follows_the_arrow_keys_and_the_space_bar_presses_nothing() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Play page").harness.get_by_label("Voices").focus();
    editor.settle().harness.key_press(Key::ArrowUp);
    assert_eq!(editor.settle().value("voices"), 33.0);
    editor.harness.get_by_label("Mute").focus();
    editor.settle().harness.key_press(Key::Space);
    assert_eq!(editor.settle().value("mute"), 0.0);
    editor.harness.key_press(Key::Enter);
    assert_eq!(editor.settle().audition().peak(), 0.0);
    editor.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    assert_eq!(editor.settle().value("mute"), 0.0);
}

#[test]
fn dragging_an_envelope_handle_lengthens_the_attack() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    let handle = editor.point("Attack handle", [0.5, 0.5]);
    let audio = editor.drag(handle, vec2(32.0, 0.0), Modifiers::NONE).audition();
    let attack_s = f64::from(editor.value("l1.env.low_odd.attack")) / 1000.0;
    assert!(attack_s > 0.3);
    assert_near(audio.between(0.2, 0.25).peak(), 0.125 * 0.25 / attack_s, 0.002);
}

#[test]
fn the_rule_can_be_set_by_neighbourhood_and_from_the_gallery() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    assert_eq!(editor.click("Organism page").click("Rule 90").value("l1.elementary.rule"), 90.0);
    assert_eq!(editor.click("Neighbourhood 110").value("l1.elementary.rule"), 90.0 - 64.0);
}

#[test]
fn host_automation_is_never_echoed_as_an_edit_nor_reverted_by_undo() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Solo").take_gestures();
    editor.automate("l1.tilt", 5.0);
    for page in ["Main page", "Tone page", "Organism page", "Play page", "Matrix page"] {
        editor.click(page).process(0.1);
    }
    assert_eq!(editor.take_gestures(), []);
    assert_eq!([editor.click("Undo").value("l1.solo"), editor.value("l1.tilt")], [0.0, 5.0]);
}

#[test]
fn a_pasted_layer_doubles_the_sound_and_dice_can_be_undone() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let single = editor.audition();
    let double = editor.click("Copy").click("Layer 5").click("Paste").audition();
    assert_near(double.rms() / single.rms(), 2.0, 1e-3);
    assert!(editor.click("Dice").audition().difference_db(&double) > -40.0);
    assert!(editor.click("Undo").audition() == double);
}

#[test]
fn the_filter_graph_is_dragged_for_a_low_pass_and_drawn_on_for_a_notch() {
    let mut editor = TestEditor::new(&patch("Saw", ""));
    let plain = editor.audition();
    let from = editor.click("Filters page").point("Filter graph", [0.5, 0.5]);
    let dark = editor.drag(from, vec2(-60.0, -20.0), Modifiers::NONE).audition();
    assert!(editor.value("l1.filter1.cutoff") < 600.0 && editor.value("l1.filter1.resonance") > 0.1);
    assert!(dark.loudest(|hz| hz > 2000.0) < 0.01 * plain.loudest(|hz| hz > 2000.0));

    // The graph has ten octaves from 20 Hz, so this runs from about 1.3 kHz to over 2.5 kHz.
    let mut editor = TestEditor::new(&patch("Saw", "l1.filter1.type=drawn"));
    let from = editor.click("Filters page").point("Filter graph", [0.6, 0.8]);
    let notched = editor.drag(from, vec2(90.0, 0.0), Modifiers::NONE).audition();
    let gain = |low_hz: f64| {
        let band = |hz: f64| (low_hz..1.4 * low_hz).contains(&hz);
        notched.loudest(band) / plain.loudest(band)
    };
    assert!(gain(1600.0) < 0.02 && (gain(600.0) - 1.0).abs() < 0.01 && (gain(6000.0) - 1.0).abs() < 0.01);
    assert!(editor.click("Flatten").audition().difference_db(&plain) < -100.0);
}

#[test]
fn routes_and_offsets_are_made_from_another_layer_and_to_an_effect() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    editor.click("Matrix page").click("Source layer").click("Of layer 3").click("Beat to Pan");
    editor.click("Source layer").click("Of layer 2").click("Melody to Filter 1 cutoff").click("As offset");
    editor.click("Main page").drag_onto("Env 2 source", "Delay mix");
    let connections = "--route=l1.pan=l3.beat:-0.6:0.6 --offset=delay.mix=l1.env2:0.3 --offset=l1.filter1.cutoff=l2.melody:2";
    let (made, expected) = (editor.params.patch().design, patch("Sine", connections).design);
    assert!(made.offsets().eq(expected.offsets()));
    let ends = |design: &crate::patch::Design| {
        design.routes().map(|own| (own.destination, own.layer, own.measure)).collect::<Vec<_>>()
    };
    assert_eq!(ends(&made), ends(&expected));
}

#[test]
fn the_keyboard_plays_and_the_view_turns_from_its_preview_to_the_voice() {
    let mut editor = TestEditor::new(&patch("Init", "l1.clock=note l1.reverb=0"));
    editor.harness.run_steps(30);
    assert!(editor.harness.state().live.is_preview && editor.harness.state().live.snapshot.generation >= 4);

    let a3 = editor.point("Keyboard", [19.5 / 50.0, 0.95]);
    editor.button(a3, true);
    assert!(editor.process(0.3).level_at(220.0) > 0.01);
    editor.button(a3, false);
    let live = &editor.harness.state().live;
    assert!(live.snapshot.is_sounding && live.snapshot.generation == 2 && live.meter[0] > 0.02);
    assert_eq!(editor.process(1.0).between(0.9, 1.0).peak(), 0.0);
}

#[test]
fn on_every_page_each_control_has_a_name_and_can_take_the_keyboard() {
    for organism in crate::params::choices::ORGANISM_NAMES {
        let mut editor = TestEditor::new(&patch("Init", &format!("l1.organism={organism}")));
        let pages = "Main Matrix Organism Tone Filters Mod Effects Input Play MIDI Evolve".split(' ');
        for page in &pages
            .map(|page| format!("{page} page"))
            .chain(["Browse", "Save"].map(String::from))
            .collect::<Vec<_>>()
        {
            editor.click(page).harness.check_accessibility();
            let clickable = |node: &egui_kittest::kittest::AccessKitNode| {
                node.data().supports_action(egui::accesskit::Action::Click)
            };
            for node in
                editor.harness.query_all_by(clickable).filter(|node| node.accesskit_node().label().is_some())
            {
                assert!(
                    node.accesskit_node().data().supports_action(egui::accesskit::Action::Focus),
                    "{node:?}"
                );
            }
        }
    }
}

#[test]
fn a_cell_painted_on_a_cleared_life_grid_sings_and_a_pattern_file_replaces_it() {
    let mut editor =
        TestEditor::new(&patch("Saw", "l1.organism=life l1.imprint=1 l1.step=1/1 l1.revive=off"));
    assert_eq!(
        editor.click("Organism page").click("Clear").click("Keep as the start").audition().peak(),
        0.0
    );
    let top_right = editor.point("Life grid", [10.5 / 14.0, 3.5 / 14.0]);
    let audio = editor
        .click("Pause")
        .click_at(top_right)
        .click("Keep as the start")
        .click("Pause")
        .audition()
        .between(0.3, 1.3);
    assert!(audio.level_at(2.0 * crate::testing::key_hz(62)) > 0.05 && audio.level_at(440.0) < 1e-5);

    let path = editor.folder.path().join("line.RLE");
    for (pattern, button) in [("x=20,y=1\n20o!", "OK"), ("x=3,y=1,rule=B36/S23\n3o!", "Organism page")] {
        std::fs::write(&path, pattern).unwrap();
        editor.click("Load a pattern").type_into("File", path.to_str().unwrap()).click("Open").click(button);
    }
    assert_eq!(editor.params.patch().design.layers[0].cells.as_ref().unwrap().rows(), [0b111]);
    assert_eq!(editor.click("Born with 3").value("l1.life.birth"), 64.0);
}

#[test]
fn spirals_take_one_click_and_a_painted_zone_changes_the_sound() {
    let mut editor = TestEditor::new(&patch("Init", "l1.organism=hodge l1.hodge.smoothing=1"));
    editor.click("Organism page").click("Zone tool").click("Spirals").process(0.2);
    assert_eq!(
        ["e.k", "e.r1", "e.r2", "settle"].map(|id| editor.value(&format!("l1.hodge.{id}"))),
        [40.0, 8.0, 1.0, 400.0]
    );
    let (plain, from) = (editor.audition(), editor.point("Hodge podge grid", [0.1, 0.5]));
    assert!(editor.drag(from, vec2(200.0, 0.0), Modifiers::NONE).audition().difference_db(&plain) > -40.0);
    assert!(editor.params.patch().design.layers[0].zone.as_ref().unwrap().share() > 0.03);
}

#[test]
fn the_wheel_turns_a_knob_in_one_step_to_undo_and_the_hold_key_is_typed_by_name() {
    let mut editor = TestEditor::new(&patch("Sine", ""));
    editor.harness.event(egui::Event::PointerMoved(editor.point("Pan", [0.5, 0.5])));
    for _ in 0..5 {
        editor.harness.event(super::wheel_event(-1.0));
        editor.harness.run_steps(2);
    }
    // A notch is a fiftieth of the travel.
    assert_near(editor.settle().value("l1.pan").into(), 0.2, 1e-4);
    assert_eq!(editor.click("Undo").value("l1.pan"), 0.0);

    let number = editor.click("Play page").point("Hold key", [0.5, 0.93]);
    assert_eq!(editor.click_at(number).harness.get_by_label("Type Hold key").value().unwrap(), "C3");
    assert_eq!(editor.text("f#2").key(Key::Enter).value("l1.hold.key"), 42.0);
}

#[test]
fn a_picture_chooses_the_organism_and_dice_leaves_what_is_locked() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    assert_eq!(editor.click("Organism: Flock").value("l1.organism"), 5.0);
    editor
        .click("Dice options")
        .click("Lock organism")
        .click("Lock envelopes")
        .key(Key::Escape)
        .click("Dice");
    assert_eq!(["l1.organism", "l1.env.low_odd.decay"].map(|id| editor.value(id)), [5.0, 900.0]);
    assert!(editor.value("l1.filter1.type") > 0.0);
}

#[test]
fn it_asks_for_frames_only_while_something_moves() {
    use crate::editor::repaint::Pace;
    let pace = |editor: &mut TestEditor| editor.running().harness.state().motion();
    let mut editor = TestEditor::new(&patch("Init", "l1.reverb=0"));
    editor.harness.run_steps(40);
    assert_eq!([pace(&mut editor), pace(editor.click("Pause"))], [Pace::Half, Pace::Still]);
    assert_eq!(pace(editor.click("Pause").click("Organism: None")), Pace::Still);
    assert_eq!(pace(editor.click("Latch")), Pace::Full);
    editor.click("Latch").run(8.0);
    assert_eq!(pace(&mut editor), Pace::Still);
}
