//! One block's work on one stretch of samples, and the blocks that only combine or change their inputs.

use std::f32::consts::TAU;

use fearless_simd::{Simd, f32x8, prelude::*};

use super::memory::{DelayLine, Filter, mode_shares};
use super::{Block, CircuitInput};
use crate::lanes::LANES;

/// No part of any signal passes this, so no chain of products can overflow.
pub const BOUND: f32 = 256.0;
const LONGEST_DELAY_S: f32 = 0.0025;

#[derive(Clone, Copy, Default)]
pub struct Signal {
    pub control: [f32; 2],
    /// The row that holds its audio, if it has any. Row 0 is silence.
    pub row: usize,
    /// Bounds on the level and the frequencies of its audio.
    pub peak: f32,
    pub top_hz: f32,
}

#[derive(Clone, Copy, Default)]
pub struct BlockState {
    pub phase: u32,
    /// Where the block's ramps ended.
    pub ends: [f32; 3],
    pub filter: Filter,
}

/// A block's view of one stretch.
pub struct BlockRun<'a, S: Simd> {
    pub simd: S,
    pub drive: &'a CircuitInput,
    pub samples: usize,
    pub inputs: [Signal; 2],
    pub audio: [&'a [[f32; LANES]]; 2],
    pub output: &'a mut [[f32; LANES]],
    pub block_state: &'a mut BlockState,
    pub has_begun: bool,
}

/// A value that moves evenly over a stretch.
pub struct Ramp<S: Simd>(f32x8<S>, f32);

impl<S: Simd> Ramp<S> {
    #[inline(always)]
    pub fn next(&mut self) -> f32x8<S> {
        let value = self.0;
        self.0 += self.1;
        value
    }
}

pub fn largest([start, end]: [f32; 2]) -> f32 {
    start.abs().max(end.abs())
}

pub fn mean([start, end]: [f32; 2]) -> f32 {
    0.5 * (start + end)
}

impl<S: Simd> BlockRun<'_, S> {
    #[inline(always)]
    pub fn ramp(&self, [start, end]: [f32; 2]) -> Ramp<S> {
        let slope = (end - start) / self.samples.max(1) as f32;
        Ramp(f32x8::from_fn(self.simd, |lane| lane as f32) * slope + start, slope * LANES as f32)
    }

    /// From where the last stretch left one of the block's values to `end`.
    #[inline(always)]
    pub fn ramp_to(&mut self, slot: usize, end: f32) -> [f32; 2] {
        let start = std::mem::replace(&mut self.block_state.ends[slot], end);
        [if self.has_begun { start } else { end }, end]
    }

    /// 1 well below the top frequency, and 0 at it.
    pub fn headroom(&self, frequency_hz: f32) -> f32 {
        (10.0 * (1.0 - frequency_hz / self.drive.top_hz)).clamp(0.0, 1.0)
    }

    /// The share of a phase modulation, by up to `index` radians at up to `by_hz`, that fits above
    /// `carrier_hz`, and how far up it then reaches. Past index + 2 sqrt(index), sidebands are
    /// about 45 dB down and falling fast.
    pub fn modulation(&self, carrier_hz: f32, index: f32, by_hz: f32) -> (f32, f32) {
        if index * by_hz <= 0.0 {
            return (1.0, carrier_hz);
        }
        let sidebands = (self.drive.top_hz - carrier_hz).max(0.0) / by_hz;
        let kept = index.min(((1.0 + sidebands).sqrt() - 1.0).powi(2));
        (kept / index, carrier_hz + (kept + 2.0 * kept.sqrt()).max(sidebands.min(1.0)) * by_hz)
    }

    #[inline(always)]
    pub fn add(&mut self, row: usize) -> Signal {
        let [a, b] = self.inputs;
        let control = [0, 1].map(|end| (a.control[end] + b.control[end]).clamp(-BOUND, BOUND));
        if a.row == 0 || b.row == 0 {
            return Signal { control, ..if a.row == 0 { b } else { a } };
        }
        for ((output, &a), &b) in self.output.iter_mut().zip(self.audio[0]).zip(self.audio[1]) {
            let sum = f32x8::load_array(self.simd, a) + f32x8::load_array(self.simd, b);
            *output = sum.max(-BOUND).min(BOUND).into();
        }
        Signal { control, row, peak: BOUND.min(a.peak + b.peak), top_hz: a.top_hz.max(b.top_hz) }
    }

    #[inline(always)]
    pub fn multiply(&mut self, row: usize) -> Signal {
        let [a, b] = self.inputs;
        let control = [0, 1].map(|end| (a.control[end] * b.control[end]).clamp(-BOUND, BOUND));
        let is_constant_zero = |signal: Signal| signal.row == 0 && signal.control == [0.0; 2];
        if a.row + b.row == 0 || is_constant_zero(a) || is_constant_zero(b) {
            return Signal { control, ..Signal::default() };
        }
        let ring = self.ramp_to(0, self.headroom(a.top_hz + b.top_hz));
        let [mut control_a, mut control_b, mut rings] =
            [self.ramp(a.control), self.ramp(b.control), self.ramp(ring)];
        for ((output, &a), &b) in self.output.iter_mut().zip(self.audio[0]).zip(self.audio[1]) {
            let (a, b) = (f32x8::load_array(self.simd, a), f32x8::load_array(self.simd, b));
            let product = a.mul_add(b.mul_add(rings.next(), control_b.next()), b * control_a.next());
            *output = product.max(-BOUND).min(BOUND).into();
        }
        let peak = a.peak * (b.peak + largest(b.control)) + b.peak * largest(a.control);
        Signal { control, row, peak: peak.min(BOUND), top_hz: self.drive.top_hz.min(a.top_hz + b.top_hz) }
    }

    #[inline(always)]
    pub fn filter(&mut self, block: &Block, row: usize) -> Signal {
        let ([cutoff, resonance, mode, sweep, ..], [input, steer]) = (block.constants, self.inputs);
        let control = input.control.map(|control| control * mode_shares(mode)[0]);
        if input.row == 0 {
            return Signal { control, ..input };
        }
        let octaves = (sweep * mean(steer.control)).clamp(-10.0, 10.0);
        let cutoff_hz = (self.drive.fundamental_hz * cutoff * octaves.exp2()).min(20_000.0);
        let cutoff = cutoff_hz * self.drive.seconds / self.samples.max(1) as f32;
        self.output.copy_from_slice(self.audio[0]);
        let output = &mut self.output.as_flattened_mut()[..self.samples];
        self.block_state.filter.run(cutoff, resonance, mode, output);
        Signal { control, row, peak: BOUND.min(input.peak * resonance.max(1.0)), ..input }
    }

    #[inline(always)]
    pub fn delay(&mut self, block: &Block, line: &mut DelayLine, row: usize) -> Signal {
        let ([time, sweep, ..], [input, steer]) = (block.constants, self.inputs);
        if input.row == 0 {
            return input;
        }
        let period_s = self.drive.fundamental_hz.max(1.0).recip();
        let index = TAU * input.top_hz * period_s * sweep.abs() * steer.peak;
        let (depth, top_hz) = self.modulation(input.top_hz, index, steer.top_hz);
        let rate_hz = self.samples as f32 / self.drive.seconds.max(1e-9);
        let ends = [
            self.ramp_to(0, period_s * (time + sweep * steer.control[1])),
            self.ramp_to(1, period_s * sweep * depth),
        ];
        let (mut time, mut depth) = (self.ramp(ends[0]), self.ramp(ends[1]));
        let vectors = self.output.iter_mut().zip(self.audio[0]).zip(self.audio[1]);
        for (index, ((output, input), &steer)) in vectors.enumerate() {
            let delay_s = f32x8::load_array(self.simd, steer).mul_add(depth.next(), time.next());
            let count = LANES.min(self.samples - index * LANES);
            *output = line.next(&input[..count], delay_s.min(LONGEST_DELAY_S) * rate_hz).into();
        }
        Signal { row, top_hz, ..input }
    }
}
