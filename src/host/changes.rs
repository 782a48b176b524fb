//! The marks by which other threads tell the audio thread what to read.

use std::sync::atomic::{AtomicU32, Ordering, fence};

use super::param_set::ParamSet;

/// Which parameters have changed, so that a block need not read them all.
#[derive(Default)]
pub struct Changes {
    /// Any thread adds to it, and the audio thread empties it.
    pub marks: ParamSet,
    /// Odd while a whole patch is being written.
    pub write_sequence: AtomicU32,
}

impl Changes {
    /// Holds back the changes that `write` makes until it is done. Calls must not overlap.
    pub fn together(&self, write: impl FnOnce()) {
        self.write_sequence.fetch_add(1, Ordering::Relaxed);
        fence(Ordering::Release);
        write();
        self.write_sequence.fetch_add(1, Ordering::Release);
    }
}
