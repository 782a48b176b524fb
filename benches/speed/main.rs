//! The whole plugin in a CLAP host, beside Csound and Vital on the same work: 48 kHz, blocks of 64, one core.
//!
//! If `BASELINE` is the path of another build's CLAP, that plays the main table and the factory patches too.
//! `FIRST_RELEASE` is that of commit 60af396, which plays the factory patches.

mod cases;
mod factory;
mod library;
mod peers;
mod timing;

use std::time::Instant;

use anyhow::Result;
use serde_json::json;
use testhost::{Host, Plugin};

use crate::cases::{cases, low_notes, patch, saw};
use crate::timing::{Load, RATE_HZ, Script, loads, run};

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
        let mut patch = saw(&parts)?;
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

/// A C2 saw with all its harmonics, 16 copies and a moving filter.
fn beside_vital(plugin: &Plugin) -> Result<()> {
    let params = json!({ "l1.partials": 512, "l1.unison.count": 16, "l1.filter1.type": "low_24", "l1.filter1.resonance": 0.5, "l1.filter1.cutoff": 3000 });
    let mut patch = saw(&[&params])?;
    patch["offsets"] = json!([{ "source": "lfo1", "destination": "l1.filter1.cutoff", "amount": 2 }]);
    let Load { mean, worst } =
        loads(std::slice::from_ref(plugin), |plugin| run(plugin, &patch, &[[0, 36]], Script::Hold))?[0];
    println!("{:<44}{:>8.2}{:>8.2}", "unison: a C2 saw, 16 copies and a filter", 100.0 * mean, 100.0 * worst);
    for (name, load) in
        ["the same in Vital", "and without its oversampling"].into_iter().zip(peers::vital_loads()?)
    {
        println!("{name:<44}{:>8.2}, of which ours is {:.2}", 100.0 * load, mean / load);
    }
    Ok(())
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
    let csound = peers::csound_load()?;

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
        let first =
            std::env::var_os("FIRST_RELEASE").map(|path| Plugin::from_bundle(path.as_ref())).transpose()?;
        let others = first
            .iter()
            .map(|first| ("60af396", first))
            .chain(plugins.get(1).map(|other| ("the baseline", other)));
        factory::each_alone(&plugins[0], &others.collect::<Vec<_>>())?;
    }
    if "library".contains(&filter) {
        library::each_patch(&plugins[0])?;
    }
    if "twelve".contains(&filter) {
        factory::twelve_together(&plugins[0])?;
    }
    if "unison".contains(&filter) {
        beside_vital(&plugins[0])?;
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
