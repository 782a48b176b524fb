use crate::automata::measure::Measure;
use crate::automata::row::CellRow;
use crate::modulation::{Matrix, Offset, Route, Source, VoiceInput};
use crate::params::{Global, Knob, Param};
use crate::patch::Patch;
use crate::testing::{Rig, assert_near, key_hz, patch};

/// A sine whose pan runs from -0.8 to 0.8 with the live share: 1/4 and 3/4 by turns, for 2 s each.
fn panner(settings: &str, change: impl FnOnce(&mut Route)) -> Patch {
    let inverting =
        "l1.organism=elementary l1.elementary.rule=51 l1.elementary.start=drawn l1.elementary.width=8";
    let mut patch = patch("Sine", &format!("{inverting} l1.step=1/1 {settings}"));
    let mut route = Route { auto_range: false, ..Route::new(Knob::Pan, Measure::RunBlack1, -0.8, 0.8) };
    change(&mut route);
    patch.design.layers[0].routing.set_route(route);
    patch.design.layers[0].row = Some(CellRow::from_fn(8, |cell| cell < 2));
    patch
}

fn pans(patch: &Patch, times_s: [f64; 3]) -> [f64; 3] {
    let audio = Rig::new(patch).press(93).run(6.0);
    times_s.map(|time_s| (audio.between(time_s - 0.005, time_s + 0.005).pan() * 100.0).round() / 100.0)
}

const GENERATIONS_S: [f64; 3] = [1.0, 3.0, 5.0];

#[test]
fn a_route_runs_from_low_to_high_and_swapping_them_inverts_it() {
    assert_eq!(pans(&panner("", |_| ()), GENERATIONS_S), [-0.4, 0.4, -0.4]);
    assert_eq!(
        pans(&panner("", |route| (route.low, route.high) = (0.8, 0.0)), GENERATIONS_S),
        [0.6, 0.2, 0.6]
    );
}

#[test]
fn auto_range_starts_in_the_middle_and_then_fills_the_range() {
    assert_eq!(pans(&panner("", |route| route.auto_range = true), GENERATIONS_S), [0.0, 0.8, -0.8]);
}

#[test]
fn a_route_glides_for_its_glide_time() {
    assert_eq!(pans(&panner("", |route| route.glide_ms = 1000.0), [1.99, 2.503, 3.02]), [-0.4, 0.0, 0.4]);
}

#[test]
fn the_largest_of_the_three_manuals_blends_the_rule_into_the_knob() {
    for manuals in [
        "manual=0.5",
        "l1.manual=0.5 manual=0.2",
        "l1.pan.manual=0.5 l1.manual=0.3 l2.manual=1 l1.tilt.manual=1",
    ] {
        assert_eq!(pans(&panner(&format!("l1.pan=1 {manuals}"), |_| ()), GENERATIONS_S), [0.3, 0.7, 0.3]);
    }
}

#[test]
fn without_an_organism_a_routed_destination_is_its_knob() {
    assert_eq!(pans(&panner("l1.pan=0.1 l1.organism=none", |_| ()), GENERATIONS_S), [0.1; 3]);
}

#[test]
fn each_source_adds_its_offset() {
    let played =
        [Source::Velocity, Source::Key, Source::Wheel, Source::Pressure, Source::Slide, Source::Macro(7)];
    for (source, value) in played.into_iter().zip([100.0 / 127.0, 0.5, 10.0 / 127.0, 40.0 / 127.0, 1.0, 0.25])
    {
        let mut patch = patch("Sine", "l1.pan=0.5 macro8=0.25");
        patch.design.layers[0].routing.set_offset(Offset::new(source, Knob::Pan, -1.2));
        let mut rig = Rig::new(&patch);
        rig.midi([0x90, 90, 100]).midi([0xb0, 1, 10]).midi([0xd0, 40, 0]).midi([0xb0, 74, 127]);
        assert_near(rig.steady().pan(), 0.5 - 1.2 * value, 1e-3);
    }
}

#[test]
fn every_destination_can_be_routed_at_once_and_manual_takes_them_all_back() {
    let mut patch = Patch::default();
    let destinations = || Knob::ALL.iter().copied().filter(|knob| knob.spec().is_destination);
    for knob in destinations() {
        patch.design.layers[0].routing.set_route(Route::new(
            knob,
            Measure::Dice,
            knob.spec().min,
            knob.spec().max,
        ));
    }
    let resolve = |patch: &Patch, amount: f32| {
        Matrix { layer: 0, values: &patch.values, connections: &patch.design.connections().layers[0] }
            .resolve(&VoiceInput::default(), |_| Some(amount))
    };
    for knob in destinations() {
        assert_eq!(resolve(&patch, 0.0)[knob], knob.spec().min);
        assert_eq!(resolve(&patch, 1.0)[knob], knob.spec().max);
    }
    patch.values.set(Param::Global(Global::Manual), 1.0);
    assert_eq!(&resolve(&patch, 0.3), patch.values.knobs(0));
}

#[test]
fn with_hold_routes_a_note_keeps_the_values_of_its_own_generation_until_manual_takes_over() {
    // Rule 30's middle column is 1, 1, 0, 1, 1, 1, 0, 0.
    let layers = "l1.organism=elementary l1.elementary.start=single l2.elementary.start=single";
    for measure in ["beat:0:12:100:raw", "l2.beat:0:12:0:raw"] {
        let settings = format!("{layers} l1.trigger.hold=on --route=l1.pitch={measure}");
        let mut rig = Rig::new(&patch("Sine", &settings));
        rig.press(60).run(0.26);
        let held = rig.press(67).run(0.7).between(0.1, 0.7);
        assert_near(held.level_at(key_hz(72)), 0.125, 0.001);
        assert_near(held.level_at(key_hz(67)), 0.125, 0.001);
        assert_near(rig.set("l1.manual=1").steady().level_at(key_hz(60)), 0.125, 0.001);
    }
}
