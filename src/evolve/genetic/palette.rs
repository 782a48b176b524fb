//! What a search may build its circuits of.

use anyhow::{Result, ensure};

use super::tree::Sort;
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::BlockKind;

/// Adding and splitting are always allowed.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Part {
    /// Oscillators
    #[value(alias = "osc")]
    Koscil,
    /// Their triangle and square
    #[value(alias = "shapes")]
    Shape,
    /// Their feedback
    Feedback,
    Noise,
    String,
    #[value(alias = "filter")]
    Filt,
    Delay,
    #[value(alias = "ring")]
    Mult,
}

/// A bit for each [`Part`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette(u8);

impl Default for Palette {
    fn default() -> Self {
        Self(u8::MAX)
    }
}

/// Each kind of block, the part that allows it, and how often it is drawn among those of its sort.
const ODDS: [(BlockKind, Option<Part>, f32); 8] = [
    (BlockKind::Koscil, Some(Part::Koscil), 0.58),
    (BlockKind::Split, None, 0.36),
    (BlockKind::Noise, Some(Part::Noise), 0.06),
    (BlockKind::Add, None, 0.45),
    (BlockKind::Mult, Some(Part::Mult), 0.45),
    (BlockKind::Filt, Some(Part::Filt), 0.07),
    (BlockKind::Delay, Some(Part::Delay), 0.03),
    (BlockKind::String, Some(Part::String), 0.07),
];

impl Palette {
    pub fn of(parts: &[Part]) -> Self {
        parts.iter().fold(Self(0), |palette, &part| palette.with(part, true))
    }

    pub fn with(self, part: Part, is_allowed: bool) -> Self {
        Self(self.0 & !(1 << part as u8) | u8::from(is_allowed) << part as u8)
    }

    pub fn has(self, part: Part) -> bool {
        self.0 >> part as u8 & 1 == 1
    }

    pub fn check(self) -> Result<()> {
        let has_source = [Part::Koscil, Part::Noise, Part::String].into_iter().any(|part| self.has(part));
        ensure!(has_source, "nothing would sound. Allow oscillators (koscil), noise or a string");
        Ok(())
    }

    /// A kind of block at random.
    pub fn draw(self, sort: Sort, rng: &mut SeededRng) -> BlockKind {
        let allowed = ODDS
            .iter()
            .filter(|(kind, part, _)| Sort::of(*kind) == sort && part.is_none_or(|part| self.has(part)));
        let mut left = rng.unit() * allowed.clone().map(|(.., odds)| odds).sum::<f32>();
        let drawn = allowed.into_iter().find(|(.., odds)| {
            left -= odds;
            left <= 0.0
        });
        drawn.map_or(if sort == Sort::Join { BlockKind::Add } else { BlockKind::Split }, |(kind, ..)| *kind)
    }
}
