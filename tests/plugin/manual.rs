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
        ("drive.on", "Effects"),
    ];
    let params: Vec<Value> = serde_json::from_str(&output(&["params", "--json"])).unwrap();
    let mut page = HEAD.to_owned();
    // In the host's list, a later batch's parameters come last. Here each follows the one named beside it.
    let later = [("mono.rise", "glide"), ("l1.cycle.bars", "l1.cycle")];
    let first = params.iter().take_while(|param| param["id"] != "l1.gain.manual");
    let with_later = first.flat_map(|param| {
        let ids = later.iter().filter(|(_, before)| param["id"] == *before);
        [param].into_iter().chain(ids.flat_map(|(id, _)| params.iter().find(|param| param["id"] == *id)))
    });
    let run_from = |id: &'static str| {
        let rest = params.iter().skip_while(move |param| param["id"] != id);
        rest.take_while(|param| !param["id"].as_str().unwrap().ends_with(".manual"))
    };
    for param in with_later.chain(run_from("l1.filter1.type")).chain(run_from("drive.on")) {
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
