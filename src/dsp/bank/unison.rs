//! Detuned copies of one set of partials.
//!
//! A phase for each partial of each copy would take 64 kB a voice. But the copies lie evenly in pitch, so the
//! frequency ratio of the one at place c is 1 + a c + b c^2, within 0.03 cent. Its phase is then the partial's own,
//! plus c times the integral of a f, plus c^2 times that of b f. Those two drifts serve every copy. Places are whole
//! numbers and drifts are in fixed point, where 2^32 is a cycle, so all of it wraps exactly.

use fearless_simd::{Simd, dispatch, f32x16, i32x16, prelude::*, u32x16};

use super::phasors::Source;
use super::{Bank, Partials};
use crate::lanes::{ROW_LANES, wrap};

const CYCLE: f64 = (1_u64 << 32) as f64;

/// Where each copy starts, in 256ths of a cycle, for 2 to 16 copies. Random phases could thump or cancel. These come
/// from a search for the steadiest power of a saw's first 8 harmonics as the copies beat, and for the power of one
/// copy at the start. Seven stay within 2 dB of that at every moment.
const START_PHASES: [&[u8]; 15] = [
    &[0, 202],
    &[0, 42, 212],
    &[0, 62, 105, 0],
    &[0, 190, 123, 185, 246],
    &[0, 129, 105, 162, 82, 159],
    &[0, 15, 129, 118, 60, 133, 49],
    &[0, 229, 203, 24, 80, 213, 134, 7],
    &[0, 41, 39, 83, 216, 39, 205, 162, 73],
    &[0, 107, 174, 202, 39, 210, 51, 6, 251, 178],
    &[0, 232, 229, 246, 46, 129, 219, 85, 244, 169, 110],
    &[0, 60, 91, 183, 39, 173, 79, 19, 235, 203, 237, 250],
    &[0, 144, 67, 245, 194, 177, 180, 213, 10, 97, 211, 68, 216],
    &[0, 95, 197, 65, 234, 163, 66, 50, 24, 252, 21, 55, 94, 159],
    &[0, 4, 26, 69, 107, 216, 48, 138, 41, 199, 85, 40, 241, 217, 199],
    &[0, 81, 155, 10, 124, 27, 184, 98, 49, 15, 240, 242, 4, 32, 96, 149],
];

/// The first and the second drift of one vector of partials.
pub type Drifts = [[u32; ROW_LANES]; 2];

#[derive(Clone, Copy, Default)]
pub struct Unison {
    pub count: usize,
    /// Of the outermost copies.
    pub detune_cents: f32,
    pub width: f32,
    /// Whether partial i is harmonic i + 1. A copy then starts later in the waveform, and keeps its shape.
    pub is_series: bool,
}

/// One vector of partials at the centre of the frame, before any copy is made of it.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Centre {
    cycles_per_hop: [f32; ROW_LANES],
    angle: [u32; ROW_LANES],
    drifts: Drifts,
}

impl Centre {
    /// The angles of the copy at `place`, which began at `starts`: from -0.5 to 0.5 cycles.
    #[inline(always)]
    fn angle_of<S: Simd>(&self, place: i32, starts: u32x16<S>) -> f32x16<S> {
        let (simd, [first, second]) = (starts.simd, self.drifts);
        let drift = (u32x16::load_array(simd, second) * place as u32 + u32x16::load_array(simd, first))
            * place as u32;
        let angle: i32x16<S> = (u32x16::load_array(simd, self.angle) + drift + starts).bitcast();
        angle.to_float::<f32x16<S>>() * (CYCLE as f32).recip()
    }
}

#[inline(always)]
fn to_fixed<S: Simd>(cycles: f32x16<S>) -> u32x16<S> {
    // Half a cycle itself would overflow.
    (wrap(cycles).min(0.499_999_97) * CYCLE as f32).to_int::<i32x16<S>>().bitcast()
}

impl Unison {
    /// Drifts with which the copies start `head_start` into their beating, where 2^32 is all of it.
    pub fn start<const COUNT: usize>(&self, head_start: u32) -> [Drifts; COUNT] {
        std::array::from_fn(|vector| {
            let number =
                |lane: usize| if self.is_series { (vector * ROW_LANES + lane) as u32 + 1 } else { 1 };
            [std::array::from_fn(|lane| head_start.wrapping_mul(number(lane))), [0; ROW_LANES]]
        })
    }

    /// The a and b of the ratio. They are exact for the middle and for both ends.
    fn coefficients(&self) -> [f32; 2] {
        let detune = f64::from(self.detune_cents) / 1200.0 * std::f64::consts::LN_2;
        let outermost = (self.count - 1) as f64;
        [detune.sinh() / outermost, (detune.cosh() - 1.0) / (outermost * outermost)].map(|own| own as f32)
    }

    fn start_phase(&self, copy: usize) -> u32 {
        let phase = START_PHASES.get(self.count.wrapping_sub(2)).and_then(|phases| phases.get(copy));
        u32::from(phase.copied().unwrap_or(0)) << 24
    }

    /// Left and right. Neighbours in pitch take opposite sides, so that neither side is sharp or flat.
    fn gains(&self, copy: usize, place: i32) -> [f32; 2] {
        let side = if copy.min(self.count - 1 - copy).is_multiple_of(2) { 1.0 } else { -1.0 };
        let pan = side * self.width * place as f32 / (self.count - 1) as f32;
        [1.0 - pan, 1.0 + pan].map(|power| power.max(0.0).sqrt())
    }
}

impl Bank {
    /// Like [`add`](Self::add), for two or more copies.
    pub fn add_unison(
        &mut self,
        partials: &Partials,
        (phases, drifts): (&mut [f32], &mut [Drifts]),
        since_onset: Option<usize>,
        unison: &Unison,
    ) -> Option<usize> {
        let (lead_hops, [linear, quadratic]) = (self.lead_hops(since_onset), unison.coefficients());
        let (floor, gain) = (self.budget.floor(), partials.gain / (unison.count as f32).sqrt());
        dispatch!(self.simd, simd => {
            self.advance_drifts(simd, partials, (phases, drifts), lead_hops, [linear, quadratic]);
            let vectors = partials.vectors.min(phases.len() / ROW_LANES).min(drifts.len());
            let (sends, slope) = self.admit(simd, partials, vectors, unison.count);
            for copy in 0..unison.count {
                let place = 2 * copy as i32 + 1 - unison.count as i32;
                let ratio = 1.0 + place as f32 * (linear + place as f32 * quadratic);
                let start = unison.start_phase(copy);
                let stride = if unison.is_series { start } else { 0 };
                let mut starts = u32x16::from_fn(simd, |lane| lane as u32) * stride + start;
                self.make_room();
                let (audible, phasors) = (&*self.audible, &mut *self.phasors);
                let gains = unison.gains(copy, place).map(|own| own * gain);
                let (source, mut queued) = (Source { levels: audible.levels(partials), gains, sends, slope }, phasors.vectors);
                for (index, (centre, &heard)) in self.centres.iter().zip(&audible.bits).enumerate().take(audible.reach) {
                    if heard != 0 {
                        let cycles_per_hop = f32x16::load_array(simd, centre.cycles_per_hop) * ratio;
                        phasors.put(queued, (&source, index), heard, cycles_per_hop, centre.angle_of(place, starts));
                        queued += 1;
                    }
                    starts += stride.wrapping_mul(ROW_LANES as u32);
                }
                phasors.vectors = queued;
            }
        });
        (floor > 0.0).then_some(self.audible.reach)
    }

    #[inline(always)]
    fn advance_drifts<S: Simd>(
        &mut self,
        simd: S,
        partials: &Partials,
        (phases, drifts): (&mut [f32], &mut [Drifts]),
        lead_hops: f32,
        coefficients: [f32; 2],
    ) {
        let mut shift = f32x16::load_array(simd, partials.shift);
        let states = phases.as_chunks_mut::<ROW_LANES>().0.iter_mut().zip(drifts);
        for (index, (phase, drifts)) in states.enumerate().take(partials.vectors) {
            let (cycles_per_hop, angle) = self.scale.advance(simd, partials, index, phase, lead_hops);
            let centre = &mut self.centres[index];
            centre.cycles_per_hop = cycles_per_hop.into();
            centre.angle = to_fixed(angle + shift).into();
            shift = f32x16::splat(simd, 0.0);
            for order in 0..2 {
                let per_hop = cycles_per_hop * coefficients[order];
                let drift = u32x16::load_array(simd, drifts[order]) + to_fixed(per_hop * lead_hops);
                centre.drifts[order] = drift.into();
                drifts[order] = (drift + to_fixed(per_hop * 0.5)).into();
            }
        }
    }
}
