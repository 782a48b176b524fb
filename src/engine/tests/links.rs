//! Offsets from measures, connections between layers, and connections to the effects.

use testhost::audio::{Stereo, decibels};

use super::effects::ALL_EFFECTS;
use super::modulators::value_at;
use crate::automata::measure::Measure;
use crate::automata::row::CellRow;
use crate::engine::tail_s;
use crate::modulation::Route;
use crate::params::{Global, Param};
use crate::patch::Patch;
use crate::testing::{RATE_HZ, Rig, assert_near, on_layers, patch, playing, released, render};

/// Layer 1 is a sine. Layer 2 is off, and its live share is 1/4 and 3/4 by turns, for half a second each.
fn follower(settings: &str) -> Patch {
    let inverting = "l2.elementary.rule=51 l2.elementary.start=drawn l2.elementary.width=8 l2.step=1/4";
    let mut patch = patch("Sine", &format!("{inverting} {settings}"));
    patch.design.layers[1].row = Some(CellRow::from_fn(8, |cell| cell < 2));
    patch
}

fn assert_pans(audio: &Stereo, expected: [f64; 2]) {
    assert_near(0.5 * value_at(audio, 0.3), expected[0], 0.002);
    assert_near(0.5 * value_at(audio, 0.8), expected[1], 0.002);
}

#[test]
fn a_layer_follows_another_on_any_clock_whether_that_is_heard_or_not() {
    for clock in ["note", "song", "free"] {
        for state in ["", "l2.on=on l1.solo=on", "l2.on=on l2.gain=-60"] {
            let patch = follower(&format!("l2.clock={clock} {state} --route=l1.pan=l2.density:-1:1:30:raw"));
            assert_pans(&Rig::new(&patch).press(117).run(1.0), [-0.5, 0.5]);
        }
    }
}

#[test]
fn a_hold_note_follows_a_layer_on_the_note_clock_whether_that_holds_a_note_or_not() {
    for state in ["", "l2.on=on", "l2.on=on l2.hold=on l2.gain=-60"] {
        let settings =
            format!("l1.hold=on l1.hold.key=117 l2.clock=note {state} --route=l1.pan=l2.density:-1:1:30:raw");
        assert_pans(&Rig::new(&follower(&settings)).run(1.0), [-0.5, 0.5]);
    }
}

#[test]
fn offsets_from_any_number_of_measures_and_layers_add_to_a_route() {
    let connections = "--route=l1.pan=l2.density:0:0.4:30:raw --offset=l1.pan=l2.run_white_1:-0.8:0:raw \
        --offset=l1.pan=l2.beat:0.1:0:raw --offset=l1.pan=l3.env1:0.2 l3.mod.env1.sustain=1";
    assert_pans(
        &Rig::new(&follower(connections)).press(117).run(1.0),
        [0.1 - 0.6 + 0.2, 0.3 - 0.2 + 0.1 + 0.2],
    );
}

#[test]
fn on_the_note_clock_each_voice_follows_its_own_note_even_after_that_has_died_there() {
    let patch = follower(
        "l2.clock=note l2.on=on l2.gain=-60 l2.env.on=off l1.env.low_odd.release=30000 --route=l1.gain=l2.density:-20:0:0:raw",
    );
    let mut rig = Rig::new(&patch);
    rig.press(69).run(0.5);
    let both = rig.press(81).run(0.4).between(0.1, 0.4);
    assert_near(decibels(both.level_at(440.0) / both.level_at(880.0)), 10.0, 0.05);
    let released = rig.lift(69).lift(81).run(0.5).between(0.2, 0.5);
    assert_near(decibels(released.level_at(440.0) / released.level_at(880.0)), -10.0, 0.05);
}

#[test]
fn a_route_between_layers_repeats_after_a_jump() {
    for organism in ["elementary", "life", "hodge", "kuramoto", "flock", "listeners"] {
        let settings = format!(
            "l2.organism={organism} l1.filter1.type=low_24 --route=l1.filter1.cutoff=l2.melody:200:4000 \
             --offset=l1.pan=l2.run_black_2:0.8:200 --route=eq.mid=l2.centroid:-9:9"
        );
        for mut rig in [Rig::new, Rig::offline].map(|rig| rig(&patch("Saw", &settings))) {
            let bar = |rig: &mut Rig| {
                rig.run(0.4);
                let audio = rig.press(48).run(1.6);
                rig.lift(48).run(2.0);
                audio
            };
            rig.0.follow(&playing(0.0, None));
            // Listeners hear the last key, so it must be the same before both bars.
            rig.press(48).lift(48).run(4.0);
            let played = bar(&mut rig);
            assert!(bar(&mut rig).difference_db(&played) > -40.0, "{organism}");
            rig.0.follow(&playing(8.0, None));
            let difference_db = bar(&mut rig).difference_db(&played);
            assert!(difference_db < -90.0, "{organism}: {difference_db}");
        }
    }
}

#[test]
fn one_organism_steers_another() {
    // Rule 204 keeps every cell, and rule 0 kills them. The beat of layer 2 comes on in its second step.
    let steered =
        "l1.organism=elementary l1.imprint=1 l1.revive=off l1.spectrum=saw l1.partials=64 l1.glide=0";
    let patch = follower(&format!("{steered} --route=l1.elementary.rule=l2.beat:204:0:0:raw"));
    let audio = Rig::new(&patch).press(48).run(1.0);
    assert!(audio.between(0.4, 0.5).rms() > 0.05 && audio.between(0.7, 1.0).peak() < 1e-6);
}

#[test]
fn an_effect_follows_a_measure_a_modulator_and_the_player_and_manual_takes_it_back() {
    for (settings, expected_db) in [
        ("--route=eq.mid=l2.density:-12:12:30:raw", [-6.0, 6.0]),
        ("--route=eq.mid=l2.density:-12:12:30:raw eq.mid=2 eq.mid.manual=0.5", [-2.0, 4.0]),
        ("--route=eq.mid=l2.density:-12:12:30:raw eq.mid=2 manual=1", [2.0, 2.0]),
        ("--offset=eq.mid=lfo1:5 l1.mod.lfo1.shape=square l1.mod.lfo1.step=1/2", [5.0, -5.0]),
        ("--offset=eq.mid=l4.env2:-7 l4.mod.env2.sustain=1", [-7.0, -7.0]),
        ("--offset=eq.mid=macro1:8 --offset=eq.mid=velocity:-1 macro1=0.5", [3.0, 3.0]),
    ] {
        let audio = Rig::new(&follower(&format!("eq.mid.frequency=880 {settings}"))).press(81).run(1.0);
        for (start_s, expected_db) in [0.2, 0.7].into_iter().zip(expected_db) {
            assert_near(decibels(audio.between(start_s, start_s + 0.2).peak() / 0.125), expected_db, 0.02);
        }
    }
}

#[test]
fn the_tail_allows_for_what_offsets_can_make_of_the_delay() {
    let tail = |patch: &Patch| tail_s(&patch.values, &patch.design, 120.0);
    let mut knobs = patch("Sine", "delay.mix=0.5");
    knobs.values.set(Param::Global(Global::DelayFeedback), 0.9);
    assert_eq!(
        tail(&patch("Sine", "--offset=delay.mix=wheel:0.5 --offset=delay.feedback=lfo1:0.5")),
        tail(&knobs)
    );
}

#[test]
fn past_128_glides_of_one_organism_a_connection_shares_the_nearest() {
    let mut patch =
        follower("--route=l8.pan=l2.density:-1:1:0:raw l8.on=on l1.on=off l8.spectrum=sine l8.reverb=0");
    let destinations =
        Param::all().filter(|param| param.manual().is_some() && (2..7).contains(&param.layer().unwrap_or(0)));
    for (glide_ms, destination) in (1_u16..).zip(destinations) {
        let route = Route {
            layer: Some(1),
            glide_ms: glide_ms.into(),
            ..Route::new(destination, Measure::Dice, 1.0, 1.0)
        };
        patch.design.set_route(route);
    }
    assert_eq!(patch.design.connections().layers[1].outputs().signals.len(), 128 + 1);
    assert_pans(&Rig::new(&patch).press(117).run(1.0), [-0.5, 0.5]);
}

#[test]
fn a_layer_that_is_pasted_over_the_one_it_follows_follows_itself() {
    let mut pasted =
        patch("Init", "--route=l2.pan=l3.beat:0:1 --route=l2.tilt=beat:0:1 --offset=l2.gain=l3.lfo1:1");
    pasted.copy_layer(&pasted.clone(), 1, 2);
    let expected =
        patch("Init", "--route=l3.pan=beat:0:1 --route=l3.tilt=l3.beat:0:1 --offset=l3.gain=lfo1:1");
    assert_eq!(pasted.design.layers[2], expected.design.layers[2]);
}

#[test]
fn blocks_of_any_size_give_the_same_samples_with_everything_on() {
    let voice = "l#.filter1.type=low_24 l#.filter1.resonance=0.6 l#.filter2.type=phaser l#.damping=0.2 l#.stiffness=0.001 \
        l#.shift=3 l#.blur=0.2 l#.unison.count=3 l#.phases.fresh=on l#.noise.level=-10 l#.gain=-9 l#.mod.lfo1.clock=song \
        l#.mod.lfo1.shape=square l#.mod.lfo2.shape=smooth_random l#.mod.lfo2.clock=free l#.mod.env2.attack=200 \
        --offset=l#.filter1.cutoff=env1:3 --offset=l#.filter2.cutoff=lfo1:1 --offset=l#.fine=random:20 \
        --offset=l#.shift=lfo2:9 --offset=l#.blur=env2:0.5 --route=l#.pan=l2.melody:-1:1";
    let others = "l2.clock=note l2.organism=life l3.organism=listeners l4.source=circuit --route=delay.feedback=l2.density:0:0.9 \
        --offset=drive.amount=l3.env1:0.4 --offset=chorus.depth=wheel:0.5 --route=l1.elementary.rule=l3.beat:30:110";
    let instrument = released("Bred Tines", "").design.layers[0].instrument.clone();
    let mut patch = patch("Init", &format!("{} {others} {ALL_EFFECTS}", on_layers(4, voice)));
    patch.design.layers[3].instrument = instrument;
    let score = super::purity::phrase();
    let reference = render(&patch, &score, RATE_HZ, 512, 2.5);
    assert!(reference.rms() > 0.01);
    for block in [1, 37, 4096] {
        let audio = render(&patch, &score, RATE_HZ, block, 2.5);
        assert!(audio == reference, "in blocks of {block}: {:.1} dBFS", audio.difference_db(&reference));
    }
}
