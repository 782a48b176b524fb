//! Takes a signal to 16 times its rate and back, for the drive.
//!
//! The steep step is the first doubling. An elliptic filter makes it, which is done by the old Nyquist frequency and
//! delays by only two samples. The other factor of eight needs only a gentle filter, and makes one vector of each sample.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Simd, f32x8, prelude::*};

use crate::dsp::flush;
use crate::lanes::LANES;

/// Order 12, with 0.02 dB of ripple up to 20 kHz of 88.2, and 90 dB down from 22.05 kHz. It is split into partial
/// fractions, (b0 + b1 z^-1) / (1 + a1 z^-1 + a2 z^-2), which run side by side in the lanes. The rows are b0, b1, a1 and a2.
const FRACTIONS: [Vector; 4] = [
    [0.368_259_85, -0.991_730_4, 0.856_569, -0.349_777_4, 0.026_101_852, 0.024_038_007, 0.069_732_584, 0.0],
    [0.423_762_98, -0.422_035_7, -0.038_233_496, 0.238_721_76, -0.142_749_88, 0.025_512_867, 0.0, 0.0],
    [-0.924_710_15, -0.755_119_4, -0.545_781_3, -0.387_941_03, -0.296_590_27, -0.259_081, 0.0, 0.0],
    [0.251_541_17, 0.419_469_77, 0.628_798_07, 0.792_039_2, 0.898_684_1, 0.969_742, 0.0, 0.0],
];
/// The gentle filter's length, in samples at twice the rate.
const TAPS: usize = 16;

type Vector = [f32; LANES];

/// The elliptic filter's state.
type Elliptic = [Vector; 2];

#[inline(always)]
fn elliptic<S: Simd>(simd: S, state: &mut Elliptic, input: f32) -> f32 {
    let load = |vector: Vector| f32x8::load_array(simd, vector);
    let [b0, b1, a1, a2] = FRACTIONS;
    let output = load(b0).mul_add(input, load(state[0]));
    *state = [
        (-load(a1)).mul_add(output, load(b1).mul_add(input, load(state[1]))).into(),
        (-load(a2) * output).into(),
    ];
    output.reduce_sum()
}

/// One channel.
pub struct Oversampler {
    /// A sinc under a Blackman-Harris window, with a sum of 1.
    taps: [Vector; TAPS],
    up: Elliptic,
    down: Elliptic,
    /// Both begin with the last `TAPS - 1` of the slice before.
    doubled: Vec<f32>,
    shaped: Vec<Vector>,
    /// The last vector before shaping.
    last: Vector,
}

impl Oversampler {
    pub fn new(hop_samples: usize) -> Self {
        let tap = |index: usize| {
            let from_middle = index as f64 + 0.5 - (TAPS * LANES / 2) as f64;
            let cosine = |cycles: f64| (TAU * cycles * from_middle / (TAPS * LANES) as f64).cos();
            let window = 0.358_75 + 0.488_29 * cosine(1.0) + 0.141_28 * cosine(2.0) + 0.011_68 * cosine(3.0);
            (window * (PI * from_middle / LANES as f64).sin() / (PI * from_middle)) as f32
        };
        Self {
            taps: std::array::from_fn(|vector| std::array::from_fn(|lane| tap(vector * LANES + lane))),
            up: Elliptic::default(),
            down: Elliptic::default(),
            doubled: vec![0.0; TAPS - 1 + 2 * hop_samples],
            shaped: vec![[0.0; LANES]; TAPS - 1 + 2 * hop_samples],
            last: [0.0; LANES],
        }
    }

    pub fn reset(&mut self) {
        (self.up, self.down, self.last) = Default::default();
        self.doubled[..TAPS].fill(0.0);
        self.shaped[..TAPS].fill([0.0; LANES]);
    }

    /// Drops what has decayed past hearing, and returns whether anything is left.
    pub fn flush(&mut self) -> bool {
        flush(self.up.as_flattened_mut()) | flush(self.down.as_flattened_mut())
    }

    /// Runs `samples` through `shape` at 16 times their rate.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, samples: &mut [f32], shape: &impl Shape) {
        let count = 2 * samples.len();
        let (mut up, mut down) = (self.up, self.down);
        for (pair, sample) in self.doubled[TAPS - 1..].as_chunks_mut().0.iter_mut().zip(&*samples) {
            *pair = [elliptic(simd, &mut up, 2.0 * LANES as f32 * sample), elliptic(simd, &mut up, 0.0)];
        }
        let mut last = f32x8::load_array(simd, self.last);
        for (index, window) in self.doubled.array_windows::<TAPS>().take(count).enumerate() {
            // In four sums, each product need not wait for the last.
            let mut sums = [f32x8::splat(simd, 0.0); 4];
            for (tap, &sample) in window.iter().enumerate() {
                sums[tap % 4] =
                    f32x8::load_array(simd, self.taps[TAPS - 1 - tap]).mul_add(sample, sums[tap % 4]);
            }
            let fast = (sums[0] + sums[1]) + (sums[2] + sums[3]);
            self.shaped[TAPS - 1 + index] =
                shape.mean(index / 2, last.slide::<{ LANES - 1 }>(fast), fast).into();
            last = fast;
        }
        self.last = last.into();
        for (index, window) in self.shaped.array_windows::<TAPS>().take(count).enumerate() {
            let mut sums = [f32x8::splat(simd, 0.0); 4];
            for (tap, &fast) in window.iter().enumerate() {
                sums[tap % 4] = f32x8::load_array(simd, self.taps[tap])
                    .mul_add(f32x8::load_array(simd, fast), sums[tap % 4]);
            }
            samples[index / 2] =
                elliptic(simd, &mut down, ((sums[0] + sums[1]) + (sums[2] + sums[3])).reduce_sum());
        }
        (self.up, self.down) = (up, down);
        self.doubled.copy_within(count..count + TAPS - 1, 0);
        self.shaped.copy_within(count..count + TAPS - 1, 0);
    }
}

/// A curve that a signal is bent by.
pub trait Shape {
    /// Its mean between each fast sample in `from` and the next in `to`, which belong to sample `index` of the slice.
    /// Mark it `#[inline(always)]`.
    fn mean<S: Simd>(&self, index: usize, from: f32x8<S>, to: f32x8<S>) -> f32x8<S>;
}
