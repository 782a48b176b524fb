use std::time::Duration;

use egui_kittest::kittest::Queryable;
use testhost::audio::Stereo;
use testhost::matching::{fm, struck_bar, tone};

use super::TestEditor;
use crate::dsp::circuit::BlockKind;
use crate::testing::{assert_near, patch};

impl TestEditor {
    fn choose_sample(&mut self, audio: &Stereo) -> &mut Self {
        let path = self.folder.path().join("Note.WAV");
        audio.write(&path).unwrap();
        self.click("Sample").type_into("File", path.to_str().unwrap()).click("Open")
    }

    fn wait_for(&mut self, name: &str) -> &mut Self {
        for _ in 0..6000 {
            if self.harness.query_by_label(name).is_some() {
                return self;
            }
            std::thread::sleep(Duration::from_millis(20));
            self.harness.step();
        }
        panic!("{name} never appeared");
    }
}

#[test]
fn a_circuit_is_tried_while_the_search_runs_and_then_put_back_or_kept_and_undone() {
    let init = patch("Init", "");
    let mut editor = TestEditor::new(&init);
    editor.click("Evolve page").click("Time limit").click("10 min").click("Layer 2");
    editor
        .choose_sample(&fm(440.0, 440.0, 1.0, 0.3, 44_100.0))
        .wait_for("Try result 1")
        .click("Try result 1");
    assert_eq!([editor.value("l2.on"), editor.value("l2.source")], [1.0; 2]);
    assert!(editor.audition().difference_db(&crate::testing::Rig::new(&init).press(57).run(2.0)) > -30.0);
    assert_eq!(editor.click("Put back").params.patch(), init);

    let place = |editor: &TestEditor| editor.harness.get_by_label("Keep").rect().top();
    let without_circuit = place(editor.click("Stop").wait_for("Start"));
    assert_eq!(place(editor.click("Try result 1")), without_circuit);
    editor.click("Keep").click("Put back");
    assert!(editor.params.patch().design.layers[1].instrument.is_some());
    assert_eq!(editor.click("Undo").params.patch(), init);
}

#[test]
fn partials_are_offered_at_once_and_a_silent_sample_is_a_message() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Evolve page").click("Partials").choose_sample(&tone(0.5, 44_100.0, |_| 0.0)).wait_for("OK");
    assert!(editor.harness.query_by_label_contains("it is silent").is_some());
    editor
        .click("OK")
        .choose_sample(&struck_bar(220.0, 48_000.0))
        .wait_for("Try result 1")
        .click("Try result 1");
    assert!(editor.audition().between(0.0, 0.3).level_at(220.0 * 2.756) > 0.01);
}

#[cfg(target_os = "linux")]
#[test]
fn dropping_the_editor_mid_run_ends_the_search() {
    // A thread takes the name of the one that starts it, unless it is given its own.
    let searching = || {
        let names = std::fs::read_dir("/proc/self/task")
            .unwrap()
            .flatten()
            .map(|task| std::fs::read_to_string(task.path().join("comm")));
        names.flatten().any(|name| name.starts_with("cytophone evol"))
    };
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Evolve page").click("Time limit").click("10 min");
    editor.choose_sample(&fm(440.0, 440.0, 1.0, 0.3, 44_100.0)).wait_for("Try result 1");
    assert!(searching());
    drop(editor);
    // Other tests search too, but none for anything like the ten minutes that this one was given.
    assert!((0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        !searching()
    }));
}

#[test]
fn a_result_tried_on_init_keeps_its_organism_and_macros_and_can_be_heard_bare_and_put_back() {
    let init = patch("Init", "l1.reverb=0");
    let (mut editor, sample) = (TestEditor::new(&init), fm(220.0, 220.0, 1.0, 0.5, 44_100.0));
    editor.click("Evolve page").click("Partials").choose_sample(&sample).wait_for("Try result 1");
    let tried = editor.click("Try result 1").params.patch();
    assert_eq!((&tried.about, editor.value("l1.organism")), (&init.about, 1.0));
    assert_eq!(tried.design.layers[0].routing.offsets(), init.design.layers[0].routing.offsets());

    editor.automate("l1.imprint", 0.0);
    editor.automate("l1.manual", 1.0);
    let balance =
        |audio: &Stereo| audio.between(0.05, 0.3).level_at(440.0) / audio.between(0.05, 0.3).level_at(220.0);
    assert_near(balance(&editor.audition()) / balance(&sample), 1.0, 0.03);
    assert_eq!(editor.click("Put back").params.patch(), init);
}

#[test]
fn put_back_after_a_try_was_undone_loses_no_later_edit() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Evolve page").click("Partials").choose_sample(&struck_bar(220.0, 48_000.0));
    editor.wait_for("Try result 1").click("Try result 1").click("Undo").automate("l1.pan", 0.5);
    let edited = editor.params.patch();
    assert_eq!(editor.click("Put back").params.patch(), edited);
    assert_ne!(editor.click("Try result 1").params.patch(), edited);
    assert_eq!(editor.click("Put back").params.patch(), edited);
}

#[test]
fn an_uncertain_pitch_is_said_and_another_key_is_picked_for_that_sample_alone() {
    let note = |hz: f64, t: f64| {
        (1..=6).map(|n| 0.7_f64.powi(n) * (std::f64::consts::TAU * f64::from(n) * hz * t).sin()).sum::<f64>()
    };
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Evolve page").click("Partials");
    editor
        .choose_sample(&tone(1.0, 44_100.0, |t| note(261.63, t) + note(369.99, t)))
        .wait_for("Try result 1");
    assert!(editor.harness.query_by_label_contains("The pitch C4 is uncertain").is_some());
    editor
        .wait_for("Start")
        .click("Use F#4")
        .wait_for("Start")
        .wait_for("Try result 1")
        .click("Try result 1");
    assert_eq!(editor.value("l1.hold.key"), 66.0);
    editor
        .choose_sample(&struck_bar(220.0, 48_000.0))
        .wait_for("Start")
        .wait_for("Try result 1")
        .click("Try result 1");
    assert_eq!(editor.value("l1.hold.key"), 57.0);
}

#[test]
fn a_circuit_is_varied_with_no_sample_and_then_searched_on_from_with_the_chosen_parts() {
    let brass = patch("Bred Brass", "");
    let circuit = |editor: &mut TestEditor| {
        editor.params.patch().design.layers[0].instrument.clone().unwrap().circuit.clone()
    };
    let mut editor = TestEditor::new(&brass);
    let parent = circuit(&mut editor);
    editor.click("Evolve page").click("Allow noise").click("Vary").wait_for("Try result 4");
    let tried: Vec<_> =
        (1..=4).map(|number| circuit(editor.click(&format!("Try result {number}")))).collect();
    assert!(tried.windows(2).all(|pair| pair[0] != pair[1] && pair[0] != parent));
    assert!(tried.iter().all(|own| own.count(BlockKind::Noise) == 0) && editor.audition().rms() > 0.005);
    assert_eq!(editor.click("Put back").params.patch(), brass);

    // With no oscillator allowed, any that a result has must come from the layer.
    editor.click("Allow noise").click("Allow osc").click("Partials");
    editor.choose_sample(&fm(440.0, 440.0, 1.0, 0.3, 44_100.0)).wait_for("Start").click("Continue");
    editor.wait_for("Try result 2").click("Stop").wait_for("Start").click("Try result 1");
    assert!(circuit(&mut editor).count(BlockKind::Koscil) > 0);
}

#[test]
fn a_try_in_another_layer_keeps_the_first_and_a_refused_file_keeps_the_sample() {
    let mut editor = TestEditor::new(&patch("Init", ""));
    editor.click("Evolve page").click("Partials").choose_sample(&struck_bar(220.0, 48_000.0));
    editor.wait_for("Try result 1").click("Try result 1").click("Layer 2").click("Try result 1");
    assert!(editor.params.patch().design.layers[..2].iter().all(|layer| layer.analysis.is_some()));

    let path = editor.folder.path().join("Words.wav");
    std::fs::write(&path, "Dear diary").unwrap();
    editor.wait_for("Start").click("Sample").type_into("File", path.to_str().unwrap()).click("Open");
    editor.wait_for("OK").click("OK").click("Start").wait_for("Start");
    assert!(editor.harness.query_by_label("OK").is_none());
}
