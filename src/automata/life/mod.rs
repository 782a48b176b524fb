//! Conway's Game of Life and its relatives, on a torus.

pub mod patterns;
#[cfg(test)]
mod tests;
pub mod tone;

use super::board::{Board, set_bits};
use super::measure::{Measure, MeasureSet, Readings};
use super::{tally, watched};

pub const MAX_SIDE: usize = 64;

/// Bit n of each set says that a cell with n live neighbours is born, or survives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LifeRule {
    pub birth: u16,
    pub survival: u16,
}

impl LifeRule {
    pub const CONWAY: Self = Self { birth: 1 << 3, survival: 1 << 2 | 1 << 3 };
}

/// A live cell's circumstances, which decide its tone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surroundings {
    pub is_survivor: bool,
    /// Live neighbours in the column to its left, in its own, and in that to its right.
    pub left: u8,
    pub middle: u8,
    pub right: u8,
}

impl Surroundings {
    pub fn neighbours(self) -> u8 {
        self.left + self.middle + self.right
    }
}

#[derive(Clone)]
pub struct Life {
    side: usize,
    /// Cell (x, y) is bit x of row y.
    rows: [u64; MAX_SIDE],
    previous: [u64; MAX_SIDE],
    is_first: bool,
}

impl Life {
    /// Starts with `board` in the middle of the torus.
    pub fn new(side: usize, board: &Board) -> Self {
        let side = side.clamp(3, MAX_SIDE);
        let mut rows = [0; MAX_SIDE];
        rows.iter_mut().zip(board.centred(side).rows()).for_each(|(row, &cells)| *row = cells as u64);
        Self { side, rows, previous: rows, is_first: true }
    }

    pub fn side(&self) -> usize {
        self.side
    }

    pub fn rows(&self) -> &[u64] {
        &self.rows[..self.side]
    }

    pub fn get(&self, x: usize, y: usize) -> bool {
        self.rows[y] >> x & 1 == 1
    }

    /// A cell outside the torus is ignored.
    pub fn set(&mut self, x: usize, y: usize, is_alive: bool) {
        if x < self.side && y < self.side {
            self.rows[y] = self.rows[y] & !(1 << x) | u64::from(is_alive) << x;
        }
    }

    pub fn board(&self) -> Board {
        Board::from_fn(self.side, self.side, |x, y| self.get(x, y))
    }

    /// The share of cells that are alive.
    pub fn population(&self) -> f32 {
        self.share(|now, _| now)
    }

    fn share(&self, select: impl Fn(u64, u64) -> u64) -> f32 {
        let counts =
            self.rows().iter().zip(&self.previous).map(|(&now, &before)| select(now, before).count_ones());
        counts.sum::<u32>() as f32 / (self.side * self.side) as f32
    }

    /// For each cell of row `y`, its three neighbours to the left, two in its column and three to
    /// the right.
    fn neighbours(&self, rows: &[u64; MAX_SIDE], y: usize) -> [u64; 8] {
        let (side, mask) = (self.side, u64::MAX >> (64 - self.side));
        let (above, own, below) = (rows[(y + side - 1) % side], rows[y], rows[(y + 1) % side]);
        let left = |row: u64| (row << 1 | row >> (side - 1)) & mask;
        let right = |row: u64| (row >> 1 | row << (side - 1)) & mask;
        [left(above), left(own), left(below), above, below, right(above), right(own), right(below)]
    }

    pub fn step(&mut self, rule: LifeRule) {
        self.previous = self.rows;
        self.is_first = false;
        for y in 0..self.side {
            // Each cell's count of neighbours, as four binary digits.
            let mut digits = [0_u64; 4];
            for mut carry in self.neighbours(&self.previous, y) {
                digits.iter_mut().for_each(|digit| (*digit, carry) = (*digit ^ carry, *digit & carry));
            }
            let with_count = |count: usize| {
                (0..4).fold(u64::MAX, |cells, place| {
                    cells & if count >> place & 1 == 1 { digits[place] } else { !digits[place] }
                })
            };
            let among =
                |counts: u16| set_bits(counts & 0x1ff).fold(0, |cells, count| cells | with_count(count));
            let own = self.previous[y];
            self.rows[y] =
                (own & among(rule.survival) | !own & among(rule.birth)) & u64::MAX >> (64 - self.side);
        }
    }

    /// Whether it has frozen, or has died under a rule that gives no birth to an empty grid.
    pub fn is_spent(&self, rule: LifeRule) -> bool {
        self.rows == self.previous || self.rows == [0; MAX_SIDE] && rule.birth & 1 == 0
    }

    /// The generation before this one, to tell later whether it has come round again.
    pub fn previous(&self) -> [u64; MAX_SIDE] {
        self.previous
    }

    /// Puts `board` in place of this generation, unless that would change nothing.
    pub fn revive(&mut self, board: &Board) -> bool {
        let rows = Self::new(self.side, board).rows;
        let helps = rows != self.previous && rows != [0; MAX_SIDE];
        if helps {
            self.rows = rows;
        }
        helps
    }

    /// Calls `visit` with the place and surroundings of each live cell. The first are all newborn.
    pub fn visit_live_cells(&self, mut visit: impl FnMut(usize, usize, Surroundings)) {
        for y in 0..self.side {
            let neighbours = self.neighbours(&self.rows, y);
            for x in set_bits(self.rows[y]) {
                let count = |rows: &[u64]| rows.iter().map(|row| (row >> x & 1) as u8).sum();
                let is_survivor = !self.is_first && self.previous[y] >> x & 1 == 1;
                let [left, middle, right] =
                    [&neighbours[..3], &neighbours[3..5], &neighbours[5..]].map(count);
                visit(x, y, Surroundings { is_survivor, left, middle, right });
            }
        }
    }

    pub fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        tally::read_rows(self.rows().chunks(1).zip(self.previous.chunks(1)), self.side, wanted, readings);
        watched::read(wanted, readings, || self.around_central_birth());
        if wanted.and(MeasureSet::LIFE).is_empty() {
            return;
        }
        readings[Measure::Population] = self.population();
        readings[Measure::Births] = self.share(|now, before| now & !before);
        readings[Measure::Deaths] = self.share(|now, before| before & !now);
        let cells = self.rows().iter().enumerate().flat_map(|(y, &row)| set_bits(row).map(move |x| (x, y)));
        let (count, x, y) =
            cells.fold((0, 0, 0), |(count, sum_x, sum_y), (x, y)| (count + 1, sum_x + x, sum_y + y));
        let centre =
            |sum: usize| if count == 0 { 0.5 } else { sum as f32 / (count * (self.side - 1)) as f32 };
        (readings[Measure::CentreX], readings[Measure::CentreY]) = (centre(x), centre(y));
    }

    /// The neighbours of the newborn cell nearest the middle, column by column. Most of a grid is empty or still,
    /// so the watched cells go where something is happening. With no birth, they are around the middle itself.
    fn around_central_birth(&self) -> [bool; 8] {
        let (side, rows) = (self.side, self.rows().iter().zip(self.previous).enumerate());
        let births = rows.flat_map(|(y, (now, before))| set_bits(now & !before).map(move |x| (x, y)));
        let distance = |&(x, y): &(usize, usize)| x.abs_diff(side / 2).pow(2) + y.abs_diff(side / 2).pow(2);
        let (x, y) = births.min_by_key(distance).unwrap_or((side / 2, side / 2));
        [0, 1, 2, 3, 5, 6, 7, 8].map(|place| {
            self.rows[(y + side - 1 + place % 3) % side] >> ((x + side - 1 + place / 3) % side) & 1 == 1
        })
    }
}
