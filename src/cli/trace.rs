//! `cytophone trace`.

use std::io::Write;

use anyhow::{Result, bail};
use serde_json::{Map, Value, json};

use super::patch_args::PatchArgs;
use crate::engine::{OfflineOrganism, Organism};

#[derive(clap::Args)]
pub struct Args {
    /// How many generations to print, from generation 0
    #[arg(long, value_name = "N")]
    generations: u32,
    #[command(flatten)]
    patch: PatchArgs,
}

pub fn run(args: &Args, out: &mut impl Write) -> Result<()> {
    let patch = args.patch.build()?;
    let mut offline = OfflineOrganism::new(&patch, 0);
    for generation in 0..args.generations {
        let (field, body) = body(offline.organism(), offline.fundamental_hz())?;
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

fn body(organism: &Organism, fundamental_hz: f32) -> Result<(&'static str, Value)> {
    Ok(match organism {
        Organism::None(_) => bail!("layer 1 has no organism to trace. Add --set l1.organism=elementary"),
        Organism::Life(voicing) => {
            let (life, side) = (voicing.life(), voicing.life().side());
            (
                "cells",
                (0..side).map(|y| (0..side).map(|x| u8::from(life.get(x, y))).collect::<Value>()).collect(),
            )
        }
        Organism::Kuramoto(voicing) => {
            ("agents", voicing.rates_hz().iter().map(|&hz| super::short(hz)).collect())
        }
        Organism::Flock(voicing) => (
            "agents",
            voicing.flock.pitches().iter().map(|pitch| super::short(fundamental_hz * pitch.exp2())).collect(),
        ),
        Organism::Listeners(voicing) => {
            ("agents", voicing.listeners.targets_hz().iter().map(|&hz| super::short(hz)).collect())
        }
        Organism::Hodge(voicing) => {
            ("cells", voicing.hodge().cells().chunks(voicing.hodge().side()).collect())
        }
        Organism::Elementary(automaton) => {
            ("cells", json!([automaton.row().cells().map(u8::from).collect::<Vec<_>>()]))
        }
    })
}
