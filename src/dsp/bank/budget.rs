//! Keeps the number of sounding partials near a limit, by fading out the quietest.
//!
//! It looks at levels and counts only, never at a clock, so every bounce fades the same partials.

/// -140 dBFS, as a power. The floor starts here, and is dropped again below it.
const LOWEST_FLOOR: f32 = 1e-14;
/// The most that the floor's power moves in a hop, down and up. This is what makes it a fade.
const STRIDE: [f32; 2] = [0.9, 1.6];

pub struct Budget {
    pub limit: usize,
    /// A partial fades out over the 3 dB above this power. 0 lets all through.
    floor: f32,
    counted: usize,
    /// How many partials sounded in the last hop.
    sounding: usize,
    /// How many have ever been worked out, heard or not.
    #[cfg(test)]
    pub offered: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            limit: usize::MAX,
            floor: 0.0,
            counted: 0,
            sounding: 0,
            #[cfg(test)]
            offered: 0,
        }
    }
}

impl Budget {
    pub fn floor(&self) -> f32 {
        self.floor
    }

    pub fn sounding(&self) -> usize {
        self.sounding
    }

    pub fn count(&mut self, heard: usize, _offered: usize) {
        self.counted += heard;
        #[cfg(test)]
        {
            self.offered += _offered;
        }
    }

    pub fn begin_hop(&mut self) {
        self.sounding = std::mem::take(&mut self.counted);
        let excess = self.sounding as f32 / self.limit as f32;
        if excess > 1.0 || self.floor > LOWEST_FLOOR && self.sounding > 0 {
            self.floor = self.floor.max(LOWEST_FLOOR) * excess.clamp(STRIDE[0], STRIDE[1]);
        } else {
            self.floor = 0.0;
        }
    }
}
