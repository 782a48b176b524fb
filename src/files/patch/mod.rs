//! `.cyto` patch files. Host state holds the same text.

mod analysis;
mod circuit;
mod curve;
mod document;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

#[cfg(test)]
pub use self::circuit::parse_blocks;
pub use self::read::parse;
pub use self::write::{to_newest_text, to_text};
use super::{disk, text};
use crate::patch::Patch;

/// The newest format. This release reads it and every earlier one.
pub const FORMAT: u64 = 2;
pub const LIMIT_MIB: u64 = 16;

/// A patch without a name takes its file's.
pub fn load(path: &Path) -> Result<Patch> {
    let attempt = || parse(&text::decode(&disk::read(path, LIMIT_MIB)?));
    let mut patch = attempt().with_context(|| format!("cannot load the patch {}", path.display()))?;
    if patch.about.name.trim().is_empty() {
        patch.about.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    }
    Ok(patch)
}

pub fn save(path: &Path, patch: &Patch) -> Result<()> {
    disk::write_atomically(path, |file| Ok(file.write_all(to_text(patch).as_bytes())?))
}
