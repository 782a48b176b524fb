//! The Kaiser-Bessel kernel that spreads one sinusoid over eight neighbouring bins.

use std::f64::consts::PI;

/// Bins that one sinusoid touches.
pub const TAPS: usize = 8;
/// Taps below the bin in which the sinusoid lies.
pub const TAPS_BELOW: usize = TAPS / 2 - 1;
/// Coefficients of each tap's polynomial. Six leave an error of -124 dB, and five -100 dB.
pub const TERMS: usize = 6;
/// The shape with the least error for eight taps when half of the transform is used.
const BETA: f64 = 18.6;

fn bessel_i0(x: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0;
    for k in 1..64 {
        term *= (0.5 * x / f64::from(k)).powi(2);
        sum += term;
    }
    sum
}

fn weight(distance_bins: f64) -> f64 {
    let edge = 2.0 * distance_bins / TAPS as f64;
    bessel_i0(BETA * (1.0 - edge * edge).max(0.0).sqrt()) / bessel_i0(BETA)
}

/// The window that the kernel leaves on the signal, at `time` transform lengths from the centre.
pub fn window(time: f64) -> f64 {
    let root = (BETA * BETA - (PI * TAPS as f64 * time).powi(2)).sqrt();
    TAPS as f64 * root.sinh() / root / bessel_i0(BETA)
}

/// Each tap's weight as a polynomial, lowest power first, in the sinusoid's offset from the
/// middle of its bin (-0.5 to 0.5). It interpolates the kernel at the Chebyshev nodes.
pub fn polynomials() -> [[f32; TAPS]; TERMS] {
    let nodes: [f64; TERMS] = std::array::from_fn(|i| 0.5 * (PI * (i as f64 + 0.5) / TERMS as f64).cos());
    let mut sums = [[0.0; TAPS]; TERMS];
    for (index, &node) in nodes.iter().enumerate() {
        let basis = lagrange_basis(&nodes, index);
        for (sum, coefficient) in sums.iter_mut().zip(basis) {
            for (tap, sum) in sum.iter_mut().enumerate() {
                *sum += coefficient * weight(tap as f64 - TAPS_BELOW as f64 - 0.5 - node);
            }
        }
    }
    sums.map(|term| term.map(|coefficient| coefficient as f32))
}

/// The polynomial that is 1 at `nodes[one]` and 0 at the other nodes, lowest power first.
fn lagrange_basis(nodes: &[f64; TERMS], one: usize) -> [f64; TERMS] {
    let mut basis = [0.0; TERMS];
    basis[0] = 1.0;
    for (_, &zero) in nodes.iter().enumerate().filter(|(index, _)| *index != one) {
        for power in (0..TERMS).rev() {
            let lower = power.checked_sub(1).map_or(0.0, |lower| basis[lower]);
            basis[power] = (lower - zero * basis[power]) / (nodes[one] - zero);
        }
    }
    basis
}
