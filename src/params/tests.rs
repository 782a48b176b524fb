use std::collections::HashSet;

use proptest::prelude::*;

use super::choices::{STEP_NAMES, Scale, step_beats};
use super::*;
use crate::testing::seeded;

#[test]
fn host_names_follow_ids() {
    for (id, name) in [
        ("manual", "Manual"),
        ("macro3", "Macro 3"),
        ("l1.pan", "L1 Pan"),
        ("l1.pan.manual", "L1 Pan Manual"),
        ("l8.lfo.rate", "L8 LFO Rate"),
        ("l2.env.low_odd.attack", "L2 Env Low Odd Attack"),
    ] {
        assert_eq!(Param::from_id(id).unwrap().name(), name);
    }
}

#[test]
fn no_two_controls_that_a_layer_can_show_have_one_label() {
    for &organism in crate::organisms::SPECS {
        let knobs =
            Knob::ALL.iter().filter(|knob| crate::organisms::owner(**knob).is_none_or(|own| own == organism));
        let mut labels = HashSet::new();
        for label in knobs.map(|knob| knob.label()).chain(Global::ALL.iter().map(|global| global.label())) {
            assert!(labels.insert(label.clone()), "{label} names two controls of {}", organism.id);
        }
    }
}

#[test]
fn every_parameter_has_its_own_id_a_description_and_a_default_in_range() {
    let mut ids = HashSet::new();
    for param in Param::all() {
        assert!(ids.insert(param.id()), "{} is declared twice", param.id());
        assert!(param.spec().help.ends_with('.'), "{} has no description", param.id());
        assert_eq!(param.spec().constrain(param.default_value()), param.default_value());
        assert_eq!(Param::from_index(param.index()), param);
    }
}

#[test]
fn the_first_papers_47_parameters_are_destinations() {
    let mut knobs = vec![Knob::Frequency, Knob::Pan, Knob::Gain, Knob::EnvOn];
    knobs.extend([Knob::LfoOn, Knob::LfoDepth, Knob::LfoRate]);
    knobs.extend((0..8).flat_map(Knob::partial).chain((0..4).flat_map(Knob::envelope)));
    let destinations: HashSet<Knob> = knobs.into_iter().filter(|k| k.spec().is_destination).collect();
    assert_eq!(destinations.len(), 47);
    assert_eq!(Knob::partial(7)[2].spec().id, "partial8.phase");
    assert_eq!(Knob::envelope(3)[3].spec().id, "env.high_even.release");
}

#[test]
fn each_step_lasts_as_long_as_its_name_says() {
    for (index, name) in STEP_NAMES.iter().enumerate() {
        let (top, bottom) = name.trim_end_matches(['d', 't']).split_once('/').unwrap();
        let plain = 4.0 * top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap();
        let expected = match name.chars().last() {
            Some('d') => plain * 1.5,
            Some('t') => plain / 1.5,
            _ => plain,
        };
        assert!((step_beats(index as f32) - expected).abs() < 1e-12, "{name}");
    }
}

#[test]
fn pitch_snaps_to_the_nearest_tone_in_any_octave() {
    assert_eq!([6.4, -1.4, 11.7, 15.2].map(|st| Scale::Major.snap(st)), [7.0, -1.0, 12.0, 16.0]);
    assert_eq!([3.0, 4.0, -4.0].map(|st| Scale::Fifths.snap(st)), [0.0, 7.0, -5.0]);
}

#[test]
fn values_are_read_as_people_type_them() {
    for (knob, text, value) in [
        (Knob::Glide, "1.5 s", 1500.0),
        (Knob::Glide, "20", 20.0),
        (Knob::Frequency, "2.5kHz", 2500.0),
        (Knob::Imprint, "50 %", 0.5),
        (Knob::Imprint, "0,125", 0.125),
        (Knob::Imprint, "0,5", 0.5),
        (Knob::Imprint, ",5", 0.5),
        (Knob::Glide, "1,500 ms", 1500.0),
        (Knob::Glide, "1,500 s", 1500.0),
        (Knob::Glide, "1,5 s", 1500.0),
        (Knob::Glide, "1.500", 1.5),
        (Knob::Glide, "1 500", 1500.0),
        (Knob::Frequency, "1,234.5", 1234.5),
        (Knob::Frequency, "1.234,5 Hz", 1234.5),
        (Knob::Tilt, "-1,500", -1.5),
        (Knob::Partials, "1,024", 1024.0),
        (Knob::Gain, "\u{2212}6 DB", -6.0),
        (Knob::Sync, " OFF ", 0.0),
        (Knob::Scale, "Whole Tone", 7.0),
    ] {
        assert_eq!(knob.spec().parse(text).unwrap(), value, "{text}");
    }
    for text in ["nan", "inf", "1e39", "1,000", "1,5,0", "1 5", ",", "", "5 Hz", "-1"] {
        assert!(Knob::Glide.spec().parse(text).is_err(), "{text}");
    }
    assert!(Knob::Glide.spec().parse("1,500").unwrap_err().to_string().contains("could be 1500 or 1.5"));
}

#[test]
fn a_bare_number_is_in_the_unit_that_it_was_typed_over() {
    for (knob, shown, text, value) in [
        (Knob::LowOddRelease, 1500.0, "2", 2000.0),
        (Knob::LowOddRelease, 1500.0, "0,5", 500.0),
        (Knob::LowOddRelease, 1500.0, "400", 400.0),
        (Knob::LowOddRelease, 1500.0, "20 ms", 20.0),
        (Knob::LowOddRelease, 500.0, "20", 20.0),
        (Knob::LowOddRelease, 500.0, "1,500", 1500.0),
        (Knob::LowOddRelease, 500.0, "2 s", 2000.0),
        (Knob::Frequency, 2000.0, "3.5", 3500.0),
        (Knob::Frequency, 2000.0, "440", 440.0),
        (Knob::Gain, 0.0, "-20", -20.0),
    ] {
        assert_eq!(knob.spec().read_over(text, shown), Some(value), "{text} over {shown}");
    }
}

#[test]
fn an_unknown_id_is_answered_with_the_nearest() {
    for wrong in ["l1.imprnt", "imprint"] {
        assert!(Param::from_id(wrong).unwrap_err().to_string().contains("\"l1.imprint\""));
    }
    assert!(Param::from_id("l1.lfo1.rate").unwrap_err().to_string().contains("l1.mod.lfo1.rate"));
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn a_displayed_value_typed_back_is_displayed_the_same(share in 0.0..=1.0_f32) {
        for spec in Param::all().filter(|param| param.layer().unwrap_or(0) == 0).map(Param::spec) {
            let shown = spec.display(spec.constrain(spec.min + share.powi(4) * (spec.max - spec.min)));
            let value = spec.read(&shown).unwrap();
            prop_assert_eq!(spec.read_over(&shown, value), Some(value));
            prop_assert_eq!(spec.display(value), shown);
        }
    }
}

#[test]
fn there_are_fewer_than_2800_and_each_continuous_one_since_format_1_is_a_destination() {
    assert!(Param::all().count() < 2800);
    for param in Param::all().filter(|param| param.batch() > 1 && param.destination().is_none()) {
        assert_eq!(param.manual().is_some(), !param.spec().is_stepped(), "{}", param.id());
    }
}
