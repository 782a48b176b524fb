//! `cytophone evolve`.

use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::patch_args::file_or_built_in;
use super::render::refuse_to_overwrite;
use super::{number_in, whole_in};
use crate::dsp::circuit::MAX_BLOCKS;
use crate::evolve::{self, Fitness, Method, Outcome, Palette, Part, RATE_HZ, Rules, Settings, Target};
use crate::files::{self, audio, disk};
use crate::patch::Patch;

const MAX_TARGETS: usize = 16;
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct Args {
    /// A sample of one note: WAV, AIFF, Wave64, CAF, FLAC, Ogg Vorbis, MP3 or M4A. A circuit can match several at once
    #[arg(required_unless_present = "from", value_name = "TARGET")]
    targets: Vec<PathBuf>,
    /// The patch to write
    #[arg(short, long, value_name = "OUT.cyto")]
    output: PathBuf,
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    method: Method,
    /// What the search for a circuit tries to lower
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    fitness: Fitness,
    /// The sample's pitch, such as A4 or 440, once for each target [default: found by analysis]
    #[arg(long, value_name = "NOTE|HZ", value_parser = evolve::parse_pitch)]
    pitch: Vec<f32>,
    /// Picks all that is left to chance
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = whole_in(0, u32::MAX))]
    seed: u32,
    /// How long to search. Ctrl-C ends it sooner, and keeps the best so far
    #[arg(long, value_name = "N", default_value = "30", value_parser = number_in(0.1, 604_800.0))]
    seconds: f64,
    /// Search for this many generations, however long they take. The result then depends on the seed alone
    #[arg(long, value_name = "N", conflicts_with = "seconds", value_parser = whole_in::<u32>(1, u32::MAX))]
    generations: Option<u32>,
    /// The most blocks that the circuit may have. A small one has plainer knobs
    #[arg(long, value_name = "N", default_value_t = MAX_BLOCKS as u8, value_parser = whole_in::<u8>(3, MAX_BLOCKS as u8))]
    blocks: u8,
    /// Go on from the circuit of this file or built-in patch. With no target, write variations of it
    #[arg(long, value_name = "PATCH")]
    from: Option<PathBuf>,
    /// How many variations to write, as OUT-1.cyto and so on
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = whole_in::<u8>(1, 32), conflicts_with = "targets")]
    variations: u8,
    /// Build the circuit only of these, beside add and split [default: all]
    #[arg(long, value_enum, value_name = "PART,...", value_delimiter = ',', ignore_case = true)]
    allow: Vec<Part>,
    /// [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole_in(NonZero::<usize>::MIN, NonZero::<usize>::MAX))]
    threads: Option<NonZero<usize>>,
    /// Write the circuit's expression tree
    #[arg(long, value_name = "FILE")]
    tree: Option<PathBuf>,
    /// Write the circuit's graph, for Graphviz
    #[arg(long, value_name = "FILE.dot")]
    graph: Option<PathBuf>,
    /// Write what the patch plays at the target's key
    #[arg(long, value_name = "FILE.wav")]
    audio: Option<PathBuf>,
}

impl Args {
    fn rules(&self) -> Rules {
        let palette = if self.allow.is_empty() { Palette::default() } else { Palette::of(&self.allow) };
        Rules { fitness: self.fitness, palette, blocks: self.blocks.into(), seed: self.seed }
    }

    /// The one patch to write, or else each variation.
    fn patches(&self) -> Vec<PathBuf> {
        if !self.targets.is_empty() {
            return vec![self.output.clone()];
        }
        let numbered = |number: u8| {
            let mut name = self.output.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number}."));
            name.push(self.output.extension().unwrap_or("cyto".as_ref()));
            self.output.with_file_name(name)
        };
        (1..=self.variations).map(numbered).collect()
    }

    /// The patch to go on from, and the first of its layers that has a circuit.
    fn parent(&self) -> Result<Option<(Patch, usize)>> {
        let Some(name) = &self.from else { return Ok(None) };
        let patch = file_or_built_in(name)?;
        let layer = patch.design.layers.iter().position(|layer| layer.instrument.is_some());
        Ok(Some((patch, layer.with_context(|| format!("{} has no circuit to go on from", name.display()))?)))
    }

    /// Refuses now whatever would otherwise fail after a long search.
    fn check(&self) -> Result<()> {
        ensure!(self.targets.len() <= MAX_TARGETS, "there may be {MAX_TARGETS} targets at most");
        ensure!(
            self.pitch.is_empty() || self.pitch.len() == self.targets.len(),
            "give --pitch once for each target, or not at all"
        );
        ensure!(
            self.method == Method::Circuit || self.tree.is_none() && self.graph.is_none(),
            "only --method circuit has a tree and a graph"
        );
        ensure!(
            self.method == Method::Circuit || self.from.is_none() && self.allow.is_empty(),
            "only --method circuit takes --from and --allow"
        );
        ensure!(
            !self.targets.is_empty()
                || [&self.tree, &self.graph, &self.audio].iter().all(|path| path.is_none()),
            "variations have no --tree, --graph or --audio. Give a target, or leave those out"
        );
        self.audio.as_deref().map(audio::Format::of).transpose()?;
        let patches = self.patches();
        let outputs: Vec<&PathBuf> =
            [&self.tree, &self.graph, &self.audio].into_iter().flatten().chain(&patches).collect();
        for (index, output) in outputs.iter().enumerate() {
            let is_new =
                |other: &&PathBuf| std::path::absolute(other).ok() != std::path::absolute(output).ok();
            ensure!(outputs[..index].iter().all(is_new), "{} is given for two outputs", output.display());
            refuse_to_overwrite(output, self.targets.iter().chain(&self.from).map(PathBuf::as_path))?;
            disk::check_writable(output)?;
        }
        Ok(())
    }
}

pub fn run(args: &Args, out: &mut impl Write) -> Result<()> {
    let started = Instant::now();
    args.check()?;
    let parent = args.parent()?;
    if let (Some((patch, layer)), []) = (&parent, &args.targets[..]) {
        return write_variations(args, patch, *layer, out);
    }
    let targets = args
        .targets
        .iter()
        .enumerate()
        .map(|(index, path)| Target::load(path, args.pitch.get(index).copied()));
    let targets = targets.collect::<Result<Vec<_>>>()?;
    for target in &targets {
        for remark in target.remarks() {
            let _ = writeln!(std::io::stderr(), "{}: {remark}", target.name);
        }
    }
    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))?;
    let settings = Settings {
        method: args.method,
        rules: args.rules(),
        ancestor: parent.and_then(|(patch, layer)| evolve::circuit_of(&patch, layer)),
        generations: args.generations.unwrap_or(u32::MAX),
        threads: args.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get),
    };
    // The last of the time goes to playing the finalists.
    let search_s = args.seconds - (0.05 * args.seconds).min(2.0);
    let time_used = || started.elapsed().as_secs_f64() / search_s;
    let is_over =
        || IS_INTERRUPTED.load(Ordering::Relaxed) || args.generations.is_none() && time_used() >= 1.0;
    let bar = ProgressBar::new(1000).with_style(ProgressStyle::with_template("evolving {wide_bar} {msg}")?);
    let (mut generations, mut next_line_s) = (0, 0);
    let outcome = evolve::run(&targets, &settings, &is_over, |progress| {
        generations = progress.generation;
        let done = args.generations.map_or_else(time_used, |all| f64::from(generations) / f64::from(all));
        let message = format!("generation {generations}, error about {:.3}", progress.error());
        // A log gets a line now and then, in place of the bar.
        if bar.is_hidden() && started.elapsed().as_secs() >= next_line_s {
            let _ = writeln!(std::io::stderr(), "{message}");
            next_line_s = started.elapsed().as_secs() + 5;
        }
        bar.set_position((1000.0 * done) as u64);
        bar.set_message(message);
    })?;
    bar.finish_and_clear();
    save(args, &outcome)?;

    for (index, target) in targets.iter().enumerate() {
        let (key, cents) = target.key();
        let own = if index == 0 { &outcome } else { &outcome.against(target) };
        writeln!(
            out,
            "{}: error {:.3} at key {key} ({:.1} Hz, {cents:+.0} cents), band error {:.2} dB",
            target.name, own.error, target.fundamental_hz, own.band_error_db
        )?;
    }
    if let Some(circuit) = outcome.circuit() {
        writeln!(out, "{} blocks after {generations} generations", circuit.blocks().len())?;
    }
    Ok(())
}

fn write_variations(args: &Args, patch: &Patch, layer: usize, out: &mut impl Write) -> Result<()> {
    let variations = evolve::vary(patch, layer, args.rules(), args.variations.into(), &|| false)?;
    for ((Outcome { mut patch, band_error_db, .. }, path), number) in
        variations.into_iter().zip(args.patches()).zip(1..)
    {
        patch.about.name = format!("{} {number}", patch.about.name).trim().to_owned();
        evolve::name_knob_macros(&mut patch, layer);
        files::patch::save(&path, &patch)?;
        writeln!(out, "{}: band error {band_error_db:.2} dB from its parent", path.display())?;
    }
    Ok(())
}

fn save(args: &Args, outcome: &Outcome) -> Result<()> {
    let write =
        |path: &Path, text: String| disk::write_atomically(path, |file| Ok(file.write_all(text.as_bytes())?));
    files::patch::save(&args.output, &outcome.patch)?;
    if let (Some(path), Some(tree)) = (&args.tree, &outcome.tree) {
        write(path, tree.to_string())?;
    }
    if let (Some(path), Some(circuit)) = (&args.graph, outcome.circuit()) {
        write(path, evolve::graphviz(circuit))?;
    }
    args.audio.iter().try_for_each(|path| audio::save(path, &outcome.audio, RATE_HZ as u32))
}
