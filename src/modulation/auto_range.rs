//! Stretches each measure over its whole range.

use crate::automata::measure::{Measure, MeasureSet, Readings};

/// Generations over which auto-range looks back.
pub const RANGE_GENERATIONS: usize = 64;
/// A measure that barely moves is not blown up to fill the whole range.
const MIN_SPAN: f32 = 0.1;

/// No organism has more measures of its own, and those follow each other in the list of measures.
const MOST_OWN: usize = 5;
const HISTORIES: usize =
    Measure::COUNT - (Measure::Density as usize - Measure::Population as usize) + MOST_OWN;

/// Which history a measure keeps. One organism's own measures share theirs with those of all others.
fn history(measure: Measure) -> usize {
    let (index, first_own, watched) =
        (measure as usize, Measure::Population as usize, Measure::Density as usize);
    match index {
        _ if index < first_own => index,
        _ if index < watched => first_own + index % MOST_OWN,
        _ => first_own + MOST_OWN + index - watched,
    }
}

/// Rescales each measure by its least and greatest recent value.
#[derive(Clone)]
pub struct AutoRange {
    recent: [[f32; RANGE_GENERATIONS]; HISTORIES],
    /// Values seen of each measure.
    seen: [usize; Measure::COUNT],
    ranged: Readings,
}

impl Default for AutoRange {
    fn default() -> Self {
        Self {
            recent: [[0.0; RANGE_GENERATIONS]; HISTORIES],
            seen: [0; Measure::COUNT],
            ranged: Readings::filled(0.5),
        }
    }
}

impl AutoRange {
    /// Takes the history of `measures` from `other`.
    pub fn copy_from(&mut self, other: &Self, measures: MeasureSet) {
        for measure in measures.iter() {
            self.recent[history(measure)] = other.recent[history(measure)];
        }
        self.seen = other.seen;
        self.ranged = other.ranged;
    }

    /// Drops the history of `measures`. Until they have one again, they stand in the middle.
    pub fn forget(&mut self, measures: MeasureSet) {
        for measure in measures.iter() {
            self.seen[measure as usize] = 0;
            self.ranged[measure] = 0.5;
        }
    }

    /// Ranges the `readings` of `measures`. Unless `is_kept`, they do not join the history.
    pub fn record(&mut self, measures: MeasureSet, readings: &Readings, is_kept: bool) {
        for measure in measures.iter() {
            let (recent, seen) = (&mut self.recent[history(measure)], &mut self.seen[measure as usize]);
            let value = readings[measure];
            if is_kept {
                recent[*seen % RANGE_GENERATIONS] = value;
                *seen += 1;
            }
            let (least, greatest) = recent[..RANGE_GENERATIONS.min(*seen)]
                .iter()
                .fold((value, value), |(least, greatest), &v| (v.min(least), v.max(greatest)));
            let middle = 0.5 * (least + greatest);
            self.ranged[measure] = match measure {
                // A gate has its whole range already, and would stand half open until it first changed.
                Measure::Beat => value,
                _ => (0.5 + (value - middle) / (greatest - least).max(MIN_SPAN)).clamp(0.0, 1.0),
            };
        }
    }

    pub fn ranged(&self) -> &Readings {
        &self.ranged
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranged_after(values: impl IntoIterator<Item = f32>) -> f32 {
        let mut range = AutoRange::default();
        for value in values {
            range.record(MeasureSet::ROWS, &Readings::filled(value), true);
        }
        range.ranged()[Measure::Dice]
    }

    #[test]
    fn no_two_measures_of_one_organism_share_a_history() {
        for organism in crate::organisms::SPECS {
            let histories: std::collections::HashSet<usize> = organism.measures.iter().map(history).collect();
            assert!(
                histories.len() == organism.measures.iter().count()
                    && histories.iter().all(|&own| own < HISTORIES)
            );
        }
    }

    #[test]
    fn beat_is_open_or_closed_from_its_first_generation() {
        for beat in [0.0, 1.0] {
            let mut range = AutoRange::default();
            range.record(MeasureSet::WATCHED, &Readings::filled(beat), true);
            assert_eq!(range.ranged()[Measure::Beat], beat);
        }
    }

    #[test]
    fn auto_range_spans_the_last_64_generations_and_at_least_a_tenth() {
        assert!((ranged_after([0.4, 0.6, 0.45]) - 0.25).abs() < 1e-6);
        assert!((ranged_after([0.50, 0.52]) - 0.6).abs() < 1e-6);
        let after_a_peak = |generations| ranged_after([1.0].into_iter().chain(vec![0.2; generations]));
        assert!(after_a_peak(63) < 1e-6);
        assert_eq!(after_a_peak(64), 0.5);
    }
}
