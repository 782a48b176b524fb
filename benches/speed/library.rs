//! Eight notes of each factory patch.

use anyhow::Result;
use testhost::Plugin;

use crate::factory::{LONG_TURN, loads, patches_in, run};
use crate::timing::RUNS;

pub fn each_patch(plugin: &Plugin) -> Result<()> {
    let mut all = Vec::new();
    for (name, patch) in patches_in("presets", "")? {
        let runs = (0..RUNS).map(|_| run(&[(plugin, &patch)], LONG_TURN)).collect::<Result<Vec<_>>>()?;
        all.push((name, loads(&runs).remove(0)));
    }
    all.sort_by(|a, b| b.1.mean.total_cmp(&a.1.mean));
    let (_, median) = &all[all.len() / 2];
    println!(
        "the library's {} patches, 8 notes: median {:.2}. The heaviest are",
        all.len(),
        100.0 * median.mean
    );
    for (name, load) in &all[..10] {
        println!("  {name:<42}{:>8.2}{:>8.2}", 100.0 * load.mean, 100.0 * load.worst);
    }
    Ok(())
}
