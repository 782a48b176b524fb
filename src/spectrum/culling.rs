//! Leaves out the high partials that the bank's budget would drop anyway, so that the work follows the budget.

use crate::dsp::MAX_PARTIALS;
use crate::lanes::ROW_LANES;

/// Frames from one look at the whole series to the next: about 20 ms.
const REFRESH_FRAMES: u8 = 16;

/// How much of a series to work out.
#[derive(Clone, Copy)]
pub struct Extent {
    pub vectors: usize,
    /// The power of the partials beyond, which normalisation must still count.
    pub power_beyond: f32,
}

impl Extent {
    pub const WHOLE: Self = Self { vectors: MAX_PARTIALS / ROW_LANES, power_beyond: 0.0 };
}

/// One voice's extent.
pub struct Culling {
    extent: Extent,
    frames_to_refresh: u8,
}

impl Culling {
    /// Voices with different `turn`s look at their whole series in different frames.
    pub fn new(turn: usize) -> Self {
        Self { extent: Extent::WHOLE, frames_to_refresh: turn as u8 % REFRESH_FRAMES }
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Sets the next frame's extent.
    ///
    /// `heard` is how many vectors reach to the last partial that the budget let through in this frame, or `None`
    /// if it let all through. `power_beyond` gives the power that this frame had past so many vectors.
    pub fn update(&mut self, heard: Option<usize>, power_beyond: impl FnOnce(usize) -> f32) {
        self.frames_to_refresh = self.frames_to_refresh.checked_sub(1).unwrap_or(REFRESH_FRAMES - 1);
        // One unheard vector is kept. If a partial in that comes through, later ones may be rising too.
        self.extent = match heard {
            Some(heard) if heard < self.extent.vectors && self.frames_to_refresh > 0 => {
                Extent { vectors: heard + 1, power_beyond: power_beyond(heard + 1) }
            }
            _ => Extent::WHOLE,
        };
    }
}
