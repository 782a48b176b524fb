//! Wolfram's elementary cellular automata, on a ring.

use super::measure::{MeasureSet, Readings};
use super::rng::SeededRng;
use super::row::CellRow;
use super::{tally, watched};

/// The new cell for each neighbourhood: bit 4L + 2C + R.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WolframRule(u8);

impl WolframRule {
    /// A totalistic rule reads bit L + C + R of `number`.
    pub fn new(number: u8, is_totalistic: bool) -> Self {
        if !is_totalistic {
            return Self(number);
        }
        Self((0..8_u8).fold(0, |rule, cells| rule | (number >> cells.count_ones() & 1) << cells))
    }

    /// Wolfram's number of the rule, also of a totalistic one.
    pub fn number(self) -> u8 {
        self.0
    }

    /// The generation after `row`.
    pub fn apply(self, row: &CellRow) -> CellRow {
        let outcome = |neighbourhood: u8| 0_u64.wrapping_sub(u64::from(self.0 >> neighbourhood & 1));
        let pick = |cells: u64, black: u64, white: u64| cells & black | !cells & white;
        CellRow::from_words(row.width(), |index| {
            let (left, right) = row.neighbours(index);
            let by_right = |high: u8| pick(right, outcome(high + 1), outcome(high));
            let by_centre = |high: u8| pick(row.words()[index], by_right(high + 2), by_right(high));
            pick(left, by_centre(4), by_centre(0))
        })
    }
}

/// A row with one black cell in the middle.
pub fn single_cell(width: usize) -> CellRow {
    let mut row = CellRow::white(width);
    row.set(width / 2, true);
    row
}

/// A row in which each cell is black or white with equal chance.
pub fn random_cells(width: usize, rng: &mut SeededRng) -> CellRow {
    CellRow::from_words(width, |_| u64::from(rng.word()) | u64::from(rng.word()) << 32)
}

#[derive(Clone)]
pub struct Elementary {
    row: CellRow,
    previous: CellRow,
}

impl Elementary {
    pub fn new(row: CellRow) -> Self {
        Self { row, previous: row }
    }

    pub fn row(&self) -> &CellRow {
        &self.row
    }

    pub fn set(&mut self, cell: usize, is_alive: bool) {
        self.row.set(cell, is_alive);
    }

    /// Each cell that has just been born.
    pub fn births(&self) -> impl Iterator<Item = usize> {
        (0..self.row.width()).filter(|&cell| self.row.get(cell) && !self.previous.get(cell))
    }

    pub fn step(&mut self, rule: WolframRule) {
        self.previous = self.row;
        self.row = rule.apply(&self.row);
    }

    /// Whether the row has frozen, or has died under a rule that gives no birth to it.
    pub fn is_spent(&self, rule: WolframRule) -> bool {
        self.row == self.previous || self.row.is_white() && rule.0 & 1 == 0
    }

    /// Puts `start` in place of this generation, or random cells if that would change nothing.
    pub fn revive(&mut self, start: CellRow, rng: &mut SeededRng) {
        let is_stuck = start == self.previous || start.is_white();
        self.row = if is_stuck { random_cells(start.width(), rng) } else { start };
    }

    pub fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        let rows = [(self.row.words(), self.previous.words())];
        tally::read_rows(rows, self.row.width(), wanted, readings);
        let first = (self.row.width() / 2).saturating_sub(watched::MIDDLE);
        watched::read(wanted, readings, || std::array::from_fn(|index| self.row.get(first + index)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::automata::rng::Stream;
    use crate::testing::seeded;

    fn centre_after(rule: WolframRule, neighbourhood: [bool; 3]) -> bool {
        rule.apply(&CellRow::from_fn(8, |index| index < 3 && neighbourhood[index])).get(1)
    }

    #[test]
    fn the_papers_neighbourhood_101_reads_bit_5_or_in_totalistic_mode_bit_2() {
        let neighbourhood = [true, false, true];
        assert!(!centre_after(WolframRule::new(90, false), neighbourhood));
        assert!(centre_after(WolframRule::new(0b10_0000, false), neighbourhood));
        assert!(!centre_after(WolframRule::new(0b10_0000, true), neighbourhood));
        assert!(centre_after(WolframRule::new(0b100, true), neighbourhood));
    }

    #[test]
    fn rule_90_draws_pascals_triangle_modulo_two() {
        let mut automaton = Elementary::new(single_cell(127));
        for n in 0..60_usize {
            // Lucas: n choose k is odd exactly when every bit of k is set in n.
            let mut expected = CellRow::white(127);
            (0..=n).for_each(|k| expected.set(63 - n + 2 * k, k & n == k));
            assert_eq!(automaton.row(), &expected, "generation {n}");
            automaton.step(WolframRule::new(90, false));
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_step_reads_the_rules_bit_for_each_cell_on_the_ring(
            number: u8, is_totalistic: bool, width in 8..=1024_usize, seed: u32,
        ) {
            let row = random_cells(width, &mut SeededRng::new(seed, Stream::Organism));
            let expected = CellRow::from_fn(width, |index| {
                let [l, c, r] = [width - 1, 0, 1].map(|shift| u8::from(row.get((index + shift) % width)));
                number >> if is_totalistic { l + c + r } else { 4 * l + 2 * c + r } & 1 == 1
            });
            prop_assert_eq!(WolframRule::new(number, is_totalistic).apply(&row), expected);
        }
    }
}
