//! The second automaton, whose occupied zone decides which constants a cell follows.

use crate::automata::board::{Board, set_bits};
use crate::automata::rng::SeededRng;

/// With chance `growth`, each cell copies one of its four neighbours. An occupied cell empties
/// only in the voter model.
pub fn step(zone: &mut Board, growth: f32, is_voter: bool, rng: &mut SeededRng) {
    let before = zone.clone();
    let (width, height, mask) = (zone.width(), zone.height(), zone.mask());
    for (y, row) in zone.rows_mut().iter_mut().enumerate() {
        let own = *row;
        let neighbours = [
            (own << 1 | own >> (width - 1)) & mask,
            (own >> 1 | own << (width - 1)) & mask,
            before.rows()[(y + height - 1) % height],
            before.rows()[(y + 1) % height],
        ];
        // Only a cell on the border can change, so only those draw.
        let border = neighbours.iter().fold(0, |border, neighbour| border | neighbour ^ own);
        for x in set_bits(if is_voter { border } else { border & !own }) {
            if rng.unit() < growth {
                *row ^= (own ^ neighbours[rng.below(4)]) & 1 << x;
            }
        }
    }
}
