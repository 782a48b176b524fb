//! The marks by which other threads tell the audio thread what to read.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering, fence};

use crate::params::Param;

pub const WORDS: usize = Param::SLOTS.div_ceil(64);

/// Which parameters have changed, so that a block need not read them all.
pub struct Changes {
    /// Any thread sets a bit, and the audio thread clears it.
    pub marks: [AtomicU64; WORDS],
    /// Odd while a whole patch is being written.
    pub write_sequence: AtomicU32,
}

impl Default for Changes {
    fn default() -> Self {
        Self { marks: [const { AtomicU64::new(0) }; WORDS], write_sequence: AtomicU32::new(0) }
    }
}

impl Changes {
    pub fn mark(&self, param: Param) {
        self.marks[param.index() / 64].fetch_or(1 << (param.index() % 64), Ordering::Release);
    }

    /// Holds back the changes that `write` makes until it is done. Calls must not overlap.
    pub fn together(&self, write: impl FnOnce()) {
        self.write_sequence.fetch_add(1, Ordering::Relaxed);
        fence(Ordering::Release);
        write();
        self.write_sequence.fetch_add(1, Ordering::Release);
    }
}
