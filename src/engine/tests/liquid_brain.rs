//! The factory patch that is the system of the Liquid Brain report.

use std::collections::BTreeSet;

use testhost::audio::{Stereo, decibels};

use crate::automata::measure::MeasureSet;
use crate::params::{Knob, LAYERS};
use crate::testing::{Rig, patch, playing};

#[test]
fn it_has_eight_layers_on_hold_and_each_routes_the_reports_47_parameters_to_its_20_measures() {
    let patch = patch("Liquid Brain", "");
    let mut parameters = vec![Knob::Frequency, Knob::Pan, Knob::Gain, Knob::EnvOn];
    parameters.extend([Knob::LfoOn, Knob::LfoDepth, Knob::LfoRate]);
    parameters.extend((0..8).flat_map(Knob::partial).chain((0..4).flat_map(Knob::envelope)));
    for layer in 0..LAYERS {
        let (knobs, routing) = (patch.values.knobs(layer), &patch.design.layers[layer].routing);
        assert!(knobs.is_on(Knob::On) && knobs.is_on(Knob::Hold) && routing.routes().len() == 47);
        assert!(
            parameters.iter().all(|&knob| routing
                .route(knob)
                .is_some_and(|route| MeasureSet::ROWS.contains(route.measure)))
        );
    }
}

/// The key of the lowest loud peak that is 15 dB higher than anything near it was `before`.
fn new_pitch(before: &Stereo, after: &Stereo) -> Option<i32> {
    let (before, after) = (before.spectrum(), after.spectrum());
    let is_new = |&bin: &usize| {
        let earlier = before[bin - 3..=bin + 3].iter().fold(0.0, |most, &(_, level)| level.max(most));
        let level = after[bin].1;
        decibels(level) > -40.0
            && decibels(level / earlier) > 15.0
            && level > after[bin - 1].1
            && level > after[bin + 1].1
    };
    (4..after.len() / 4).find(is_new).map(|bin| (69.0 + 12.0 * (after[bin].0 / 440.0).log2()).round() as i32)
}

#[test]
fn a_minute_with_no_midi_has_30_onsets_at_8_pitches_and_is_the_same_on_every_bounce() {
    let mut rig = Rig::offline(&patch("Liquid Brain", ""));
    let bounce = |rig: &mut Rig| {
        rig.0.follow(&playing(0.0, None));
        rig.run(60.0)
    };
    let first = bounce(&mut rig);
    let quarter = |index: u8| first.between(0.25 * f64::from(index), 0.25 * f64::from(index + 1));
    // Only every second quarter is looked at, so that no onset counts twice.
    let onsets: Vec<i32> =
        (1..240).step_by(2).filter_map(|index| new_pitch(&quarter(index - 1), &quarter(index))).collect();
    let pitches: BTreeSet<i32> = onsets.iter().copied().collect();
    println!("{} onsets at {} pitches", onsets.len(), pitches.len());
    assert!(onsets.len() >= 30 && pitches.len() >= 8);

    rig.0.reset();
    assert!(bounce(&mut rig) == first);
    // Without a reset the last notes ring into the next bounce, and then it is the same again.
    let difference_db = bounce(&mut rig).between(15.0, 60.0).difference_db(&first.between(15.0, 60.0));
    assert!(difference_db < -90.0, "{difference_db:.1} dBFS");
}
