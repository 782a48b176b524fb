//! Finds the key of a note from its partials.
//!
//! Each of the heaviest partials may be one of the first harmonics of the note, on a string of any stiffness. The
//! fundamental that explains the most weight wins. Any note is also a series of every second harmonic of the
//! octave below, so a harmonic counts for less if those under it are missing.

use super::partials::Partial;
use super::pitch::FUNDAMENTALS_HZ;
use crate::dsp::{hz_to_key, key_to_hz};

/// B in f(n) = n f sqrt(1 + B n^2). A piano's bass has about 0.0001, and its treble 0.001 or more.
const STIFFNESSES: [f32; 7] = [0.0, 5e-5, 1e-4, 2e-4, 4e-4, 8e-4, 16e-4];
/// A sound with no pitch is put on middle C, as a sampler would put it.
const KEY_WITHOUT_PITCH: f32 = 60.0;
/// A partial that stands so far above the noise is surely a part of the note.
const CLEAR_DB: f32 = 35.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Certainty {
    Sure,
    Unsure,
    NoPitch,
}

#[derive(Clone, Debug)]
pub struct FoundPitch {
    pub hz: f32,
    pub certainty: Certainty,
    /// Other pitches that it may have, the likeliest first. There are none if it is sure.
    pub others_hz: Vec<f32>,
    /// Whether most of its weight lies on the harmonics.
    pub is_harmonic: bool,
}

struct Candidate {
    hz: f32,
    /// From 0 to 1.
    score: f32,
    /// The share of the weight that lies on its harmonics.
    explained: f32,
}

/// The heaviest partials, with weights that add up to 1. Rumble, high overtones and peaks of the noise weigh little.
fn weighed(partials: &[Partial]) -> Vec<(Partial, f32)> {
    let weight = |partial: &Partial| {
        let heard = (partial.hz / partial.hz.hypot(70.0)).powi(4) / (partial.hz / 2000.0).hypot(1.0);
        (partial.level * heard).sqrt() * ((partial.prominence_db - 8.0) / 22.0).clamp(0.02, 1.0)
    };
    let mut all: Vec<(Partial, f32)> = partials.iter().map(|partial| (*partial, weight(partial))).collect();
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    all.truncate(32);
    let sum: f32 = all.iter().map(|(_, weight)| weight).sum();
    all.into_iter().map(|(partial, weight)| (partial, weight / sum.max(1e-30))).collect()
}

/// Scores the series on `hz`. Any higher partial earns `overtone_credit`, since those of a bar or a bell fit no series.
fn candidate(partials: &[(Partial, f32)], hz: f32, stiffness: f32, overtone_credit: f32) -> Candidate {
    let stretched = |number: f32| number * (1.0 + stiffness * number * number).sqrt();
    // The number of each partial's nearest harmonic, and how well it fits there, from 0 to 1.
    let place = |(partial, _): &(Partial, f32)| {
        let ratio = partial.hz / hz;
        let unstretched = ratio * (2.0 / (1.0 + (1.0 + 4.0 * stiffness * ratio * ratio).sqrt())).sqrt();
        let number = unstretched.round().max(1.0);
        (
            number,
            (1.5 - (ratio - stretched(number)).abs() / (0.012 + 0.003 * number).min(0.1)).clamp(0.0, 1.0),
        )
    };
    let places: Vec<(f32, f32)> = partials.iter().map(place).collect();
    let (mut score, mut explained, mut hz_sum, mut hz_weight) = (0.0, 0.0, 0.0, 0.0);
    for (index, (&(partial, weight), &(number, fit))) in partials.iter().zip(&places).enumerate() {
        let is_taken = places[..index].iter().any(|&(other, fit)| other == number && fit > 0.0);
        let lower = places.iter().filter(|&&(other, fit)| other < number && fit > 0.5);
        let gap = number - lower.fold(0.0, |highest: f32, place| highest.max(place.0));
        let credit = if is_taken { 0.0 } else { fit * number.powf(-0.15) * gap.powf(-0.45) };
        score += weight
            * match partial.hz / hz {
                // The third mode of a tuned bar, which a hard mallet can make far louder than the first.
                9.0..11.3 => credit.max(2.2 * overtone_credit),
                1.4.. => credit.max(overtone_credit),
                _ => credit,
            };
        explained += weight * fit;
        if fit == 1.0 && !is_taken {
            hz_sum += partial.level.powi(2) * number * partial.hz / stretched(number);
            hz_weight += partial.level.powi(2) * number;
        }
    }
    let hz = stretched(1.0) * if hz_weight > 0.0 { hz_sum / hz_weight } else { hz };
    Candidate { hz, score: if stiffness > 0.0 { 0.98 * score } else { score }, explained }
}

/// The best first.
fn candidates(partials: &[(Partial, f32)], length_s: f32) -> Vec<Candidate> {
    let heaviest = partials.first().map_or(0.0, |(_, weight)| *weight);
    let clear = partials
        .iter()
        .filter(|(partial, weight)| partial.prominence_db > CLEAR_DB && *weight > 0.02 * heaviest);
    let lowest_clear_hz = clear.fold(f32::INFINITY, |lowest, (partial, _)| lowest.min(partial.hz));
    let mut all = Vec::new();
    for &(partial, weight) in partials.iter().take(8) {
        // A few cycles are too few to show harmonics.
        for number in
            (1..=10_u8).map(f32::from).filter(|&number| number == 1.0 || partial.hz / number * length_s > 6.0)
        {
            let overtone_credit = match (number, partial.hz == lowest_clear_hz) {
                (1.0, true) => 0.3,
                (1.0, false) => 0.15 * (2.0 * weight / heaviest).min(1.0),
                _ => 0.0,
            };
            for stiffness in STIFFNESSES {
                let hz = partial.hz / (number * (1.0 + stiffness * number * number).sqrt());
                all.push(candidate(partials, hz, stiffness, overtone_credit));
            }
        }
    }
    all.retain(|candidate| FUNDAMENTALS_HZ.contains(&candidate.hz));
    all.sort_by(|a, b| b.score.total_cmp(&a.score));
    all
}

pub fn find(partials: &[Partial], length_s: f32) -> FoundPitch {
    let partials = weighed(partials);
    let mut rivals: Vec<Candidate> = Vec::new();
    for candidate in candidates(&partials, length_s) {
        if rivals.len() < 4
            && rivals.iter().all(|rival| (hz_to_key(rival.hz) - hz_to_key(candidate.hz)).abs() > 1.0)
        {
            rivals.push(candidate);
        }
    }
    let score = |place: usize| rivals.get(place).map_or(0.0, |rival| rival.score);
    let prominence_db = partials.first().map_or(0.0, |(partial, _)| partial.prominence_db);
    let certainty = match score(0) {
        ..0.01 => Certainty::NoPitch,
        ..0.6 if prominence_db < 15.0 => Certainty::NoPitch,
        best if best < 0.45 || score(1) > 0.8 * best => Certainty::Unsure,
        _ => Certainty::Sure,
    };
    let likely = rivals.iter().filter(|rival| certainty != Certainty::Sure && rival.score > 0.5 * score(0));
    let others = likely.skip(usize::from(certainty == Certainty::Unsure)).take(3);
    let others_hz = others.map(|rival| rival.hz).collect();
    let best = rivals.first().filter(|_| certainty != Certainty::NoPitch);
    FoundPitch {
        hz: best.map_or(key_to_hz(KEY_WITHOUT_PITCH), |best| best.hz),
        certainty,
        others_hz,
        is_harmonic: best.is_some_and(|best| best.explained > 0.6),
    }
}
