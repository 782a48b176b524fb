//! The organisms that notes and checkpoints borrow, all allocated in advance.

use super::runner::OrganismRunner;

/// Runners are lent by moving their boxes, which allocates nothing. Each must be given back.
pub struct RunnerPool {
    free: Vec<Box<OrganismRunner>>,
}

impl RunnerPool {
    /// Each runner starts as a copy of `likely`. Copying over an organism of the same kind then moves only the
    /// memory that is in use.
    pub fn new(size: usize, likely: Option<&OrganismRunner>) -> Self {
        let runner = |_| {
            let mut runner = OrganismRunner::boxed();
            if let Some(likely) = likely {
                runner.copy_from(likely);
            }
            runner
        };
        Self { free: (0..size).map(runner).collect() }
    }

    pub fn available(&self) -> usize {
        self.free.len()
    }

    /// A runner in whatever state its last user left it.
    pub fn take(&mut self) -> Option<Box<OrganismRunner>> {
        self.free.pop()
    }

    pub fn give_back(&mut self, runner: Option<Box<OrganismRunner>>) {
        self.free.extend(runner);
    }
}
