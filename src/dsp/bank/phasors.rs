//! One set of partials on its way into a frame: which are heard, where each lies, and its complex levels.

use fearless_simd::{Simd, f32x4, f32x16, i32x16, prelude::*};

use super::frame::TRANSFORM_HOPS;
use super::partials::{Partials, Row, VECTORS};
use super::sends::SecondSpread;
use super::slots::{CHIRP_PER_BIN, Parts, Slot};
use crate::dsp::MAX_PARTIALS;
use crate::lanes::{ROW_LANES, saturate, sin_cos};

/// Partials are spread in groups of as many as a word has bits.
const GROUP: usize = 64;

/// A partial is left out if its left and right together are this far below the loudest of its set: 100 dB.
const INAUDIBLE: f32 = 1e-5;
/// The steepest slope that a frame is given, in bins a hop. It turns the phase by a radian at the frame's ends, and
/// past that the first-order term would swell the level more than it corrects the phase.
const STEEPEST: f32 = TRANSFORM_HOPS as f32 / std::f32::consts::PI;

/// One vector of partials at the centre of the frame.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Rotation {
    /// From -0.5 to 0.5 cycles.
    angle: [f32; ROW_LANES],
    sin: [f32; ROW_LANES],
    cos: [f32; ROW_LANES],
    /// Left and right, before any gain.
    levels: [[f32; ROW_LANES]; 2],
}

/// Each step has a loop of its own, in which the processor can work on several vectors at once.
#[repr(C, align(64))]
pub struct Phasors {
    /// For each frame.
    levels: [[Parts; MAX_PARTIALS]; 2],
    offset: Row,
    chirp: Row,
    rotations: [Rotation; VECTORS],
    bin: [i32; MAX_PARTIALS],
    /// For each vector, a bit for each partial that is heard.
    heard: [u16; VECTORS],
}

impl Default for Phasors {
    fn default() -> Self {
        Self {
            levels: [[[0.0; 4]; _]; 2],
            offset: Row::filled(0.0),
            chirp: Row::filled(0.0),
            rotations: [Rotation::default(); _],
            bin: [0; _],
            heard: [0; _],
        }
    }
}

impl Phasors {
    /// Finds the partials that are heard at this gain of `power`, and fades them by the budget's `floor`. Returns how many
    /// they are, and how many vectors reach to the last of them.
    #[inline(always)]
    pub fn select<S: Simd>(
        &mut self,
        simd: S,
        partials: &Partials,
        vectors: usize,
        power: f32,
        floor: f32,
    ) -> (usize, usize) {
        let least = if power == 0.0 { f32::INFINITY } else { INAUDIBLE * partials.peak };
        let (mut count, mut reach) = (0, 0);
        self.heard.fill(0);
        for index in 0..vectors.min(VECTORS) {
            let mut left = f32x16::load_array(simd, partials.left.vectors()[index]);
            let mut right = f32x16::load_array(simd, partials.right.vectors()[index]);
            if floor > 0.0 {
                // The floor rises with the partial's number, or a flat spectrum would go all at once.
                let numbers = f32x16::from_fn(simd, |lane| lane as f32 + 1.0) + (index * ROW_LANES) as f32;
                let kept = saturate(left.mul_add(left, right * right) * power / (numbers * floor) - 1.0);
                left *= kept;
                right *= kept;
            }
            let heard = (left.abs() + right.abs()).simd_gt(least).to_bitmask() as u16;
            self.heard[index] = heard;
            self.rotations[index].levels = [left.into(), right.into()];
            count += heard.count_ones() as usize;
            reach = if heard == 0 { reach } else { index + 1 };
        }
        (count, reach)
    }

    #[inline(always)]
    fn heard_groups(&self, vectors: usize) -> impl Iterator<Item = u64> {
        let groups = self
            .heard
            .as_chunks::<{ GROUP / ROW_LANES }>()
            .0
            .iter()
            .take((vectors * ROW_LANES).div_ceil(GROUP));
        groups.map(|words| words.iter().rev().fold(0, |bits, &word| bits << ROW_LANES | u64::from(word)))
    }

    /// Notes the places among the bins of one vector of partials, and their angles from -0.5 to 0.5.
    #[inline(always)]
    pub fn locate<S: Simd>(&mut self, index: usize, cycles_per_hop: f32x16<S>, angle: f32x16<S>) {
        let position = cycles_per_hop * TRANSFORM_HOPS as f32;
        let bin: i32x16<S> = position.to_int();
        self.bin.as_chunks_mut().0[index] = bin.into();
        self.offset.vectors_mut()[index] = (position - bin.to_float::<f32x16<S>>() - 0.5).into();
        self.rotations[index].angle = angle.into();
    }

    /// Works out the complex levels of the first `vectors`, with a gain for left and right. Returns their highest bin.
    #[inline(always)]
    pub fn rotate<S: Simd>(
        &mut self,
        simd: S,
        vectors: usize,
        gains: [f32; 2],
        sends: Option<(SecondSpread, &Row)>,
    ) -> usize {
        let rotations = &mut self.rotations[..vectors.min(VECTORS)];
        for own in rotations.iter_mut() {
            let (sin, cos) = sin_cos(f32x16::load_array(simd, own.angle));
            (own.sin, own.cos) = (sin.into(), cos.into());
        }
        let mut highest = i32x16::splat(simd, 0);
        for (index, own) in rotations.iter().enumerate() {
            highest = highest.max(i32x16::load_array(simd, self.bin.as_chunks().0[index]));
            let left = f32x16::load_array(simd, own.levels[0]) * gains[0];
            let right = f32x16::load_array(simd, own.levels[1]) * gains[1];
            let rotation = (f32x16::load_array(simd, own.sin), f32x16::load_array(simd, own.cos));
            store_rotated(&mut self.levels[0], index, [left, right], rotation);
            if let Some((sends, rooms)) = sends {
                let middle = (left + right) * 0.5;
                let room = middle * f32x16::load_array(simd, rooms.vectors()[index]) * sends.room;
                store_rotated(&mut self.levels[1], index, [middle * sends.total - room, room], rotation);
            }
        }
        highest.reduce_max() as usize
    }

    /// Lets each partial of the first `vectors` rise in a hop by this `share` of its distance from `still_bin`.
    #[inline(always)]
    pub fn slope<S: Simd>(&mut self, simd: S, vectors: usize, share: f32, still_bin: f32) {
        let places = self.bin.as_chunks().0.iter().zip(self.offset.vectors());
        for (chirp, (&bin, &offset)) in self.chirp.first_mut(vectors).iter_mut().zip(places) {
            let middle = i32x16::load_array(simd, bin).to_float::<f32x16<S>>() + (0.5 - still_bin);
            let rise = (middle + f32x16::load_array(simd, offset)) * share;
            *chirp = (rise.max(-STEEPEST).min(STEEPEST) * CHIRP_PER_BIN).into();
        }
    }

    /// Adds the heard partials of the first `vectors` to `slots`, with the levels for one `frame`.
    #[inline(always)]
    pub fn spread<S: Simd, const SLOPES: bool>(
        &self,
        simd: S,
        frame: usize,
        vectors: usize,
        slots: &mut [Slot],
    ) {
        for (group, heard) in (0..MAX_PARTIALS / GROUP).zip(self.heard_groups(vectors)) {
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

#[inline(always)]
fn store_rotated<S: Simd>(
    levels: &mut [Parts; MAX_PARTIALS],
    index: usize,
    [first, second]: [f32x16<S>; 2],
    (sin, cos): (f32x16<S>, f32x16<S>),
) {
    let (real, imaginary) = ((first * cos).interleave(second * cos), (first * sin).interleave(second * sin));
    let ((a, b), (c, d)) = (real.0.interleave(imaginary.0), real.1.interleave(imaginary.1));
    levels.as_flattened_mut().as_chunks_mut().0.as_chunks_mut().0[index] =
        [a.into(), b.into(), c.into(), d.into()];
}
