//! Turns knobs, routes, Manual and offsets into the values that a voice sounds.

use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::params::{Global, Knobs, Values};
use crate::patch::{LayerDesign, Route, Source};

/// Generations over which auto-range looks back.
pub const RANGE_GENERATIONS: usize = 64;
/// A measure that barely moves is not blown up to fill the whole range.
const MIN_SPAN: f32 = 0.1;

/// What the player is doing with one note.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoteInput {
    pub velocity: f32,
    pub key: f32,
    pub bend_semitones: f32,
    pub wheel: f32,
    pub pressure: f32,
    pub slide: f32,
    /// The last key struck, and a bit for each key that is down, in the whole instrument.
    pub newest_key: f32,
    pub keys: u128,
}

/// One layer's part of the patch.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub layer: usize,
    pub values: &'a Values,
    pub design: &'a LayerDesign,
}

impl<'a> Matrix<'a> {
    pub fn knobs(&self) -> &'a Knobs {
        self.values.knobs(self.layer)
    }

    /// The value of every parameter of the layer. `amount` gives a route's measure, or `None`
    /// if the organism does not offer it, which leaves the destination to its knob.
    pub fn resolve(&self, input: &NoteInput, amount: impl Fn(&Route) -> Option<f32>) -> Knobs {
        let mut resolved = *self.knobs();
        for route in self.design.routes() {
            if let Some(amount) = amount(route) {
                let manual = self.values.manual(self.layer, route.destination);
                let value = &mut resolved[route.destination];
                *value = route.ruled(amount) * (1.0 - manual) + *value * manual;
            }
        }
        for offset in self.design.offsets() {
            resolved[offset.destination] += offset.amount * self.source(input, offset.source);
        }
        let routed = self.design.routes().iter().map(|route| route.destination);
        for knob in routed.chain(self.design.offsets().iter().map(|offset| offset.destination)) {
            resolved[knob] = knob.spec().constrain(resolved[knob]);
        }
        resolved
    }

    fn source(&self, input: &NoteInput, source: Source) -> f32 {
        match source {
            Source::Velocity => input.velocity,
            Source::Key => (input.key - 60.0) / 60.0,
            Source::Wheel => input.wheel,
            Source::Pressure => input.pressure,
            Source::Slide => input.slide,
            Source::Macro(index) => self.values.global(Global::macro_knob(index)),
        }
    }
}

/// Rescales each measure by its least and greatest recent value.
#[derive(Clone)]
pub struct AutoRange {
    recent: [[f32; RANGE_GENERATIONS]; Measure::COUNT],
    /// Values seen of each measure.
    seen: [usize; Measure::COUNT],
    ranged: Readings,
}

impl Default for AutoRange {
    fn default() -> Self {
        Self {
            recent: [[0.0; RANGE_GENERATIONS]; Measure::COUNT],
            seen: [0; Measure::COUNT],
            ranged: Readings::filled(0.5),
        }
    }
}

impl AutoRange {
    /// Drops the history of `measures`. Until they have one again, they stand in the middle.
    pub fn forget(&mut self, measures: MeasureSet) {
        for measure in measures.iter() {
            self.seen[measure as usize] = 0;
            self.ranged[measure] = 0.5;
        }
    }

    /// A value that is not `kept` counts only until the next one.
    pub fn record(&mut self, measures: MeasureSet, readings: &Readings, is_kept: bool) {
        for measure in measures.iter() {
            let (recent, seen) = (&mut self.recent[measure as usize], &mut self.seen[measure as usize]);
            let value = readings[measure];
            if is_kept {
                recent[*seen % RANGE_GENERATIONS] = value;
                *seen += 1;
            }
            let (least, greatest) = recent[..RANGE_GENERATIONS.min(*seen)]
                .iter()
                .fold((value, value), |(least, greatest), &v| (v.min(least), v.max(greatest)));
            let middle = 0.5 * (least + greatest);
            self.ranged[measure] =
                (0.5 + (value - middle) / (greatest - least).max(MIN_SPAN)).clamp(0.0, 1.0);
        }
    }

    pub fn ranged(&self, measure: Measure) -> f32 {
        self.ranged[measure]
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
        range.ranged(Measure::Dice)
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
