use std::collections::HashSet;

use proptest::prelude::*;
use testhost::matching::fm;

use super::develop::develop;
use super::excerpts::Excerpts;
use super::judge::{Judge, Rate};
use super::tree::{Gene, Sort};
use super::*;
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::{BlockKind, CircuitInput, CircuitPlayer, CircuitState, LEVEL, Place, TOP_HZ, Wire};
use crate::evolve::tests::target;
use crate::testing::{circuit, seeded};

/// A tree after many mutations and crossovers, with a reconnection on about every second wire.
fn bred_tree(rng: &mut SeededRng) -> Tree {
    let mut tree = variation::fresh(Palette::default(), rng).0;
    for _ in 0..rng.below(40) {
        let (child, _) = variation::offspring(
            &tree,
            &variation::fresh(Palette::default(), rng).0,
            Palette::default(),
            rng,
        );
        tree = if child.is_within_limits(usize::MAX) { child } else { tree };
    }
    let wire = |gene| {
        if gene == Gene::End && rng.unit() < 0.5 {
            vec![Gene::Reconnect(rng.below(3) as u8), gene]
        } else {
            vec![gene]
        }
    };
    Tree::new(tree.genes.into_iter().flat_map(wire).collect())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_tree_develops_into_a_valid_graph_whose_output_is_finite_with_any_constants(seed: u32) {
        let rng = &mut SeededRng::numbered(seed, 0);
        let tree = bred_tree(rng);
        prop_assume!(tree.is_within_limits(usize::MAX));
        let mut circuit = develop(&tree).unwrap().circuit;

        // The paper's rule: every output, the two sources included, feeds exactly one input.
        let blocks = circuit.blocks();
        let wires: Vec<Wire> = blocks.iter().flat_map(|block| block.inputs[..block.kind.inputs()].to_vec()).collect();
        let outputs: usize = blocks.iter().map(|block| 3 - block.kind.inputs()).sum();
        prop_assert_eq!(blocks.len(), tree.genes.iter().filter(|gene| matches!(gene, Gene::Block(..))).count());
        prop_assert_eq!([wires.len(), wires.iter().collect::<HashSet<_>>().len()], [2 + outputs - 1; 2]);

        for place in circuit.clone().places() {
            let constant = circuit.constant(place);
            circuit.set(place, constant.min + rng.between(-0.2, 1.2) * (constant.max - constant.min));
        }
        let (mut player, mut state) = (CircuitPlayer::new(fearless_simd::Level::new()), CircuitState::default());
        let mut string = crate::dsp::circuit::StringState::default();
        string.restart(&[4.0; 40]);
        for _ in 0..8 {
            let [envelope, pitch] = [4.0, 16.0].map(|most| [0; 2].map(|_| rng.between(-1.0, most).max(0.0)));
            let (samples, fundamental_hz) = (1 + rng.below(256), rng.between(-8.0, 22.0).exp2());
            let drive = CircuitInput { envelope, pitch, fundamental_hz, seconds: samples as f32 / 96_000.0, top_hz: TOP_HZ };
            prop_assert!(player.run(&circuit, (&mut state, Some(&mut string)), &drive, samples).iter().all(|sample| sample.is_finite()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_circuit_is_an_embryo_that_develops_into_itself_and_into_valid_mutants(seed: u32) {
        let rng = &mut SeededRng::numbered(seed, 0);
        let own = crate::testing::random_instrument(rng).circuit;
        prop_assume!(!own.blocks().is_empty());
        let sound = |circuit: &crate::dsp::circuit::Circuit| {
            let drive = CircuitInput { envelope: [1.0; 2], pitch: [1.0; 2], fundamental_hz: 100.0, seconds: 0.001, top_hz: TOP_HZ };
            CircuitPlayer::new(fearless_simd::Level::new()).run(circuit, (&mut CircuitState::default(), None), &drive, 96).to_vec()
        };
        // Noise depends on its block's number, which changes as unheard blocks are dropped.
        prop_assert!(own.count(BlockKind::Noise) > 0 || sound(&develop(&Tree::of(&own)).unwrap().circuit) == sound(&own));
        let mut tree = Tree::of(&own);
        for _ in 0..10 {
            let (child, _) = variation::offspring(&tree, &bred_tree(rng), Palette::default(), rng);
            if child.is_within_limits(usize::MAX) {
                prop_assert!(develop(&child).is_ok());
                tree = child;
            }
        }
    }
}

#[test]
fn series_steps_and_a_reconnection_wire_the_embryo_as_the_manual_says() {
    let block = Gene::block;
    let grown = |wire: &[Gene]| {
        let step = [
            Gene::Series(Sort::Join, 2),
            block(BlockKind::Mult),
            block(BlockKind::Add),
            block(BlockKind::Koscil),
            Gene::End,
            Gene::End,
        ];
        develop(&Tree::new([&step, wire].concat())).unwrap().circuit
    };
    let oscillator = "koscil pitch k=1 ratio=1 level=1 phase=0 follow=0";
    assert_eq!(grown(&[Gene::End]), circuit(&format!("{oscillator}; add 1 1b; mult envelope 2")));
    assert_eq!(
        grown(&[Gene::Reconnect(0), Gene::End]),
        circuit(&format!("{oscillator}; add 1b 1; mult envelope 2"))
    );
    assert_eq!(
        grown(&[Gene::Reconnect(1), Gene::End]),
        circuit(&format!("{oscillator}; add 1 envelope; mult 1b 2"))
    );
}

fn pair(index: f32, carrier: f32, phase: f32) -> crate::dsp::circuit::Circuit {
    circuit(&format!(
        "koscil pitch k=1 ratio=1.41 level={index} phase=0 follow=0; add 1 1b;
         koscil 2 k=1 ratio={carrier} level=1 phase={phase} follow=0; mult 3b envelope"
    ))
}

fn fm_target() -> [crate::evolve::Target; 1] {
    [target(&fm(2000.0, 705.0, 1.5, 0.5, 44_100.0), Some(500.0))]
}

#[test]
fn tuning_recovers_the_index_and_the_carrier_and_the_index_gets_the_first_knob() {
    let (targets, mut circuit) = (fm_target(), pair(1.1, 4.02, 0.0));
    let places =
        [Place { block: 0, constant: LEVEL }, Place { block: 2, constant: crate::dsp::circuit::RATIO }];
    let excerpts = Excerpts::new(&targets, &[], 4, Fitness::Magnitude);
    tune::tune(&mut circuit, &places, (&excerpts, Rate::FULL), 8, &mut Judge::default());
    assert!(
        (circuit.get(places[0]) - 1.5).abs() < 0.01 && (circuit.get(places[1]) - 4.0).abs() < 0.001,
        "{circuit:?}"
    );
    choose_knobs(&mut circuit, &targets, &[]);
    assert_eq!(circuit.knobs()[0], places[0]);
}

#[test]
fn dc_counts_against_a_circuit_although_the_engine_removes_it() {
    let excerpts =
        Excerpts::new(&[target(&fm(500.0, 0.0, 0.0, 0.5, 44_100.0), None)], &[], 3, Fitness::Magnitude);
    let cost = |dc: f32| {
        let blocks = format!(
            "koscil pitch k=0 ratio=1 level=1 phase=0 follow=1; koscil 1 k=0 ratio=1 level={dc} phase=0.25 follow=1; add 1b 2b"
        );
        Judge::default().cost(&circuit(&blocks), &excerpts, Rate::FULL)
    };
    assert!(cost(0.0) < 0.001 && cost(1.0) > 0.1);
}

#[test]
fn only_the_phase_fitness_minds_a_phase_and_the_masked_one_forgives_what_is_hidden() {
    let wave = |t: f64| (std::f64::consts::TAU * 500.0 * t).cos();
    let targets = [target(&testhost::matching::tone(0.5, 44_100.0, wave), Some(500.0))];
    let cost = |fitness, phase: f32, (ratio, level): (f32, f32)| {
        let blocks = format!(
            "koscil pitch k=1 ratio=1 level=1 phase={phase} follow=0; koscil 1 k=1 ratio={ratio} level={level} phase=0 follow=0; add 1b 2b"
        );
        Judge::default().cost(&circuit(&blocks), &Excerpts::new(&targets, &[], 3, fitness), Rate::FULL)
    };
    assert!(
        cost(Fitness::Magnitude, -0.25, (3.0, 0.0)) < 1e-5 && cost(Fitness::Phase, 0.25, (3.0, 0.0)) < 1e-5
    );
    // A quarter of a cycle is half of the greatest error of phase.
    assert!((cost(Fitness::Phase, 0.0, (3.0, 0.0)) - 0.25).abs() < 0.01);
    // 40 dB down is masked one Bark above a tone, and not ten Barks above it.
    let [near, far] = [1.24, 6.0]
        .map(|ratio| [Fitness::Magnitude, Fitness::Masked].map(|fitness| cost(fitness, 0.25, (ratio, 0.01))));
    assert!((near[0] - 1e-4).abs() < 3e-5 && near[1] < 1e-5 && far[1] > 9e-5, "{near:?} {far:?}");
}

#[test]
fn a_circuit_that_matches_only_its_own_key_costs_more() {
    let wave = |t: f64| (std::f64::consts::TAU * 200.0 * t).sin() + (std::f64::consts::TAU * 600.0 * t).sin();
    let excerpts = Excerpts::new(
        &[target(&testhost::matching::tone(0.5, 44_100.0, wave), None)],
        &[],
        3,
        Fitness::Magnitude,
    );
    // Half a period's delay cancels the second harmonic. An octave down, that is more than a delay can be.
    let [wanted, second] = [0.0, 1.0].map(|level| {
        format!(
            "koscil pitch k=1 ratio=1 level=1 phase=0 follow=0; koscil 1 k=1 ratio=3 level=1 phase=0 follow=0; add 1b 2b;
             koscil 1 k=-1 ratio=2 level={level} phase=0 follow=0; add 3 4b"
        )
    });
    let cancelled = circuit(&format!("{second}; delay 5 1 time=0.5 sweep=0; mult 6 4; add 5 7"));
    let judge = &mut Judge::default();
    assert!(judge.cost(&cancelled, &excerpts, Rate::FULL) < 0.002);
    assert!(judge.cost_across_keys(&cancelled, &excerpts, Rate::FULL) > 0.02);
    assert!(judge.cost_across_keys(&circuit(&wanted), &excerpts, Rate::FULL) < 0.002);
}
