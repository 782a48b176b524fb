//! A run of Evolve on threads of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use egui::ColorImage;

use super::pictures::spectrogram;
use crate::evolve::{self, Outcome, Settings, Target};
use crate::note_name;
use crate::params::{Knob, Param};
use crate::patch::Patch;

const CANDIDATES: usize = 4;
const CANDIDATES_EVERY: Duration = Duration::from_secs(1);

/// What the page has of a sample that could be read.
pub struct Sample {
    pub path: PathBuf,
    pub title: String,
    /// At [`evolve::RATE_HZ`].
    pub audio: Vec<f32>,
    pub remarks: String,
    pub other_pitches: Vec<(String, f32)>,
}

pub struct Candidate {
    /// Without its audio, since updates pile up while the window is hidden.
    pub outcome: Outcome,
    pub length_s: f32,
    pub spectrogram: ColorImage,
}

pub enum JobUpdate {
    /// The sample and its picture.
    Target(Sample, ColorImage),
    /// The error of one more generation.
    Generation(f32),
    /// The best first.
    Candidates(Vec<Candidate>),
    Done(Result<()>),
}

pub enum Task {
    Match {
        sample: PathBuf,
        pitch_hz: Option<f32>,
    },
    /// The circuit of this layer.
    Vary(Box<Patch>, usize),
}

pub struct JobSettings {
    pub task: Task,
    pub settings: Settings,
    /// A run ends by itself, since it goes on with the window closed.
    pub limit: Duration,
}

/// Dropping it waits for its threads, so that none outlives the plugin's code.
pub struct Job {
    pub update: Receiver<JobUpdate>,
    is_stopped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Job {
    pub fn start(order: JobSettings) -> Result<Self> {
        let ((sender, update), is_stopped) = (channel(), Arc::new(AtomicBool::new(false)));
        let flag = is_stopped.clone();
        let thread = std::thread::Builder::new().name("cytophone evolve".to_owned()).spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| work(&order, &flag, &sender)));
            let _ = sender.send(JobUpdate::Done(
                result.unwrap_or_else(|_| Err(anyhow!("Evolve met a fault of its own"))),
            ));
        })?;
        Ok(Self { update, is_stopped, thread: Some(thread) })
    }

    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop();
        self.thread.take().map(JoinHandle::join);
    }
}

fn work(order: &JobSettings, is_stopped: &AtomicBool, sender: &Sender<JobUpdate>) -> Result<()> {
    let (started, tell) = (Instant::now(), |update| drop(sender.send(update)));
    let is_over = || is_stopped.load(Ordering::Relaxed) || started.elapsed() >= order.limit;
    let offer = |outcomes: Vec<Outcome>| {
        let candidate = |mut outcome: Outcome| {
            let audio = std::mem::take(&mut outcome.audio);
            Candidate {
                outcome,
                length_s: audio.len() as f32 / evolve::RATE_HZ,
                spectrogram: spectrogram(&audio),
            }
        };
        tell(JobUpdate::Candidates(outcomes.into_iter().map(candidate).collect()));
    };
    let (target, path) = match &order.task {
        Task::Match { sample, pitch_hz } => (Target::load(sample, *pitch_hz)?, sample.clone()),
        Task::Vary(patch, layer) => {
            let variations = evolve::vary(patch, *layer, order.settings.rules, CANDIDATES, &is_over)?;
            offer(variations.into_iter().map(|own| in_first_layer(own, *layer)).collect());
            return Ok(());
        }
    };
    let sample = Sample {
        path,
        title: format!(
            "{}, on {} ({:.1} Hz)",
            target.name,
            note_name::of(target.key().0),
            target.fundamental_hz
        ),
        audio: target.samples.clone(),
        remarks: target.remarks().join(" "),
        other_pitches: target.other_pitches(),
    };
    tell(JobUpdate::Target(sample, spectrogram(&target.samples)));

    let (mut offered, mut offered_error) = (None::<Instant>, f32::INFINITY);
    let mut smaller = Vec::new();
    let best = evolve::run(&[target], &order.settings, &is_over, |progress| {
        tell(JobUpdate::Generation(progress.error()));
        if progress.error() < offered_error && offered.is_none_or(|at| at.elapsed() >= CANDIDATES_EVERY) {
            let candidates = progress.best(CANDIDATES);
            smaller = candidates.iter().skip(1).cloned().collect();
            offer(candidates);
            (offered, offered_error) = (Some(Instant::now()), progress.error());
        }
    })?;
    offer([best].into_iter().chain(smaller).collect());
    Ok(())
}

/// Moves a variation to the first layer, from which a trial takes a result. Tilt and the circuit's knobs are set to 0,
/// since a trial lowers them by what velocity adds.
fn in_first_layer(variation: Outcome, layer: usize) -> Outcome {
    let mut patch = Patch::default();
    patch.copy_layer(&variation.patch, layer, 0);
    patch.values.set(Param::Layer(0, Knob::On), 1.0);
    for knob in [Knob::Tilt].into_iter().chain(Knob::CIRCUIT_KNOBS) {
        patch.values.set(Param::Layer(0, knob), 0.0);
    }
    Outcome { patch, ..variation }
}
