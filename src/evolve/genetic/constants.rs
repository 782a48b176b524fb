//! First guesses for a block's constants.
//!
//! An oscillator that is more than a bin or two from a partial gets no hint of the way to it. So
//! frequencies are drawn mostly from the target's peaks, and from their sums and differences.

use super::excerpts::Excerpts;
use super::judge::Judge;
use super::palette::{Palette, Part};
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::{BlockKind, Circuit, FEEDBACK, FOLLOW, K, LEVEL, PHASE, Place, RATIO, SHAPE};
use crate::evolve::analysis::Target;

fn log_between(low: f32, high: f32, rng: &mut SeededRng) -> f32 {
    rng.between(low.ln(), high.ln()).exp()
}

fn peak_hz(target: &Target, rng: &mut SeededRng) -> f32 {
    let peaks = &target.peaks[..target.peaks.len().min(32)];
    let mut left = rng.unit() * peaks.iter().map(|peak| peak.level.powf(0.7)).sum::<f32>();
    let chosen = peaks.iter().find(|peak| {
        left -= peak.level.powf(0.7);
        left <= 0.0
    });
    chosen.map_or(target.fundamental_hz, |peak| peak.hz)
}

fn frequency_hz(target: &Target, rng: &mut SeededRng) -> f32 {
    let [one, other] = [0; 2].map(|_| peak_hz(target, rng));
    match rng.unit() {
        ..0.45 => one,
        ..0.55 => target.fundamental_hz * (1 + rng.below(3)) as f32,
        ..0.65 => (one - other).abs(),
        ..0.8 => {
            let strong = target
                .peaks
                .iter()
                .take(16)
                .filter(|peak| peak.hz != one && peak.level > 0.1 * target.peaks[0].level);
            let gaps: Vec<f32> = strong.map(|peak| (peak.hz - one).abs()).collect();
            (0..3).filter_map(|_| gaps.get(rng.below(gaps.len())).copied()).fold(one, f32::min)
        }
        ..0.86 => 0.5 * (one + other),
        ..0.92 => 0.5 * (one - other).abs(),
        ..0.96 => log_between(0.1, 10.0, rng),
        _ => target.fundamental_hz * log_between(0.25, 16.0, rng),
    }
}

/// A constant of noise or of a string.
fn by_name(name: &str, kind: BlockKind, target: &Target, rng: &mut SeededRng) -> f32 {
    match (kind, name) {
        (BlockKind::Noise, "level") => log_between(0.003, 2.0, rng),
        (BlockKind::Noise, "decay") if rng.unit() < 0.4 => 1000.0,
        (BlockKind::Noise, "decay") => log_between(0.01, 1.0, rng),
        (_, "decay") => log_between(0.5, 4.0, rng) * target.timing.length_s,
        (_, "cutoff") => log_between(100.0, 12_000.0, rng) / target.fundamental_hz,
        (_, "resonance") => log_between(0.4, 2.0, rng),
        (_, "mode") => rng.below(2) as f32,
        (_, "follow") => rng.below(2) as f32 * rng.between(0.3, 1.5),
        (_, "damping") => log_between(0.003, 1.0, rng),
        _ => 1.0,
    }
}

/// Draws the constants of `block` anew, each with the probability `share`.
pub fn draw(
    circuit: &mut Circuit,
    block: usize,
    share: f32,
    (target, excerpts, palette): (&Target, &Excerpts, Palette),
    judge: &mut Judge,
    rng: &mut SeededRng,
) {
    let kind = circuit.blocks()[block].kind;
    for constant in 0..kind.constants().len() {
        let place = Place { block, constant };
        if rng.unit() >= share {
            continue;
        }
        let value = match (kind, constant) {
            (BlockKind::Koscil, K) if rng.unit() < 0.8 => continue,
            (BlockKind::Koscil, K) => [0.0, 1.0, rng.between(-1.0, 2.0)][rng.below(3)],
            (BlockKind::Koscil, LEVEL) if rng.unit() < 0.6 => log_between(0.1, 1.5, rng),
            (BlockKind::Koscil, LEVEL) => rng.between(0.5, 7.0),
            (BlockKind::Koscil, PHASE | FOLLOW) if rng.unit() < 0.6 => 0.0,
            (BlockKind::Koscil, FOLLOW) => 1.0,
            (BlockKind::Koscil, SHAPE) if palette.has(Part::Shape) && rng.unit() < 0.08 => {
                rng.between(0.5, 2.3)
            }
            (BlockKind::Koscil, FEEDBACK) if palette.has(Part::Feedback) && rng.unit() < 0.1 => {
                rng.between(0.2, 0.95)
            }
            (BlockKind::Koscil, SHAPE | FEEDBACK) => 0.0,
            (BlockKind::Koscil | BlockKind::String, RATIO) => {
                circuit.set(place, 1.0);
                let unit_hz =
                    judge.survey(circuit, excerpts).map_or(0.0, |survey| survey.frequencies_hz[block].abs());
                let hz =
                    if kind == BlockKind::String { target.fundamental_hz } else { frequency_hz(target, rng) };
                if unit_hz > 1e-3 { hz / unit_hz } else { 1.0 }
            }
            (BlockKind::Filt, 0) => log_between(0.5, 12.0, rng),
            (BlockKind::Filt, 1) => log_between(0.5, 4.0, rng),
            (BlockKind::Noise | BlockKind::String, _) => {
                by_name(circuit.constant(place).name, kind, target, rng)
            }
            _ => rng.between(circuit.constant(place).min, circuit.constant(place).max),
        };
        circuit.set(place, value);
    }
}
