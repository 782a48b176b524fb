//! `cytophone render`.

use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{ArgGroup, value_parser};
use hound::{SampleFormat, WavSpec, WavWriter};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::number_in;
use super::patch_args::PatchArgs;
use crate::engine::{Config, Engine};
use crate::files::disk;
use crate::files::midi::{self, Score};
use crate::player::Player;

/// A WAV file counts its bytes in 32 bits, and a frame takes eight.
const MAX_FRAMES: f64 = (u32::MAX / 8 - 16) as f64;
/// A render that is over by then shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(group(ArgGroup::new("notes").required(true).args(["midi", "note"])))]
pub struct Args {
    /// A standard MIDI file to play
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    /// MIDI keys to hold together at velocity 100: 60 is middle C
    #[arg(long, value_name = "KEY[,KEY...]", value_delimiter = ',', value_parser = value_parser!(u8).range(0..=127))]
    note: Vec<u8>,
    /// How long the keys are held
    #[arg(long, value_name = "SECONDS", default_value = "2", conflicts_with = "midi", value_parser = number_in(0.001, 86_400.0))]
    length: f64,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    /// Sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = value_parser!(u32).range(8000..=384_000))]
    rate: u32,
    /// Frames in each block. It does not change the sound
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = value_parser!(u32).range(1..=1 << 20))]
    block: u32,
    /// A steady tempo [default: the MIDI file's tempos, or 120]
    #[arg(long, value_name = "N", value_parser = number_in(1.0, 2000.0))]
    bpm: Option<f64>,
    /// Time to add after the last note [default: until the patch has died away]
    #[arg(long, value_name = "SECONDS", value_parser = number_in(0.0, 86_400.0))]
    tail: Option<f64>,
    #[command(flatten)]
    patch: PatchArgs,
}

pub fn run(args: &Args) -> Result<()> {
    refuse_to_overwrite(&args.output, args.midi.as_deref().into_iter().chain(args.patch.inputs()))?;
    let patch = args.patch.build()?;
    let score = match &args.midi {
        Some(path) => midi::load(path, args.bpm)?,
        None => Score::chord(&args.note, args.length, args.bpm),
    };
    let engine = Engine::new(Config::new(args.rate as f32, true), &patch);
    let length_s = score.length_s + args.tail.unwrap_or(engine.tail_s().into());
    let longest_s = MAX_FRAMES / f64::from(args.rate);
    ensure!(
        length_s <= longest_s,
        "the render would last {length_s:.0} s, and a WAV file at {} Hz holds {longest_s:.0} s (4 GiB). Shorten it, or lower --rate",
        args.rate
    );
    let frames = (length_s * f64::from(args.rate)).round() as u64;
    let player = Player::new(engine, &score);
    disk::write_atomically(&args.output, |file| record(player, frames, args, file))
}

pub fn refuse_to_overwrite<'a>(output: &Path, inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    if let Ok(existing) = fs::canonicalize(output) {
        let is_input = inputs.filter_map(|input| fs::canonicalize(input).ok()).any(|input| input == existing);
        ensure!(
            !is_input,
            "{} is an input, and would be overwritten. Choose another output",
            output.display()
        );
    }
    Ok(())
}

fn record(mut player: Player, frames: u64, args: &Args, file: &mut File) -> Result<()> {
    let spec = WavSpec {
        channels: 2,
        sample_rate: args.rate,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let mut writer = WavWriter::new(BufWriter::new(file), spec)?;
    let style = ProgressStyle::with_template("rendering {wide_bar} {percent:>3}%  {eta} left")?;
    let progress =
        ProgressBar::with_draw_target(Some(frames), ProgressDrawTarget::stderr()).with_style(style);
    let started = Instant::now();

    let [mut left, mut right] = [0; 2].map(|_| vec![0.0; args.block as usize]);
    for done in (0..frames).step_by(args.block as usize) {
        let count = (frames - done).min(args.block.into()) as usize;
        player.play(&mut left[..count], &mut right[..count]);
        for (&left, &right) in left[..count].iter().zip(&right) {
            writer.write_sample(left)?;
            writer.write_sample(right)?;
        }
        if done % 4096 < args.block.into() && started.elapsed() > PROGRESS_DELAY {
            progress.set_position(done);
        }
    }
    progress.finish_and_clear();
    Ok(writer.finalize()?)
}
