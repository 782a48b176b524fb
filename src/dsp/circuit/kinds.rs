//! The kinds of block, and their constants.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockKind {
    Add,
    Mult,
    /// A second-order filter of the first input, whose cutoff the second moves.
    Filt,
    /// The first input, late by a time that the second moves.
    Delay,
    /// A constant from its first output, and a wave from its second.
    Koscil,
    Split,
    /// Its input from its first output, and filtered noise from its second.
    Noise,
    /// A plucked string that the first input drives too, and that the second tunes.
    String,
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
    pub(super) fn turned(&self, value: f32, knob: f32) -> f32 {
        let moved = value + 0.5 * knob * (self.max - self.min);
        self.factor.map_or(moved, |factor| value * factor.powf(knob)).clamp(self.min, self.max)
    }
}

/// Where a KOSCIL keeps its constants. A STRING has its ratio and its level in the same places, and NOISE its level.
pub const K: usize = 0;
pub const RATIO: usize = 1;
pub const LEVEL: usize = 2;
pub const PHASE: usize = 3;
/// The power of the envelope that its level is scaled by.
pub const FOLLOW: usize = 4;
pub const SHAPE: usize = 5;
pub const FEEDBACK: usize = 6;

/// In the order of [`BlockKind::constants`], and then 0.
pub type BlockConstants = [f32; 7];

impl BlockKind {
    pub const ALL: [Self; 8] = [
        Self::Add,
        Self::Mult,
        Self::Filt,
        Self::Delay,
        Self::Koscil,
        Self::Split,
        Self::Noise,
        Self::String,
    ];

    pub fn name(self) -> &'static str {
        ["add", "mult", "filt", "delay", "koscil", "split", "noise", "string"][self as usize]
    }

    /// A block has three ends: two inputs and an output, or the reverse.
    pub fn inputs(self) -> usize {
        if matches!(self, Self::Koscil | Self::Split | Self::Noise) { 1 } else { 2 }
    }

    /// Whether it sounds by itself.
    pub fn is_source(self) -> bool {
        matches!(self, Self::Koscil | Self::Noise | Self::String)
    }

    /// How many of its constants must be given. Any others are 0 unless they are.
    pub fn required(self) -> usize {
        if self == Self::Koscil { SHAPE } else { self.constants().len() }
    }

    /// The names and the `values` of its constants, as far as they must be given.
    pub fn named(self, values: BlockConstants) -> impl Iterator<Item = (&'static str, f32)> {
        let count = values.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
        self.constants().iter().map(|constant| constant.name).zip(values).take(count.max(self.required()))
    }

    pub fn constants(self) -> &'static [Constant] {
        static KOSCIL: [Constant; 7] = [
            Constant::new("k", -16.0, 16.0, Some(4.0)),
            Constant::new("ratio", 0.0, 1000.0, Some(2.0)),
            Constant::new("level", -32.0, 32.0, Some(4.0)),
            Constant::new("phase", -1.0, 1.0, None),
            Constant::new("follow", 0.0, 4.0, None),
            Constant::new("shape", 0.0, 2.0, None),
            Constant::new("feedback", 0.0, 0.95, None),
        ];
        static NOISE: [Constant; 6] = [
            Constant::new("cutoff", 0.1, 1000.0, Some(4.0)),
            Constant::new("resonance", 0.1, 30.0, Some(4.0)),
            Constant::new("level", 0.0001, 32.0, Some(4.0)),
            Constant::new("mode", 0.0, 2.0, None),
            Constant::new("follow", 0.0, 4.0, None),
            Constant::new("decay", 0.002, 1000.0, Some(4.0)),
        ];
        static STRING: [Constant; 5] = [
            Constant::new("decay", 0.01, 100.0, Some(4.0)),
            Constant::new("ratio", 0.1, 100.0, Some(2.0)),
            Constant::new("level", 0.0001, 32.0, Some(4.0)),
            Constant::new("damping", 0.0001, 100.0, Some(8.0)),
            Constant::new("pluck", 0.0, 4.0, Some(4.0)),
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
            Self::Noise => &NOISE,
            Self::String => &STRING,
            Self::Filt => &FILT,
            Self::Delay => &DELAY,
            Self::Add | Self::Mult | Self::Split => &[],
        }
    }
}
