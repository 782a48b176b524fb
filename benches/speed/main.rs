//! The whole plugin in a CLAP host, beside Csound on the same work: 48 kHz, blocks of 64, one core.
//!
//! If `BASELINE` is the path of another build's CLAP, that plays every case too.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use testhost::audio::Stereo;
use testhost::{Host, Message, Plugin, Sidechain};

const ORGANISMS: [&str; 6] = ["elementary", "life", "hodge", "kuramoto", "flock", "listeners"];
const RATE_HZ: f64 = 48_000.0;
const BLOCK: usize = 64;
const SECONDS: f64 = 10.0;
/// Each block counts with its best of this many runs, which is the one least disturbed by the machine.
const RUNS: usize = 3;

/// Shares of a block's deadline, which are shares of one core.
struct Load {
    mean: f64,
    worst: f64,
}

fn csound_seconds(length_s: f64) -> Result<f64> {
    let started = Instant::now();
    let output = Command::new("csound")
        .args(["--nosound", "--nodisplays", "--messagelevel=0", &format!("--smacro:SECONDS={length_s}")])
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/partials.csd"))
        .output()
        .context("cannot run csound")?;
    ensure!(output.status.success(), "csound failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(started.elapsed().as_secs_f64())
}

/// Csound's share of a core, without its start-up.
fn csound_load() -> Result<f64> {
    let best =
        |length_s| (0..RUNS).try_fold(f64::MAX, |best, _| csound_seconds(length_s).map(|s| s.min(best)));
    Ok((best(SECONDS)? - best(0.001)?) / SECONDS)
}

/// Saw on `layers` layers, each with `params`, an organism in every voice and pan routed.
fn patch(layers: usize, params: &Value) -> Result<Value> {
    let saw: Value = serde_json::from_str(include_str!("../presets/Saw.cyto"))?;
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
    patch["routes"] = routes.into();
    Ok(patch)
}

/// `params` with another organism, imprinted and reverberated as in Init.
fn on_init(organism: &str, mut params: Value) -> Value {
    (params["l1.organism"], params["l1.imprint"], params["l1.reverb"]) =
        (organism.into(), 0.8.into(), 0.22.into());
    params
}

/// What happens after the keys go down.
#[derive(Clone, Copy, PartialEq)]
enum Script {
    Hold,
    /// The keys come up again, and a long release and the reverb die away.
    Release,
    /// In every second, all keys are struck afresh, the transport jumps, and another patch loads.
    Upset,
    /// The transport jumps into a loop of bar 15.
    Loop,
    /// Tones and noise take turns at the sidechain.
    Hear,
}

struct Case {
    name: String,
    voices: u8,
    layers: usize,
    params: Value,
    script: Script,
}

/// The channel and key of each note. All 256 harmonics of keys 24 to 39 lie under 20 kHz.
fn low_notes(voices: u8) -> Vec<[u8; 2]> {
    (0..voices).map(|voice| [voice / 16, 24 + voice % 16]).collect()
}

/// The share of its deadline that each block of one run takes.
fn run(plugin: &Plugin, patch: &Value, notes: &[[u8; 2]], script: Script) -> Result<Vec<f64>> {
    let keys = |host: &mut Host, status: u8| {
        notes
            .iter()
            .try_for_each(|&[channel, key]| host.queue(0, Message::Midi([status + channel, key, 100])))
    };
    let mut host = Host::new(plugin, RATE_HZ)?;
    host.load_patch(&patch.to_string())?;
    if script == Script::Hear {
        let mut input = Stereo::sines(0.3, RATE_HZ, &[220.0, 440.0, 660.0, 1100.0], -18.0);
        input.append(&Stereo::noise(0.3, RATE_HZ, [1000.0, 4000.0], -18.0, 1));
        host.sidechain = Sidechain::looping(input);
    }
    let [mut left, mut right] = [[0.0; BLOCK]; 2];
    // The first block after a load reads every parameter. It is not what these cases measure.
    host.process(&mut left, &mut right)?;
    keys(&mut host, 0x90)?;
    let mut shares = Vec::new();
    let mut peak = 0.0_f32;
    for block in 0..(SECONDS * RATE_HZ) as usize / BLOCK {
        match (script, block % 750) {
            (Script::Release, _) if block == 75 => keys(&mut host, 0x80)?,
            (Script::Loop, _) if block == 75 => {
                host.song.jump(56.0);
                host.song.loop_beats = Some((56.0, 60.0));
            }
            (Script::Upset, 100) => keys(&mut host, 0x80).and(keys(&mut host, 0x90))?,
            (Script::Upset, 300) => host.song.jump((block * 37 % 250) as f64),
            (Script::Upset, 600) => {
                let mut other = patch.clone();
                other["params"]["l1.seed"] = block.into();
                host.load_patch(&other.to_string())?;
            }
            _ => {}
        }
        let started = Instant::now();
        host.process(&mut left, &mut right)?;
        shares.push(started.elapsed().as_secs_f64() * RATE_HZ / BLOCK as f64);
        peak = peak.max(left[0].abs());
    }
    ensure!((peak > 0.01) != notes.is_empty(), "the plugin did not play what it was given");
    Ok(shares)
}

/// The load of each plugin. They take turns, so that the machine's swings fall on all alike.
fn loads(plugins: &[Plugin], run: impl Fn(&Plugin) -> Result<Vec<f64>>) -> Result<Vec<Load>> {
    let mut best: Vec<Vec<f64>> = plugins.iter().map(&run).collect::<Result<_>>()?;
    for _ in 1..RUNS {
        for (plugin, best) in plugins.iter().zip(&mut best) {
            best.iter_mut().zip(run(plugin)?).for_each(|(best, share)| *best = best.min(share));
        }
    }
    let load = |shares: Vec<f64>| Load {
        mean: shares.iter().sum::<f64>() / shares.len() as f64,
        worst: shares.iter().copied().fold(0.0, f64::max),
    };
    Ok(best.into_iter().map(load).collect())
}

/// Eight notes of each patch of format 1's library, for 4 seconds.
fn factory(plugins: &[Plugin]) -> Result<()> {
    let mut means = Vec::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released"))? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let Some(name) = name.strip_prefix("1-factory-") else { continue };
        let loads = loads(plugins, |plugin| {
            let mut host = Host::new(plugin, RATE_HZ)?;
            host.load_patch(&std::fs::read_to_string(&path)?)?;
            host.block = BLOCK;
            let chord = [36, 43, 48, 52, 55, 60, 64, 67].map(|key| (0.0, Message::Midi([0x90, key, 100])));
            let started = Instant::now();
            host.render(4.0, &chord)?;
            Ok(vec![started.elapsed().as_secs_f64() / 4.0])
        })?;
        means.push((name.to_owned(), loads));
    }
    let mut report = |what: &str, figure: fn(&[Load]) -> f64| {
        means.sort_by(|a, b| figure(&a.1).total_cmp(&figure(&b.1)));
        let [(_, median), (name, most)] = [&means[means.len() / 2], &means[means.len() - 1]];
        println!(
            "factory patches, 8 notes, {what}: median {:.2}, and at most {:.2} ({name})",
            figure(median),
            figure(most)
        );
    };
    report("percent", |loads| 100.0 * loads[0].mean);
    if plugins.len() > 1 {
        report("over the baseline", |loads| loads[0].mean / loads[1].mean);
    }
    Ok(())
}

/// Eight notes from C3 of a saw with 7 copies, a moving filter and every effect, and then with parts left out.
fn chord(plugins: &[Plugin]) -> Result<()> {
    let copies = json!({ "l1.unison.count": 7, "l1.filter1.type": "low_24", "l1.filter1.resonance": 0.5, "l1.filter1.cutoff": 3000 });
    let effects = json!({ "drive.amount": 0.4, "eq.low": 3, "eq.mid": -3, "eq.high": 3, "chorus.mix": 0.4, "delay.mix": 0.3, "l1.reverb": 0.3 });
    let notes = [48, 50, 52, 53, 55, 57, 59, 60].map(|key| [0, key]);
    for (name, parts) in [
        ("chord: 7 copies, filter, all effects", vec![&copies, &effects]),
        ("chord: 7 copies and filter", vec![&copies]),
        ("chord: all effects", vec![&effects]),
        ("chord: noise", vec![&json!({ "l1.noise.level": 0 })]),
        ("chord: the bare saw", vec![]),
    ] {
        let mut patch: Value = serde_json::from_str(include_str!("../presets/Saw.cyto"))?;
        for (id, value) in parts.iter().filter_map(|part| part.as_object()).flatten() {
            patch["params"][id] = value.clone();
        }
        if parts.contains(&&copies) {
            patch["offsets"] = json!([{ "source": "lfo1", "destination": "l1.filter1.cutoff", "amount": 2 }]);
        }
        // A baseline may know nothing of these parameters.
        let Load { mean, worst } =
            loads(&plugins[..1], |plugin| run(plugin, &patch, &notes, Script::Hold))?[0];
        println!("{name:<44}{:>8.2}{:>8.2}", 100.0 * mean, 100.0 * worst);
    }
    Ok(())
}

/// What a sounding input adds to the same notes with none, on a saw whose partials it kills.
fn hearing(plugin: &Plugin) -> Result<()> {
    let eight = [48, 50, 52, 53, 55, 57, 59, 60].map(|key| [0, key]).to_vec();
    for (name, notes) in [("no notes", Vec::new()), ("8 notes", eight), ("4,096 partials", low_notes(16))] {
        let (patch, plugin) = (patch(1, &json!({ "l1.input": -1 }))?, std::slice::from_ref(plugin));
        let mean = |script| anyhow::Ok(loads(plugin, |plugin| run(plugin, &patch, &notes, script))?[0].mean);
        let (silent, hearing) = (100.0 * mean(Script::Hold)?, 100.0 * mean(Script::Hear)?);
        println!(
            "{:<44}{hearing:>8.2}, which is {:.2} more than with none",
            format!("input: {name}"),
            hearing - silent
        );
    }
    Ok(())
}

fn cases() -> Vec<Case> {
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
    let mut cases = vec![
        hold("4,096 partials: 16 voices", 16, 1, json!({})),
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

/// What it takes to make and activate an instance. Only Linux tells the memory.
fn footprint(plugin: &Plugin) -> Result<()> {
    let resident_mb = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        Some(status.split("VmRSS:").nth(1)?.split_whitespace().next()?.parse::<f64>().ok()? * 1.024e-3)
    };
    let mut hosts = Vec::new();
    // The first also reads in the program's code, which all instances share.
    for which in ["The first instance", "A second"] {
        let (before, started) = (resident_mb(), Instant::now());
        hosts.push(Host::new(plugin, RATE_HZ)?);
        print!("{which} loads in {:.0} ms", 1000.0 * started.elapsed().as_secs_f64());
        if let Some((before, after)) = before.zip(resident_mb()) {
            print!(" and holds {:.1} MB", after - before);
        }
        println!();
    }
    Ok(())
}

fn main() -> Result<()> {
    #[expect(unsafe_code, reason = "the entry is a C structure")]
    // SAFETY: the crate's entry is a static `clap_plugin_entry`.
    let mut plugins = vec![unsafe { Plugin::from_entry((&raw const cytophone::clap_entry).cast()) }?];
    let filter = std::env::args().skip(1).find(|arg| !arg.starts_with("--")).unwrap_or_default();
    footprint(&plugins[0])?;
    if let Some(path) = std::env::var_os("BASELINE") {
        plugins.push(Plugin::from_bundle(path.as_ref())?);
    }
    let csound = csound_load()?;

    print!("{:<44}{:>8}{:>8}{:>14}", "percent of one core", "mean", "worst", "times Csound");
    println!("{}", if plugins.len() > 1 { "   baseline: mean   worst   ratio" } else { "" });
    println!("{:<44}{:>8.2}", "Csound, 4,096 partials", 100.0 * csound);
    for case in cases().iter().filter(|case| case.name.contains(&filter)) {
        let (patch, notes) = (patch(case.layers, &case.params)?, low_notes(case.voices));
        let loads = loads(&plugins, |plugin| run(plugin, &patch, &notes, case.script))?;
        let Load { mean, worst } = loads[0];
        let times_csound = csound * f64::from(case.voices) / 16.0 * case.layers as f64 / mean;
        let times_csound =
            if case.name.contains("partials") { format!("{times_csound:.1}") } else { String::new() };
        print!("{:<44}{:>8.2}{:>8.2}{times_csound:>14}", case.name, 100.0 * mean, 100.0 * worst);
        if let Some(baseline) = loads.get(1) {
            print!(
                "{:>17.2}{:>8.2}{:>8.2}",
                100.0 * baseline.mean,
                100.0 * baseline.worst,
                mean / baseline.mean
            );
        }
        println!();
    }
    if "chord".contains(&filter) {
        chord(&plugins)?;
    }
    if "input".contains(&filter) {
        hearing(&plugins[0])?;
    }
    if "factory".contains(&filter) {
        factory(&plugins)?;
    }
    for (name, mut job) in cytophone::bench::jobs().into_iter().filter(|(name, _)| name.contains(&filter)) {
        let mut times: Vec<f64> = (0..500)
            .map(|_| {
                let started = Instant::now();
                job();
                started.elapsed().as_secs_f64() * 1e6
            })
            .collect();
        times.sort_by(f64::total_cmp);
        println!("{name:<44}{:>8.1} us (median), {:.1} us (99th)", times[250], times[495]);
    }
    Ok(())
}
