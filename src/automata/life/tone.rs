//! Tim Lintner's equations for what a live cell plays, repaired where they leave their range.

use std::ops::{Add, Mul, Sub};

/// The floor of the crescendo and of the hold: this long, or this share of a step if that is longer.
const SHORTEST_S: f32 = 0.005;
const SHORTEST_SHARE: f32 = 0.02;

/// 0.9 to the power of 8 - n, for n neighbours.
const LEVELS: [f32; 9] = [0.430_467_2, 0.478_296_9, 0.531_441, 0.590_49, 0.6561, 0.729, 0.81, 0.9, 1.0];

/// A step's length over the first step's. `pace` is the paper's c, and populations are shares.
pub fn step_ratio(pace: f32, first_population: f32, population: f32) -> f32 {
    pace.powf(5.0 * (population - first_population)).clamp(0.25, 4.0)
}

/// The frequency ratio of partial `number`, 2 or 3, for a cell at `place` along a quadrant of `side`.
#[inline(always)]
pub fn detuned<T>(number: T, place: T, side: usize, detune: f32) -> T
where
    T: Add<Output = T> + Sub<f32, Output = T> + Mul<f32, Output = T>,
{
    number + (place - 0.5 * (side - 1) as f32) * detune
}

/// From -1 (left) to 1 (right): a cell sounds from its emptier side.
#[inline(always)]
pub fn balance(left: u8, right: u8) -> f32 {
    1.0 / f32::from(1_u8 << right) - 1.0 / f32::from(1_u8 << left)
}

/// The paper's room size, from 0.9 alone to 0.1 in a crowd. It splits a cell's send between the hall and the small room.
pub fn room(neighbours: u8) -> f32 {
    0.9 - f32::from(neighbours) / 10.0
}

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub delay_s: f32,
    pub crescendo_s: f32,
    pub hold_s: f32,
    pub decrescendo_s: f32,
    pub level: f32,
}

impl Tone {
    /// No tone lasts longer than this, from the start of its generation.
    pub fn longest_s(step_s: f32) -> f32 {
        2.2 * step_s + 2.0 * SHORTEST_S
    }

    /// The tone in a step of 1 second, before any floor.
    pub const fn of_unit_step(is_survivor: bool, neighbours: u8) -> Self {
        let (m, n) = (is_survivor as u8 as f32, neighbours as f32);
        Self {
            delay_s: m / 4.0 + n / 7.0,
            crescendo_s: (1.0 + m) / 9.0 - n / 36.0,
            hold_s: m / 6.0 + (3.0 - n) / 8.0 + 0.2,
            // The paper's 3 l / (1 + n) leaves every cell of a glider no time at all.
            decrescendo_s: (2.0 - m) / 2.0 - 1.0 / (3.0 * (1.0 + n)),
            level: LEVELS[if neighbours < 8 { neighbours as usize } else { 8 }],
        }
    }

    /// Such a tone in a step of `step_s`.
    #[inline(always)]
    pub fn in_step(self, step_s: f32) -> Self {
        let shortest_s = SHORTEST_S.max(SHORTEST_SHARE * step_s);
        Self {
            delay_s: step_s * self.delay_s,
            crescendo_s: (step_s * self.crescendo_s).max(shortest_s),
            hold_s: (step_s * self.hold_s).max(shortest_s),
            decrescendo_s: step_s * self.decrescendo_s,
            level: self.level,
        }
    }

    /// The level `age_s` after the generation began.
    #[inline(always)]
    pub fn level_at(&self, age_s: f32) -> f32 {
        let rise = (age_s - self.delay_s) / self.crescendo_s;
        let fall = 1.0 - (age_s - self.delay_s - self.crescendo_s - self.hold_s) / self.decrescendo_s;
        self.level * rise.min(fall).clamp(0.0, 1.0)
    }
}
