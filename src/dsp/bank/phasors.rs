//! A queue of partials on their way into the frames.
//!
//! Each step of that is a long chain of operations, which the processor can overlap only across many vectors. So small
//! sets of partials wait here for each other, and each step has a loop of its own.

use fearless_simd::{Simd, f32x4, f32x16, i32x16, prelude::*};

use super::frame::TRANSFORM_HOPS;
use super::partials::{Row, VECTORS};
use super::sends::SecondSpread;
use super::slots::{CHIRP_PER_BIN, Parts, Slot};
use crate::dsp::MAX_PARTIALS;
use crate::lanes::{ROW_LANES, sin_cos};

/// Partials are spread in groups of as many as a word has bits.
const GROUP: usize = 64;
/// The steepest slope that a frame is given, in bins a hop. It turns the phase by a radian at the frame's ends, and
/// past that the first-order term would swell the level more than it corrects the phase.
const STEEPEST: f32 = TRANSFORM_HOPS as f32 / std::f32::consts::PI;

/// What all the vectors of one set of partials have in common.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// Left and right, with a gain for each.
    pub levels: [&'a Row; 2],
    pub gains: [f32; 2],
    /// With each partial's share of the room.
    pub sends: Option<(SecondSpread, &'a Row)>,
    /// In a hop, each partial rises by this share of its distance from that bin.
    pub slope: Option<(f32, f32)>,
}

#[repr(C, align(64))]
pub struct Phasors {
    /// For each frame. Until [`rotate`](Self::rotate) is done, a vector has rows of its two channels, sine and cosine here.
    levels: [[Parts; MAX_PARTIALS]; 2],
    /// At the frame's centre, from -0.5 to 0.5 cycles.
    angle: Row,
    offset: Row,
    chirp: Row,
    bin: [i32; MAX_PARTIALS],
    /// For each vector, a bit for each partial that is heard.
    heard: [u16; VECTORS],
    /// How many vectors are waiting.
    pub vectors: usize,
}

impl Default for Phasors {
    fn default() -> Self {
        let [angle, offset, chirp] = [const { Row::filled(0.0) }; 3];
        Self { levels: [[[0.0; 4]; _]; 2], angle, offset, chirp, bin: [0; _], heard: [0; _], vectors: 0 }
    }
}

/// The four rows of one vector of `levels`.
#[inline(always)]
fn rows(levels: &mut [Parts; MAX_PARTIALS], vector: usize) -> &mut [[f32; ROW_LANES]; 4] {
    &mut levels.as_flattened_mut().as_chunks_mut().0.as_chunks_mut().0[vector % VECTORS]
}

impl Phasors {
    /// Puts vector `index` of `source` at `place` in the queue, with a bit for each partial that is `heard`.
    #[inline(always)]
    pub fn put<S: Simd>(
        &mut self,
        place: usize,
        (source, index): (&Source, usize),
        heard: u16,
        cycles_per_hop: f32x16<S>,
        angle: f32x16<S>,
    ) {
        let (simd, place, index) = (angle.simd, place % VECTORS, index % VECTORS);
        let position = cycles_per_hop * TRANSFORM_HOPS as f32;
        let bin: i32x16<S> = position.to_int();
        self.heard[place] = heard;
        self.bin.as_chunks_mut().0[place] = bin.into();
        self.offset.vectors_mut()[place] = (position - bin.to_float::<f32x16<S>>() - 0.5).into();
        self.angle.vectors_mut()[place] = angle.into();
        let left = f32x16::load_array(simd, source.levels[0].vectors()[index]) * source.gains[0];
        let right = f32x16::load_array(simd, source.levels[1].vectors()[index]) * source.gains[1];
        rows(&mut self.levels[0], place)[..2].copy_from_slice(&[left.into(), right.into()]);
        if let Some((sends, rooms)) = source.sends {
            let middle = (left + right) * 0.5;
            let room = middle * f32x16::load_array(simd, rooms.vectors()[index]) * sends.room;
            rows(&mut self.levels[1], place)[..2]
                .copy_from_slice(&[(middle * sends.total - room).into(), room.into()]);
        }
        if let Some((share, still_bin)) = source.slope {
            let rise = (position - still_bin) * share;
            self.chirp.vectors_mut()[place] = (rise.max(-STEEPEST).min(STEEPEST) * CHIRP_PER_BIN).into();
        }
    }

    /// Makes the levels complex, for the first frame and if `has_sends` for the second. Returns the highest bin.
    #[inline(always)]
    pub fn rotate<S: Simd>(&mut self, simd: S, has_sends: bool) -> usize {
        let vectors = self.vectors.min(VECTORS);
        let mut highest = i32x16::splat(simd, 0);
        for index in 0..vectors {
            highest = highest.max(i32x16::load_array(simd, self.bin.as_chunks().0[index]));
            let (sin, cos) = sin_cos(f32x16::load_array(simd, self.angle.vectors()[index]));
            rows(&mut self.levels[0], index)[2..].copy_from_slice(&[sin.into(), cos.into()]);
        }
        for index in 0..vectors {
            let [_, _, sin, cos] = *rows(&mut self.levels[0], index);
            let rotation = (f32x16::load_array(simd, sin), f32x16::load_array(simd, cos));
            rotate_rows(rows(&mut self.levels[0], index), rotation);
            if has_sends {
                rotate_rows(rows(&mut self.levels[1], index), rotation);
            }
        }
        highest.reduce_max() as usize
    }

    /// Adds the heard partials to `slots`, with the levels for one `frame`.
    #[inline(always)]
    pub fn spread<S: Simd, const SLOPES: bool>(&self, simd: S, frame: usize, slots: &mut [Slot]) {
        let count = self.vectors.min(VECTORS) * ROW_LANES;
        let words = self.heard.as_chunks::<{ GROUP / ROW_LANES }>().0;
        for (group, words) in words.iter().enumerate().take(count.div_ceil(GROUP)) {
            let heard = words.iter().rev().fold(0, |bits, &word| bits << ROW_LANES | u64::from(word));
            let heard = heard & u64::MAX >> ((group + 1) * GROUP).saturating_sub(count);
            // Neighbouring partials often share a slot, and each would wait for the last one's store.
            // Taking every eighth keeps them apart.
            if heard == u64::MAX {
                for first in 0..8 {
                    for eighth in 0..8 {
                        self.spread_one::<S, SLOPES>(simd, frame, group * GROUP + first + 8 * eighth, slots);
                    }
                }
                continue;
            }
            let mut turns = transpose_bits(heard);
            while turns != 0 {
                let turn = turns.trailing_zeros() as usize;
                turns &= turns - 1;
                self.spread_one::<S, SLOPES>(
                    simd,
                    frame,
                    group * GROUP + (turn * 8 + turn / 8) % GROUP,
                    slots,
                );
            }
        }
    }

    #[inline(always)]
    fn spread_one<S: Simd, const SLOPES: bool>(
        &self,
        simd: S,
        frame: usize,
        partial: usize,
        slots: &mut [Slot],
    ) {
        if let Some(slot) = slots.get_mut(self.bin[partial] as usize) {
            let levels = f32x4::load_array(simd, self.levels[frame][partial]);
            slot.add(levels, self.offset.0[partial], SLOPES.then_some(self.chirp.0[partial]));
        }
    }
}

/// Mirrors a square of 8 by 8 bits in its diagonal, by swapping ever larger corners.
#[inline(always)]
fn transpose_bits(mut bits: u64) -> u64 {
    for (distance, corners) in [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0xf0f0_f0f0)] {
        let differing = (bits ^ bits >> distance) & corners;
        bits ^= differing ^ differing << distance;
    }
    bits
}

/// Turns the two channels in the first `rows` into the [`Parts`] of each partial.
#[inline(always)]
fn rotate_rows<S: Simd>(rows: &mut [[f32; ROW_LANES]; 4], (sin, cos): (f32x16<S>, f32x16<S>)) {
    let (first, second) = (f32x16::load_array(sin.simd, rows[0]), f32x16::load_array(sin.simd, rows[1]));
    let (real, imaginary) = ((first * cos).interleave(second * cos), (first * sin).interleave(second * sin));
    let ((a, b), (c, d)) = (real.0.interleave(imaginary.0), real.1.interleave(imaginary.1));
    *rows = [a.into(), b.into(), c.into(), d.into()];
}
