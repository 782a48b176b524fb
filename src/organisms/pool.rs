//! The organisms that notes and checkpoints borrow.

use super::runner::OrganismRunner;
use crate::pool::Pool;

pub type RunnerPool = Pool<OrganismRunner>;

impl RunnerPool {
    /// Each runner starts as a copy of `likely`. Copying over an organism of the same kind then moves only the
    /// memory that is in use.
    pub fn of_runners(size: usize, likely: Option<&OrganismRunner>) -> Self {
        Self::new(size, || {
            let mut runner = OrganismRunner::boxed();
            if let Some(likely) = likely {
                runner.copy_from(likely);
            }
            runner
        })
    }
}
