use proptest::prelude::*;

use super::*;
use crate::automata::measure::Measure;
use crate::params::{Knob, Param};
use crate::testing::{random_patch, seeded};

fn error_of(body: &str) -> String {
    format!("{:#}", parse(&format!("{{\"format\": 1, {body}}}")).unwrap_err())
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn any_patch_reads_back_exactly(seed: u32, name in "\\PC{0,30}") {
        let mut patch = random_patch(seed);
        patch.about.name = name + "/\"\\\u{1f41b}\n";
        patch.about.macro_names[2] = "Grit".to_owned();
        prop_assert_eq!(parse(&to_text(&patch)).unwrap(), patch);
    }
}

#[test]
fn ids_and_values_read_in_any_case_and_as_text() {
    let patch = parse(
        r#"{"format": 1, "params": {"L1.Clock": "FREE", "l1.sync": "off", "l1.pan": "-0.5", "l1.partials": 16.0},
            "routes": [{"destination": "L2.PAN", "measure": "Dice", "low": 1, "high": -1}]}"#,
    )
    .unwrap();
    let values = [Knob::Clock, Knob::Sync, Knob::Pan, Knob::Partials]
        .map(|knob| patch.values.get(Param::Layer(0, knob)));
    assert_eq!(values, [2.0, 0.0, -0.5, 16.0]);
    let route = patch.design.layers[1].routing.route(Knob::Pan).unwrap();
    assert_eq!((route.measure, route.low, route.high, route.auto_range), (Measure::Dice, 1.0, -1.0, true));
}

#[test]
fn each_fault_is_named() {
    let route = r#"{"destination": "l1.pan", "measure": "dice", "low": 0, "high": 1}"#;
    let analysed = |rest: &str| {
        format!(r#""analysed": {{"l1": {{"step": 1, "length": 1, "sustain": [0, 1], {rest}}}}}"#)
    };
    let circuit = |block: &str| {
        format!(
            r#""circuits": {{"l1": {{"blocks": ["{block}"], "gain": 1, "step": 1, "length": 1, "sustain": [0, 1], "envelope": "1 1"}}}}"#
        )
    };
    for (body, cause) in [
        (r#""params": {"l1.pan": 3}"#, "l1.pan: 3 is out of range: it takes -1 to 1"),
        (r#""params": {"l1.gain": 1e39}"#, "l1.gain"),
        (r#""params": {"l1.pan": 0, "L1.PAN": 1}"#, "\"l1.pan\" is given twice"),
        (r#""params": {"l9.pan": 0}"#, "no parameter \"l9.pan\""),
        (r#""params": {"l1.clock": "tide"}"#, "one of note, song, free"),
        (r#""params": {"l1.pan": null}"#, "must be a number"),
        (r#""rouets": []"#, "unknown field `rouets`"),
        (&format!("\"routes\": [{route}, {route}]"), "the route to l1.pan: it is given twice"),
        (&format!("\"routes\": [{}]", route.replace("pan", "seed")), "l1.seed is not a destination"),
        (&format!("\"routes\": [{}]", route.replace("dice", "luck")), "no measure \"luck\""),
        (r#""offsets": [{"source": "wheel", "destination": "l1.pan", "amount": 3}]"#, "from -2 to 2"),
        (
            r#""offsets": [{"source": "env1", "destination": "l1.filter1.cutoff", "amount": 500}]"#,
            "-10 to 10 octaves",
        ),
        (
            r#""offsets": [{"source": "l2.wheel", "destination": "l1.pan", "amount": 1}]"#,
            "wheel belongs to no layer",
        ),
        (
            r#""offsets": [{"source": "lfo1", "destination": "l1.pan", "amount": 1, "glide": 9}]"#,
            "only a measure has",
        ),
        (&format!("\"routes\": [{}]", route.replace("dice", "l9.dice")), "no layer \"l9\""),
        (&format!("\"routes\": [{}]", route.replace("dice", "lfo1")), "Use it in an offset"),
        (r#""params": {"l1.filter1.type": "unused 3"}"#, "one of off, low_12"),
        (r#""drawn": {"l1": {"filter2": [0, 13]}}"#, "its filter2 has a gain outside -60 to 12 dB"),
        (r#""drawn": {"l1": {"row": "01x"}}"#, "only 0 and 1"),
        (r#""drawn": {"l0": {}}"#, "no layer \"l0\""),
        (&circuit("add 1 pitch"), "the circuit of l1: block 1: it reads an output that no earlier block has"),
        (&circuit("delay pitch pitch time=2 sweep=0"), "its time must be from 0 to 1"),
        (&circuit("delay pitch pitch time=nan sweep=0"), "its time must be from 0 to 1"),
        (&circuit("koscil pitch k=1"), "ratio=NUMBER must come next"),
        (&circuit("ring pitch"), "no block \"ring\""),
        (&circuit("split pitch").replace("1 1", "1 x"), "its envelope must be numbers from 0 to 4"),
        (
            r#""analysed": {"l1": {"step": 0, "length": 1, "sustain": [0, 1], "tracks": []}}"#,
            "its step must be",
        ),
        (&analysed(r#""tracks": [{"ratio": 1, "points": "AAAA"}]"#), "its fundamental must be"),
        (
            &analysed(r#""fundamental": 9, "tracks": [{"ratio": 1, "points": "AAA="}]"#),
            "four letters for each",
        ),
        (
            &analysed(r#""fundamental": 9, "tracks": [{"ratio": 1, "kind": "x", "points": "AAAA"}]"#),
            "its kind must be",
        ),
        (&analysed(r#""tracks": [{"ratio": 1, "levels": "1", "step": 1}]"#), "track 1: it must have levels"),
        (&analysed(r#""fundamental": 9, "noise": ["", "?"], "tracks": []"#), "band 2 of its noise"),
        (
            &analysed(&format!(r#""tracks": [{{"ratio": 1, "points": "{}"}}]"#, "AAAA".repeat(65_537))),
            "65536 points at most",
        ),
        (r#""name": "cut"#, "line 1"),
    ] {
        assert!(error_of(body).contains(cause), "{body} gave {}", error_of(body));
    }
}

#[test]
fn a_newer_format_is_refused_before_its_content_is_judged() {
    let error = parse(r#"{"format": 999, "params": 5, "wings": true}"#).unwrap_err().to_string();
    assert!(error.contains("format 999") && error.contains("Update"), "{error}");
    assert!(parse("{}").unwrap_err().to_string().contains("no format number"));
}

#[test]
fn a_file_has_the_oldest_format_that_holds_its_patch() {
    for (settings, is_consecutive, format) in [
        ("l1.tilt=1", false, 1),
        ("mono.rise=on", false, 2),
        ("l8.cycle.bars=2", false, 2),
        ("l1.unison.count=2", false, 2),
        ("delay.mix.manual=1", false, 2),
        ("--route=l2.pan=l2.dice:0:1 --offset=l1.pan=macro3:1", false, 1),
        ("--route=l2.pan=l1.dice:0:1", false, 2),
        ("--route=l1.pan=beat:0:1", false, 2),
        ("--route=l1.blur=dice:0:1", false, 2),
        ("--offset=l1.pan=dice:1", false, 2),
        ("--offset=l1.pan=random:1", false, 2),
        ("--offset=eq.low=wheel:1", false, 2),
        ("l1.midi.out=both", true, 1),
        ("l1.midi.out=both", false, 2),
        ("l1.midi.out=notes", true, 2),
    ] {
        let mut patch = crate::testing::patch("Init", settings);
        patch.design.consecutive_controllers = is_consecutive;
        let text = to_text(&patch);
        assert!(
            text.contains(&format!("\"format\": {format}")) && parse(&text).unwrap() == patch,
            "{settings}"
        );
    }
}
