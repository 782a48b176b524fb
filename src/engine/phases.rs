//! The phases that a layer's notes start at. They depend on its seed alone, so they are drawn once.

use crate::automata::rng::{SeededRng, Stream};
use crate::automata::swarm::MAX_AGENTS;
use crate::dsp::MAX_PARTIALS;

/// In cycles, from -0.5 to 0.5.
pub struct StartPhases {
    seed: u32,
    series: [f32; MAX_PARTIALS],
    oscillators: [f32; MAX_AGENTS],
}

fn draw<const N: usize>(seed: u32, stream: Stream) -> [f32; N] {
    let mut rng = SeededRng::new(seed, stream);
    std::array::from_fn(|_| rng.unit() - 0.5)
}

impl StartPhases {
    pub fn new(seed: u32) -> Self {
        Self { seed, series: draw(seed, Stream::Phases), oscillators: draw(seed, Stream::OscillatorPhases) }
    }

    pub fn follow_seed(&mut self, seed: u32) {
        if seed != self.seed {
            *self = Self::new(seed);
        }
    }

    /// Spread over `scatter` of a cycle.
    pub fn series(&self, scatter: f32) -> [f32; MAX_PARTIALS] {
        self.series.map(|phase| scatter * phase)
    }

    /// Spread over a whole cycle: oscillators at nearly one frequency would start with a thump if they were in phase.
    pub fn oscillators(&self) -> [f32; MAX_AGENTS] {
        self.oscillators
    }
}
