//! What the bank is given to sound.

use crate::dsp::MAX_PARTIALS;
use crate::lanes::ROW_LANES;

/// The most vectors in a row.
pub const VECTORS: usize = MAX_PARTIALS / ROW_LANES;

/// One value for each partial, aligned for vector loads.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Row(
    pub [f32; MAX_PARTIALS],
    /// Rows exactly 4 KiB apart would all compete for the same cache lines. Only their starts are usually in use,
    /// and this sets those apart.
    [u8; 832],
);

impl Row {
    pub const fn filled(value: f32) -> Self {
        Self([value; MAX_PARTIALS], [0; _])
    }

    pub fn from_fn(value: impl FnMut(usize) -> f32) -> Self {
        Self(std::array::from_fn(value), [0; _])
    }

    pub fn vectors(&self) -> &[[f32; ROW_LANES]] {
        self.0.as_chunks().0
    }

    pub fn vectors_mut(&mut self) -> &mut [[f32; ROW_LANES]] {
        self.0.as_chunks_mut().0
    }

    /// The first `vectors`, or all if there are fewer.
    pub fn first_mut(&mut self, vectors: usize) -> &mut [[f32; ROW_LANES]] {
        &mut self.vectors_mut()[..vectors.min(VECTORS)]
    }
}

/// How the frequencies of some partials move within a frame.
#[derive(Clone, Copy, Default)]
pub struct Slope {
    /// Each rises by this share of its distance from `still_hz`, in a second.
    pub per_s: f32,
    pub still_hz: f32,
}

/// The sinusoids that one voice of one layer puts into a frame.
pub struct Partials {
    /// How many vectors of each row are in use.
    pub vectors: usize,
    pub frequency_hz: Row,
    pub slope: Slope,
    pub left: Row,
    pub right: Row,
    /// The greatest level among them, or less. Those far below it are left out.
    pub peak: f32,
    /// Scales `left` and `right`.
    pub gain: f32,
    /// Phase offsets of the first vector, in cycles.
    pub shift: [f32; ROW_LANES],
    /// How much goes to the reverbs.
    pub send: f32,
    /// Whether `room` holds the share of each send that goes to the room. The hall gets the rest.
    pub has_rooms: bool,
    pub room: Row,
    /// Whether they are at full level from the start of the frame, and do not fade in.
    pub start_at_once: bool,
}

impl Default for Partials {
    fn default() -> Self {
        Self {
            vectors: 0,
            frequency_hz: Row::filled(0.0),
            slope: Slope::default(),
            left: Row::filled(0.0),
            right: Row::filled(0.0),
            peak: 0.0,
            gain: 0.0,
            shift: [0.0; ROW_LANES],
            send: 0.0,
            has_rooms: false,
            room: Row::filled(0.0),
            start_at_once: false,
        }
    }
}
