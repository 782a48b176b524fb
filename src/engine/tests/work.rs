//! The work of each hop, counted and not timed.

use proptest::prelude::*;

use crate::automata::rng::{SeededRng, Stream};
use crate::files::factory;
use crate::organisms::{SPECS, WORK_DONE_NS};
use crate::params::Param;
use crate::testing::{Rig, largest, on_layers, patch, playing, random_patch, random_value, seeded};

const HOP_S: f64 = 64.0 / 48_000.0;

/// What the organisms do in each of the next hops, as a share of a hop.
fn shares(rig: &mut Rig, hops: usize) -> Vec<f64> {
    let share = |_| {
        WORK_DONE_NS.set(0);
        rig.run(HOP_S);
        WORK_DONE_NS.get() as f64 * 1e-9 / HOP_S
    };
    (0..hops).map(share).collect()
}

/// No hop may pass `floor`, or 1.5 times the mean of the 13 hops around it if that is more.
#[track_caller]
fn assert_even(shares: &[f64], floor: f64, what: &str) {
    let worst = shares.iter().copied().fold(0.0, f64::max);
    println!("{what}: worst {worst:.3}");
    assert!(worst > 0.0, "{what} does nothing");
    for (hop, &share) in shares.iter().enumerate() {
        let around = &shares[hop.saturating_sub(6)..shares.len().min(hop + 7)];
        let mean = around.iter().sum::<f64>() / around.len() as f64;
        assert!(
            share <= floor.max(1.5 * mean),
            "{what}: hop {hop} does {share:.3}, among a mean of {mean:.3}"
        );
    }
}

#[test]
fn a_chord_of_the_largest_organisms_works_evenly_at_any_rate_and_loses_no_generation() {
    for spec in SPECS.iter().filter(|spec| spec.is_alive()) {
        for rate_hz in [8, 100, 500] {
            let settings = format!(
                "{} l#.clock=note l#.sync=off l#.rate={rate_hz} l#.partials=8 l#.life.pace=1",
                largest(spec)
            );
            let patch = patch("Init", &on_layers(1, &settings));
            let mut rig = Rig::new(&patch);
            (30..62).for_each(|key| _ = rig.press(key));
            assert_even(&shares(&mut rig, 300), 0.35, &format!("{} at {rate_hz} Hz", spec.id));
            let mut alone = Rig::new(&patch);
            alone.press(61).run(300.0 * HOP_S);
            // The newest voice is the last in line. 6 ms are three generations at most.
            assert!(
                (0..=3).contains(&(alone.snapshot().generation - rig.snapshot().generation)),
                "{}",
                spec.id
            );
        }
    }
}

#[test]
fn striking_and_reseeding_16_keys_on_4_layers_works_generation_0_out_once_a_layer() {
    for spec in SPECS.iter().filter(|spec| spec.is_alive() && !spec.has_agents) {
        let settings = format!("{} l#.clock=note l#.partials=8 l#.hodge.settle=0", largest(spec));
        let mut rig = Rig::new(&patch("Init", &on_layers(4, &settings)));
        (30..46).for_each(|key| _ = rig.press(key));
        let mut all = shares(&mut rig, 110);
        all.extend(shares(rig.set(&on_layers(4, "l#.seed=2")), 40));
        assert_even(&all, 0.45, spec.id);
    }
}

#[test]
fn eight_layers_of_the_largest_organisms_catch_up_within_their_share() {
    for spec in SPECS.iter().filter(|spec| spec.is_alive()) {
        let mut rig = Rig::new(&patch("Init", &on_layers(8, &largest(spec))));
        rig.run(0.1);
        rig.0.follow(&playing(56.0, Some((56.0, 57.0))));
        // A fifth of a hop and a twentieth, each of which one step can overrun.
        assert_even(&shares(&mut rig, 1200), 0.35, spec.id);
    }
}

#[test]
fn a_loop_costs_next_to_nothing_once_it_has_its_checkpoints() {
    let mut rig = Rig::new(&patch("Init", "l1.organism=flock l1.flock.count=256"));
    rig.0.follow(&playing(56.0, Some((56.0, 60.0))));
    rig.run(1.9);
    assert_even(&shares(&mut rig, 3000), 0.03, "two turns");
}

#[test]
fn the_partials_that_are_worked_out_follow_the_budget_and_those_that_stay_keep_their_level() {
    let saws = on_layers(2, "l#.organism=none l#.partials=256 l#.reverb=0 l#.env.on=off l#.fine=#");
    let [(all, full), (half, _), (few, thin)] = [16_384, 4096, 256].map(|budget| {
        let mut rig = Rig::new(&patch("Init", &format!("{saws} budget={budget} limiter=off")));
        (8..40).for_each(|key| _ = rig.press(key));
        rig.run(0.5);
        let before = rig.0.renderer.bank.budget.offered;
        let audio = rig.run(750.0 * HOP_S);
        ((rig.0.renderer.bank.budget.offered - before) / 750, audio)
    });
    println!("{all}, {half} and {few} partials a hop");
    // Beyond the budget come up to two vectors of each of the 64 series, and a whole series every 16 hops.
    let beyond = 64 * 2 * crate::lanes::ROW_LANES + 16_384 / 16;
    assert!(all == 16_384 && half <= 4096 + beyond && few <= 256 + beyond);
    let fundamental_hz = crate::testing::key_hz(8);
    crate::testing::assert_near(thin.level_at(fundamental_hz) / full.level_at(fundamental_hz), 1.0, 0.001);
}

/// At -18 dB an octave a saw falls as 1 / n^4. Left and right together pass 100 dB between n = 21 and 22.
#[test]
fn partials_100_db_under_the_loudest_are_not_sounded() {
    let mut rig = Rig::new(&patch("Saw", "l1.tilt=-18"));
    rig.press(36).run(0.1);
    assert_eq!(rig.snapshot().partials, 21);
}

#[test]
fn a_held_voice_that_has_decayed_sounds_no_partial_and_comes_back_as_if_it_had() {
    let sustains = |level: &str| {
        ["low_odd", "low_even", "high_odd", "high_even"]
            .map(|group| format!("l1.env.{group}.decay=20 l1.env.{group}.sustain={level} "))
            .concat()
    };
    let others = [
        "l1.unison.count=7",
        "l1.noise.level=0",
        "l1.blur=0.5",
        "l1.organism=life l1.imprint=1",
        "l1.organism=flock l1.imprint=1",
    ];
    for (index, settings) in ["l1.damping=0.2 l1.stretch=0.01"].into_iter().chain(others).enumerate() {
        // The second is never quite silent.
        let [(silent, back), (quiet, expected)] = ["0", "0.000001"].map(|level| {
            let mut rig = Rig::new(&patch("Saw", &format!("{} {settings}", sustains(level))));
            rig.press(48).run(0.1);
            let before = rig.0.renderer.bank.budget.offered;
            rig.run(0.7);
            assert_eq!(rig.snapshot().partials == 0, level == "0", "{settings}");
            (rig.0.renderer.bank.budget.offered - before, rig.set(&sustains("1")).run(0.2))
        });
        assert!(index > 0 || silent == 0 && quiet > 0, "the plain series is worked out");
        assert!(expected.rms() > 0.01, "{settings}");
        assert!(back.difference_db(&expected) < -70.0, "{settings}: {}", back.difference_db(&expected));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn working_out_only_the_targets_that_can_move_gives_the_same_samples_as_working_out_all(seed: u32) {
        let names: Vec<&str> = factory::names().collect();
        let patch = if seed.is_multiple_of(3) { random_patch(seed) } else { patch(names[seed as usize % names.len()], "") };
        let params: Vec<Param> = Param::all().filter(|param| !matches!(param, Param::Layer(2.., _) | Param::Manual(2.., _))).collect();
        let [quick, thorough] = [false, true].map(|is_thorough| {
            let (mut rig, rng) = (Rig::new(&patch), &mut SeededRng::new(seed, Stream::Phases));
            rig.press(48).press(55);
            let hop = |hop: usize| {
                // Each change has the time to settle.
                let (param, value) = (params[rng.below(params.len())], rng.below(128) as u8);
                match (hop % 90, rng.below(8)) {
                    (1.., _) => {}
                    (_, 0) => _ = rig.set(&format!("macro{}={}", 1 + value % 4, f32::from(value) / 127.0)),
                    (_, 1) => _ = rig.midi([0xb0, [1, 7, 10, 74][rng.below(4)], value]),
                    (_, 2) => _ = rig.midi([0xd0, value, 0]),
                    (_, 3) => _ = rig.midi([0xe0, 0, value]),
                    (_, 4) => _ = rig.midi([0x90, 60, value]),
                    (_, 5) => _ = rig.set(&format!("manual={}", f32::from(value) / 127.0)),
                    _ => {
                        let value = random_value(param.spec(), rng);
                        rig.0.automate(param, value, value, 0);
                    }
                }
                rig.0.layers.iter_mut().filter(|_| is_thorough).for_each(|layer| layer.invalidate_targets());
                rig.run(HOP_S)
            };
            (0..1080).map(hop).collect::<Vec<_>>()
        });
        prop_assert!(quick == thorough);
    }
}
