//! Turns spread sinusoids into a windowed stretch of stereo audio.

use std::sync::Arc;

use fearless_simd::{Simd, f32x8, prelude::*};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::kernel::{self, TAPS, TAPS_BELOW, TERMS};

/// Length of the transform, in hops. Half of it is used; the rest keeps the kernel short.
pub const TRANSFORM_HOPS: usize = 4;

/// All the sinusoids that lie in one bin, as the sums of their levels times each power of their
/// offsets. The levels are left real and imaginary, then right.
///
/// Every tap is a polynomial in the offset, so these sums give the taps of all of them at once.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Slot(pub [[f32; 4]; TERMS]);

/// How a frame's level moves from its onset.
#[derive(Clone, Copy, PartialEq)]
pub enum Fade {
    /// Up until the end of the first hop, and down over the second.
    InAndOut,
    /// Down until the end of the first hop, which is all that it gives.
    Out,
}

pub struct Frame {
    hop: usize,
    is_empty: bool,
    polynomials: [[f32; TAPS]; TERMS],
    slots: Vec<Slot>,
    /// The slots summed into bins; index 0 is bin `-TAPS_BELOW`.
    bins: [Vec<f32>; 4],
    fft: Arc<dyn Fft<f32>>,
    signal: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// Undoes the kernel's window over the first hop.
    rise: Vec<f32>,
    /// Undoes it over the second hop, and fades out.
    fall: Vec<f32>,
}

impl Frame {
    pub fn new(hop: usize) -> Self {
        let length = TRANSFORM_HOPS * hop;
        let fft = FftPlanner::new().plan_fft_inverse(length);
        // Each sinusoid enters at its positive and its negative frequency, hence the half.
        let flatten = |from_centre: usize| 0.5 / kernel::window(from_centre as f64 / length as f64);
        let fade_out = |sample: usize| 1.0 - sample as f64 / hop as f64;
        Self {
            hop,
            is_empty: true,
            polynomials: kernel::polynomials(),
            slots: vec![Slot::default(); length / 2 + 1],
            bins: std::array::from_fn(|_| vec![0.0; length / 2 + TAPS]),
            signal: vec![Complex32::ZERO; length],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            rise: (0..hop).map(|n| flatten(hop - n) as f32).collect(),
            fall: (0..hop).map(|n| (flatten(n) * fade_out(n)) as f32).collect(),
        }
    }

    #[inline(always)]
    pub fn slots_mut(&mut self) -> &mut [Slot] {
        self.is_empty = false;
        &mut self.slots
    }

    /// Two hops of samples, with a channel in each part, or none if nothing was added.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S, onset: usize, fade: Fade) -> &[Complex32] {
        if std::mem::replace(&mut self.is_empty, true) {
            return &[];
        }
        self.sum_slots(simd);
        self.pack_channels();
        self.fft.process_with_scratch(&mut self.signal, &mut self.scratch);

        // The transform gives the hop after the centre first, and the one before it last.
        let hop = self.hop;
        let (after, rest) = self.signal.split_at_mut(hop);
        let (before, falling) = rest[hop..].split_at_mut(hop);
        let slope = 1.0 / (hop - onset) as f32;
        if fade == Fade::Out {
            for (index, (sample, rise)) in falling.iter_mut().zip(&self.rise).enumerate() {
                *sample *= if index < onset { 0.0 } else { rise * slope * (hop - index) as f32 };
            }
            return &self.signal[3 * hop..];
        }
        for (index, ((rising, source), rise)) in
            (-(onset as i32)..).zip(before.iter_mut().zip(&*falling).zip(&self.rise))
        {
            *rising = source * (rise * slope * index.max(0) as f32);
        }
        for ((falling, source), fall) in falling.iter_mut().zip(&*after).zip(&self.fall) {
            *falling = source * fall;
        }
        &self.signal[2 * hop..]
    }

    #[inline(always)]
    fn sum_slots<S: Simd>(&mut self, simd: S) {
        let mut terms = [f32x8::splat(simd, 0.0); TERMS];
        for (term, coefficients) in terms.iter_mut().zip(self.polynomials) {
            *term = f32x8::load_array(simd, coefficients);
        }
        for (part, bins) in self.bins.iter_mut().enumerate() {
            bins.fill(0.0);
            // Slots a whole vector apart do not overlap, so no load waits for a partial store.
            for first in 0..TAPS {
                let slots = self.slots[first..].iter().step_by(TAPS);
                for (sum, Slot(moments)) in bins[first..].as_chunks_mut().0.iter_mut().zip(slots) {
                    let mut taps = f32x8::load_array(simd, *sum);
                    for (term, moment) in terms.iter().zip(moments) {
                        taps = term.mul_add(moment[part], taps);
                    }
                    *sum = taps.into();
                }
            }
        }
        self.slots.fill(Slot::default());
    }

    /// Builds the spectrum whose transform has the left sines in its real part and the right
    /// sines in its imaginary part.
    #[inline(always)]
    fn pack_channels(&mut self) {
        let length = self.signal.len();
        let half = length / 2;
        let [left_re, left_im, right_re, right_im] = &self.bins;
        let images = |index: usize| {
            let (lr, li, rr, ri) = (left_re[index], left_im[index], right_re[index], right_im[index]);
            (Complex32::new(li + rr, ri - lr), Complex32::new(li - rr, ri + lr))
        };
        self.signal[0] = Complex32::ZERO;
        self.signal[half] = Complex32::ZERO;
        let (positive, negative) = self.signal.split_at_mut(half);
        let pairs = positive[1..].iter_mut().zip(negative[1..].iter_mut().rev());
        for (index, (positive, negative)) in (1 + TAPS_BELOW..).zip(pairs) {
            (*positive, *negative) = images(index);
        }
        // Taps at or beyond 0 Hz and Nyquist fold back onto bins that are already written.
        for index in (0..=TAPS_BELOW).chain(half + TAPS_BELOW..half + TAPS) {
            let bin = (index + length - TAPS_BELOW) % length;
            let (positive, negative) = images(index);
            self.signal[bin] += positive;
            self.signal[(length - bin) % length] += negative;
        }
    }
}
