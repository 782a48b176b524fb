//! Optimises a circuit's constants, by Levenberg and Marquardt's method.

use super::excerpts::Excerpts;
use super::judge::{Judge, Rate};
use crate::dsp::circuit::{Circuit, Place};
use crate::lanes::dot;

/// Whether a change of this constant moves any oscillator's frequency.
pub fn detunes(circuit: &mut Circuit, place: Place, excerpts: &Excerpts, judge: &mut Judge) -> bool {
    let (value, blocks) = (circuit.get(place), circuit.blocks().len());
    let frequencies = [value + 0.01, value - 0.01].map(|value| {
        circuit.set(place, value);
        judge.survey(circuit, excerpts).map(|survey| survey.frequencies_hz)
    });
    circuit.set(place, value);
    matches!(frequencies, [Some(above), Some(below)] if above[..blocks] != below[..blocks])
}

/// Whether it is a time, a frequency or a level, which moves by factors.
fn is_scale(circuit: &Circuit, place: Place) -> bool {
    circuit.constant(place).min > 0.0
}

/// The constants that are worth tuning. An oscillator that is a plain sine stays one until a mutation says otherwise.
pub fn places(circuit: &Circuit) -> Vec<Place> {
    let is_used = |place: &Place| {
        place.constant < circuit.blocks()[place.block].kind.required() || circuit.get(*place) != 0.0
    };
    circuit.places().filter(is_used).collect()
}

/// Moves the constants at `places` for at most `rounds`, or until that no longer pays.
pub fn tune(
    circuit: &mut Circuit,
    places: &[Place],
    (excerpts, rate): (&Excerpts, Rate),
    rounds: usize,
    judge: &mut Judge,
) {
    // A frequency adds up to a phase over the whole note, so it is nudged far less.
    let nudges: Vec<f32> = places
        .iter()
        .map(|&place| if detunes(circuit, place, excerpts, judge) { 1e-5 } else { 2e-3 })
        .collect();
    let (mut cost, mut damping) = (judge.cost(circuit, excerpts, rate), 0.03);
    let mut slopes = Vec::new();
    for _ in 0..rounds {
        let residuals = judge.residuals.clone();
        let mut strides = Vec::new();
        slopes.clear();
        for (&place, nudge) in places.iter().zip(&nudges) {
            let value = circuit.get(place);
            let nudge = nudge * if is_scale(circuit, place) { value } else { value.abs().max(0.3) };
            circuit.set(
                place,
                if value + nudge > circuit.constant(place).max { value - nudge } else { value + nudge },
            );
            strides.push(circuit.get(place) - value);
            judge.cost(circuit, excerpts, rate);
            slopes.extend(judge.residuals.iter().zip(&residuals).map(|(nudged, own)| nudged - own));
            circuit.set(place, value);
        }
        let columns: Vec<&[f32]> = slopes.chunks(residuals.len()).collect();
        let normal: Vec<Vec<f64>> = (0..columns.len())
            .map(|row| columns[..=row].iter().map(|column| dot(columns[row], column).into()).collect())
            .collect();
        let gradient: Vec<f64> = columns.iter().map(|column| dot(column, &residuals).into()).collect();

        let before = cost;
        for _ in 0..3 {
            let mut trial = circuit.clone();
            for ((&place, stride), steps) in
                places.iter().zip(&strides).zip(solve(&normal, damping, &gradient))
            {
                let (value, change) = (circuit.get(place), -stride * steps as f32);
                let scaled = || value * (change / value).clamp(-2.0, 2.0).exp();
                trial.set(place, if is_scale(circuit, place) { scaled() } else { value + change });
            }
            let trial_cost = judge.cost(&trial, excerpts, rate);
            if trial_cost < cost {
                (*circuit, cost, damping) = (trial, trial_cost, damping / 5.0);
                break;
            }
            damping *= 12.0;
        }
        if cost > 0.99 * before {
            return;
        }
    }
}

/// Solves the damped normal equations, of which `lower` is the lower triangle, by Cholesky's method.
fn solve(lower: &[Vec<f64>], damping: f64, right: &[f64]) -> Vec<f64> {
    // A constant that changes nothing still has slopes of rounding noise, which must not be followed.
    const NOISE: f64 = 1e-10;
    let mut factor = lower.to_vec();
    for row in 0..factor.len() {
        factor[row][row] += damping * (factor[row][row] + NOISE) + NOISE;
        for column in 0..=row {
            let rest = factor[row][column]
                - (0..column).map(|inner| factor[row][inner] * factor[column][inner]).sum::<f64>();
            factor[row][column] =
                if row == column { rest.max(NOISE).sqrt() } else { rest / factor[column][column] };
        }
    }
    let mut solution = right.to_vec();
    for row in 0..factor.len() {
        solution[row] = (solution[row]
            - (0..row).map(|column| factor[row][column] * solution[column]).sum::<f64>())
            / factor[row][row];
    }
    for row in (0..factor.len()).rev() {
        solution[row] = (solution[row]
            - (row + 1..factor.len()).map(|below| factor[below][row] * solution[below]).sum::<f64>())
            / factor[row][row];
    }
    solution
}
