//! Turns spread sinusoids into a windowed stretch of stereo audio.

use std::sync::Arc;

use fearless_simd::Simd;
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::kernel::{self, TAPS, TAPS_BELOW};
use super::slots::{Parts, Slots};

/// Length of the transform, in hops. Half of it is used; the rest keeps the kernel short.
pub const TRANSFORM_HOPS: usize = 4;

/// How a frame's level moves from its onset.
#[derive(Clone, Copy, PartialEq)]
pub enum Fade {
    /// Up until the end of the first hop, and down over the second.
    InAndOut,
    /// Down until the end of the first hop, which is all that it gives.
    Out,
}

pub struct Frame {
    pub slots: Slots,
    hop: usize,
    /// The slots summed into bins; index 0 is bin `-TAPS_BELOW`.
    bins: Vec<Parts>,
    /// All from here on are 0.
    used_bins: usize,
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
            slots: Slots::new(length / 2 + 1),
            bins: vec![Parts::default(); length / 2 + TAPS],
            used_bins: 0,
            signal: vec![Complex32::ZERO; length],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            rise: (0..hop).map(|n| flatten(hop - n) as f32).collect(),
            fall: (0..hop).map(|n| (flatten(n) * fade_out(n)) as f32).collect(),
        }
    }

    /// Empties the slots into the bins.
    #[inline(always)]
    fn sum_slots<S: Simd>(&mut self, simd: S) {
        self.used_bins = self.used_bins.max(self.slots.empty_into(simd, &mut self.bins));
    }

    /// Adds the middle of all that `dry` holds so far to the first channel, times `send`.
    #[inline(always)]
    pub fn add_send<S: Simd>(&mut self, simd: S, dry: &mut Self, send: f32) {
        dry.sum_slots(simd);
        self.used_bins = self.used_bins.max(dry.used_bins);
        for (sum, &[left_re, left_im, right_re, right_im]) in
            self.bins.iter_mut().zip(&dry.bins[..dry.used_bins])
        {
            sum[0] += 0.5 * send * (left_re + right_re);
            sum[1] += 0.5 * send * (left_im + right_im);
        }
    }

    /// Two hops of samples, with a channel in each part, or none if nothing was added.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S, onset: usize, fade: Fade) -> &[Complex32] {
        self.sum_slots(simd);
        if self.used_bins == 0 {
            return &[];
        }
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

    /// Empties the bins into the spectrum whose transform has the left sines in its real part and the right
    /// sines in its imaginary part.
    #[inline(always)]
    fn pack_channels(&mut self) {
        let positive = |[left_re, left_im, right_re, right_im]: Parts| {
            Complex32::new(left_im + right_re, right_im - left_re)
        };
        let negative = |[left_re, left_im, right_re, right_im]: Parts| {
            Complex32::new(left_im - right_re, right_im + left_re)
        };
        let (length, used) = (self.signal.len(), std::mem::take(&mut self.used_bins));
        let half = length / 2;
        let inner = &self.bins[1 + TAPS_BELOW..used.min(half + TAPS_BELOW)];
        self.signal[0] = Complex32::ZERO;
        self.signal[1 + inner.len()..length - inner.len()].fill(Complex32::ZERO);
        self.signal[1..].iter_mut().zip(inner).for_each(|(image, &bin)| *image = positive(bin));
        self.signal.iter_mut().rev().zip(inner).for_each(|(image, &bin)| *image = negative(bin));
        // Taps at or beyond 0 Hz and Nyquist fold back onto bins that are already written. The length is a power of two.
        for index in (0..=TAPS_BELOW).chain(half + TAPS_BELOW..used) {
            let bin = index + length - TAPS_BELOW;
            self.signal[bin & (length - 1)] += positive(self.bins[index]);
            self.signal[bin.wrapping_neg() & (length - 1)] += negative(self.bins[index]);
        }
        self.bins[..used].fill(Parts::default());
    }
}
