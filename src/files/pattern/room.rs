//! How much room a pattern needs. Its author ran it on a plane, and the layer runs it on a torus.

use std::collections::{HashMap, HashSet};

use crate::automata::board::Board;
use crate::automata::life::{Life, LifeRule, MAX_SIDE};

/// Longer than the period of nearly every oscillator that fits the largest grid.
const GENERATIONS: usize = 200;
/// With two dead cells between them, opposite edges of a pattern share no neighbour.
const MARGIN: usize = 2;

type Cells = HashSet<(i32, i32)>;

fn live_cells(board: &Board) -> Cells {
    let places = (0..board.height()).flat_map(|y| (0..board.width()).map(move |x| (x, y)));
    places.filter(|&(x, y)| board.get(x, y)).map(|(x, y)| (x as i32, y as i32)).collect()
}

fn step(cells: &Cells, rule: LifeRule) -> Cells {
    let mut neighbours: HashMap<(i32, i32), u8> = HashMap::new();
    for &(x, y) in cells {
        for (dx, dy) in (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| (dx, dy))) {
            *neighbours.entry((x + dx, y + dy)).or_default() += u8::from((dx, dy) != (0, 0));
        }
    }
    let lives = |(cell, count): &((i32, i32), u8)| {
        (if cells.contains(cell) { rule.survival } else { rule.birth }) >> count & 1 == 1
    };
    neighbours.into_iter().filter(lives).map(|(cell, _)| cell).collect()
}

/// The longer side of the rectangle around `cells`.
fn extent(cells: &Cells) -> usize {
    let span = |coordinate: fn(&(i32, i32)) -> i32| {
        let ends = cells.iter().map(coordinate).min().zip(cells.iter().map(coordinate).max());
        ends.map_or(0, |(low, high)| (high - low + 1) as usize)
    };
    span(|cell| cell.0).max(span(|cell| cell.1))
}

/// The generations on a plane, from 0. There are none if empty cells give birth, which fills a plane at once.
fn on_a_plane(board: &Board, rule: LifeRule) -> impl Iterator<Item = Cells> {
    let start = (rule.birth & 1 == 0).then(|| live_cells(board));
    std::iter::successors(start, move |cells| Some(step(cells, rule))).take(GENERATIONS)
}

/// The side of a torus on which the pattern lives as on a plane, or `None` if it outgrows the largest.
pub fn roomy_side(board: &Board, rule: LifeRule) -> Option<usize> {
    let start = board.width().max(board.height());
    on_a_plane(board, rule).try_fold(start, |side, cells| {
        Some(side.max(extent(&cells) + MARGIN)).filter(|&side| side <= MAX_SIDE)
    })
}

/// The first generation in which the pattern differs on a torus of `side`, having met itself round the edge.
pub fn first_collision(board: &Board, rule: LifeRule, side: usize) -> Option<usize> {
    let mut torus = Life::new(side, board);
    let wrap = |coordinate: i32| coordinate.rem_euclid(side as i32) as usize;
    on_a_plane(&board.centred(side), rule).position(|cells| {
        let population: u32 = torus.rows().iter().map(|row| row.count_ones()).sum();
        let agrees =
            cells.len() == population as usize && cells.iter().all(|&(x, y)| torus.get(wrap(x), wrap(y)));
        torus.step(rule);
        !agrees
    })
}
