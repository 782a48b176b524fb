//! The partials of one voice of one layer, for one frame.

use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::Row;
use crate::lanes::ROW_LANES;

/// How the layer's pan acts on partials that have pans of their own.
#[derive(Clone, Copy, PartialEq)]
pub enum PanLaw {
    /// They move with it, and draw together as it nears either side.
    Move,
    /// They stay where they are, and it turns one channel down and the other up.
    Balance,
}

/// Each row has one value for each partial. Partial i keeps its phase from frame to frame.
pub struct Spectrum {
    /// How many vectors of each row are in use.
    pub vectors: usize,
    /// Whether the last of them is in use only in its first half. The phases of the rest then stand still.
    pub ends_halfway: bool,
    pub frequency_hz: Row,
    /// Signed. 1 is a full sine, before `gain`.
    pub level: Row,
    /// From -1 (left) to 1 (right), before the layer's pan.
    pub pan: Row,
    /// Decides between the low and the high envelopes: a harmonic's number, or else frequency over the fundamental.
    /// A series writes this and `is_even` only if it is struck or its envelopes differ.
    pub number: Row,
    /// 1 for a partial that follows the even envelopes, and 0 for one that follows the odd.
    pub is_even: Row,
    /// The share of its send that goes to the small room, if `has_rooms`.
    pub room: Row,
    /// Scales every level, so that together they have the power of one full sine.
    pub gain: f32,
    /// Phase offsets of the first vector, in cycles.
    pub shift: [f32; ROW_LANES],
    /// Whether partial i is the harmonic or the track i + 1 of one tone, and not an oscillator of its own.
    pub is_series: bool,
    pub pan_law: PanLaw,
    /// If false, every pan counts as 0, whatever its row holds.
    pub has_pans: bool,
    pub has_rooms: bool,
}

/// One entry of each row of a [`Spectrum`].
pub struct Partial {
    pub frequency_hz: f32,
    pub level: f32,
    pub pan: f32,
    pub number: f32,
    pub is_even: bool,
}

impl Partial {
    pub const SILENT: Self = Self { frequency_hz: 0.0, level: 0.0, pan: 0.0, number: 0.0, is_even: false };
}

impl Default for Spectrum {
    fn default() -> Self {
        Self {
            vectors: 0,
            ends_halfway: false,
            frequency_hz: Row::filled(0.0),
            level: Row::filled(0.0),
            pan: Row::filled(0.0),
            number: Row::filled(0.0),
            is_even: Row::filled(0.0),
            room: Row::filled(0.0),
            gain: 1.0,
            shift: [0.0; ROW_LANES],
            is_series: true,
            pan_law: PanLaw::Move,
            has_pans: true,
            has_rooms: false,
        }
    }
}

impl Spectrum {
    /// A vector of `is_even` for partials that take turns.
    pub const ODD_AND_EVEN: [f32; ROW_LANES] =
        [0., 1., 0., 1., 0., 1., 0., 1., 0., 1., 0., 1., 0., 1., 0., 1.];

    #[inline(always)]
    pub fn set(&mut self, index: usize, partial: Partial) {
        let index = index % MAX_PARTIALS;
        self.frequency_hz.0[index] = partial.frequency_hz;
        self.level.0[index] = partial.level;
        self.pan.0[index] = partial.pan;
        self.number.0[index] = partial.number;
        self.is_even.0[index] = f32::from(partial.is_even);
    }

    /// Uses the vectors that hold `count` partials. Their phases run in groups of eight, whatever a vector's width:
    /// in a patch that moves its count, the waveform depends on that.
    #[inline(always)]
    pub fn use_vectors_for(&mut self, count: usize) {
        let groups = count.min(MAX_PARTIALS).div_ceil(ROW_LANES / 2);
        (self.vectors, self.ends_halfway) = (groups.div_ceil(2), groups % 2 == 1);
    }

    /// Ends the spectrum after `count` partials, and pads its last vector with silent ones.
    pub fn set_count(&mut self, count: usize) {
        self.use_vectors_for(count);
        for index in count..self.vectors * ROW_LANES {
            self.set(index, Partial::SILENT);
        }
    }
}
