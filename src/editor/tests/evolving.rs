use std::time::Duration;

use egui_kittest::kittest::{NodeT, Queryable};
use testhost::audio::Stereo;
use testhost::matching::{fm, struck_bar, tone};

use super::TestEditor;
use crate::automata::measure::Measure;
use crate::dsp::circuit::{BlockKind, Circuit};
use crate::modulation::Route;
use crate::params::{Knob, Param};
use crate::testing::{assert_near, patch, released};

impl TestEditor {
    /// Waits until it has been read and its partials are in the layer, or until it has been refused.
    fn choose_sample(&mut self, audio: &Stereo) -> &mut Self {
        let path = self.folder.path().join("Note.WAV");
        audio.write(&path).unwrap();
        self.click("Evolve page")
            .click("Choose a sample")
            .type_into("File", path.to_str().unwrap())
            .click("Open")
            .finish()
    }

    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) -> &mut Self {
        for _ in 0..6000 {
            if is_done(self) {
                return self.settle();
            }
            std::thread::sleep(Duration::from_millis(20));
            self.process(0.0);
            self.harness.step();
        }
        panic!("waited in vain");
    }

    fn wait_for(&mut self, name: &str) -> &mut Self {
        self.wait_until(|editor| editor.has(name))
    }

    fn finish(&mut self) -> &mut Self {
        self.wait_until(|editor| !editor.harness.state().panels.pages.evolve.is_running())
    }

    /// Clicks it through the accessibility tree, since it may have been scrolled out of view.
    fn play_card(&mut self, number: usize) -> &mut Self {
        self.harness.get_by_label(&format!("Result {number}")).click_accesskit();
        self.settle()
    }

    fn circuit(&self, layer: usize) -> Circuit {
        self.params.patch().design.layers[layer].instrument.clone().unwrap().circuit.clone()
    }
}

/// The second harmonic of A3 against the first.
fn balance(audio: &Stereo) -> f64 {
    audio.between(0.05, 0.3).level_at(440.0) / audio.between(0.05, 0.3).level_at(220.0)
}

#[test]
fn a_sample_is_in_the_layer_at_once_and_is_heard_beside_it_at_the_same_pitch_and_level() {
    let init = patch("Init", "l1.reverb=0");
    let (mut editor, sample) = (TestEditor::new(&init), fm(220.0, 220.0, 1.0, 0.5, 44_100.0));
    editor.choose_sample(&sample).run(2.0);
    let result = editor.click("Result 1").run(2.0);
    let recording = editor.click("Play sample").run(1.0);
    for audio in [&result, &recording] {
        assert_near(balance(audio) / balance(&sample), 1.0, 0.03);
    }
    assert_near(result.between(0.05, 0.3).rms() / recording.between(0.05, 0.3).rms(), 1.0, 0.1);

    editor.click("Main page").drag_onto("Change source", "Gain");
    assert_eq!(editor.params.patch().values.manual(crate::params::Param::from_id("l1.gain").unwrap()), 0.0);
    let tried = editor.click("Undo").click("Evolve page").click("With the organism").params.patch();
    assert_eq!(
        (&tried.about, editor.value("l1.imprint"), editor.value("l1.tilt.manual")),
        (&init.about, 0.8, 0.0)
    );
    assert_eq!(tried.design.layers[0].routing, init.design.layers[0].routing);
    assert_eq!(editor.click("Put back").params.patch(), init);
}

#[test]
fn playing_its_card_again_and_switching_the_organism_keep_the_edits_to_a_result() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.choose_sample(&fm(220.0, 220.0, 1.0, 0.5, 44_100.0)).run(2.0);
    editor.automate("l1.env.low_odd.attack", 400.0);
    let edited = editor.settle().params.patch();
    assert_eq!(editor.play_card(1).params.patch(), edited);
    editor.click("With the organism");
    assert_eq!((editor.value("l1.env.low_odd.attack"), editor.value("l1.imprint")), (400.0, 0.8));
    assert_eq!(editor.click("With the organism").params.patch(), edited);
}

#[test]
fn switching_the_organism_off_takes_over_a_new_route_and_on_brings_back_the_users_values() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.choose_sample(&fm(220.0, 220.0, 1.0, 0.5, 44_100.0)).click("With the organism");
    let mut edited = editor.params.patch();
    edited.design.set_route(Route::new(Param::Layer(0, Knob::Gain), Measure::Beat, -12.0, 0.0));
    edited.values.set(Param::Layer(0, Knob::Imprint), 0.3);
    edited.values.set(Param::Manual(0, Knob::Tilt), 1.0);
    let (before, loads) = editor.params.patch_and_loads();
    editor.params.edit(&before, &edited, loads);
    editor.settle().click("With the organism");
    assert_eq!([editor.value("l1.gain.manual"), editor.value("l1.imprint")], [1.0, 0.0]);
    assert_eq!(editor.click("With the organism").params.patch(), edited);
}

#[test]
fn the_organisms_switch_follows_undo_and_redo() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    let bare = editor.choose_sample(&fm(220.0, 220.0, 1.0, 0.5, 44_100.0)).params.patch();
    let with_organism = editor.click("With the organism").params.patch();
    assert_ne!(bare, with_organism);
    assert_eq!(editor.click("Undo").click("With the organism").params.patch(), with_organism);
    assert_eq!(editor.click("Undo").click("Redo").click("With the organism").params.patch(), bare);
    assert_eq!(editor.click("Undo").click("With the organism").params.patch(), bare);
}

#[test]
fn the_organisms_switch_is_disabled_unless_this_layer_is_trying_a_result() {
    let is_disabled = |editor: &mut TestEditor| {
        editor.harness.get_by_label("With the organism").accesskit_node().is_disabled()
    };
    let mut editor = TestEditor::new(&patch("String Section", ""));
    assert!(is_disabled(editor.click("Evolve page")));
    assert!(!is_disabled(editor.choose_sample(&struck_bar(220.0, 48_000.0))));
    assert!(is_disabled(editor.click("Layer 2")));
    assert!(is_disabled(editor.click("Layer 1").click("Put back")));
}

#[test]
fn a_circuit_is_one_more_click_and_a_card_that_was_played_outlasts_the_search() {
    let init = patch("Init", "");
    let mut editor = TestEditor::new(&init);
    editor
        .click("Layer 2")
        .choose_sample(&fm(440.0, 440.0, 1.0, 0.3, 44_100.0))
        .click("Time limit")
        .click("10 min");
    let early = editor.click("Breed a circuit").wait_for("Result 2").play_card(2).circuit(1);
    assert_eq!([editor.value("l2.on"), editor.value("l2.source")], [1.0; 2]);
    assert!(editor.audition().difference_db(&crate::testing::Rig::new(&init).press(57).run(2.0)) > -30.0);
    assert_eq!(editor.click("Put back").params.patch(), init);

    editor.click("Stop").finish().choose_sample(&struck_bar(220.0, 48_000.0));
    assert!(editor.play_card(2).circuit(1) == early);
    assert_eq!(editor.play_card(1).value("l2.hold.key"), 69.0);
}

#[test]
fn a_silent_or_unreadable_file_is_a_message_and_keeps_the_last_sample() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    assert!(editor.choose_sample(&tone(0.5, 44_100.0, |_| 0.0)).says("it is silent"));
    editor.click("OK").choose_sample(&struck_bar(220.0, 48_000.0));
    assert!(editor.audition().between(0.0, 0.3).level_at(220.0 * 2.756) > 0.01);

    let path = editor.folder.path().join("Words.wav");
    std::fs::write(&path, "Dear diary").unwrap();
    editor
        .click("Choose a sample")
        .type_into("File", path.to_str().unwrap())
        .click("Open")
        .finish()
        .click("OK");
    assert!(!editor.click("Breed a circuit").wait_for("Result 2").has("OK"));
}

#[cfg(target_os = "linux")]
#[test]
fn dropping_the_editor_mid_run_ends_the_search() {
    // A thread takes the name of the one that starts it, unless it is given its own.
    let searching = || {
        let tasks = std::fs::read_dir("/proc/self/task").unwrap().flatten();
        let names = tasks.map(|task| std::fs::read_to_string(task.path().join("comm")));
        names.flatten().any(|name| name.starts_with("cytophone evol"))
    };
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.choose_sample(&fm(440.0, 440.0, 1.0, 0.3, 44_100.0)).click("Time limit").click("10 min");
    editor.click("Breed a circuit").wait_for("Result 2");
    assert!(searching());
    drop(editor);
    // Other tests search too, but none for anything like the ten minutes that this one was given.
    assert!((0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        !searching()
    }));
}

#[test]
fn put_back_after_a_trial_was_undone_loses_no_later_edit() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.choose_sample(&struck_bar(220.0, 48_000.0)).click("Undo").automate("l1.pan", 0.5);
    let edited = editor.params.patch();
    assert_eq!(editor.click("Put back").params.patch(), edited);
    assert_ne!(editor.click("Result 1").params.patch(), edited);
    assert_eq!(editor.click("Put back").params.patch(), edited);
}

#[test]
fn an_uncertain_pitch_is_said_and_another_key_is_picked_for_that_sample_alone() {
    let note = |hz: f64, t: f64| {
        (1..=6).map(|n| 0.7_f64.powi(n) * (std::f64::consts::TAU * f64::from(n) * hz * t).sin()).sum::<f64>()
    };
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.choose_sample(&tone(1.0, 44_100.0, |t| note(261.63, t) + note(369.99, t)));
    assert!(editor.says("The pitch C4 is uncertain"));
    assert_eq!(editor.click("Use F#4").finish().value("l1.hold.key"), 66.0);
    assert_eq!(editor.choose_sample(&struck_bar(220.0, 48_000.0)).value("l1.hold.key"), 57.0);
}

#[test]
fn a_circuit_is_varied_with_no_sample_and_then_searched_on_from_with_the_chosen_parts() {
    let brass = released("Bred Brass", "");
    let mut editor = TestEditor::new(&brass);
    let parent = editor.circuit(0);
    editor.click("Evolve page").click("Allow noise").click("Vary").finish();
    let tried: Vec<_> = (1..=4).map(|number| editor.play_card(number).circuit(0)).collect();
    assert!(tried.windows(2).all(|pair| pair[0] != pair[1] && pair[0] != parent));
    assert!(tried.iter().all(|own| own.count(BlockKind::Noise) == 0) && editor.audition().rms() > 0.005);
    assert_eq!(editor.click("Put back").params.patch(), brass);

    // With no oscillator allowed, any that a result has must come from the layer.
    editor.click("Allow noise").click("Allow osc").choose_sample(&fm(440.0, 440.0, 1.0, 0.3, 44_100.0));
    editor.click("Put back").click("Continue").wait_for("Result 6").click("Stop").finish();
    assert!(editor.play_card(6).circuit(0).count(BlockKind::Koscil) > 0);
}

#[test]
fn a_trial_in_another_layer_keeps_the_first() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.choose_sample(&struck_bar(220.0, 48_000.0)).click("Layer 2").click("Result 1");
    assert!(editor.params.patch().design.layers[..2].iter().all(|layer| layer.analysis.is_some()));
}
