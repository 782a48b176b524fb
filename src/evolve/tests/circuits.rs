use testhost::matching::{self, fm};

use super::*;
use crate::testing::assert_near;

fn evolved(targets: &[Target], fitness: Fitness, generations: u32, threads: usize) -> Outcome {
    run(
        targets,
        Settings { method: Method::Circuit, fitness, seed: 1, blocks: 24, generations, threads },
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
