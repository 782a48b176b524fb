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

/// What the page shows of a sample.
#[derive(Default)]
pub struct Heading {
    pub title: String,
    pub remarks: String,
    pub other_pitches: Vec<(String, f32)>,
}

pub enum JobUpdate {
    /// The sample and its picture.
    Target(Heading, ColorImage),
    /// The error of one more generation.
    Generation(f32),
    /// The best first, with its picture. Variations have a picture each.
    Candidates(Vec<Outcome>, Vec<ColorImage>),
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
    /// A run ends by itself, since the editor is not told when its window closes.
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
    let offer = |mut candidates: Vec<Outcome>, pictured: usize| {
        let pictures: Vec<_> = candidates.iter().take(pictured).map(|own| spectrogram(&own.audio)).collect();
        if !pictures.is_empty() {
            // Updates pile up while the page is not shown, so they are kept small.
            candidates.iter_mut().for_each(|candidate| candidate.audio = Vec::new());
            tell(JobUpdate::Candidates(candidates, pictures));
        }
    };
    let target = match &order.task {
        Task::Match { sample, pitch_hz } => Target::load(sample, *pitch_hz)?,
        Task::Vary(patch, layer) => {
            let variations = evolve::vary(patch, *layer, order.settings.rules, CANDIDATES, &is_over)?;
            offer(variations.into_iter().map(|own| in_first_layer(own, *layer)).collect(), CANDIDATES);
            return Ok(());
        }
    };
    let key = target.key().0;
    let heading = Heading {
        title: format!(
            "Sample {}: {:.1} Hz, key {key} ({})",
            target.name,
            target.fundamental_hz,
            note_name::of(key)
        ),
        remarks: target.remarks().join(" "),
        other_pitches: target.other_pitches(),
    };
    tell(JobUpdate::Target(heading, spectrogram(&target.samples)));

    let (mut offered, mut offered_error) = (None::<Instant>, f32::INFINITY);
    let mut smaller = Vec::new();
    let best = evolve::run(&[target], &order.settings, &is_over, |progress| {
        tell(JobUpdate::Generation(progress.error()));
        if progress.error() < offered_error && offered.is_none_or(|at| at.elapsed() >= CANDIDATES_EVERY) {
            let candidates = progress.best(CANDIDATES);
            smaller = candidates.iter().skip(1).cloned().collect();
            offer(candidates, 1);
            (offered, offered_error) = (Some(Instant::now()), progress.error());
        }
    })?;
    offer([best].into_iter().chain(smaller).collect(), 1);
    Ok(())
}

/// Moves a variation to the first layer, from which Try takes a result. Tilt and the circuit's knobs are set to 0,
/// since Try lowers them by what velocity adds.
fn in_first_layer(variation: Outcome, layer: usize) -> Outcome {
    let mut patch = Patch::default();
    patch.copy_layer(&variation.patch, layer, 0);
    patch.values.set(Param::Layer(0, Knob::On), 1.0);
    for knob in [Knob::Tilt].into_iter().chain(Knob::CIRCUIT_KNOBS) {
        patch.values.set(Param::Layer(0, knob), 0.0);
    }
    Outcome { patch, ..variation }
}
