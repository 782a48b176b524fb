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

const CANDIDATES: usize = 4;
const CANDIDATES_EVERY: Duration = Duration::from_secs(1);

pub enum JobUpdate {
    /// A line about the sample, and its picture.
    Target(String, ColorImage),
    /// The error of one more generation.
    Generation(f32),
    /// The best first, and its picture.
    Candidates(Vec<Outcome>, ColorImage),
    Done(Result<()>),
}

pub struct JobSettings {
    pub sample: PathBuf,
    pub pitch_hz: Option<f32>,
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
    let offer = |mut candidates: Vec<Outcome>| {
        if let Some(picture) = candidates.first().map(|best| spectrogram(&best.audio)) {
            // News piles up while the page is not shown, so it is kept small.
            candidates.iter_mut().for_each(|candidate| candidate.audio = Vec::new());
            tell(JobUpdate::Candidates(candidates, picture));
        }
    };
    let target = Target::load(&order.sample, order.pitch_hz)?;
    let words = format!("{}: {:.1} Hz, key {}", target.name, target.fundamental_hz, target.key().0);
    tell(JobUpdate::Target(words, spectrogram(&target.samples)));

    let is_over = || is_stopped.load(Ordering::Relaxed) || started.elapsed() >= order.limit;
    let (mut offered, mut offered_error) = (None::<Instant>, f32::INFINITY);
    let mut smaller = Vec::new();
    let best = evolve::run(&[target], order.settings, &is_over, |progress| {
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
