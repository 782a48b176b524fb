//! The state-variable filter, by the trapezoidal rule. It stays stable however its tuning moves.

use std::f32::consts::{PI, SQRT_2};

/// Frequencies are in cycles a sample, and damping is 1 / Q. The default passes nothing.
#[derive(Clone, Copy, Default)]
pub struct SvfTuning {
    /// The tangent of half the cutoff's angle.
    slope: f32,
    damping: f32,
    /// The shares of the input, the band pass and the low pass in the output.
    mix: [f32; 3],
}

impl SvfTuning {
    /// Higher cutoffs are taken as this.
    pub const HIGHEST: f32 = 0.49;

    fn new(frequency: f32, damping: f32, mix: [f32; 3]) -> Self {
        Self { slope: (PI * frequency.min(Self::HIGHEST)).tan(), damping, mix }
    }

    pub fn low_pass(frequency: f32, damping: f32) -> Self {
        Self::new(frequency, damping, [0.0, 0.0, 1.0])
    }

    pub fn high_pass(frequency: f32, damping: f32) -> Self {
        Self::new(frequency, damping, [1.0, -damping, -1.0])
    }

    /// Its peak is 1.
    pub fn band_pass(frequency: f32, damping: f32) -> Self {
        Self::new(frequency, damping, [0.0, damping, 0.0])
    }

    pub fn notch(frequency: f32, damping: f32) -> Self {
        Self::new(frequency, damping, [1.0, -damping, 0.0])
    }

    /// At the edges of its band it has half of its gain in decibels.
    pub fn bell(frequency: f32, damping: f32, gain: f32) -> Self {
        let damping = damping / gain.sqrt();
        Self::new(frequency, damping, [1.0, damping * (gain - 1.0), 0.0])
    }

    /// At `frequency` a shelf has half of its gain in decibels.
    pub fn low_shelf(frequency: f32, gain: f32) -> Self {
        Self::high_shelf(frequency, gain.recip()).scaled(gain)
    }

    pub fn high_shelf(frequency: f32, gain: f32) -> Self {
        let root = gain.sqrt();
        let tuning = Self::new(frequency, SQRT_2, [gain, SQRT_2 * (1.0 - root) * root, 1.0 - gain]);
        Self { slope: tuning.slope * root.sqrt(), ..tuning }
    }

    pub fn scaled(self, gain: f32) -> Self {
        Self { mix: self.mix.map(|share| share * gain), ..self }
    }

    /// The tuning `share` of the way to `end`.
    #[inline(always)]
    pub fn towards(&self, end: &Self, share: f32) -> Self {
        let between = |start: f32, end: f32| start + share * (end - start);
        Self {
            slope: between(self.slope, end.slope),
            damping: between(self.damping, end.damping),
            mix: std::array::from_fn(|index| between(self.mix[index], end.mix[index])),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Svf([f32; 2]);

impl Svf {
    #[inline(always)]
    pub fn next(&mut self, &SvfTuning { slope, damping, mix }: &SvfTuning, input: f32) -> f32 {
        let [first, second] = self.0;
        let band = (first + slope * (input - second)) * (1.0 + slope * (slope + damping)).recip();
        let low = second + slope * band;
        self.0 = [2.0 * band - first, 2.0 * low - second];
        mix[0] * input + mix[1] * band + mix[2] * low
    }

    /// Drops a state that has decayed past hearing, before it turns denormal. Returns whether any is left.
    pub fn flush(&mut self) -> bool {
        super::flush(&mut self.0)
    }
}
