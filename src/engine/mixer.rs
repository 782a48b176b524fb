//! The audio pass: overlapping frames go through the effects into the host's buffers.

use super::hop::HopContext;
use crate::dsp::bank::{Bank, Buses};
use crate::dsp::effects::{self, AudioSlice, Effect, EffectContext};
use crate::lanes::all_within;
use crate::params::{Global, Globals};

pub struct Mixer {
    hop: usize,
    /// This hop and the next, as far as frames have been added to them.
    buses: Buses,
    /// How many of those two hops hold any sound.
    live_hops: u8,
    effects: Vec<Box<dyn Effect>>,
}

impl Mixer {
    pub fn new(sample_rate_hz: f32, hop: usize) -> Self {
        let buses = std::array::from_fn(|_| vec![0.0; 2 * hop]);
        Self { hop, buses, live_hops: 0, effects: effects::chain(sample_rate_hz, hop) }
    }

    pub fn reset(&mut self) {
        self.buses.iter_mut().for_each(|bus| bus.fill(0.0));
        self.live_hops = 0;
        self.effects.iter_mut().for_each(|effect| effect.reset());
    }

    /// Fades out whatever rings in the effects.
    pub fn silence(&mut self) {
        self.effects.iter_mut().for_each(|effect| effect.silence());
    }

    fn is_silent(&self) -> bool {
        self.live_hops == 0 && !self.effects.iter().any(|effect| effect.is_ringing())
    }

    /// `driven` are those of the `values` that routes or offsets lead to.
    pub fn begin_hop(&mut self, values: &Globals, driven: &[Global], hop: &HopContext) {
        if self.live_hops > 0 {
            self.live_hops -= 1;
            for bus in &mut self.buses {
                bus.copy_within(self.hop.., 0);
                bus[self.hop..].fill(0.0);
            }
        } else {
            // The effects add their tails to the hall's send.
            self.buses[2][..self.hop].fill(0.0);
        }
        let context = EffectContext {
            values,
            driven,
            bpm: hop.bpm,
            hop_samples: self.hop,
            smoothing: hop.smoothing,
            is_silent: self.is_silent(),
        };
        self.effects.iter_mut().for_each(|effect| effect.begin_hop(context));
    }

    /// Adds the frame that `bank` has been filling, which begins `offset` samples into this hop.
    pub fn add_frame(&mut self, bank: &mut Bank, offset: usize) {
        if bank.finish(offset, &mut self.buses) {
            self.live_hops = 2;
        }
    }

    /// Writes the samples of this hop from `offset` on, and returns true. If any would not be finite, it
    /// writes silence, empties the effects, and returns false.
    #[must_use]
    pub fn play(&mut self, offset: usize, left: &mut [f32], right: &mut [f32]) -> bool {
        let is_silent = self.is_silent();
        let [dry_left, dry_right, hall, room] =
            self.buses.each_mut().map(|bus| &mut bus[offset..][..left.len()]);
        left.copy_from_slice(dry_left);
        right.copy_from_slice(dry_right);
        if is_silent {
            return true;
        }
        let mut audio = AudioSlice { offset, left, right, sends: [hall, room] };
        self.effects.iter_mut().for_each(|effect| effect.process(&mut audio));
        if all_within([left, right], f32::MAX) {
            return true;
        }
        left.fill(0.0);
        right.fill(0.0);
        self.reset();
        false
    }
}
