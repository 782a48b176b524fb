//! `cytophone render`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::ArgGroup;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::patch_args::PatchArgs;
use super::{number_in, whole_in};
use crate::engine::{Config, Engine, Event, hears_input, tail_s};
use crate::files::audio::{self, Format, Sink, StereoStream};
use crate::files::midi::{self, Score};
use crate::note_name;
use crate::params::LAYERS;
use crate::player::Player;

/// A WAV file counts its bytes in 32 bits, and a frame takes eight. FLAC is held to the same length.
const MAX_FRAMES: f64 = (u32::MAX / 8 - 16) as f64;
/// A render that is over by then shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(group(ArgGroup::new("notes").args(["midi", "note"])))]
pub struct Args {
    /// A standard MIDI file to play
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    /// MIDI channels to leave out, from 1 to 16. General MIDI has its drums on 10
    #[arg(long, value_name = "N[,N...]", value_delimiter = ',', conflicts_with = "note", value_parser = whole_in::<u8>(1, 16))]
    skip_channel: Vec<u8>,
    /// Keys to hold together at velocity 100, by number or name: 60 and C4 are middle C
    #[arg(long, value_name = "KEY[,KEY...]", value_delimiter = ',', value_parser = parse_key)]
    note: Vec<u8>,
    /// An audio file for the sidechain input, which the organisms hear. It is not mixed into the output
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// How long the keys are held, or with neither --note nor --midi, the patch's Hold
    #[arg(long, value_name = "SECONDS", default_value = "2", conflicts_with = "midi", value_parser = number_in(0.001, 86_400.0))]
    length: f64,
    /// The file to write: 32-bit float WAV, or 24-bit FLAC
    #[arg(short, long, value_name = "OUT.wav|OUT.flac")]
    output: PathBuf,
    /// Sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = whole_in::<u32>(8000, 384_000))]
    rate: u32,
    /// Frames in each block. It does not change the sound
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = whole_in::<u32>(1, 1 << 20))]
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

fn parse_key(text: &str) -> Result<u8, &'static str> {
    let key = text.trim().parse().ok().or_else(|| note_name::parse(text));
    key.and_then(|key| u8::try_from(key).ok())
        .filter(|&key| key < 128)
        .ok_or("a key is a number in 0..=127, or a name from C-1 to G9 such as F#2 or Bb3")
}

pub fn run(args: &Args) -> Result<()> {
    let files = args.midi.as_deref().into_iter().chain(args.input.as_deref());
    refuse_to_overwrite(&args.output, files.chain(args.patch.inputs()))?;
    Format::of(&args.output)?;
    let patch = args.patch.build()?;
    let plays_itself = args.midi.is_none() && args.note.is_empty();
    ensure!(
        !plays_itself || (0..LAYERS).any(|layer| patch.values.knobs(layer).holds_a_note()),
        "there is nothing to play. Give --note or --midi, or a patch that has a layer on Hold"
    );
    let input = args.input.as_deref().map(|path| StereoStream::open(path, args.rate)).transpose()?;
    if input.is_some() && !hears_input(&patch) {
        eprintln!("warning: this patch does not hear its input. Try --set l1.input=-1");
    }
    let mut score = match &args.midi {
        Some(path) => midi::load(path, args.bpm)?,
        None => Score::chord(&args.note, args.length, args.bpm),
    };
    score.messages.retain(|(_, [status, ..])| !args.skip_channel.contains(&(status % 16 + 1)));
    let has_notes = score
        .messages
        .iter()
        .any(|&(_, bytes)| matches!(Event::from_midi(bytes), Some(Event::NoteOn { .. })));
    if !plays_itself && !has_notes {
        let channels = if args.skip_channel.is_empty() { "" } else { " outside the skipped channels" };
        eprintln!("warning: the MIDI file has no notes{channels}");
    }
    let engine = Engine::new(Config::new(args.rate as f32, true), &patch);
    let slowest_bpm = score.tempos.iter().map(|tempo| tempo.bpm).fold(f64::MAX, f64::min);
    let length_s =
        score.length_s + args.tail.unwrap_or(tail_s(&patch.values, &patch.design, slowest_bpm).into());
    let longest_s = MAX_FRAMES / f64::from(args.rate);
    ensure!(
        length_s <= longest_s,
        "the render would last {length_s:.0} s, and the limit at {} Hz is {longest_s:.0} s (4 GiB of WAV). Shorten it, or lower --rate",
        args.rate
    );
    let frames = (length_s * f64::from(args.rate)).round() as u64;
    let mut player = Player::new(engine, &score);
    player.ends_holds = plays_itself;
    let mut found = SoundFound::default();
    let clipped = audio::record(&args.output, 2, args.rate, |sink| {
        play(player, input, frames, args, sink).map(|sound| found = sound)
    })?;
    if args.input.is_some() && !found.in_input {
        eprintln!("warning: the input is silent for the whole render");
    }
    if !found.in_output && (plays_itself || has_notes) {
        let lacks_input = args.input.is_none() && hears_input(&patch);
        let advice = if lacks_input { ". This patch hears an input: try --input FILE" } else { "" };
        eprintln!("warning: the render is silent{advice}");
    }
    if clipped > 0 {
        eprintln!(
            "warning: {clipped} samples were over full scale and are clipped. Lower the level, or write WAV"
        );
    }
    Ok(())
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

/// Where there was a sample other than 0.
#[derive(Default)]
struct SoundFound {
    in_input: bool,
    in_output: bool,
}

fn has_sound(left: &[f32], right: &[f32]) -> bool {
    left.iter().chain(right).any(|&sample| sample != 0.0)
}

fn play(
    mut player: Player,
    mut input: Option<StereoStream>,
    frames: u64,
    args: &Args,
    sink: &mut Sink,
) -> Result<SoundFound> {
    let style = ProgressStyle::with_template("rendering {wide_bar} {percent:>3}%  {eta} left")?;
    let progress =
        ProgressBar::with_draw_target(Some(frames), ProgressDrawTarget::stderr()).with_style(style);
    let started = Instant::now();

    let mut found = SoundFound::default();
    let [mut left, mut right, mut interleaved] = [0; 3].map(|_| vec![0.0; args.block as usize]);
    for done in (0..frames).step_by(args.block as usize) {
        let count = (frames - done).min(args.block.into()) as usize;
        let (left, right) = (&mut left[..count], &mut right[..count]);
        if let Some(input) = &mut input {
            input.read(left, right)?;
            found.in_input = found.in_input || has_sound(left, right);
            player.play_over_input(left, right);
        } else {
            player.play(left, right);
        }
        found.in_output = found.in_output || has_sound(left, right);
        interleaved.clear();
        interleaved.extend(left.iter().zip(&*right).flat_map(|(&left, &right)| [left, right]));
        sink(&interleaved)?;
        if done % 4096 < args.block.into() && started.elapsed() > PROGRESS_DELAY {
            progress.set_position(done);
        }
    }
    progress.finish_and_clear();
    Ok(found)
}
