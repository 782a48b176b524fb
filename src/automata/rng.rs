//! The seeded random number generator.

use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

/// PCG-XSH-RR 64/32. Only its raw words are used, because the published algorithm fixes those,
/// while a crate's distributions may change and alter every saved patch.
#[derive(Clone)]
pub struct SeededRng(Pcg32);

/// Each use of a seed draws from a stream of its own.
#[derive(Clone, Copy)]
pub enum Stream {
    Organism = 54,
    Phases = 55,
    Settling = 56,
    OscillatorPhases = 57,
    Wander = 58,
    UnisonPhases = 59,
    NoisePhases = 60,
    Random = 61,
    Lfo1 = 62,
    Lfo2 = 63,
    Arpeggio = 64,
    Pulses = 65,
}

impl SeededRng {
    pub fn new(seed: u32, stream: Stream) -> Self {
        Self(Pcg32::new(u64::from(seed), stream as u64))
    }

    /// One of the many independent streams that a search takes from its seed.
    pub fn numbered(seed: u32, number: u64) -> Self {
        // Streams of one state are alike, so the number is stirred into the state as well.
        Self(Pcg32::new(u64::from(seed) ^ number.wrapping_mul(0x9e37_79b9_7f4a_7c15), number))
    }

    /// A stream that differs from layer to layer and from one `event` to the next, such as notes.
    pub fn for_event(seed: u32, stream: Stream, layer: usize, event: u32) -> Self {
        Self::numbered(seed, u64::from(event) << 16 | (layer as u64) << 8 | stream as u64)
    }

    /// An index below `count`.
    pub fn below(&mut self, count: usize) -> usize {
        self.word() as usize % count.max(1)
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + self.unit() * (high - low)
    }

    pub fn word(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// Nearly Gaussian, with a deviation of 1: the sum of four uniform bytes.
    pub fn gaussian(&mut self) -> f32 {
        (self.word().to_le_bytes().into_iter().map(f32::from).sum::<f32>() - 510.0) / 147.8
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }

    /// Uniform from 0 up to, but not including, 1.
    pub fn unit(&mut self) -> f32 {
        (self.word() >> 8) as f32 / (1 << 24) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_that_of_the_pcg_reference_program() {
        let mut rng = SeededRng::new(42, Stream::Organism);
        let words = [0xa15c_02b7, 0x7b47_f409, 0xba1d_3330, 0x83d2_f293, 0xbfa4_784b];
        assert_eq!(words.map(|_| rng.word()), words);
    }
}
