//! A delay line that can be emptied at no cost.

use crate::resident;

/// Anything under -120 dB counts as silence.
const QUIET: f32 = 1e-6;

pub struct Line {
    samples: Vec<f32>,
    cursor: usize,
    /// How many samples have been written since it was emptied. Any older ones are read as 0.
    filled: usize,
    /// How many of the latest are silent.
    quiet: usize,
}

impl Line {
    pub fn new(longest_samples: usize) -> Self {
        Self { samples: resident::zeros(longest_samples + 1), cursor: 0, filled: 0, quiet: usize::MAX }
    }

    pub fn empty(&mut self) {
        (self.filled, self.quiet) = (0, usize::MAX);
    }

    #[inline(always)]
    pub fn push(&mut self, sample: f32) {
        self.cursor = if self.cursor + 1 < self.samples.len() { self.cursor + 1 } else { 0 };
        // Feedback would otherwise decay into denormal numbers.
        self.samples[self.cursor] = if sample.abs() < 1e-15 { 0.0 } else { sample };
        self.filled = self.samples.len().min(self.filled + 1);
        self.quiet = if sample.abs() < QUIET { self.quiet.saturating_add(1) } else { 0 };
    }

    /// The latest sample has an `age` of 0.
    #[inline(always)]
    pub fn get(&self, age: usize) -> f32 {
        if age >= self.filled {
            return 0.0;
        }
        self.samples
            [if age <= self.cursor { self.cursor - age } else { self.cursor + self.samples.len() - age }]
    }

    pub fn has_sound_within(&self, samples: usize) -> bool {
        self.quiet <= samples
    }
}
