//! A thread that wakes the window when there is something new to draw.
//!
//! The framework draws the whole window in every frame, so the editor cannot afford to look for itself.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use super::Pace;
use super::visibility::{Visibility, WindowId};
use crate::host::{HostParams, MonitorHandle};

const TICK: Duration = Duration::from_millis(33);
/// The patch and the window's visibility are read once in so many ticks.
const TICKS_PER_CHECK: u32 = 4;
/// A change gets so many frames, since the first still shows an old snapshot of the engine.
const FRAMES_PER_CHANGE: u32 = 8;

#[derive(Default)]
struct Shared {
    is_still: AtomicBool,
    is_hidden: AtomicBool,
    dropped_file: Mutex<Option<PathBuf>>,
}

/// Dropping it waits for its thread, so that none outlives the plugin's code.
pub struct Watcher {
    shared: Arc<Shared>,
    /// The thread ends once the sender is dropped.
    thread: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Watcher {
    pub fn start(
        params: Arc<HostParams>,
        engine: MonitorHandle,
        window: Option<WindowId>,
        wake: impl Fn() + Send + 'static,
    ) -> Self {
        let (shared, (sender, receiver)) = (Arc::<Shared>::default(), mpsc::channel());
        let own = shared.clone();
        let watch = move || {
            let shared = own;
            #[cfg(target_os = "linux")]
            let mut drops =
                window.and_then(|window| crate::editor::dropped_files::DropTarget::new(window.0 as u32).ok());
            let visibility = window.and_then(Visibility::of);
            let read = || {
                let setup = &params.setup;
                (params.patch_and_loads(), params.window(), params.refusal(), setup.read(), setup.learning())
            };
            let (mut shown, mut activity) = (read(), engine.activity());
            let (mut tick, mut owed_frames) = (0, 0_u32);
            while receiver.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                tick = (tick + 1) % TICKS_PER_CHECK;
                let mut has_changed = std::mem::replace(&mut activity, engine.activity()) != activity;
                #[cfg(target_os = "linux")]
                if let (Some(path), Ok(mut slot)) =
                    (drops.as_mut().and_then(|own| own.poll()), shared.dropped_file.lock())
                {
                    (*slot, has_changed) = (Some(path), true);
                }
                if tick == 0 {
                    let is_hidden = visibility.as_ref().is_some_and(Visibility::is_hidden);
                    has_changed |= shared.is_hidden.swap(is_hidden, Relaxed);
                    has_changed |= std::mem::replace(&mut shown, read()) != shown;
                }
                owed_frames = if has_changed { FRAMES_PER_CHANGE } else { owed_frames.saturating_sub(1) };
                let is_due = owed_frames > 0 || !shared.is_still.load(Relaxed);
                if is_due && !shared.is_hidden.load(Relaxed) {
                    wake();
                }
                // In a VST3 the audio thread cannot call the host's main thread, so its news goes out from here.
                if params.outbox.has_news() {
                    params.outbox.wake_host();
                }
            }
        };
        let thread = std::thread::Builder::new().name("cytophone watch".to_owned()).spawn(watch);
        Self { shared, thread: thread.ok().map(|thread| (sender, thread)) }
    }

    pub fn take_dropped_file(&self) -> Option<PathBuf> {
        self.shared.dropped_file.lock().ok()?.take()
    }

    /// Takes over the frames that `pace` needs. Returns whether the window must ask for the next one itself.
    pub fn follow(&self, pace: Pace) -> bool {
        self.shared.is_still.store(pace == Pace::Still, Relaxed);
        self.thread.is_none() || pace == Pace::Full && !self.shared.is_hidden.load(Relaxed)
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.thread.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host;
    use crate::testing::{Rig, patch};

    #[test]
    fn a_still_window_is_woken_by_a_load_and_by_a_note_and_by_nothing_else() {
        let (params, (mut audio_end, monitor)) =
            (host::params_and_receiver(&patch("Sine", "")).0, host::connect());
        let (sender, wakes) = mpsc::channel();
        let watcher = Watcher::start(params.clone(), monitor.handle(), None, move || _ = sender.send(()));
        let is_woken = || wakes.recv_timeout(Duration::from_secs(60)).is_ok();
        assert!(is_woken() && !watcher.follow(Pace::Still));
        let falls_quiet =
            || (0..2 * FRAMES_PER_CHANGE).any(|_| wakes.recv_timeout(2 * TICKS_PER_CHECK * TICK).is_err());
        assert!(falls_quiet());

        params.load(&patch("Saw", ""));
        assert!(is_woken() && falls_quiet());
        let mut rig = Rig::new(&patch("Saw", ""));
        let mut audio = rig.press(57).run(0.01);
        audio_end.finish_block(&rig.0, [&mut audio.left, &mut audio.right]);
        assert!(is_woken() && falls_quiet());
    }
}
