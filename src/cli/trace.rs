//! `cytophone trace`.

use std::io::Write;

use anyhow::{Result, bail};
use serde_json::{Map, Value, json};

use super::patch_args::PatchArgs;
use super::whole_in;
use crate::organisms::{OfflineOrganism, Trace};

#[derive(clap::Args)]
pub struct Args {
    /// How many generations to print, from generation 0
    #[arg(long, value_name = "N", value_parser = whole_in(0, u32::MAX))]
    generations: u32,
    #[command(flatten)]
    patch: PatchArgs,
}

pub fn run(args: &Args, out: &mut impl Write) -> Result<()> {
    let patch = args.patch.build()?;
    let mut offline = OfflineOrganism::new(&patch, 0);
    for generation in 0..args.generations {
        let (field, body) = body(&offline)?;
        let measures: Map<String, Value> = offline
            .organism()
            .measures()
            .map(|(measure, value)| (measure.id().to_owned(), super::short(value)))
            .collect();
        writeln!(out, "{}", json!({ "generation": generation, "measures": measures, field: body }))?;
        offline.step();
    }
    Ok(())
}

/// The name and the value of the field that holds the generation itself.
fn body(offline: &OfflineOrganism) -> Result<(&'static str, Value)> {
    Ok(match offline.organism().voicing().trace(offline.fundamental_hz()) {
        Some(Trace::Cells(rows)) => ("cells", json!(rows)),
        Some(Trace::Agents(frequencies_hz)) => {
            ("agents", frequencies_hz.into_iter().map(super::short).collect())
        }
        None => bail!("layer 1 has no organism to trace. Add --set l1.organism=elementary"),
    })
}
