//! Eight notes of each patch of format 1's library: beside the build of that release, and twelve instances at a time.

use std::path::Path;

use anyhow::{Result, ensure};
use testhost::{Host, Message, Plugin};

use crate::timing::{BLOCK, Load, RATE_HZ, RUNS, time_block};

const CHORD: [u8; 8] = [36, 43, 48, 52, 55, 60, 64, 67];
const SECONDS: f64 = 4.0;
const INSTANCES: usize = 12;

fn patches() -> Result<Vec<(String, String)>> {
    patches_in("tests/released", "1-factory-")
}

/// The name and the text of each file in `folder` whose name has the `prefix`, in order of their names.
pub fn patches_in(folder: &str, prefix: &str) -> Result<Vec<(String, String)>> {
    let mut patches = Vec::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))? {
        let path = entry?.path();
        if let Some(name) = path.file_stem().unwrap_or_default().to_string_lossy().strip_prefix(prefix) {
            patches.push((name.to_owned(), std::fs::read_to_string(&path)?));
        }
    }
    patches.sort();
    Ok(patches)
}

/// The share of its deadline that each block of each instance takes. They take turns of so many `blocks`.
pub fn run(instances: &[(&Plugin, &str)], blocks: usize) -> Result<Vec<Vec<f64>>> {
    let mut hosts = Vec::new();
    for (plugin, patch) in instances {
        let mut host = Host::new(plugin, RATE_HZ)?;
        host.load_patch(patch)?;
        // The first block after a load reads every parameter.
        time_block(&mut host)?;
        CHORD.iter().try_for_each(|&key| host.queue(0, Message::Midi([0x90, key, 100])))?;
        hosts.push((host, Vec::new(), 0.0_f32));
    }
    for _ in 0..(SECONDS * RATE_HZ) as usize / BLOCK / blocks {
        for (host, shares, peak) in &mut hosts {
            for _ in 0..blocks {
                let (share, sample) = time_block(host)?;
                shares.push(share);
                *peak = peak.max(sample.abs());
            }
        }
    }
    ensure!(hosts.iter().all(|(.., peak)| *peak > 0.01), "a patch did not play");
    Ok(hosts.into_iter().map(|(_, shares, _)| shares).collect())
}

/// Each instance's load in several `runs`.
pub fn loads(runs: &[Vec<Vec<f64>>]) -> Vec<Load> {
    let of_instance = |instance: usize| runs.iter().map(|run| run[instance].clone()).collect::<Vec<_>>();
    (0..runs[0].len()).map(|instance| Load::of_best(&of_instance(instance))).collect()
}

/// In turns this long, an instance has the caches to itself, and the machine's swings still fall on all alike.
pub const LONG_TURN: usize = 500;

/// `others` are builds to compare with, by name.
pub fn each_alone(plugin: &Plugin, others: &[(&str, &Plugin)]) -> Result<()> {
    let mut all = Vec::new();
    for (name, patch) in patches()? {
        let plugins = [plugin].into_iter().chain(others.iter().map(|&(_, other)| other));
        let instances: Vec<_> = plugins.map(|plugin| (plugin, patch.as_str())).collect();
        all.push((name, loads(&(0..RUNS).map(|_| run(&instances, LONG_TURN)).collect::<Result<Vec<_>>>()?)));
    }
    let mut report = |what: &str, figure: &dyn Fn(&[Load]) -> f64| {
        all.sort_by(|a, b| figure(&a.1).total_cmp(&figure(&b.1)));
        let median = 0.5 * (figure(&all[(all.len() - 1) / 2].1) + figure(&all[all.len() / 2].1));
        let (name, most) = &all[all.len() - 1];
        println!(
            "factory patches, 8 notes, {what}: median {median:.3}, and at most {:.3} ({name})",
            figure(most)
        );
    };
    report("percent", &|loads| 100.0 * loads[0].mean);
    report("worst block", &|loads| 100.0 * loads[0].worst);
    for (index, (name, _)) in (1..).zip(others) {
        report(&format!("over {name}"), &|loads| loads[0].mean / loads[index].mean);
    }
    Ok(())
}

/// Sets of twelve different patches that take turns block by block, as in a host, against the same in long turns.
pub fn twelve_together(plugin: &Plugin) -> Result<()> {
    let patches = patches()?;
    let sets = patches.len() / INSTANCES;
    for set in 0..sets {
        let chosen = patches.iter().skip(set).step_by(sets).take(INSTANCES);
        let instances: Vec<_> = chosen.map(|(_, patch)| (plugin, patch.as_str())).collect();
        let (mut alone, mut together) = (Vec::new(), Vec::new());
        for _ in 0..RUNS {
            alone.push(run(&instances, LONG_TURN)?);
            together.push(run(&instances, 1)?);
        }
        let [alone_sum, sum] =
            [&alone, &together].map(|runs| loads(runs).iter().map(|load| load.mean).sum::<f64>());
        let rounds = |run: &Vec<Vec<f64>>| {
            (0..run[0].len()).map(|block| run.iter().map(|shares| shares[block]).sum()).collect()
        };
        let worst = Load::of_best(&together.iter().map(rounds).collect::<Vec<_>>()).worst;
        let name = format!("twelve instances, set {}", set + 1);
        println!(
            "{name:<44}{:>8.2}{:>8.2}, which is {:.2} times each alone",
            100.0 * sum,
            100.0 * worst,
            sum / alone_sum
        );
    }
    Ok(())
}
