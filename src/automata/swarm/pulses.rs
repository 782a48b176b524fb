//! A Kuramoto oscillator for the loudness of each boid, coupled by the flock's spread, as in the thesis's appendix D.

use std::f32::consts::TAU;

use super::kuramoto::Kuramoto;
use super::{PerAgent, STEP_S};
use crate::automata::rng::SeededRng;

/// The standard deviation of the rates, as a share of the middle one.
const RATE_SPREAD: f32 = 0.15;
/// The coupling as a share of the middle rate, for each octave of the flock's deviation. Pulses begin to lock at 0.4
/// octaves, a little under the default flock's 0.5.
const COUPLING_PER_OCTAVE: f32 = 0.6;

#[derive(Clone)]
pub struct Pulses {
    swarm: Kuramoto,
    rate_hz: f32,
}

impl Pulses {
    pub fn new(count: usize, rng: &mut SeededRng) -> Self {
        Self { swarm: Kuramoto::new(count, rng), rate_hz: 0.0 }
    }

    pub fn step(&mut self, rate_hz: f32, spread_octaves: f32) {
        self.rate_hz = rate_hz;
        let mut rates_hz: PerAgent = [0.0; _];
        for (own_hz, deviation) in rates_hz.iter_mut().zip(self.swarm.deviations()) {
            *own_hz = rate_hz * (1.0 + RATE_SPREAD * deviation);
        }
        let coupling_hz = rate_hz * COUPLING_PER_OCTAVE * spread_octaves.min(3.0);
        self.swarm.run(&rates_hz, coupling_hz, [0.0; 2], STEP_S, 1, |_, _| ());
    }

    /// The level of pulse `index` from 0 to 1, `before_s` before the end of the last step.
    pub fn level(&self, index: usize, before_s: f32) -> f32 {
        let (sine, cosine) = (self.swarm.sines().get(index), self.swarm.cosines().get(index));
        sine.zip(cosine).map_or(1.0, |(sine, cosine)| {
            (0.5 + 0.5 * (sine - cosine * TAU * self.rate_hz * before_s)).max(0.0)
        })
    }

    /// See [`Kuramoto::find_peaks`].
    pub fn find_peaks(&mut self, found: impl FnMut(usize)) {
        self.swarm.find_peaks(found);
    }
}
