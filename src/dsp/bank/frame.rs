//! Turns spread sinusoids into a windowed stretch of stereo audio.

use std::sync::Arc;

use fearless_simd::{Simd, f32x8, f32x16, f64x8, prelude::*};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::kernel::{self, TAPS, TAPS_BELOW};
use super::slots::{Parts, Slots};
use crate::dsp::aligned::AlignedVec;
use crate::lanes::LANES;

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
    bins: AlignedVec<Parts>,
    /// All from here on are 0.
    used_bins: usize,
    fft: Arc<dyn Fft<f32>>,
    signal: AlignedVec<Complex32>,
    scratch: AlignedVec<Complex32>,
    /// Undoes the kernel's window over both hops, and fades out over the second.
    window: Vec<[f32; LANES]>,
}

impl Frame {
    pub fn new(hop: usize) -> Self {
        let length = TRANSFORM_HOPS * hop;
        let fft = FftPlanner::new().plan_fft_inverse(length);
        // Each sinusoid enters at its positive and its negative frequency, hence the half.
        let flatten = |from_centre: usize| 0.5 / kernel::window(from_centre as f64 / length as f64);
        let gain = |sample: usize| {
            (flatten(sample.abs_diff(hop)) * (2.0 - sample as f64 / hop as f64).min(1.0)) as f32
        };
        Self {
            hop,
            slots: Slots::new(length / 2 + 1),
            bins: AlignedVec::new(length / 2 + TAPS),
            used_bins: 0,
            signal: AlignedVec::new(length),
            scratch: AlignedVec::new(fft.get_inplace_scratch_len()),
            fft,
            window: (0..2 * hop)
                .step_by(LANES)
                .map(|first| std::array::from_fn(|lane| gain(first + lane)))
                .collect(),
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

    /// Adds its two channels to `channels`, and their middle to the bus of any `send`. All are two hops
    /// long. Returns whether it held anything.
    #[inline(always)]
    pub fn finish<S: Simd>(
        &mut self,
        simd: S,
        (onset, fade): (usize, Fade),
        channels: [&mut [f32]; 2],
        mut send: Option<(&mut [f32], f32)>,
    ) -> bool {
        self.sum_slots(simd);
        if self.used_bins == 0 {
            return false;
        }
        self.pack_channels(simd);
        self.fft.process_with_scratch(&mut self.signal, &mut self.scratch);

        let (hop, lanes) = (self.hop, f32x8::from_fn(simd, |lane| lane as f32));
        let slope = 1.0 / (hop - onset) as f32;
        // The transform gives the hop after the centre first, and the one before it last.
        let (signal, vectors) = (self.signal.as_chunks::<LANES>().0, hop / LANES);
        for (index, &window) in
            self.window.iter().enumerate().take(if fade == Fade::Out { vectors } else { 2 * vectors })
        {
            let mut gain = f32x8::load_array(simd, window);
            if index < vectors {
                let since_onset = lanes + ((index * LANES) as i32 - onset as i32) as f32;
                let risen = since_onset * slope;
                gain *= match fade {
                    Fade::InAndOut => risen.max(0.0),
                    Fade::Out => since_onset.simd_ge(0.0).select(-risen + 1.0, f32x8::splat(simd, 0.0)),
                };
            }
            let samples = &signal[(index + 3 * vectors) & (signal.len() - 1)];
            let (low, high) = f32x16::from_fn(simd, |lane| {
                if lane % 2 == 0 { samples[lane / 2].re } else { samples[lane / 2].im }
            })
            .split();
            let (first, second) = (low.unzip_low(high) * gain, low.unzip_high(high) * gain);
            add_to(channels[0], index, first);
            add_to(channels[1], index, second);
            if let Some((bus, send)) = &mut send {
                add_to(bus, index, (first + second) * (0.5 * *send));
            }
        }
        true
    }

    /// Empties the bins into the spectrum whose transform has the left sines in its real part and the right
    /// sines in its imaginary part.
    #[inline(always)]
    fn pack_channels<S: Simd>(&mut self, simd: S) {
        let (signal, all_bins) = (&mut *self.signal, &mut *self.bins);
        let (length, used) = (signal.len(), std::mem::take(&mut self.used_bins));
        let half = length / 2;
        let signs = f32x16::from_fn(simd, |lane| if lane % 2 == 0 { 1.0 } else { -1.0 });
        // Bins 1 to `half` go up from index 1, and their images down from the end. Both reach Nyquist, which is set below.
        let inner = all_bins[1 + TAPS_BELOW..][..half]
            .as_flattened_mut()
            .as_chunks_mut::<16>()
            .0
            .as_chunks_mut::<2>()
            .0;
        let nyquist =
            inner.last().map_or(Parts::default(), |[_, last]| [last[12], last[13], last[14], last[15]]);
        for (index, bins) in inner.iter_mut().enumerate() {
            let [low, high] = std::mem::take(bins);
            let (low, high): (f64x8<S>, f64x8<S>) =
                (f32x16::load_array(simd, low).bitcast(), f32x16::load_array(simd, high).bitcast());
            let (left, right): (f32x16<S>, f32x16<S>) =
                (low.unzip_low(high).bitcast(), low.unzip_high(high).bitcast());
            let swapped = f32x16::from_fn(simd, |lane| left[lane ^ 1]);
            let negative: f64x8<S> = right.mul_add(-signs, swapped).bitcast();
            store(&mut signal[1 + index * LANES..], swapped.mul_add(signs, right));
            store(&mut signal[length - (index + 1) * LANES..], negative.reverse().bitcast());
        }
        all_bins[half + TAPS_BELOW] = nyquist;
        (signal[0], signal[half]) = (Complex32::ZERO, Complex32::ZERO);
        // Taps at or beyond 0 Hz and Nyquist fold back onto bins that are already written. The length is a power of two.
        for edge in [0..TAPS_BELOW + 1, half + TAPS_BELOW..used] {
            for index in edge {
                let ([left_re, left_im, right_re, right_im], bin) =
                    (std::mem::take(&mut all_bins[index]), index + length - TAPS_BELOW);
                signal[bin & (length - 1)] += Complex32::new(left_im + right_re, right_im - left_re);
                signal[bin.wrapping_neg() & (length - 1)] +=
                    Complex32::new(left_im - right_re, right_im + left_re);
            }
        }
    }
}

/// Adds `samples` to one vector of `bus`.
#[inline(always)]
fn add_to<S: Simd>(bus: &mut [f32], vector: usize, samples: f32x8<S>) {
    if let Some(sums) = bus.as_chunks_mut().0.get_mut(vector) {
        *sums = (f32x8::load_array(samples.simd, *sums) + samples).into();
    }
}

/// Writes eight complex numbers to the start of `signal`.
#[inline(always)]
fn store<S: Simd>(signal: &mut [Complex32], parts: f32x16<S>) {
    if let Some(first) = signal.first_chunk_mut::<LANES>() {
        *first = std::array::from_fn(|lane| Complex32::new(parts[2 * lane], parts[2 * lane + 1]));
    }
}
