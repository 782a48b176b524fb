//! A circuit: a graph of Garcia's six blocks, from an envelope and a pitch to a sound.
//!
//! Every wire carries a control part and an audio part. The two inputs and an oscillator's constant
//! are control, and an oscillator's sine is audio. Control sets frequencies, and audio moves phases,
//! so modulation can never put a circuit out of tune.

mod memory;
mod player;
#[cfg(test)]
mod tests;

use anyhow::{Result, ensure};
use arrayvec::ArrayVec;

pub use self::player::{CircuitInput, CircuitPlayer, CircuitState, MAX_SAMPLES, TOP_HZ};

pub const MAX_BLOCKS: usize = 64;
/// Every voice of every layer keeps a line for each.
pub const MAX_DELAYS: usize = 2;
pub const KNOBS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockKind {
    Add,
    Mult,
    /// A second-order filter of the first input, whose cutoff the second moves.
    Filt,
    /// The first input, late by a time that the second moves.
    Delay,
    /// A constant from its first output, and a sine from its second.
    Koscil,
    Split,
}

/// One of the numbers inside a block.
pub struct Constant {
    pub name: &'static str,
    pub min: f32,
    pub max: f32,
    /// What a knob at either end multiplies or divides it by. `None` moves it by half its range.
    factor: Option<f32>,
}

impl Constant {
    const fn new(name: &'static str, min: f32, max: f32, factor: Option<f32>) -> Self {
        Self { name, min, max, factor }
    }

    /// `value` with its knob at `knob`, from -1 to 1.
    fn turned(&self, value: f32, knob: f32) -> f32 {
        let moved = value + 0.5 * knob * (self.max - self.min);
        self.factor.map_or(moved, |factor| value * factor.powf(knob)).clamp(self.min, self.max)
    }
}

/// Where a KOSCIL keeps its constants.
pub const K: usize = 0;
pub const RATIO: usize = 1;
pub const LEVEL: usize = 2;
pub const PHASE: usize = 3;
/// The power of the envelope that its level is scaled by.
pub const FOLLOW: usize = 4;

/// In the order of [`BlockKind::constants`], and then 0.
pub type BlockConstants = [f32; 5];

impl BlockKind {
    pub const ALL: [Self; 6] = [Self::Add, Self::Mult, Self::Filt, Self::Delay, Self::Koscil, Self::Split];

    pub fn name(self) -> &'static str {
        ["add", "mult", "filt", "delay", "koscil", "split"][self as usize]
    }

    /// A block has three ends: two inputs and an output, or the reverse.
    pub fn inputs(self) -> usize {
        if matches!(self, Self::Koscil | Self::Split) { 1 } else { 2 }
    }

    pub fn constants(self) -> &'static [Constant] {
        static KOSCIL: [Constant; 5] = [
            Constant::new("k", -16.0, 16.0, Some(4.0)),
            Constant::new("ratio", 0.0, 1000.0, Some(2.0)),
            Constant::new("level", -32.0, 32.0, Some(4.0)),
            Constant::new("phase", -1.0, 1.0, None),
            Constant::new("follow", 0.0, 4.0, None),
        ];
        static FILT: [Constant; 4] = [
            Constant::new("cutoff", 0.1, 100.0, Some(4.0)),
            Constant::new("resonance", 0.5, 8.0, Some(4.0)),
            Constant::new("mode", 0.0, 2.0, None),
            Constant::new("sweep", -6.0, 6.0, None),
        ];
        static DELAY: [Constant; 2] =
            [Constant::new("time", 0.0, 1.0, None), Constant::new("sweep", -1.0, 1.0, Some(4.0))];
        match self {
            Self::Koscil => &KOSCIL,
            Self::Filt => &FILT,
            Self::Delay => &DELAY,
            Self::Add | Self::Mult | Self::Split => &[],
        }
    }
}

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
        self.count(BlockKind::Filt) + self.count(BlockKind::Delay)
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

    /// Scales the level of each oscillator, counted from 0.
    pub fn scale_oscillators(&mut self, gain: impl Fn(usize) -> f32) {
        let oscillators = self.blocks.iter_mut().filter(|block| block.kind == BlockKind::Koscil);
        oscillators.enumerate().for_each(|(index, block)| block.constants[LEVEL] *= gain(index));
    }
}
