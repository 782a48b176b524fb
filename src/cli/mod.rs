//! The `cytophone` command.

mod evolve;
mod params;
pub(crate) mod patch_args;
mod play;
mod render;
mod trace;
mod tuning;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::str::FromStr;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::files::factory;
use crate::params::number::{self, Number};

#[derive(Parser)]
#[command(name = "cytophone", version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play a MIDI file or a chord into a stereo WAV or FLAC file
    Render(render::Args),
    /// Print the generations of layer 1, one JSON object a line
    Trace(trace::Args),
    /// Design a patch that sounds like a sample
    Evolve(evolve::Args),
    /// Open the instrument with its editor, without a host
    Play(play::Args),
    /// Print the frequency of each key
    Tuning(patch_args::PatchArgs),
    /// List the built-in patches
    Presets,
    /// List every parameter
    Params(params::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        let mut out = io::BufWriter::new(io::stdout());
        match self {
            Self::Render(args) => render::run(&args)?,
            Self::Trace(args) => trace::run(&args, &mut out)?,
            Self::Evolve(args) => evolve::run(&args, &mut out)?,
            Self::Play(args) => play::run(&args, &mut out)?,
            Self::Tuning(patch) => tuning::run(&patch, &mut out)?,
            Self::Presets => factory::names().try_for_each(|name| writeln!(out, "{name}"))?,
            Self::Params(args) => params::run(&args, &mut out)?,
        }
        Ok(out.flush()?)
    }
}

/// Runs the `cytophone` command on the arguments of this process.
pub fn run_command() -> ExitCode {
    let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match Cli::parse().command.run() {
        Err(error) if !error.downcast_ref().is_some_and(is_closed_pipe) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// An argument parser for a number from `min` to `max`.
fn number_in(min: f64, max: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = plain_number(text).filter(|number| (min..=max).contains(number));
        number.ok_or_else(|| format!("it takes a number from {min} to {max}, without a unit"))
    }
}

/// The same for a whole number.
fn whole_in<T: FromStr + PartialOrd + Display + Copy>(
    min: T,
    max: T,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (min..=max).contains(number));
        number.ok_or_else(|| format!("it takes a whole number in {min}..={max}, in digits alone"))
    }
}

fn plain_number(text: &str) -> Option<f64> {
    match number::read(text.trim())? {
        Number::Plain(number) => Some(number),
        Number::Ambiguous { .. } => None,
    }
}

/// A JSON number with the digits that an `f32` has: 0.8, where widening gives 0.800000011920929.
fn short(value: f32) -> serde_json::Value {
    value.to_string().parse().unwrap_or_default()
}
