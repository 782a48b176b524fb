//! A sample that is read faster and slower so as to undo its pitch curve. Its partials then stand still.

use super::RATE_HZ;
use super::subbands::Subbands;
use crate::dsp::{cents_to_ratio, cubic};
use crate::patch::Curve;

/// The clock is exact at every so many samples.
const TICK: usize = 16;

pub struct Steady {
    /// The pitch curve that it undoes.
    pub cents: Curve,
    pub samples: Vec<f32>,
    pub subbands: Subbands,
    /// For each tick of the sample, the place in `samples`.
    clock: Vec<f64>,
}

impl Steady {
    /// For a sample whose pitch does not move.
    pub fn unchanged(samples: &[f32]) -> Self {
        let clock = (0..samples.len() / TICK + 2).map(|tick| (tick * TICK) as f64).collect();
        Self { cents: Curve::default(), samples: samples.to_vec(), subbands: Subbands::new(samples), clock }
    }

    /// `doubled` is the sample at twice its rate, where a cubic reads even the treble well. `step` is that of
    /// `cents`. `None` if the result would be far longer than the sample, which no true curve makes it.
    pub fn new(doubled: &[f32], cents: Curve, step: usize) -> Option<Self> {
        let mut clock = vec![0.0];
        for tick in 0..=doubled.len() / (2 * TICK) {
            let ratio = cents_to_ratio(cents.at((tick as f32 + 0.5) * TICK as f32 / step as f32));
            clock.push(clock[tick] + TICK as f64 * f64::from(ratio));
        }
        if clock[clock.len() - 1] > (doubled.len() as f32 + RATE_HZ).into() {
            return None;
        }
        let mut samples = Vec::new();
        for (tick, ends) in clock.windows(2).enumerate() {
            while (samples.len() as f64) < ends[1] {
                let place = (2 * TICK) as f64
                    * (tick as f64 + (samples.len() as f64 - ends[0]) / (ends[1] - ends[0]));
                let whole = place as usize;
                let near = [0, 1, 2, 3]
                    .map(|ahead| doubled.get((whole + ahead).wrapping_sub(1)).copied().unwrap_or(0.0));
                samples.push(cubic(near, (place - whole as f64) as f32));
            }
        }
        Some(Self { cents, subbands: Subbands::new(&samples), samples, clock })
    }

    /// The time at which it has what the sample has at `sample`.
    pub fn time_s(&self, sample: usize) -> f64 {
        let tick = (sample / TICK).min(self.clock.len() - 2);
        let share = (sample - tick * TICK) as f64 / TICK as f64;
        (self.clock[tick] + share * (self.clock[tick + 1] - self.clock[tick])) / f64::from(RATE_HZ)
    }
}
