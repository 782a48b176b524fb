//! What the editor takes from the computer that it runs on.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::Arc;

use crate::files::library;
use crate::standalone::Standalone;

#[derive(Clone, Default)]
pub struct Environment {
    pub patch_folder: Option<PathBuf>,
    /// Where the file picker starts.
    pub home_folder: Option<PathBuf>,
    pub dice_seed: u32,
    /// `None` in a host.
    pub standalone: Option<Arc<Standalone>>,
}

impl Environment {
    pub fn of_user(standalone: Option<Arc<Standalone>>) -> Self {
        Self {
            standalone,
            patch_folder: library::user_folder(),
            home_folder: dirs::home_dir(),
            dice_seed: RandomState::new().hash_one(0) as u32,
        }
    }
}
