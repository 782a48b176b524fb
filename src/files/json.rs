//! The small JSON files in which the user's own choices are kept.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{disk, text};

const LIMIT_MIB: u64 = 1;

/// An absent or empty file gives the default. `what` says what it should hold, such as "a JSON list of names".
pub fn load<T: DeserializeOwned + Default>(path: &Path, what: &str) -> Result<T> {
    let text = if path.exists() { text::decode(&disk::read(path, LIMIT_MIB)?) } else { String::new() };
    if text.trim().is_empty() {
        return Ok(T::default());
    }
    serde_json::from_str(&text).with_context(|| format!("it is not {what}"))
}

/// Makes its folder too.
pub fn save(path: &Path, value: &impl Serialize) -> Result<()> {
    path.parent().into_iter().try_for_each(disk::make_folder)?;
    let text = serde_json::to_string_pretty(value)? + "\n";
    disk::write_atomically(path, |file| Ok(file.write_all(text.as_bytes())?))
}
