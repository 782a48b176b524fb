//! The hodge podge machine, on a torus, as Jaime Serquera and Eduardo Miranda give it.

pub mod growth;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

use super::board::{Board, MAX_SIDE, set_bits};
use super::measure::{Measure, MeasureSet, Readings};
use super::{tally, watched};

pub const MAX_STATES: usize = 256;

/// A cell's state, whether it is infected and whether it is ill, packed so that one addition sums
/// all three over a neighbourhood.
const INFECTED: u32 = 1 << 12;
const ILL: u32 = 1 << 16;

/// How fast infection grows, and how well a healthy cell resists infected and ill neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constants {
    pub k: u32,
    pub r1: u32,
    pub r2: u32,
}

impl Constants {
    /// The whole grid falls ill almost together.
    pub fn quasi_synchronic(states: usize) -> Self {
        Self { k: (3 * states as u32 / 32).max(1), r1: 2, r2: 2 }
    }

    pub fn spirals(states: usize) -> Self {
        Self { k: (5 * states as u32 / 32).max(1), r1: 8, r2: 1 }
    }
}

type NeighbourSums = [u32; MAX_SIDE];

#[derive(Clone)]
pub struct Hodge {
    side: usize,
    states: usize,
    /// This generation and the last, by turns, row after row.
    grids: [[u8; MAX_SIDE * MAX_SIDE]; 2],
    current: usize,
    /// How many cells are in each state.
    histogram: [u16; MAX_STATES],
    simd: Level,
}

/// The nearest whole number, with halves going up, for a quotient whose divisor is at most 16.
#[inline(always)]
fn round_half_up(quotient: f32) -> u32 {
    // Adding 2^23 leaves the whole part in the low bits, which vectorises where a cast does not.
    ((quotient + 0.01) + 8_388_608.0).to_bits() & 0xffff
}

impl Hodge {
    pub fn new(side: usize, states: usize, state: impl FnMut(usize, usize) -> u8) -> Self {
        let mut hodge = Self {
            side: 0,
            states: 0,
            grids: [[0; _]; 2],
            current: 0,
            histogram: [0; _],
            simd: Level::new(),
        };
        hodge.fill(side, states, state);
        hodge
    }

    /// Starts again with the given state for each cell.
    pub fn fill(&mut self, side: usize, states: usize, mut state: impl FnMut(usize, usize) -> u8) {
        (self.side, self.states, self.current) = (side.clamp(3, MAX_SIDE), states.clamp(3, MAX_STATES), 0);
        let [now, before] = &mut self.grids;
        for (index, cell) in now[..self.side * self.side].iter_mut().enumerate() {
            *cell = state(index % self.side, index / self.side).min((self.states - 1) as u8);
            before[index] = *cell;
        }
        self.count();
    }

    /// Makes the present generation the first, which is compared with itself.
    pub fn forget_previous(&mut self) {
        self.grids[self.current ^ 1] = self.grids[self.current];
    }

    pub fn side(&self) -> usize {
        self.side
    }

    pub fn cells(&self) -> &[u8] {
        &self.grids[self.current][..self.side * self.side]
    }

    /// A cell outside the torus, or a state that there is not, is ignored.
    pub fn set(&mut self, x: usize, y: usize, state: u8) {
        if x < self.side && y < self.side && usize::from(state) < self.states {
            let old = std::mem::replace(&mut self.grids[self.current][y * self.side + x], state);
            self.histogram[usize::from(old)] -= 1;
            self.histogram[usize::from(state)] += 1;
        }
    }

    pub fn histogram(&self) -> &[u16] {
        &self.histogram[..self.states]
    }

    /// How many of the cells in `zone` are in each state.
    pub fn histogram_of(&self, zone: &Board) -> [u16; MAX_STATES] {
        if zone.rows().iter().all(|&row| row == zone.mask()) {
            return self.histogram;
        }
        let mut counts = [0; MAX_STATES];
        for (cells, &inside) in self.cells().chunks(self.side).zip(zone.rows()) {
            set_bits(inside).filter_map(|x| cells.get(x)).for_each(|&state| counts[usize::from(state)] += 1);
        }
        counts
    }

    pub fn is_dead(&self) -> bool {
        usize::from(self.histogram[0]) == self.cells().len()
    }

    /// Cells in `zone` follow `occupied`, and the others `empty`.
    pub fn step(&mut self, empty: Constants, occupied: Constants, zone: &Board) {
        dispatch!(self.simd, _ => self.step_rows(empty, occupied, zone));
        self.current ^= 1;
        self.count();
    }

    #[inline(always)]
    fn step_rows(&mut self, empty: Constants, occupied: Constants, zone: &Board) {
        let (side, ill) = (self.side, self.states as u32 - 1);
        let [first, second] = &mut self.grids;
        let (now, next) = if self.current == 0 { (&*first, second) } else { (&*second, first) };
        let row = |y: usize| &now[if y == side { 0 } else { y * side }..][..side];
        let mut packed = [0; _];
        let mut across = [[0; MAX_SIDE]; 3];
        sum_across(row(side - 1), ill, &mut packed, &mut across[2]);
        sum_across(row(0), ill, &mut packed, &mut across[0]);
        let mut other = [0; MAX_SIDE];
        for (y, next) in next.chunks_exact_mut(side).take(side).enumerate() {
            sum_across(row(y + 1), ill, &mut packed, &mut across[(y + 1) % 3]);
            let inside = zone.rows().get(y).copied().unwrap_or(0);
            let is_whole = inside == zone.mask();
            apply(if is_whole { occupied } else { empty }, row(y), &across, ill, next);
            if inside != 0 && !is_whole {
                apply(occupied, row(y), &across, ill, &mut other[..side]);
                set_bits(inside).take_while(|&x| x < side).for_each(|x| next[x] = other[x]);
            }
        }
    }

    fn count(&mut self) {
        // Neighbours are often in one state. Four tables keep their increments from queueing.
        let mut tables = [[0_u32; MAX_STATES + 16]; 4];
        let (fours, rest) = self.cells().as_chunks::<4>();
        for four in fours {
            tables.iter_mut().zip(four).for_each(|(table, &state)| table[usize::from(state)] += 1);
        }
        rest.iter().for_each(|&state| tables[0][usize::from(state)] += 1);
        self.histogram =
            std::array::from_fn(|state| tables.iter().map(|table| table[state]).sum::<u32>() as u16);
    }

    /// The 20 shared measures count a cell as black in the upper half of its states.
    pub fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        if !wanted.and(MeasureSet::ROWS).is_empty() {
            let (words, half) = (self.side.div_ceil(64), (self.states / 2) as u8);
            let [now, before] = [self.current, self.current ^ 1].map(|grid| {
                let mut rows = [[0_u64; 2]; MAX_SIDE];
                for (bits, row) in
                    rows.iter_mut().zip(self.grids[grid].chunks_exact(self.side).take(self.side))
                {
                    for (word, cells) in bits.iter_mut().zip(row.chunks(64)) {
                        let mut flags = [0_u8; 64];
                        flags
                            .iter_mut()
                            .zip(cells)
                            .for_each(|(flag, &state)| *flag = u8::from(state >= half));
                        // The product gathers the lowest bits of eight bytes in its top byte.
                        let gather = |eight: &[u8; 8]| {
                            (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
                        };
                        *word = u64::from_le_bytes(std::array::from_fn(|byte| {
                            gather(&flags.as_chunks().0[byte])
                        }));
                    }
                }
                rows
            });
            let rows = now
                .iter()
                .zip(&before)
                .take(self.side)
                .map(|(now, before)| (&now[..words], &before[..words]));
            tally::read_rows(rows, self.side, wanted, readings);
        }
        let on_diagonal = |index| self.cells().get(watched::spaced(index, self.side) * (self.side + 1));
        let is_past_half =
            |index| on_diagonal(index).is_some_and(|&state| usize::from(state) >= self.states / 2);
        watched::read(wanted, readings, || std::array::from_fn(is_past_half));
        let shares = || self.histogram().iter().map(|&count| f32::from(count) / self.cells().len() as f32);
        let top = (self.states - 1) as f32;
        readings[Measure::MeanState] =
            (shares().enumerate().map(|(state, share)| state as f32 * share).sum::<f32>() / top).min(1.0);
        readings[Measure::IllShare] = shares().next_back().unwrap_or(0.0);
        if wanted.contains(Measure::Entropy) {
            let bits: f32 =
                shares().filter(|&share| share > 0.0).map(|share| share * share.recip().log2()).sum();
            readings[Measure::Entropy] = (bits / (top + 1.0).log2()).min(1.0);
        }
    }
}

/// Sums each cell of `row` with its neighbours to either side.
#[inline(always)]
fn sum_across(row: &[u8], ill: u32, packed: &mut [u32; MAX_SIDE + 2], sums: &mut NeighbourSums) {
    for (packed, &state) in packed[1..].iter_mut().zip(row) {
        let state = u32::from(state);
        *packed = state + if state == ill { ILL } else { INFECTED * u32::from(state != 0) };
    }
    (packed[0], packed[row.len() + 1]) = (packed[row.len()], packed[1]);
    let threes = packed.iter().zip(&packed[1..]).zip(&packed[2..]);
    for (sum, ((left, own), right)) in sums[..row.len()].iter_mut().zip(threes) {
        *sum = left + own + right;
    }
}

#[inline(always)]
fn apply(constants: Constants, row: &[u8], across: &[NeighbourSums; 3], ill: u32, next: &mut [u8]) {
    let (per_infected, per_ill) = ((constants.r1 as f32).recip(), (constants.r2 as f32).recip());
    let sums = across[0].iter().zip(&across[1]).zip(&across[2]);
    for ((next, &state), ((above, own), below)) in next.iter_mut().zip(row).zip(sums) {
        let (state, sum) = (u32::from(state), above + own + below);
        let [total, infected, ill_count] =
            [sum % INFECTED, sum % ILL / INFECTED, sum / ILL].map(|n| n as i32 as f32);
        let caught = round_half_up(infected * per_infected) + round_half_up(ill_count * per_ill);
        let worsened = round_half_up(total / infected).wrapping_add(constants.k);
        let grown = if state == 0 { caught } else { worsened };
        *next = if state == ill { 0 } else { grown.min(ill) as u8 };
    }
}
