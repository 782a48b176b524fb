//! A stereo reverb: diffusers into a network of sixteen delay lines.
//!
//! Nothing in it is modulated, so the same notes always leave the same tail.
//!
//! It works on blocks of 16 samples. No line is shorter, so a block's output is known before its input has come,
//! and there is no latency.

mod delay;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use self::delay::Delay;
use super::one_pole::{BLOCK, OnePole};
use super::one_pole_share;

const LINES: usize = 16;
/// So many lines are worked on at a time, which the registers can hold.
const GROUP: usize = 8;
/// The lines' lengths are spread geometrically over this range, times the size.
const SHORTEST_S: f32 = 0.023;
const LONGEST_S: f32 = 0.097;
const DIFFUSERS_S: [f32; 5] = [0.0031, 0.0047, 0.0073, 0.0107, 0.0139];
const DIFFUSION: f32 = 0.62;
/// Keeps the bass out of the reverb, where it would blur.
const LOW_CUT_HZ: f32 = 90.0;
/// Damping shortens the decay above this.
const DAMPING_HZ: f32 = 3000.0;
/// The output is taken after the gains, so a jump in them would be a click.
const RETUNE_S: f32 = 0.02;
/// -130 dBFS. Once the tail stays under this, the reverb sleeps.
const INAUDIBLE: f32 = 3e-7;
/// Keeps the filters from decaying into denormal numbers.
const BIAS: f32 = 1e-18;
/// Sign patterns, one bit a line. The outputs' were picked by search, for a left and right that
/// are equally loud and uncorrelated at every age of the tail.
const INPUT_SIGNS: [f32; LINES] = signs(0x7888);
const OUTPUT_SIGNS: [[f32; LINES]; 2] = [signs(0xf6c3), signs(0x5149)];

const fn signs(pattern: u16) -> [f32; LINES] {
    let (mut signs, mut line) = ([1.0; LINES], 0);
    while line < LINES {
        signs[line] -= 2.0 * (pattern >> line & 1) as f32;
        line += 1;
    }
    signs
}

#[derive(Clone, Copy, Default)]
struct Gains {
    /// Each line's gain below and above the damping frequency.
    low: [f32; LINES],
    high: [f32; LINES],
    input: f32,
}

impl Gains {
    fn approach(&mut self, target: &Self, share: f32) {
        let pairs = self.low.iter_mut().zip(&target.low).chain(self.high.iter_mut().zip(&target.high));
        pairs.for_each(|(gain, target)| *gain += share * (target - *gain));
        self.input += share * (target.input - self.input);
    }
}

/// The block that is being played.
#[derive(Default)]
#[repr(C, align(64))]
struct Block {
    /// Filled up to `cursor`.
    input: [f32; BLOCK],
    input_gains: [f32; BLOCK],
    /// Left and right.
    output: [[f32; BLOCK]; 2],
    /// The echoes, mixed within their groups.
    feedback: [[f32; BLOCK]; LINES],
    cursor: usize,
}

pub struct Reverb {
    simd: Level,
    sample_rate_hz: f32,
    diffusers: [Delay; DIFFUSERS_S.len()],
    lines: [Delay; LINES],
    block: Block,
    gains: Gains,
    /// Where a new tuning is taking them, and the blocks until they are there.
    target_gains: Gains,
    ramp_blocks: usize,
    damping_filter: OnePole,
    bass_filter: OnePole,
    /// Each line's band below the damping frequency.
    lows: [f32; LINES],
    bass: [f32; 1],
    tuning: (f32, f32),
    /// Blocks left until sleep, which any sound in or out puts off.
    awake: usize,
}

impl Reverb {
    /// A `size` of 1 is a hall.
    pub fn new(sample_rate_hz: f32, size: f32) -> Self {
        let length_s = |line: usize| {
            SHORTEST_S * (LONGEST_S / SHORTEST_S).powf((line * 7 % LINES) as f32 / (LINES - 1) as f32)
        };
        Self {
            simd: Level::new(),
            sample_rate_hz,
            diffusers: DIFFUSERS_S.map(|length_s| Delay::new(size * length_s * sample_rate_hz)),
            lines: std::array::from_fn(|line| Delay::new(size * length_s(line) * sample_rate_hz)),
            block: Block::default(),
            gains: Gains::default(),
            target_gains: Gains::default(),
            ramp_blocks: 0,
            damping_filter: OnePole::new(one_pole_share(DAMPING_HZ, sample_rate_hz)),
            bass_filter: OnePole::new(one_pole_share(LOW_CUT_HZ, sample_rate_hz)),
            lows: [0.0; LINES],
            bass: [0.0],
            tuning: (0.0, 0.0),
            awake: 0,
        }
    }

    pub fn is_awake(&self) -> bool {
        self.awake > 0
    }

    pub fn reset(&mut self) {
        self.diffusers.iter_mut().chain(&mut self.lines).for_each(Delay::clear);
        self.block = Block::default();
        self.lows = [0.0; LINES];
        self.bass = [0.0];
        self.awake = 0;
        self.gains = self.target_gains;
        self.ramp_blocks = 0;
    }

    /// `decay_s` is the time to fall by 60 dB. Full `damping` makes the highs fall ten times as fast.
    pub fn tune(&mut self, decay_s: f32, damping: f32) {
        if std::mem::replace(&mut self.tuning, (decay_s, damping)) == (decay_s, damping) {
            return;
        }
        for (index, line) in self.lines.iter().enumerate() {
            let decades = -3.0 * line.length() as f32 / self.sample_rate_hz / decay_s;
            self.target_gains.low[index] = 10.0_f32.powf(decades);
            self.target_gains.high[index] = 10.0_f32.powf(decades / (1.0 - 0.9 * damping));
        }
        // A steady input comes back at about its own power, however long the decay.
        let kept = self.target_gains.low.iter().map(|gain| gain * gain).sum::<f32>() / LINES as f32;
        self.target_gains.input = ((1.0 - kept) / kept.max(0.1) / LINES as f32).sqrt();
        if self.is_awake() {
            self.ramp_blocks = self.blocks_in(RETUNE_S);
        } else {
            self.gains = self.target_gains;
        }
    }

    /// Has the processor fetch what the next `samples` will need, while it does other work.
    pub fn prefetch(&self, samples: usize) {
        if self.is_awake() {
            self.diffusers.iter().for_each(|delay| delay.prefetch(samples));
            self.lines.iter().for_each(|delay| delay.prefetch(samples));
        }
    }

    fn blocks_in(&self, seconds: f32) -> usize {
        ((seconds * self.sample_rate_hz) as usize).div_ceil(BLOCK)
    }

    /// Adds the reverberation of `input` to `left` and `right`. They begin `offset` samples into a hop, with which it
    /// lines up its blocks when it wakes.
    pub fn process(&mut self, offset: usize, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        let length = input.len().min(left.len()).min(right.len());
        let mut done = 0;
        dispatch!(self.simd, simd => while done < length {
            if !self.is_awake() {
                let Some(quiet) = input[done..length].iter().position(|sample| sample.abs() > INAUDIBLE) else { return };
                done += quiet;
                self.awake = 1;
                self.block.cursor = (offset + done) % BLOCK;
                self.block.input_gains = [self.gains.input; BLOCK];
            }
            let count = (BLOCK - self.block.cursor).min(length - done);
            // With a constant length, the usual case compiles to a few whole vectors.
            if self.block.cursor == 0 && count == BLOCK {
                self.block.exchange(&input[done..][..BLOCK], [&mut left[done..], &mut right[done..]]);
            } else {
                self.block.exchange(&input[done..][..count], [&mut left[done..], &mut right[done..]]);
            }
            done += count;
            if self.block.cursor == BLOCK {
                self.end_block(simd);
            }
        });
    }

    /// Writes the block to the lines and begins the next, or falls asleep.
    #[inline(always)]
    fn end_block<S: Simd>(&mut self, simd: S) {
        let input = f32x16::load_array(simd, self.block.input);
        let level = input.abs().max(f32x16::load_array(simd, self.block.output[0]).abs());
        self.awake = if level.simd_gt(INAUDIBLE).any_true() {
            self.blocks_in(2.0 * LONGEST_S)
        } else {
            self.awake - 1
        };
        if self.awake == 0 {
            return self.reset();
        }

        let [bass] = self.bass_filter.run(&mut self.bass, [input + BIAS]);
        let mut fed = (input - bass).mul_add(f32x16::load_array(simd, self.block.input_gains), BIAS);
        for diffuser in &mut self.diffusers {
            let oldest = diffuser.oldest(simd);
            let inner = oldest.mul_add(DIFFUSION, fed);
            fed = inner.mul_add(-DIFFUSION, oldest);
            diffuser.push(inner);
        }
        // The lines have been mixed within their groups. Mixing across the groups completes the Hadamard matrix.
        for member in 0..GROUP {
            let mut mixed = [fed; LINES / GROUP];
            for (group, mixed) in mixed.iter_mut().enumerate() {
                *mixed = f32x16::load_array(simd, self.block.feedback[GROUP * group + member]);
            }
            hadamard(&mut mixed);
            for (group, mixed) in mixed.into_iter().enumerate() {
                let line = GROUP * group + member;
                self.lines[line].push(mixed.mul_add(0.25, fed * INPUT_SIGNS[line]));
            }
        }

        if self.ramp_blocks > 0 {
            let start = self.gains;
            self.gains.approach(&self.target_gains, (self.ramp_blocks as f32).recip());
            self.ramp_blocks -= 1;
            self.begin_block(simd, Some(&start));
        } else {
            self.begin_block(simd, None);
        }
    }

    /// Works out the output and the feedback. If the gains are moving, they do so from `start`.
    #[inline(always)]
    fn begin_block<S: Simd>(&mut self, simd: S, start: Option<&Gains>) {
        let progress = f32x16::from_fn(simd, |lane| (lane + 1) as f32 / BLOCK as f32);
        let (end, zero) = (&self.gains, f32x16::splat(simd, 0.0));
        let mut output = [zero; 2];
        let groups = self.lines.as_chunks::<GROUP>().0.iter().zip(self.lows.as_chunks_mut().0);
        for (group, ((lines, states), feedback)) in
            groups.zip(self.block.feedback.as_chunks_mut::<GROUP>().0).enumerate()
        {
            let mut echoes = [zero; GROUP];
            for (echo, line) in echoes.iter_mut().zip(lines) {
                *echo = line.oldest(simd);
            }
            let lows = self.damping_filter.run(states, echoes);
            for (line, (echo, lows)) in (GROUP * group..).zip(echoes.iter_mut().zip(lows)) {
                let highs = *echo - lows;
                *echo = highs.mul_add(end.high[line], lows * end.low[line]);
                if let Some(start) = start {
                    let at_start = highs.mul_add(start.high[line], lows * start.low[line]);
                    *echo = (*echo - at_start).mul_add(progress, at_start);
                }
                for (output, signs) in output.iter_mut().zip(&OUTPUT_SIGNS) {
                    *output = echo.mul_add(signs[line], *output);
                }
            }
            hadamard(&mut echoes);
            for (feedback, echo) in feedback.iter_mut().zip(echoes) {
                *feedback = echo.into();
            }
        }
        let start_gain = start.unwrap_or(end).input;
        self.block.input_gains = progress.mul_add(end.input - start_gain, start_gain).into();
        self.block.output = [output[0].into(), output[1].into()];
        self.block.cursor = 0;
    }
}

impl Block {
    /// Takes in `input`, which must fit, and adds as much of the output to `sides`.
    #[inline(always)]
    fn exchange(&mut self, input: &[f32], sides: [&mut [f32]; 2]) {
        let range = self.cursor..self.cursor + input.len();
        self.input[range.clone()].copy_from_slice(input);
        for (side, output) in sides.into_iter().zip(self.output) {
            side[..input.len()].iter_mut().zip(&output[range.clone()]).for_each(|(sum, wet)| *sum += wet);
        }
        self.cursor = range.end;
    }
}

/// Mixes every line equally into every other. That multiplies their power by their number.
#[inline(always)]
fn hadamard<S: Simd, const N: usize>(lines: &mut [f32x16<S>; N]) {
    for stage in 0..N.ilog2() {
        let distance = 1 << stage;
        for pair in 0..N / 2 {
            let low = pair + pair / distance * distance;
            let (first, second) = (lines[low], lines[low + distance]);
            (lines[low], lines[low + distance]) = (first + second, first - second);
        }
    }
}
