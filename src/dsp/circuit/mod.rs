//! A circuit: a graph of Garcia's six blocks, noise and a string, from an envelope and a pitch to a sound.
//!
//! Every wire carries a control part and an audio part. The two inputs and an oscillator's constant
//! are control, and an oscillator's sine is audio. Control sets frequencies, and audio moves phases,
//! so modulation can never put a circuit out of tune.

mod block_run;
mod kinds;
mod memory;
mod noise;
mod oscillator;
mod player;
mod string;
#[cfg(test)]
mod tests;

use anyhow::{Result, ensure};
use arrayvec::ArrayVec;

pub use self::kinds::{BlockConstants, BlockKind, Constant, FEEDBACK, FOLLOW, K, LEVEL, PHASE, RATIO, SHAPE};
pub use self::player::{CircuitInput, CircuitPlayer, CircuitState, MAX_SAMPLES, TOP_HZ};
pub use self::string::{PLUCK_HARMONICS, StringState};

pub const MAX_BLOCKS: usize = 64;
/// Every voice of every layer keeps a line for each.
pub const MAX_DELAYS: usize = 2;
pub const MAX_STRINGS: usize = 1;
pub const KNOBS: usize = 4;

/// Where an input comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wire {
    Envelope,
    Pitch,
    /// A block, and which of its outputs.
    Output(u8, u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Block {
    pub kind: BlockKind,
    /// A block with one input has it twice.
    pub inputs: [Wire; 2],
    pub constants: BlockConstants,
}

/// One constant of one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub block: usize,
    pub constant: usize,
}

/// Each block reads only from those before it, and the last one is heard.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Circuit {
    blocks: ArrayVec<Block, MAX_BLOCKS>,
    /// The constants that the layer's knobs turn.
    knobs: ArrayVec<Place, KNOBS>,
}

impl Circuit {
    pub fn push(&mut self, block: Block) -> Result<()> {
        ensure!(!self.blocks.is_full(), "a circuit may have {MAX_BLOCKS} blocks at most");
        let has_room = block.kind != BlockKind::Delay || self.count(BlockKind::Delay) < MAX_DELAYS;
        ensure!(has_room, "a circuit may have {MAX_DELAYS} delays at most");
        let has_room = block.kind != BlockKind::String || self.count(BlockKind::String) < MAX_STRINGS;
        ensure!(has_room, "a circuit may have {MAX_STRINGS} string at most");
        for input in block.inputs {
            if let Wire::Output(source, port) = input {
                let outputs =
                    self.blocks.get(usize::from(source)).map_or(0, |source| 3 - source.kind.inputs());
                ensure!(usize::from(port) < outputs, "it reads an output that no earlier block has");
            }
        }
        for (value, Constant { name, min, max, .. }) in block.constants.iter().zip(block.kind.constants()) {
            ensure!((min..=max).contains(&value), "its {name} must be from {min} to {max}");
        }
        self.blocks.push(block);
        Ok(())
    }

    pub fn add_knob(&mut self, place: Place) -> Result<()> {
        ensure!(self.places().any(|own| own == place), "there is no such constant");
        ensure!(self.knobs.try_push(place).is_ok(), "a circuit may have {KNOBS} knobs at most");
        Ok(())
    }

    pub fn without_knobs(&self) -> Self {
        Self { blocks: self.blocks.clone(), knobs: ArrayVec::new() }
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn knobs(&self) -> &[Place] {
        &self.knobs
    }

    pub fn count(&self, kind: BlockKind) -> usize {
        self.blocks.iter().filter(|block| block.kind == kind).count()
    }

    /// How many blocks run sample by sample.
    pub fn serial_blocks(&self) -> usize {
        [BlockKind::Filt, BlockKind::Delay, BlockKind::Noise, BlockKind::String]
            .map(|kind| self.count(kind))
            .iter()
            .sum()
    }

    /// Whether it has a burst of noise or a pluck, whose first moment a note must not fade in.
    pub fn is_sharp(&self) -> bool {
        self.count(BlockKind::Noise) + self.count(BlockKind::String) > 0
    }

    /// Whether this constant is one that sets pitches.
    pub fn is_tuning(&self, place: Place) -> bool {
        matches!(
            (self.blocks[place.block].kind, place.constant),
            (BlockKind::Koscil, K | RATIO) | (BlockKind::String, RATIO)
        )
    }

    /// Every constant.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.blocks.iter().enumerate().flat_map(|(block, own)| {
            (0..own.kind.constants().len()).map(move |constant| Place { block, constant })
        })
    }

    pub fn constant(&self, place: Place) -> &'static Constant {
        &self.blocks[place.block].kind.constants()[place.constant]
    }

    pub fn get(&self, place: Place) -> f32 {
        self.blocks[place.block].constants[place.constant]
    }

    /// Sets a constant as near to `value` as its range allows. Not-a-number changes nothing.
    pub fn set(&mut self, place: Place, value: f32) {
        let Constant { min, max, .. } = *self.constant(place);
        if !value.is_nan() {
            self.blocks[place.block].constants[place.constant] = value.clamp(min, max);
        }
    }

    /// Turns one constant as a knob would, from -1 to 1.
    pub fn turn(&mut self, place: Place, knob: f32) {
        if knob != 0.0 {
            self.set(place, self.constant(place).turned(self.get(place), knob));
        }
    }

    /// Scales the level of each oscillator, noise or string, counted from 0.
    pub fn scale_sources(&mut self, gain: impl Fn(usize) -> f32) {
        let sources = self.blocks.iter_mut().filter(|block| block.kind.is_source());
        sources.enumerate().for_each(|(index, block)| block.constants[LEVEL] *= gain(index));
    }
}
