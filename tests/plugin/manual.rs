//! The parameter reference is made from the declarations. `RECORD=1` writes it again.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::command::output;

const HEAD: &str = "# Parameters

This page is generated from the declarations in `src/params/`, by `RECORD=1 cargo test --test plugin manual`.

Layers 2 to 8 have the parameters of layer 1, under `l2.` to `l8.`, and are off by default. A destination (D) can be
[routed](matrix.md), and has a Manual parameter of its own: its ID followed by `.manual`. A host lists a
parameter under its ID in words, such as L1 LFO Rate.
";

fn row(param: &Value) -> String {
    let text = |field: &str| {
        param[field]
            .as_str()
            .map_or_else(|| param[field].to_string().trim_end_matches(".0").to_owned(), str::to_owned)
    };
    let range = match (text("kind").as_str(), param["choices"].as_array()) {
        (_, Some(choices)) if choices.len() > 12 => {
            format!("{} to {}", choices[0], choices[choices.len() - 1]).replace('"', "`")
        }
        (_, Some(choices)) => {
            choices.iter().map(Value::to_string).collect::<Vec<_>>().join(", ").replace('"', "`")
        }
        ("switch", _) => "`off`, `on`".to_owned(),
        ("counts", _) => "Digits from 0 to 8".to_owned(),
        _ => format!("{} to {} {}", text("min"), text("max"), text("unit")).trim_end().to_owned(),
    };
    let destination = if param["destination"] == true { "D" } else { "" };
    format!(
        "| `{}` | {} | {range} | {} | {destination} | {} |\n",
        text("id"),
        text("label"),
        text("default"),
        text("description")
    )
}

#[test]
fn the_parameter_reference_is_up_to_date() {
    let sections = [
        ("macro1", "The patch"),
        ("l1.on", "Output and pitch"),
        ("l1.spectrum", "Spectrum and source"),
        ("l1.organism", "Clock and MIDI out"),
        ("l1.elementary.rule", "Elementary"),
        ("l1.life.size", "Life"),
        ("l1.hodge.size", "Hodge"),
        ("l1.kuramoto.mode", "Kuramoto"),
        ("l1.flock.count", "Flock"),
        ("l1.listeners.count", "Listeners"),
        ("l1.env.on", "Envelopes"),
        ("l1.partial1.on", "The first partials"),
        ("l1.filter1.type", "Filters"),
        ("l1.damping", "Tone, unison and noise"),
        ("l1.mod.lfo1.shape", "LFOs and Mod envelopes"),
        ("l1.trigger", "Trigger, arpeggio and strike"),
        ("l1.input", "Input"),
        ("drive.on", "Effects"),
    ];
    let params: Vec<Value> = serde_json::from_str(&output(&["params", "--json"])).unwrap();
    let mut page = HEAD.to_owned();
    // In the host's list, a later batch's parameters come last. Here each follows the one named beside it.
    let later = [
        ("mono.rise", "glide"),
        ("midi.thru", "mpe.bend"),
        ("l1.cycle.bars", "l1.cycle"),
        ("l1.midi.velocity", "l1.midi.notes"),
        ("l1.hodge.", "l1.hodge.contrast"),
        ("l1.flock.", "l1.flock.guide.pan"),
        ("l1.listeners.", "l1.listeners.glide"),
        ("l1.agent.", "l1.blur"),
        ("input.gain", "l1.input.heal"),
    ];
    let id = |param: &Value| param["id"].as_str().unwrap().to_owned();
    let is_listed = |param: &&Value| !id(param).ends_with(".manual") || id(param) == "l1.manual";
    let is_of_later_layer =
        |param: &&Value| (2..=8).any(|layer| id(param).starts_with(&format!("l{layer}.")));
    let mut listed: Vec<&Value> =
        params.iter().filter(is_listed).filter(|own| !is_of_later_layer(own)).collect();
    let place =
        |listed: &[&Value], wanted: &str| listed.iter().position(|param| id(param) == wanted).unwrap();
    for (start, before) in later {
        let first_later = place(&listed, "l1.partial8.phase") + 1;
        let moved: Vec<_> = listed.extract_if(first_later.., |param| id(param).starts_with(start)).collect();
        let after = place(&listed, before) + 1;
        listed.splice(after..after, moved);
    }
    let effects: Vec<_> =
        listed.drain(place(&listed, "drive.on")..place(&listed, "l1.filter1.type")).collect();
    for param in listed.into_iter().chain(effects) {
        if let Some((_, title)) = sections.iter().find(|(first, _)| param["id"] == *first) {
            page += &format!(
                "\n## {title}\n\n| ID | In the editor | Range | Default | | Effect |\n|---|---|---|---|---|---|\n"
            );
        }
        page += &row(param);
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/parameters.md");
    if std::env::var_os("RECORD").is_some() {
        fs::write(&path, &page).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == page,
        "docs/parameters.md is out of date. Run this test with RECORD=1"
    );
}
