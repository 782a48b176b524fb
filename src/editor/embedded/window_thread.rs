//! Makes closing the editor wait for the thread that draws it.
//!
//! On X11 the framework gives each window a thread, and closing the window usually returns before that
//! thread has ended. A host that then destroys its own window, or quits, crashes in OpenGL's clean-up.

use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A thread that is stuck in a driver must not freeze the host for good.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// A window's thread, by its folder in `/proc`. Dropping this waits until the thread has ended.
pub struct WindowThread(PathBuf);

impl WindowThread {
    pub fn current() -> Option<Self> {
        std::fs::canonicalize("/proc/thread-self").ok().map(Self)
    }
}

impl Drop for WindowThread {
    fn drop(&mut self) {
        let started = Instant::now();
        while self.0.exists() && started.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
