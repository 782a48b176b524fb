//! `cytophone params`.

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};

use super::short;
use crate::params::{Kind, Param};

#[derive(clap::Args)]
pub struct Args {
    /// Print a JSON list, with one object for each parameter
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, out: &mut impl Write) -> Result<()> {
    if args.json {
        writeln!(out, "{:#}", Param::all().map(describe).collect::<Value>())?;
        return Ok(());
    }
    for param in Param::all() {
        let spec = param.spec();
        let destination = if spec.is_destination { "; a destination" } else { "" };
        let (range, default) = (spec.range_in_words(), spec.display(param.default_value()));
        writeln!(out, "{:<34}{} ({range}; default {default}{destination})", param.id(), spec.help)?;
    }
    Ok(())
}

fn describe(param: Param) -> Value {
    let spec = param.spec();
    let (kind, choices) = match spec.kind {
        Kind::Float { .. } => ("float", None),
        Kind::Int => ("int", None),
        Kind::Counts => ("counts", None),
        Kind::Switch => ("switch", None),
        Kind::Choice(names) => ("choice", Some(names)),
    };
    let default = param.default_value();
    json!({
        "id": param.id(),
        "name": param.name(),
        "kind": kind,
        "unit": spec.unit,
        "min": short(spec.min),
        "max": short(spec.max),
        "default": if matches!(spec.kind, Kind::Float { .. } | Kind::Int) { short(default) } else { spec.display(default).into() },
        "choices": choices,
        "destination": spec.is_destination,
        "description": spec.help,
        "label": param.label(),
    })
}
