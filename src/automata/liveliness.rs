//! How lively an elementary rule is from a given start, for the order of the editor's gallery.

use super::elementary::WolframRule;
use super::row::CellRow;

/// Generations that are passed over while the start dies down, and those that are then looked at.
const SETTLING: usize = 128;
const WATCHED: usize = 32;

/// From the dullest up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Liveliness {
    /// It has died or frozen.
    Still,
    /// Its population takes a few values, as it does when a pattern blinks or slides along.
    Repeating,
    Lively,
}

pub fn liveliness(rule: WolframRule, start: &CellRow) -> Liveliness {
    let generations = std::iter::successors(Some(*start), |row| Some(rule.apply(row)));
    let rows: Vec<CellRow> = generations.skip(SETTLING).take(WATCHED).collect();
    let population = |row: &CellRow| row.words().iter().map(|word| word.count_ones()).sum();
    let populations: Vec<u32> = rows.iter().map(population).collect();
    let repeats = |period: usize| populations.iter().zip(&populations[period..]).all(|(a, b)| a == b);
    if rows[WATCHED - 1] == rows[WATCHED - 2] {
        Liveliness::Still
    } else if (1..=6).any(repeats) {
        Liveliness::Repeating
    } else {
        Liveliness::Lively
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::elementary::{random_cells, single_cell};
    use crate::automata::rng::{SeededRng, Stream};

    #[test]
    fn it_agrees_with_wolframs_classes_and_depends_on_the_start() {
        let start = random_cells(127, &mut SeededRng::new(1, Stream::Organism));
        let of = |number| liveliness(WolframRule::new(number, false), &start);
        // Classes 3 and 4; class 2 by shifting and by blinking; class 1 and the still rules of class 2.
        assert_eq!([22, 30, 45, 54, 90, 105, 110, 126, 150].map(of), [Liveliness::Lively; 9]);
        assert_eq!([2, 43, 84, 170, 51, 1].map(of), [Liveliness::Repeating; 6]);
        assert_eq!([0, 32, 255, 4, 204].map(of), [Liveliness::Still; 5]);
        // Rule 106 is chaotic, but only shifts a lone cell.
        assert_eq!(of(106), Liveliness::Lively);
        assert_eq!(liveliness(WolframRule::new(106, false), &single_cell(127)), Liveliness::Repeating);
    }
}
