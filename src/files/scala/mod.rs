//! Scala scales (`.scl`) and keyboard maps (`.kbm`).

mod lines;
mod map;
mod scale;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result};

use self::map::KeyboardMap;
use self::scale::ScalaScale;
use super::{disk, text};
use crate::patch::{Design, Tuning};

pub const LIMIT_MIB: u64 = 1;
#[derive(Clone, Copy, PartialEq)]
pub enum ScalaKind {
    Scale,
    Map,
}

/// Without a scale it is equal temperament, and without a map the scale starts on middle C.
pub fn tuning(scl: Option<String>, kbm: Option<String>) -> Result<Tuning> {
    let scale =
        scl.as_deref().map_or_else(|| Ok(ScalaScale::equal()), ScalaScale::parse).context("the scale")?;
    let map = kbm
        .as_deref()
        .map_or_else(|| Ok(KeyboardMap::linear()), KeyboardMap::parse)
        .context("the keyboard map")?;
    Ok(Tuning { pitches: map.pitches(&scale), description: scale.description, scl, kbm })
}

/// Replaces the scale or the map of a patch, and keeps the other. An error changes nothing.
pub fn load_into(path: &Path, kind: ScalaKind, design: &mut Design) -> Result<()> {
    let read = || {
        let text = Some(text::decode(&disk::read(path, LIMIT_MIB)?));
        let (scl, kbm) =
            design.tuning.as_ref().map(|old| (old.scl.clone(), old.kbm.clone())).unwrap_or_default();
        if kind == ScalaKind::Scale { tuning(text, kbm) } else { tuning(scl, text) }
    };
    design.tuning =
        Some(Box::new(read().with_context(|| format!("cannot load the tuning {}", path.display()))?));
    Ok(())
}
