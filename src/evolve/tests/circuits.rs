use testhost::matching::{self, fm, pluck, snare};

use super::*;
use crate::dsp::circuit::{BlockKind, Circuit, SHAPE};
use crate::patch::Patch;
use crate::testing::{assert_near, circuit, patch, released};

fn evolved(targets: &[Target], fitness: Fitness, generations: u32, threads: usize) -> Outcome {
    run(
        targets,
        &Settings {
            method: Method::Circuit,
            rules: Rules { fitness, palette: Palette::default(), blocks: 24, seed: 1 },
            ancestor: None,
            generations,
            threads,
        },
        &|| false,
        |_| (),
    )
    .unwrap()
}

#[test]
fn a_circuit_is_found_for_the_papers_two_notes_and_plays_its_scale_and_sustains() {
    let note = |carrier_hz: f64, rate_hz| fm(carrier_hz, carrier_hz / 3.0, 2.0, 0.3, rate_hz);
    let targets = [880.0, 988.0].map(|carrier_hz| target(&note(carrier_hz, 8000.0), None));
    let outcome = evolved(&targets, Fitness::Masked, 8, 2);
    assert!(outcome.error < 0.15 && outcome.against(&targets[1]).error < 0.15, "{}", outcome.error);
    assert!(matching::error(&note(523.25, 44_100.0), &played(&outcome, 53, 0.3)) < 0.2);
    let held = played(&outcome, 62, 3.0);
    assert_near(held.between(2.0, 3.0).rms() / held.between(0.1, 0.25).rms(), 1.0, 0.15);
    assert_near(held.between(2.0, 3.0).cents_from(880.0 * 4.0 / 3.0), 0.0, 1.0);
}

#[test]
fn the_number_of_threads_does_not_change_the_result() {
    let targets = [target(&fm(300.0, 470.0, 1.0, 0.2, 44_100.0), None)];
    let [one, three] = [1, 3].map(|threads| evolved(&targets, Fitness::Phase, 2, threads));
    assert!(one.patch == three.patch && one.tree == three.tree);
}

fn searched(audio: &Stereo, parts: &[Part], ancestor: Option<Circuit>, generations: u32) -> Outcome {
    let rules = Rules { fitness: Fitness::Bands, palette: Palette::of(parts), blocks: 12, seed: 1 };
    let settings = Settings { method: Method::Circuit, rules, ancestor, generations, threads: 2 };
    run(&[target(audio, None)], &settings, &|| false, |_| ()).unwrap()
}

#[test]
fn a_string_is_found_for_a_karplus_strong_pluck() {
    let audio = pluck(150, 0.99, 7).between(0.0, 0.6);
    let outcome = searched(&audio, &[Part::String], None, 2);
    assert!(matching::error(&audio, &played(&outcome, 62, 0.6)) < 0.15, "{}", outcome.error);
}

#[test]
fn a_snare_gets_noise_unless_that_is_not_allowed() {
    let [with, without] =
        [&[Part::Koscil, Part::Noise][..], &[Part::Koscil]].map(|parts| searched(&snare(), parts, None, 6));
    let key = target(&snare(), None).key().0;
    assert!(matching::band_error_db(&snare(), &played(&with, key, 0.4)) < 3.5, "{}", with.band_error_db);
    let blocks = without.circuit().unwrap().blocks();
    assert!(
        blocks
            .iter()
            .all(|block| [BlockKind::Koscil, BlockKind::Add, BlockKind::Split].contains(&block.kind))
    );
    assert!(blocks.iter().all(|block| block.constants[SHAPE..] == [0.0; 2]));
}

#[test]
fn a_search_goes_on_from_a_circuit_that_no_tree_could_have_made() {
    // The pitch is read twice, and the last block's first output by nothing.
    let ancestor = circuit(
        "koscil pitch k=1 ratio=1.41 level=3.5 phase=0 follow=0; add pitch 1b; koscil 2 k=0 ratio=2 level=1 phase=0 follow=1",
    );
    let outcome = run(
        &[target(&fm(600.0, 423.0, 4.0, 0.3, 44_100.0), Some(300.0))],
        &Settings {
            method: Method::Circuit,
            rules: Rules { fitness: Fitness::Bands, palette: Palette::default(), blocks: 3, seed: 1 },
            ancestor: Some(ancestor),
            generations: 1,
            threads: 2,
        },
        &|| false,
        |_| (),
    );
    assert!(outcome.as_ref().unwrap().error < 0.05, "{}", outcome.unwrap().error);
}

#[test]
fn variations_are_as_loud_as_their_parent_in_tune_with_it_and_unlike_one_another() {
    let parent = released("Bred Brass", "l1.imprint=0 l1.reverb=0 l1.lfo.on=off");
    let rules = Rules { fitness: Fitness::Bands, palette: Palette::default(), blocks: 64, seed: 1 };
    let patches: Vec<Patch> =
        vary(&parent, 0, rules, 4, &|| false).unwrap().into_iter().map(|outcome| outcome.patch).collect();
    // The hardest key plays each as it was bred, although velocity turns one of its knobs.
    assert!(patches.iter().all(|own| circuit_of(own, 0)
        == Some(own.design.layers[0].instrument.as_ref().unwrap().circuit.without_knobs())));
    let note = |patch: Patch| render(&patch, &Score::chord(&[57], 1.0, None), RATE_HZ, 512, 1.0);
    let notes: Vec<Stereo> = [parent.clone()].into_iter().chain(patches).map(note).collect();
    assert_eq!(notes.len(), 5);
    for (index, note) in notes.iter().enumerate().skip(1) {
        assert_near(note.rms() / notes[0].rms(), 1.0, 0.3);
        assert_eq!(target(note, None).key().0 % 12, 57 % 12);
        assert!(notes[..index].iter().all(|other| matching::band_error_db(other, note) > 1.0));
    }
    assert!(
        vary(&patch("Init", ""), 0, rules, 4, &|| false).err().unwrap().to_string().contains("no circuit")
    );
}
