//! Life patterns: RLE, plain `.cells`, and Life 1.05 and 1.06. The content tells which.

mod formats;
mod room;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::{disk, text};
use crate::automata::board::Board;
use crate::automata::life::{LifeRule, MAX_SIDE};
use crate::organisms::{self, voicings::life};
use crate::params::choices::LifeStart;
use crate::params::{Knob, Param};
use crate::patch::Patch;

pub const LIMIT_MIB: u64 = 1;
pub const EXTENSIONS: &[&str] = &["rle", "cells", "life", "lif", "txt"];

/// Live cells from `x` rightwards. Runs, unlike cells, cannot outnumber the bytes of a file.
struct Run {
    x: i64,
    y: i64,
    length: i64,
}

pub struct Pattern {
    runs: Vec<Run>,
    pub rule: LifeRule,
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        let pattern = formats::parse(text)?;
        ensure!(!pattern.runs.is_empty(), "it has no live cells");
        Ok(pattern)
    }

    /// The live cells without their empty margins, if they fit the largest grid.
    pub fn board(&self) -> Result<Board> {
        let span = |ends: fn(&Run) -> (i64, i64)| {
            let (first, last) =
                self.runs.iter().map(ends).fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            (first, last - first)
        };
        let ((left, width), (top, height)) =
            (span(|run| (run.x, run.x + run.length)), span(|run| (run.y, run.y + 1)));
        ensure!(
            width.max(height) <= MAX_SIDE as i64,
            "it is {width} x {height} cells, and the largest grid is {MAX_SIDE} x {MAX_SIDE}"
        );
        let mut board = Board::empty(width as usize, height as usize);
        for run in &self.runs {
            (run.x..run.x + run.length)
                .for_each(|x| board.set((x - left) as usize, (run.y - top) as usize, true));
        }
        Ok(board)
    }
}

/// Refuses a grid of `side` that cannot hold the pattern, and warns of one in which it does not live as on a plane.
fn check_room(board: &Board, rule: LifeRule, side: usize, layer: usize) -> Result<Option<String>> {
    let id = Param::Layer(layer, Knob::LifeSize).id();
    let advice = || match room::roomy_side(board, rule) {
        Some(roomy) => format!("Set {id} to {roomy} or more"),
        None => format!("It outgrows every grid, and has the most room with {id} at {MAX_SIDE}"),
    };
    let (width, height) = (board.width(), board.height());
    if width.max(height) > side {
        bail!("it is {width} x {height} cells, and the grid is {side} x {side}. {}", advice());
    }
    Ok(room::first_collision(board, rule, side).map(|generation| {
        format!(
            "The pattern meets itself round the edge of the {side} x {side} grid, which changes it from generation {generation}. {}.",
            advice()
        )
    }))
}

/// Makes the pattern in a file, with its rule, the start of a Life layer. Returns a warning if the grid
/// is too tight for it. An error changes nothing.
pub fn load_into(path: &Path, patch: &mut Patch, layer: usize) -> Result<Option<String>> {
    let read = || -> Result<_> {
        let bytes = disk::read(path, LIMIT_MIB)?;
        let is_compressed = bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"PK\x03\x04");
        ensure!(!is_compressed, "it is compressed. Unpack it first");
        let pattern = Pattern::parse(&text::decode(&bytes))?;
        let (board, side) = (pattern.board()?, patch.values.knobs(layer).count(Knob::LifeSize));
        let warning = check_room(&board, pattern.rule, side, layer)?;
        Ok((board, pattern.rule, warning))
    };
    let (board, rule, warning) =
        read().with_context(|| format!("cannot load the pattern {}", path.display()))?;
    patch.design.layers[layer].cells = Some(Box::new(board));
    organisms::choose(&life::SPEC, &mut patch.values, layer);
    for (knob, value) in [
        (Knob::LifeStart, LifeStart::Drawn as u16),
        (Knob::LifeBirth, rule.birth),
        (Knob::LifeSurvival, rule.survival),
    ] {
        patch.values.set(Param::Layer(layer, knob), value.into());
    }
    Ok(warning)
}
