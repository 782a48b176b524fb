//! Sounds a circuit, a stretch of samples at a time.

use std::f32::consts::TAU;

use fearless_simd::{Level, Simd, dispatch, f32x8, i32x8, prelude::*, u32x8};

use super::memory::{DelayLine, Filter, mode_shares};
use super::{Block, BlockKind, Circuit, MAX_BLOCKS, MAX_DELAYS, Wire};
use crate::lanes::{LANES, sin_cos, wrap};

/// The longest stretch.
pub const MAX_SAMPLES: usize = 1024;
/// The highest that anything inside a circuit goes. At twice 44.1 kHz it folds back above hearing.
pub const TOP_HZ: f32 = 64_000.0;
/// No part of any signal passes this, so no chain of products can overflow.
const BOUND: f32 = 256.0;
const LONGEST_DELAY_S: f32 = 0.0025;
const CYCLE: f64 = 4_294_967_296.0;

/// What plays a circuit for one stretch. Each pair is the value at its start and at its end.
#[derive(Clone, Copy)]
pub struct CircuitInput {
    pub envelope: [f32; 2],
    /// The frequency over the fundamental: 1, but for vibrato and glides.
    pub pitch: [f32; 2],
    /// Every oscillator, cutoff and delay is in proportion to it.
    pub fundamental_hz: f32,
    pub seconds: f32,
    /// Modulation is held back, and oscillators fade, so as to stay below this.
    pub top_hz: f32,
}

#[derive(Clone, Copy, Default)]
struct Signal {
    control: [f32; 2],
    /// The row that holds its audio, if it has any. Row 0 is silence.
    row: usize,
    /// Bounds on the level and the frequencies of its audio.
    peak: f32,
    top_hz: f32,
}

#[derive(Clone, Copy, Default)]
struct BlockState {
    phase: u32,
    /// Where the block's ramps ended.
    ends: [f32; 3],
    filter: Filter,
}

/// What one voice remembers.
#[derive(Clone)]
pub struct CircuitState {
    block_states: [BlockState; MAX_BLOCKS],
    lines: [DelayLine; MAX_DELAYS],
    has_begun: bool,
}

impl Default for CircuitState {
    fn default() -> Self {
        Self {
            block_states: [BlockState::default(); MAX_BLOCKS],
            lines: Default::default(),
            has_begun: false,
        }
    }
}

impl CircuitState {
    /// Goes back to the start of a note of `circuit`.
    pub fn rewind(&mut self, circuit: &Circuit) {
        self.block_states[..circuit.blocks().len()].fill(BlockState::default());
        self.lines[..circuit.count(BlockKind::Delay)].fill(DelayLine::default());
        self.has_begun = false;
    }
}

/// Room to work in, which all voices share.
pub struct CircuitPlayer {
    simd: Level,
    signals: [[Signal; 2]; MAX_BLOCKS],
    rows: Vec<[f32; LANES]>,
    /// The frequency that each oscillator had in the last stretch, by block.
    pub frequencies_hz: [f32; MAX_BLOCKS],
    /// The highest frequency that the last stretch gave out, or `None` if the circuit has no audio.
    pub top_hz: Option<f32>,
}

/// A block's view of one stretch.
struct BlockRun<'a, S: Simd> {
    simd: S,
    drive: &'a CircuitInput,
    samples: usize,
    inputs: [Signal; 2],
    audio: [&'a [[f32; LANES]]; 2],
    output: &'a mut [[f32; LANES]],
    block_state: &'a mut BlockState,
    has_begun: bool,
}

impl CircuitPlayer {
    pub fn new(simd: Level) -> Self {
        Self {
            simd,
            signals: [Default::default(); MAX_BLOCKS],
            rows: vec![[0.0; LANES]; (MAX_BLOCKS + 1) * MAX_SAMPLES / LANES],
            frequencies_hz: [0.0; MAX_BLOCKS],
            top_hz: None,
        }
    }

    /// The circuit's audio. With 0 `samples` it only lets the time pass, at almost no cost.
    pub fn run(
        &mut self,
        circuit: &Circuit,
        state: &mut CircuitState,
        drive: &CircuitInput,
        samples: usize,
    ) -> &[f32] {
        let samples = samples.min(MAX_SAMPLES);
        let heard = dispatch!(self.simd, simd => self.run_blocks(simd, circuit, state, drive, samples));
        self.top_hz = (heard.row != 0).then_some(heard.top_hz);
        state.has_begun = samples > 0;
        &self.rows[heard.row * samples.div_ceil(LANES)..].as_flattened()[..samples]
    }

    #[inline(always)]
    fn run_blocks<S: Simd>(
        &mut self,
        simd: S,
        circuit: &Circuit,
        state: &mut CircuitState,
        drive: &CircuitInput,
        samples: usize,
    ) -> Signal {
        let vectors = samples.div_ceil(LANES);
        self.rows[..vectors].fill([0.0; LANES]);
        let (mut lines, mut heard) = (state.lines.iter_mut(), Signal::default());
        for (index, (block, block_state)) in circuit.blocks().iter().zip(&mut state.block_states).enumerate()
        {
            let inputs = block.inputs.map(|wire| match wire {
                Wire::Envelope => Signal { control: drive.envelope, ..Signal::default() },
                Wire::Pitch => Signal { control: drive.pitch, ..Signal::default() },
                Wire::Output(block, port) => self.signals[usize::from(block)][usize::from(port)],
            });
            let (earlier, later) = self.rows.split_at_mut((index + 1) * vectors);
            let audio = inputs.map(|input| &earlier[input.row * vectors..][..vectors]);
            let (output, has_begun) = (&mut later[..vectors], state.has_begun);
            let mut stretch =
                BlockRun { simd, drive, samples, inputs, audio, output, block_state, has_begun };
            let row = index + 1;
            self.signals[index] = match block.kind {
                BlockKind::Split => inputs,
                BlockKind::Add => [stretch.add(row); 2],
                BlockKind::Mult => [stretch.multiply(row); 2],
                BlockKind::Filt => [stretch.filter(block, row); 2],
                BlockKind::Delay => {
                    [lines.next().map_or(inputs[0], |line| stretch.delay(block, line, row)); 2]
                }
                BlockKind::Koscil => stretch.oscillate(block, row, &mut self.frequencies_hz[index]),
            };
            heard = self.signals[index][1];
        }
        heard
    }
}

/// A value that moves evenly over a stretch.
struct Ramp<S: Simd>(f32x8<S>, f32);

impl<S: Simd> Ramp<S> {
    #[inline(always)]
    fn next(&mut self) -> f32x8<S> {
        let value = self.0;
        self.0 += self.1;
        value
    }
}

fn largest([start, end]: [f32; 2]) -> f32 {
    start.abs().max(end.abs())
}

fn mean([start, end]: [f32; 2]) -> f32 {
    0.5 * (start + end)
}

impl<S: Simd> BlockRun<'_, S> {
    #[inline(always)]
    fn ramp(&self, [start, end]: [f32; 2]) -> Ramp<S> {
        let slope = (end - start) / self.samples.max(1) as f32;
        Ramp(f32x8::from_fn(self.simd, |lane| lane as f32) * slope + start, slope * LANES as f32)
    }

    /// From where the last stretch left one of the block's values to `end`.
    #[inline(always)]
    fn ramp_to(&mut self, slot: usize, end: f32) -> [f32; 2] {
        let start = std::mem::replace(&mut self.block_state.ends[slot], end);
        [if self.has_begun { start } else { end }, end]
    }

    /// 1 well below the top frequency, and 0 at it.
    fn headroom(&self, frequency_hz: f32) -> f32 {
        (10.0 * (1.0 - frequency_hz / self.drive.top_hz)).clamp(0.0, 1.0)
    }

    /// The share of a phase modulation, by up to `index` radians at up to `by_hz`, that fits above
    /// `carrier_hz`, and how far up it then reaches. Past index + 2 sqrt(index), sidebands are
    /// about 45 dB down and falling fast.
    fn modulation(&self, carrier_hz: f32, index: f32, by_hz: f32) -> (f32, f32) {
        if index * by_hz <= 0.0 {
            return (1.0, carrier_hz);
        }
        let sidebands = (self.drive.top_hz - carrier_hz).max(0.0) / by_hz;
        let kept = index.min(((1.0 + sidebands).sqrt() - 1.0).powi(2));
        (kept / index, carrier_hz + (kept + 2.0 * kept.sqrt()).max(sidebands.min(1.0)) * by_hz)
    }

    #[inline(always)]
    fn add(&mut self, row: usize) -> Signal {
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
    fn multiply(&mut self, row: usize) -> Signal {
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
    fn oscillate(&mut self, block: &Block, row: usize, frequency_hz: &mut f32) -> [Signal; 2] {
        let ([k, ratio, mut level, phase, follow], input) = (block.constants, self.inputs[0]);
        *frequency_hz = self.drive.fundamental_hz * ratio * mean(input.control);
        let carrier_hz = frequency_hz.abs().min(self.drive.top_hz);
        let (depth, top_hz) = self.modulation(carrier_hz, input.peak, input.top_hz);
        level *= self.headroom(carrier_hz);
        let level_at =
            |end: usize| if follow == 0.0 { level } else { level * self.drive.envelope[end].powf(follow) };
        let levels = [if self.has_begun { self.block_state.ends[0] } else { level_at(0) }, level_at(1)];
        self.block_state.ends[0] = levels[1];
        let depths = self.ramp_to(1, depth / TAU);

        // Whole numbers wrap exactly, so a phase is as fine at the end of a note as at its start.
        let cycles = f64::from(*frequency_hz) * f64::from(self.drive.seconds);
        let stride = (cycles / self.samples.max(1) as f64 * CYCLE) as i64 as u32;
        let start = self.block_state.phase;
        self.block_state.phase = start.wrapping_add((cycles * CYCLE) as i64 as u32);
        let mut phases =
            u32x8::from_fn(self.simd, |lane| start.wrapping_add(stride.wrapping_mul(lane as u32)));
        let (mut level, mut depth) = (self.ramp(levels), self.ramp(depths));
        for (output, &input) in self.output.iter_mut().zip(self.audio[0]) {
            let signed: i32x8<S> = phases.bitcast();
            let own = signed.to_float::<f32x8<S>>().mul_add(CYCLE.recip() as f32, phase);
            let (sin, _) = sin_cos(wrap(f32x8::load_array(self.simd, input).mul_add(depth.next(), own)));
            *output = (sin * level.next()).into();
            phases += stride.wrapping_mul(LANES as u32);
        }
        let constant = Signal { control: self.ramp_to(2, k), ..Signal::default() };
        [constant, Signal { control: [0.0; 2], row, peak: largest(levels), top_hz }]
    }

    #[inline(always)]
    fn filter(&mut self, block: &Block, row: usize) -> Signal {
        let ([cutoff, resonance, mode, sweep, _], [input, steer]) = (block.constants, self.inputs);
        let control = input.control.map(|control| control * mode_shares(mode)[0]);
        if input.row == 0 {
            return Signal { control, ..input };
        }
        let octaves = (sweep * mean(steer.control)).clamp(-10.0, 10.0);
        let cutoff_hz = (self.drive.fundamental_hz * cutoff * octaves.exp2()).min(20_000.0);
        let cutoff = cutoff_hz * self.drive.seconds / self.samples.max(1) as f32;
        let output = &mut self.output.as_flattened_mut()[..self.samples];
        self.block_state.filter.run(cutoff, resonance, mode, self.audio[0].as_flattened(), output);
        Signal { control, row, peak: BOUND.min(input.peak * resonance.max(1.0)), ..input }
    }

    #[inline(always)]
    fn delay(&mut self, block: &Block, line: &mut DelayLine, row: usize) -> Signal {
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
