//! Live playback on the song clock, against a bounce of the same.

use testhost::audio::Stereo;

use crate::automata::measure::Measure;
use crate::modulation::Route;
use crate::organisms::{OrganismSpec, SPECS};
use crate::params::Knob;
use crate::patch::Patch;
use crate::testing::{Rig, largest, on_layers, patch, playing};

const BAR_15: (f64, f64) = (56.0, 60.0);

/// With no reverb and no release, so that each bar stands alone, and with a route, so that measures count too.
fn dry(layers: usize, settings: &str) -> Patch {
    let mut patch = patch("Init", &on_layers(layers, &format!("l#.reverb=0 l#.env.on=off {settings}")));
    patch.design.layers[0].routing.set_route(Route::new(Knob::Pan, Measure::RunBlack2, -0.8, 0.8));
    patch
}

fn every_organism_at_its_largest() -> impl Iterator<Item = (&'static OrganismSpec, Patch)> {
    SPECS.iter().filter(|spec| spec.is_alive()).map(|&spec| (spec, dry(1, &largest(spec))))
}

/// One bar, with a key down from its very start.
fn bar(rig: &mut Rig) -> Stereo {
    let mut audio = rig.press(48).run(1.8);
    audio.append(&rig.lift(48).run(0.2));
    audio
}

fn assert_same(live: &Stereo, bounce: &Stereo, what: &str) {
    let difference_db = live.difference_db(bounce);
    println!("{what}: {difference_db:.1} dBFS");
    assert!(bounce.rms() > 0.01 && difference_db < -90.0, "{what}: {difference_db:.1} dBFS");
}

/// Listeners answer the keys that are down during the search, so for them one is held throughout.
fn hold_if_heard(rig: &mut Rig, spec: &OrganismSpec) {
    if spec.id == "listeners" {
        rig.midi([0x91, 48, 1]).run(0.0);
    }
}

/// Such a held key keeps its phases from the first pass, so only the generations can be compared.
fn assert_same_pass(rigs: &mut [Rig; 2], spec: &OrganismSpec, what: &str) {
    if spec.id != "listeners" {
        let [live, bounce] = rigs.each_mut().map(bar);
        return assert_same(&live, &bounce, what);
    }
    for _ in 0..500 {
        let [live, bounce] = rigs.each_mut().map(|rig| {
            rig.run(0.004);
            (rig.snapshot().generation, rig.snapshot().organism.measures().collect::<Vec<_>>())
        });
        assert_eq!(live, bounce, "{what}");
    }
}

#[test]
fn every_organism_at_its_largest_matches_the_bounce_in_a_loop_from_the_second_pass() {
    for (spec, patch) in every_organism_at_its_largest() {
        // The host may or may not say where the loop is, and playback may start in the middle of it.
        for (start, loop_beats) in [(56.0, Some(BAR_15)), (56.0, None), (54.0, Some(BAR_15))] {
            let mut rigs = [Rig::new(&patch), Rig::offline(&patch)];
            for rig in &mut rigs {
                hold_if_heard(rig, spec);
                rig.run(0.1);
                rig.0.follow(&playing(start, loop_beats));
                // The first search takes 512 boids up to 2.2 s.
                rig.run(0.5 * (60.0 - start));
                rig.0.follow(&playing(56.0, loop_beats));
                rig.run(2.0);
            }
            for pass in 0..2 {
                rigs.iter_mut().for_each(|rig| rig.0.follow(&playing(56.0, loop_beats)));
                assert_same_pass(
                    &mut rigs,
                    spec,
                    &format!("{} from {start} in {loop_beats:?}, pass {pass}", spec.id),
                );
            }
        }
    }
}

#[test]
fn a_loop_that_is_set_while_playing_inside_it_is_ready_by_its_first_turn() {
    let patch = dry(1, "l#.organism=flock l#.flock.count=256");
    let [live, bounce] = [Rig::new(&patch), Rig::offline(&patch)].map(|mut rig| {
        rig.run(28.5);
        rig.0.follow(&playing(57.0, Some(BAR_15)));
        rig.run(1.5);
        bar(&mut rig)
    });
    assert_same(&live, &bounce, "the first turn");
}

#[test]
fn every_organism_at_its_largest_keeps_moving_after_a_jump_and_then_matches_the_bounce() {
    for (spec, patch) in every_organism_at_its_largest() {
        let mut rigs = [Rig::new(&patch), Rig::offline(&patch)];
        rigs.iter_mut().for_each(|rig| hold_if_heard(rig, spec));
        // Forwards into what has never been played, and then back to a place that the search has passed.
        for (beats, wait_s) in [(50.3, 2.4), (41.7, 0.4)] {
            for rig in &mut rigs {
                rig.run(0.1);
                rig.0.follow(&playing(beats, None));
                let mut generations: Vec<i64> =
                    (0..4).map(|_| (rig.run(0.25 * wait_s), rig.snapshot().generation).1).collect();
                generations.dedup();
                assert!(generations.len() >= if wait_s > 1.0 { 4 } else { 2 }, "{} stands still", spec.id);
            }
            assert_same_pass(&mut rigs, spec, &format!("{} after a jump to {beats}", spec.id));
        }
    }
}

#[test]
fn a_force_that_is_turned_during_a_loop_reaches_the_loops_start() {
    let patch = dry(1, "l#.organism=flock l#.flock.count=64");
    let [live, bounce] = [Rig::new(&patch), Rig::offline(&patch)].map(|mut rig| {
        rig.0.follow(&playing(56.0, Some(BAR_15)));
        rig.run(3.0);
        rig.set("l1.flock.cohesion=9").run(3.0);
        bar(&mut rig)
    });
    assert_same(&live, &bounce, "two turns later");
}

#[test]
fn with_a_force_automated_a_loop_repeats_what_was_played_on_the_way_there() {
    let mut rig = Rig::new(&dry(1, "l#.organism=flock l#.flock.count=256"));
    rig.0.follow(&playing(0.0, Some(BAR_15)));
    let mut automated_bar = || {
        let mut audio = rig.press(48).run(0.0);
        for step in 0..20 {
            audio.append(&rig.set(&format!("l1.flock.cohesion={}", 2 + step)).run(0.096));
        }
        audio.append(&rig.lift(48).run(0.08));
        audio
    };
    let bars: Vec<Stereo> = (0..17).map(|_| automated_bar()).collect();
    assert!(bars[14].difference_db(&bars[13]) > -40.0);
    assert_same(&bars[16], &bars[15], "two turns");
}

#[test]
fn a_force_that_is_turned_after_the_loop_was_prepared_reaches_the_first_turn() {
    let patch = dry(1, "l#.organism=flock l#.flock.count=64");
    let [live, bounce] = [Rig::new(&patch), Rig::offline(&patch)].map(|mut rig| {
        rig.run(28.5);
        rig.0.follow(&playing(57.0, Some(BAR_15)));
        rig.run(1.0);
        rig.set("l1.flock.cohesion=9").run(1.0);
        rig.press(48).run(1.0)
    });
    assert_same(&live, &bounce, "half a second after the turn");
}

#[test]
fn eight_layers_of_512_boids_take_turns_to_step_and_still_match_the_bounce() {
    let patch = dry(8, "l#.organism=flock l#.flock.count=512 l#.seed=#");
    let [live, bounce] = [Rig::new(&patch), Rig::offline(&patch)].map(|mut rig| {
        rig.0.follow(&playing(0.0, Some((1.0, 5.0))));
        rig.run(2.5);
        bar(&mut rig)
    });
    assert_same(&live, &bounce, "the first turn");
}
