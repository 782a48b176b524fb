//! How well `cytophone evolve` matches its targets, by what the saved patch renders.
//!
//! Words choose among `paper`, `fm`, `ring`, `notes`, `drums`, `pluck` and `partials`. A number scales every time limit.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;
use testhost::audio::Stereo;
use testhost::matching::{band_error_db, brass, error, fm, pluck, struck_bar, tone, trimmed};

const RATE_HZ: f64 = 44_100.0;

struct Bench {
    folder: tempfile::TempDir,
    time_scale: f64,
}

/// A saved patch, its key, the time that it took, and what the command said of it.
struct Run(PathBuf, f64, f64, String);

fn cytophone(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn command(words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cytophone"));
    command.args(words.split_whitespace());
    command
}

impl Run {
    /// The whole sample, on the key `semitones` from the patch's own.
    fn render(&self, length_s: f64, semitones: f64, rate_hz: f64) -> Result<Stereo> {
        let (audio, key) = (self.0.with_extension("wav"), self.1 + semitones);
        let words = format!(
            "render --note {key} --length {length_s} --tail 0 --rate {rate_hz} --set l1.sample.ending=stop --preset"
        );
        cytophone(command(&words).arg(&self.0).arg("-o").arg(&audio))?;
        Stereo::read(&audio)
    }

    fn error(&self, target: &Stereo, semitones: f64) -> Result<f64> {
        Ok(error(target, &self.render(target.length_s(), semitones, RATE_HZ)?))
    }
}

impl Bench {
    fn file(&self, name: &str, audio: &Stereo) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        audio.write(&path).map(|()| path)
    }

    fn evolve(&self, targets: &[PathBuf], options: &str, seconds: f64) -> Result<Run> {
        let (patch, started) = (self.folder.path().join("result.cyto"), Instant::now());
        let words = format!("evolve {options} --seconds {} -o", seconds * self.time_scale);
        let report = cytophone(command(&words).arg(&patch).args(targets))?;
        let key = report.split("at key ").nth(1).and_then(|rest| rest.split(' ').next()).context("no key")?;
        Ok(Run(patch, key.parse()?, started.elapsed().as_secs_f64(), report))
    }

    /// Experiment 1 of the paper: two notes at 8 kHz, and then its scale.
    fn paper(&self) -> Result<()> {
        let note = |carrier_hz: f64, rate_hz| fm(carrier_hz, carrier_hz / 3.0, 2.0, 0.3, rate_hz);
        let targets = [self.file("a.wav", &note(880.0, 8000.0))?, self.file("b.wav", &note(988.0, 8000.0))?];
        for seed in 1..=5 {
            let run = self.evolve(&targets, &format!("--seed {seed}"), 60.0)?;
            let at = |semitones: f64| run.error(&note(880.0 * (semitones / 12.0).exp2(), RATE_HZ), semitones);
            let scale =
                [-9.0, -7.0, -5.0, -4.0, -2.0, 0.0, 2.0].map(at).into_iter().collect::<Result<Vec<_>>>()?;
            let worst = scale.iter().copied().fold(0.0, f64::max);
            println!(
                "experiment 1, seed {seed}: A880 {:.3}, B988 {:.3}, worst of the scale {worst:.3}, {:.1} s",
                scale[5], scale[6], run.2
            );
        }
        Ok(())
    }

    fn modulated(&self, is_ring: bool) -> Result<()> {
        let mut chance = Pcg32::new(2026, u64::from(is_ring));
        let mut between =
            |low: f64, high: f64| low + (high - low) * f64::from(chance.next_u32()) / f64::from(u32::MAX);
        for seed in 1..=5 {
            let (carrier_hz, ratio, index) = (between(150.0, 900.0), between(0.25, 4.0), between(0.5, 6.0));
            let note = |carrier_hz: f64| match is_ring {
                true => tone(1.0, RATE_HZ, |t| {
                    brass(t) * (TAU * carrier_hz * t).sin() * (TAU * ratio * carrier_hz * t).sin()
                }),
                false => fm(carrier_hz, ratio * carrier_hz, index, 1.0, RATE_HZ),
            };
            let run =
                self.evolve(&[self.file("tone.wav", &note(carrier_hz))?], &format!("--seed {seed}"), 45.0)?;
            let (own, fifth) = (
                run.error(&note(carrier_hz), 0.0)?,
                run.error(&note(carrier_hz * (7.0_f64 / 12.0).exp2()), 7.0)?,
            );
            let kind = if is_ring { "ring".to_owned() } else { format!("FM, index {index:.1}") };
            println!(
                "{kind}, {carrier_hz:.0} Hz, ratio {ratio:.2}: own key {own:.3}, a fifth up {fifth:.3}, {:.1} s",
                run.2
            );
        }
        Ok(())
    }

    /// Karplus and Strong's string, and how fast its match dies at other rates.
    fn pluck(&self) -> Result<()> {
        for (period, loss, seed) in [(400, 0.99, 1), (200, 0.996, 2), (100, 0.998, 3)] {
            let target = pluck(period, loss, seed);
            let run = self.evolve(&[self.file("pluck.wav", &target)?], &format!("--seed {seed}"), 120.0)?;
            let fall = |audio: &Stereo| (audio.between(0.1, 0.3).rms() / audio.between(1.5, 1.7).rms()).ln();
            let share = |rate_hz| Ok(format!("{:.3}", fall(&run.render(2.0, 0.0, rate_hz)?) / fall(&target)));
            let shares = [44_100.0, 48_000.0, 88_200.0, 96_000.0]
                .map(share)
                .into_iter()
                .collect::<Result<Vec<_>>>()?;
            let (error, band_db) =
                (run.error(&target, 0.0)?, band_error_db(&target, &run.render(2.0, 0.0, RATE_HZ)?));
            println!("pluck of {period} samples: {error:.3}, {band_db:.2} dB, {:.1} s", run.2);
            println!("  its decay over the target's, at 44.1, 48, 88.2 and 96 kHz: {}", shares.join(", "));
        }
        Ok(())
    }

    /// The test host reads only WAV, so any other file has the figures that the command gave.
    fn recording(&self, path: &Path, options: &str, seconds: f64) -> Result<()> {
        let run = self.evolve(&[path.to_owned()], options, seconds)?;
        let Ok(target) = Stereo::read(path).map(|audio| trimmed(&audio)) else {
            println!("{}, {:.2} s", run.3.lines().next().unwrap_or_default(), run.2);
            return Ok(());
        };
        let (name, result) =
            (path.file_stem().unwrap_or_default().display(), run.render(target.length_s(), 0.0, RATE_HZ)?);
        println!(
            "{name}: error {:.3}, band error {:.2} dB, {:.2} s",
            error(&target, &result),
            band_error_db(&target, &result),
            run.2
        );
        Ok(())
    }
}

/// The recordings in a folder of the public data whose names hold any of the `words`.
fn recordings(folder: &str, words: &[&str]) -> Vec<PathBuf> {
    let Ok(entries) = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(folder).read_dir()
    else {
        println!("skipped: ../shared/data/{folder} is absent");
        return Vec::new();
    };
    let is_wanted = |name: &str| {
        !name.ends_with(".md") && !name.ends_with(".txt") && words.iter().any(|word| name.contains(word))
    };
    let mut paths: Vec<PathBuf> = entries
        .flatten()
        .filter(|entry| is_wanted(&entry.file_name().to_string_lossy()))
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

fn main() -> Result<()> {
    let (numbers, words): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .partition(|word| word.parse::<f64>().is_ok());
    let bench = Bench {
        folder: tempfile::tempdir()?,
        time_scale: numbers.first().map_or(Ok(1.0), |scale| scale.parse())?,
    };
    let is_wanted = |name: &str| words.is_empty() || words.iter().any(|word| word == name);
    if is_wanted("partials") {
        let bar = bench.file("bar.wav", &struck_bar(440.0, RATE_HZ))?;
        for path in [recordings("notes", &[""]), vec![bar], recordings("samples", &[""])].concat() {
            bench.recording(&path, "--method partials", 30.0)?;
        }
    }
    if is_wanted("paper") {
        bench.paper()?;
    }
    for (name, is_ring) in [("fm", false), ("ring", true)] {
        if is_wanted(name) {
            bench.modulated(is_ring)?;
        }
    }
    if is_wanted("pluck") {
        bench.pluck()?;
    }
    for (name, folder, words) in
        [("notes", "notes", &["piano", "flute", "trumpet"][..]), ("drums", "samples", &["snare", "bd_"])]
    {
        if is_wanted(name) {
            for path in recordings(folder, words) {
                bench.recording(&path, "--method circuit", 120.0)?;
            }
        }
    }
    Ok(())
}
