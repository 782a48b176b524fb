//! The patches and notes of the main table.

use anyhow::Result;
use serde_json::{Value, json};

use crate::timing::Script;

const ORGANISMS: [&str; 6] = ["elementary", "life", "hodge", "kuramoto", "flock", "listeners"];

/// The Saw patch with each of these sets of parameters.
pub fn saw(changes: &[&Value]) -> Result<Value> {
    let mut patch: Value = serde_json::from_str(include_str!("../../presets/Saw.cyto"))?;
    for (id, value) in changes.iter().filter_map(|part| part.as_object()).flatten() {
        patch["params"][id] = value.clone();
    }
    Ok(patch)
}

/// Saw on `layers` layers, each with the first layer's `params`, an organism in every voice and pan routed.
pub fn patch(layers: usize, params: &Value) -> Result<Value> {
    let saw = saw(&[])?;
    let living = json!({ "l1.on": true, "l1.organism": "elementary", "l1.clock": "note", "l1.imprint": 0.5 });
    let mut patch = json!({ "format": 1, "params": { "voices": 64 } });
    let mut routes = Vec::new();
    for layer in (1..=layers).map(|layer| format!("l{layer}.")) {
        for (id, value) in
            [&saw["params"], &living, params].into_iter().filter_map(Value::as_object).flatten()
        {
            patch["params"][id.replace("l1.", &layer)] = value.clone();
        }
        routes.push(json!({ "destination": layer + "pan", "measure": "hamming", "low": -0.5, "high": 0.5 }));
    }
    for (id, value) in params.as_object().into_iter().flatten().filter(|(id, _)| !id.starts_with("l1.")) {
        patch["params"][id] = value.clone();
    }
    patch["routes"] = routes.into();
    Ok(patch)
}

/// `params` with another organism, imprinted and reverberated as in Init.
fn on_init(organism: &str, mut params: Value) -> Value {
    (params["l1.organism"], params["l1.imprint"], params["l1.reverb"]) =
        (organism.into(), 0.8.into(), 0.22.into());
    params
}

pub struct Case {
    pub name: String,
    pub voices: u8,
    pub layers: usize,
    pub params: Value,
    pub script: Script,
}

/// The channel and key of each note. All 256 harmonics of keys 24 to 39 lie under 20 kHz.
pub fn low_notes(voices: u8) -> Vec<[u8; 2]> {
    (0..voices).map(|voice| [voice / 16, 24 + voice % 16]).collect()
}

pub fn cases() -> Vec<Case> {
    let case = |name: &str, voices, layers, params, script| Case {
        name: name.to_owned(),
        voices,
        layers,
        params,
        script,
    };
    let hold = |name: &str, voices, layers, params| case(name, voices, layers, params, Script::Hold);
    let soup = || on_init("life", json!({ "l1.life.size": 64, "l1.life.start": "random" }));
    let boids =
        |count: u32, clock: &str| on_init("flock", json!({ "l1.flock.count": count, "l1.clock": clock }));
    let long =
        || json!({ "l1.reverb": 0.3, "l1.env.low_odd.release": 8000, "l1.env.high_even.release": 8000 });
    let decayed = ["low_odd", "low_even", "high_odd", "high_even"]
        .iter()
        .flat_map(|group| [(format!("l1.env.{group}.decay"), 50), (format!("l1.env.{group}.sustain"), 0)])
        .collect();
    let mut cases = vec![
        hold("4,096 partials: 16 voices", 16, 1, json!({})),
        hold(
            "4,096 partials with vibrato",
            16,
            1,
            json!({ "l1.lfo.on": true, "l1.lfo.depth": 0.5, "l1.lfo.rate": 6 }),
        ),
        hold("16,384 partials: 32 voices, 2 layers", 32, 2, json!({})),
        hold("32,768 partials: 32 voices, 4 layers", 32, 4, json!({})),
        hold("40,960 partials: 32 voices, 5 layers", 32, 5, json!({})),
        hold("budget: 4,096 of 16,384", 32, 2, json!({ "budget": 4096 })),
        hold("budget: 256 of 16,384", 32, 2, json!({ "budget": 256 })),
        hold("Life: 16 voices", 16, 1, on_init("life", json!({}))),
        hold("Life: 16 voices, 64 x 64 soup", 16, 1, soup()),
        hold("hodge: 16 voices", 16, 1, on_init("hodge", json!({}))),
        hold(
            "hodge: 16 voices, 128 x 128",
            16,
            1,
            on_init("hodge", json!({ "l1.hodge.size": 128, "l1.hodge.zone": "half" })),
        ),
        hold(
            "Kuramoto: 16 voices of 512 tremolos",
            16,
            1,
            on_init("kuramoto", json!({ "l1.kuramoto.count": 512, "l1.partials": 512 })),
        ),
        hold(
            "Kuramoto: 16 voices of 64 in audio mode",
            16,
            1,
            on_init("kuramoto", json!({ "l1.kuramoto.mode": "cluster" })),
        ),
        hold("flock: 1 voice of 512 boids", 1, 1, boids(512, "note")),
        hold("flock: 16 voices of 64 boids", 16, 1, boids(64, "note")),
        hold("listeners: 16 voices of 64", 16, 1, on_init("listeners", json!({ "l1.listeners.count": 64 }))),
        hold("quiet: 16 voices, tilted by -18 dB", 16, 1, json!({ "l1.tilt": -18 })),
        hold("quiet: 16 voices of a sine spectrum", 16, 1, json!({ "l1.spectrum": "sine" })),
        hold("quiet: 16 voices, decayed and held", 16, 1, decayed),
        hold("sends: 16 voices, 2 layers alike", 16, 2, json!({ "l1.reverb": 0.3 })),
        hold("sends: the same, 0.01 apart", 16, 2, json!({ "l1.reverb": 0.3, "l2.reverb": 0.31 })),
        hold("silence", 0, 1, json!({ "l1.clock": "song" })),
        hold("loud, with reverb", 16, 1, long()),
        case("the same, dying away", 16, 1, long(), Script::Release),
        hold(
            "even: 32 hodges of 128 at 500 Hz",
            32,
            1,
            on_init("hodge", json!({ "l1.hodge.size": 128, "l1.sync": false, "l1.rate": 500 })),
        ),
        hold("even: 32 flocks of 512", 32, 1, boids(512, "note")),
        hold("even: 16 soups of 64 on 4 layers", 16, 4, soup()),
        case("even: 256 boids in a loop", 1, 1, boids(256, "song"), Script::Loop),
        case("even: 8 layers of 512 boids in a loop", 1, 8, boids(512, "song"), Script::Loop),
    ];
    for organism in ORGANISMS {
        for clock in ["note", "song"] {
            let params = on_init(organism, json!({ "l1.clock": clock }));
            cases.push(case(&format!("upset: {organism}, {clock} clock"), 16, 1, params, Script::Upset));
        }
    }
    cases
}
