//! A fade from one setting to the next, for a setting that has no values in between.

#[derive(Clone, Copy)]
pub struct Crossfade<T> {
    pub from: T,
    pub to: T,
    /// The share of `to` at the start and at the end of the present frame.
    pub shares: [f32; 2],
}

impl<T: Copy + PartialEq> Crossfade<T> {
    pub fn at(setting: T) -> Self {
        Self { from: setting, to: setting, shares: [1.0; 2] }
    }

    /// Runs on by a frame that is `stride` of a whole fade. A new `wanted` waits until the fade under way is over.
    /// Returns whether a new fade begins.
    pub fn advance(&mut self, wanted: T, stride: f32) -> bool {
        if self.shares[1] == 1.0 {
            *self = Self::at(self.to);
        }
        let begins = !self.is_fading() && wanted != self.to;
        if begins {
            (self.to, self.shares) = (wanted, [0.0; 2]);
        }
        self.shares = [self.shares[1], (self.shares[1] + stride).min(1.0)];
        begins
    }

    pub fn is_fading(&self) -> bool {
        self.from != self.to
    }

    /// The share of `to` when `progress` of the frame has passed.
    #[inline(always)]
    pub fn share(&self, progress: f32) -> f32 {
        self.shares[0] + progress * (self.shares[1] - self.shares[0])
    }
}
