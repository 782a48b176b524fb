//! Elementary functions on a vector of values at a time.
//!
//! They are always inlined, because they must take on the instruction set of their caller.

use fearless_simd::{Level, Simd, dispatch, f32x8, f32x16, i32x8, i32x16, prelude::*};

/// The width at which swarms and circuits work.
pub const LANES: usize = 8;
/// The width at which spectra and the bank work.
pub const ROW_LANES: usize = 16;

/// A vector of either width.
pub trait Floats<S: Simd>: SimdFloat<S, Element = f32> {
    type Ints: SimdInt<S, Element = i32, ByteVector = Self::ByteVector>;

    fn from_ints(ints: Self::Ints) -> Self;
}

impl<S: Simd> Floats<S> for f32x8<S> {
    type Ints = i32x8<S>;

    #[inline(always)]
    fn from_ints(ints: Self::Ints) -> Self {
        ints.to_float()
    }
}

impl<S: Simd> Floats<S> for f32x16<S> {
    type Ints = i32x16<S>;

    #[inline(always)]
    fn from_ints(ints: Self::Ints) -> Self {
        ints.to_float()
    }
}

/// Adding 1.5 * 2^23 pushes the fraction out of an `f32`. SSE2 has no rounding instruction.
const ROUNDER: f32 = 12_582_912.0;

/// `cycles` less its nearest whole number: -0.5 to 0.5, with no rounding error.
#[inline(always)]
pub fn wrap<S: Simd, V: Floats<S>>(cycles: V) -> V {
    cycles - ((cycles + ROUNDER) - ROUNDER)
}

/// The polynomial with these coefficients, highest power first. If `is_fused`, each term is rounded once
/// on every processor. That is slow on one with no fused multiply-add.
#[inline(always)]
fn polynomial<S: Simd, V: Floats<S>, const N: usize>(x: V, coefficients: [f32; N], is_fused: bool) -> V {
    let mut sum = V::splat(x.token(), coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = if is_fused { sum.mul_add_precise(x, coefficient) } else { sum.mul_add(x, coefficient) };
    }
    sum
}

/// Sine of an angle within a quarter cycle of zero: a minimax fit, within 2e-7.
#[inline(always)]
#[expect(clippy::approx_constant, reason = "fitted, not 2 pi")]
fn sin_near_zero<S: Simd, V: Floats<S>>(cycles: V, is_fused: bool) -> V {
    cycles
        * polynomial(cycles * cycles, [39.536_64, -76.549_774, 81.601_006, -41.341_656, 6.283_185], is_fused)
}

/// Sine and cosine of an angle from -0.5 to 0.5 cycles.
#[inline(always)]
pub fn sin_cos<S: Simd, V: Floats<S>>(cycles: V) -> (V, V) {
    folded_sin_cos(cycles, false)
}

/// Likewise, with the same bits on every processor. Swarms amplify any difference in rounding.
#[inline(always)]
pub fn repeatable_sin_cos<S: Simd, V: Floats<S>>(cycles: V) -> (V, V) {
    folded_sin_cos(cycles, true)
}

#[inline(always)]
fn folded_sin_cos<S: Simd, V: Floats<S>>(cycles: V, is_fused: bool) -> (V, V) {
    let quarter = V::splat(cycles.token(), 0.25);
    let complement = quarter - cycles.abs();
    let folded = (quarter - complement.abs()).copysign(cycles);
    (sin_near_zero(folded, is_fused), sin_near_zero(complement, is_fused))
}

/// 2^x for |x| < 126, within 3e-7 of its value, and exactly 1 at 0.
#[inline(always)]
#[expect(clippy::approx_constant, reason = "fitted, not ln 2")]
pub fn exp2<S: Simd, V: Floats<S>>(x: V) -> V {
    let shifted = x + ROUNDER;
    let fraction = x - (shifted - ROUNDER);
    let mantissa = polynomial(
        fraction,
        [0.001_326_474_2, 0.009_671_518, 0.055_507_336, 0.240_222_42, 0.693_147, 1.0],
        false,
    );
    (mantissa.bitcast::<V::Ints>() + (shifted.bitcast::<V::Ints>() << 23)).bitcast()
}

/// The base-2 logarithm of a positive number, within 1e-6.
#[inline(always)]
pub fn log2<S: Simd, V: Floats<S>>(x: V) -> V {
    // Splits `x` into a power of two, and a mantissa within half an octave of 1.
    let bits: V::Ints = x.bitcast();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: V = (bits - (exponent << 23)).bitcast();
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let artanh = t * polynomial(t * t, [1.0 / 7.0, 1.0 / 5.0, 1.0 / 3.0, 1.0], false);
    artanh.mul_add(2.0 * std::f32::consts::LOG2_E, V::from_ints(exponent))
}

/// The arctangent of `x` from -1 to 1, in radians: a fit within 2e-5.
#[inline(always)]
pub fn atan<S: Simd, V: Floats<S>>(x: V) -> V {
    x * polynomial(x * x, [0.020_835_1, -0.085_133, 0.180_141, -0.330_299_5, 0.999_866], false)
}

/// A random number from -1 to 1 for each key. Two rounds of shifting and multiplying let every bit of the key reach the high ones.
#[inline(always)]
pub fn hash<S: Simd, V: Floats<S>>(mut key: V::Bits) -> V {
    key = (key ^ key >> 16) * 0x7feb_352d;
    key = (key ^ key >> 15) * 0x846c_a68b;
    V::from_ints(key.bitcast()) * 0.5_f32.powi(31)
}

/// `x` held within 0 to 1.
#[inline(always)]
pub fn saturate<S: Simd, V: Floats<S>>(x: V) -> V {
    x.max(0.0).min(1.0)
}

/// Whether every sample of both channels is a number, and no greater in magnitude than `limit`.
pub fn all_within(channels: [&[f32]; 2], limit: f32) -> bool {
    dispatch!(Level::new(), simd => {
        // As whole numbers, the bits of magnitudes are in the same order, with not-a-number above all.
        let mut greatest = i32x16::splat(simd, 0);
        for samples in channels {
            let (vectors, rest) = samples.as_chunks();
            for &vector in vectors {
                greatest = greatest.max(f32x16::load_array(simd, vector).abs().bitcast::<i32x16<_>>());
            }
            if !rest.iter().all(|sample| sample.abs() <= limit) {
                return false;
            }
        }
        greatest.simd_le(limit.to_bits() as i32).all_true()
    })
}

/// The sum of products of two slices of one length.
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a_vectors, a_rest), (b_vectors, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    rest + dispatch!(Level::new(), simd => {
        let mut sums = f32x16::splat(simd, 0.0);
        for (&a, &b) in a_vectors.iter().zip(b_vectors) {
            sums = f32x16::load_array(simd, a).mul_add(f32x16::load_array(simd, b), sums);
        }
        sums.reduce_sum()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sine_and_cosine_agree_with_the_standard_library() {
        for step in -500..=500 {
            let cycles = step as f32 / 1000.0;
            let (sin, cos) = dispatch!(Level::new(), simd => {
                let (sin, cos) = sin_cos(f32x8::splat(simd, cycles));
                (sin[0], cos[0])
            });
            let (true_sin, true_cos) = (f64::from(cycles) * std::f64::consts::TAU).sin_cos();
            assert!((f64::from(sin) - true_sin).abs() < 4e-7, "sine of {cycles}");
            assert!((f64::from(cos) - true_cos).abs() < 4e-7, "cosine of {cycles}");
        }
    }

    #[test]
    fn logarithms_and_arctangents_agree_with_the_standard_library() {
        for step in -1000..=1000 {
            let (x, power) = (step as f32 / 1000.0, (step as f32 / 197.0).exp2());
            let (angle, octaves) = dispatch!(Level::new(), simd => {
                (atan(f32x8::splat(simd, x))[0], log2(f32x8::splat(simd, power))[0])
            });
            assert!((angle - x.atan()).abs() < 2e-5, "atan {x}");
            assert!((octaves - power.log2()).abs() < 1e-6, "log2 {power}");
        }
    }

    #[test]
    fn one_sample_out_of_bounds_is_found_wherever_it_is() {
        for (place, bad) in (0..37).flat_map(|place| [-0.51, f32::NAN, f32::INFINITY].map(|bad| (place, bad)))
        {
            let (good, mut samples) = ([-0.5; 37], [0.5; 37]);
            assert!(all_within([&good, &samples], 0.5));
            samples[place] = bad;
            assert!(!all_within([&good, &samples], 0.5) && !all_within([&samples, &good], 0.5));
        }
    }

    #[test]
    fn powers_of_two_agree_with_the_standard_library() {
        for step in -4000..=4000 {
            let x = step as f32 / 97.0;
            let power = dispatch!(Level::new(), simd => exp2(f32x8::splat(simd, x))[0]);
            assert!((f64::from(power) / f64::from(x).exp2() - 1.0).abs() < 3e-7, "2^{x}");
        }
    }
}
