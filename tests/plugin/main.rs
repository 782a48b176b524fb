//! The plugin in a CLAP and a VST3 host, and the command beside it.
//!
//! `cargo xtask test` points `CYTOPHONE_CLAP` at the built bundle. Without it these tests use the
//! plugin that is linked into them.

mod automation;
mod bars;
mod channels;
mod command;
mod evolve;
mod expression;
mod factory;
mod hosts;
mod keys;
mod limits;
mod manual;
mod midi_out;
// Under Wine there is no compiler for its stand-in.
#[cfg(not(all(windows, target_env = "gnu")))]
mod mts_esp;
mod patterns;
mod playing;
mod presets;
mod real_time;
mod released;
mod setup;
mod sidechain;
mod soak;
mod state;
mod tuning;
mod vst3;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde_json::{Value, json};
use testhost::{Host, Message, Plugin};

#[expect(unsafe_code, reason = "the entry is a C structure")]
// SAFETY: the crate's entry is a static `clap_plugin_entry`.
static LINKED: LazyLock<Plugin> =
    LazyLock::new(|| unsafe { Plugin::from_entry((&raw const cytophone::clap_entry).cast()) }.unwrap());

static BUILT: LazyLock<Plugin> = LazyLock::new(|| match std::env::var_os("CYTOPHONE_CLAP") {
    Some(bundle) => Plugin::from_bundle(Path::new(&bundle)).unwrap(),
    None => LINKED.clone(),
});

fn host() -> Host {
    Host::new(&BUILT, 48_000.0).unwrap()
}

/// A factory patch's JSON, with more parameters set.
fn preset(name: &str, params: Value) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("presets/{name}.cyto"));
    let mut patch: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    params.as_object().unwrap().iter().for_each(|(id, value)| patch["params"][id] = value.clone());
    patch
}

fn host_with(patch: &Value) -> Host {
    let mut host = host();
    host.load_patch(&patch.to_string()).unwrap();
    host
}

/// A sine that sounds on even generations only: rule 51 inverts every cell.
fn blinker(clock: &str) -> Value {
    let params = json!({
        "l1.organism": "elementary", "l1.elementary.rule": 51, "l1.elementary.start": "drawn",
        "l1.imprint": 1, "l1.glide": 0, "l1.clock": clock,
    });
    let mut patch = preset("Sine", params);
    patch["drawn"] = json!({ "l1": { "row": "11111111" } });
    patch
}

fn press(seconds: f64, key: u8) -> (f64, Message<'static>) {
    (seconds, Message::Midi([0x90, key, 127]))
}

/// A file of the public test data, which lies beside the checkout. Mark a test that calls this `#[ignore]`,
/// so that it shows as skipped. `cargo xtask test` runs it if the data is there.
fn shared_data(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name);
    assert!(path.exists(), "../shared/data/{name} is absent");
    path
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}
