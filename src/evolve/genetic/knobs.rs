//! Finds the constants that are most worth a knob.

use super::excerpts::{Excerpts, Fitness};
use super::judge::{Judge, Rate};
use super::tune::{self, detunes};
use crate::dsp::circuit::{Circuit, KNOBS};
use crate::evolve::analysis::Target;

/// Gives knobs to the constants that change the spectrum most, loudness aside. Phases, and those that
/// would detune an oscillator, come after all others.
pub fn choose_knobs(circuit: &mut Circuit, targets: &[Target], pluck: &[f32]) {
    let (excerpts, judge) = (Excerpts::new(&targets[..1], pluck, 3, Fitness::Bands), &mut Judge::default());
    judge.cost(circuit, &excerpts, Rate::FULL);
    let resting = judge.residuals.clone();
    let mut ranked = Vec::new();
    for place in tune::places(circuit) {
        let mut change = 0.0;
        for knob in [-0.4, 0.4] {
            let mut turned = circuit.clone();
            turned.turn(place, knob);
            judge.cost(&turned, &excerpts, Rate::FULL);
            change += judge.residuals.iter().zip(&resting).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
        }
        if change > 0.003 {
            let is_phase = circuit.constant(place).name == "phase";
            ranked.push((is_phase || detunes(circuit, place, &excerpts, judge), change, place));
        }
    }
    ranked.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    for &(.., place) in ranked.iter().take(KNOBS) {
        // The place is the circuit's own, and there is room for it.
        let _ = circuit.add_knob(place);
    }
}
