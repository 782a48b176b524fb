//! The phases that a layer's notes start at. Unless each note has fresh ones, they are drawn once for each seed.

use crate::automata::rng::{SeededRng, Stream};
use crate::automata::swarm::MAX_AGENTS;
use crate::dsp::MAX_PARTIALS;

/// In cycles, from -0.5 to 0.5.
pub struct StartPhases {
    seed: u32,
    series: [f32; MAX_PARTIALS],
    oscillators: [f32; MAX_AGENTS],
}

/// Spread over a whole cycle.
pub fn draw<const N: usize>(mut rng: SeededRng) -> [f32; N] {
    std::array::from_fn(|_| rng.unit() - 0.5)
}

/// Spread over `scatter` of a cycle, from a random moment of the waveform. So even an unscattered saw starts afresh.
pub fn draw_series(mut rng: SeededRng, scatter: f32) -> [f32; MAX_PARTIALS] {
    let moment = rng.unit();
    std::array::from_fn(|index| ((index + 1) as f32 * moment).fract() + scatter * (rng.unit() - 0.5))
}

impl StartPhases {
    pub fn new(seed: u32) -> Self {
        let [series, oscillators] =
            [Stream::Phases, Stream::OscillatorPhases].map(|own| SeededRng::new(seed, own));
        Self { seed, series: draw(series), oscillators: draw(oscillators) }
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
