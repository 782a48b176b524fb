//! The oscillator block: a sine, a triangle or a square, which may modulate its own phase.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Simd, f32x8, i32x8, prelude::*, u32x8};

use super::Block;
use super::block_run::{BlockRun, Signal, largest, mean};
use super::memory::mode_shares;
use crate::lanes::{LANES, sin_cos, wrap};

const CYCLE: f64 = 4_294_967_296.0;

/// The phase p, in cycles, at which sin p = sin(`phase` + `feedback` sin p).
///
/// Feeding back the last sample would sound different at each rate. So this, which is Kepler's equation, is solved
/// by Newton's method.
#[inline(always)]
fn fed_back<S: Simd>(phase: f32x8<S>, feedback: f32x8<S>) -> f32x8<S> {
    let (sin, cos) = sin_cos(phase);
    let mut lead = feedback * sin / ((feedback - cos * 2.0) * feedback + 1.0).sqrt();
    for _ in 0..3 {
        let (sin, cos) = sin_cos(wrap(lead.mul_add(TAU.recip(), phase)));
        lead -= (lead - feedback * sin) / (-feedback * cos + 1.0);
    }
    wrap(lead.mul_add(TAU.recip(), phase))
}

/// A triangle and a square whose fundamentals are full sines. A cubic spline, whose knots lie `knot` cycles apart,
/// rounds each corner and each edge, so that little lies high enough to alias.
#[inline(always)]
fn triangle_and_square<S: Simd>(phase: f32x8<S>, knot: f32) -> [f32x8<S>; 2] {
    let from_corner = (phase.abs() - 0.25).abs();
    let from_edge = -from_corner + 0.25;
    let [outer, inner] =
        [(from_edge * -knot.recip() + 2.0).max(0.0), (from_edge * -knot.recip() + 1.0).max(0.0)];
    let edge = (outer * outer * outer * outer - inner * inner * inner * inner * 4.0) * (1.0 / 24.0);
    let [outer, inner] =
        [(from_corner * -knot.recip() + 2.0).max(0.0), (from_corner * -knot.recip() + 1.0).max(0.0)];
    let corner = (outer * outer * outer * outer * outer - inner * inner * inner * inner * inner * 4.0)
        * (knot / 120.0);
    let triangle = (from_edge - corner * 2.0) * (PI * PI / 2.0);
    [triangle.copysign(phase), ((-edge * 2.0 + 1.0) * (PI / 4.0)).copysign(phase)]
}

impl<S: Simd> BlockRun<'_, S> {
    /// As much of `feedback` as keeps the harmonics of `hz` under the top frequency, and how far they then reach.
    fn feedback(&self, feedback: f32, hz: f32) -> (f32, f32) {
        if feedback == 0.0 {
            return (0.0, hz);
        }
        // Each harmonic is weaker than the last by at least exp(root^3 / 3), where root is that of 1 - feedback^2.
        let least_root = (18.0 * hz / self.drive.top_hz).cbrt().min(1.0);
        let feedback = feedback.min((1.0 - least_root * least_root).sqrt());
        let root = (1.0 - feedback * feedback).sqrt();
        let fall = ((1.0 + root) / feedback.max(1e-6)).ln() - root;
        (feedback, self.drive.top_hz.min(hz * (1.0 + 4.0 / fall.max(1e-3))))
    }

    #[inline(always)]
    pub fn oscillate(&mut self, block: &Block, row: usize, frequency_hz: &mut f32) -> [Signal; 2] {
        let ([k, ratio, mut level, phase, follow, shape, feedback], input) =
            (block.constants, self.inputs[0]);
        *frequency_hz = self.drive.fundamental_hz * ratio * mean(input.control);
        let carrier_hz = frequency_hz.abs().min(self.drive.top_hz);
        let (depth, top_hz) = self.modulation(carrier_hz, input.peak, input.top_hz);
        level *= self.headroom(carrier_hz);
        let followed =
            |envelope: f32| if feedback == 0.0 { 0.0 } else { feedback * envelope.min(1.0).powf(follow) };
        let [(first_feedback, _), (feedback, reach_hz)] =
            self.drive.envelope.map(|envelope| self.feedback(followed(envelope), top_hz));
        let feedbacks = [first_feedback, feedback];
        // The spline's first null lies at 88.2 kHz. Once its knots span the whole wave, only a sine is left.
        let knot = (top_hz / (1.0 - feedback) / (1.378 * self.drive.top_hz)).clamp(1e-6, 0.125);
        let kept = (4.0 - 32.0 * knot).min(1.0);
        let [_, triangle, square] = mode_shares(shape).map(|share| share * kept);
        let top_hz = if triangle + square > 0.0 { reach_hz.max(0.4 * self.drive.top_hz) } else { reach_hz };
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
        let (mut level, mut depth, mut feedback) =
            (self.ramp(levels), self.ramp(depths), self.ramp(feedbacks));
        for (output, &input) in self.output.iter_mut().zip(self.audio[0]) {
            let signed: i32x8<S> = phases.bitcast();
            let own = signed.to_float::<f32x8<S>>().mul_add(CYCLE.recip() as f32, phase);
            let mut own = wrap(f32x8::load_array(self.simd, input).mul_add(depth.next(), own));
            if feedbacks != [0.0; 2] {
                own = fed_back(own, feedback.next());
            }
            let (mut wave, _) = sin_cos(own);
            if triangle + square > 0.0 {
                let shapes = triangle_and_square(own, knot);
                wave = wave * (1.0 - triangle - square) + shapes[0] * triangle + shapes[1] * square;
            }
            *output = (wave * level.next()).into();
            phases += stride.wrapping_mul(LANES as u32);
        }
        let constant = Signal { control: self.ramp_to(2, k), ..Signal::default() };
        [constant, Signal { control: [0.0; 2], row, peak: largest(levels), top_hz }]
    }
}
