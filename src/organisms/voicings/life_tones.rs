//! The tones of Life's cells, summed into oscillators.
//!
//! Cells that share a frequency share an oscillator. So a quadrant has one for partial 2 in each
//! column, one for partial 3 in each row, and one each for partials 4 to 9.

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*};

use crate::automata::life::tone::{self, Tone};
use crate::automata::life::{Life, MAX_SIDE, Surroundings};
use crate::lanes::LANES;
use crate::organisms::voicing::{ClockTime, Lifetime};
use crate::spectrum::Strike;

/// The share of the time that a typical cell's tones fill. Their gain makes up for the rest.
const DUTY: f32 = 0.8;

/// Cells that have the same tone: the newborn with 0 to 8 neighbours, and then the survivors likewise.
const CLASSES: usize = 18;
/// The first class of the survivors.
const SURVIVORS: usize = 9;

fn class_of(cell: Surroundings) -> usize {
    SURVIVORS * usize::from(cell.is_survivor) + usize::from(cell.neighbours())
}

/// The classes, rounded up to whole vectors.
const PADDED_CLASSES: usize = CLASSES.next_multiple_of(LANES);

/// A row for each field of [`Tone::of_unit_step`], with a value for each class.
const TONES: [[f32; PADDED_CLASSES]; 5] = {
    let (mut rows, mut class) = ([[1.0; PADDED_CLASSES]; 5], 0);
    while class < CLASSES {
        let tone = Tone::of_unit_step(class >= SURVIVORS, (class % SURVIVORS) as u8);
        rows[0][class] = tone.delay_s;
        rows[1][class] = tone.crescendo_s;
        rows[2][class] = tone.hold_s;
        rows[3][class] = tone.decrescendo_s;
        rows[4][class] = tone.level;
        class += 1;
    }
    rows
};

#[inline(always)]
fn tone_of(class: usize) -> Tone {
    let [delay_s, crescendo_s, hold_s, decrescendo_s, level] = &TONES;
    Tone {
        delay_s: delay_s[class],
        crescendo_s: crescendo_s[class],
        hold_s: hold_s[class],
        decrescendo_s: decrescendo_s[class],
        level: level[class],
    }
}

/// A live cell in 16 bits: its column, its row, and its counts of neighbours to the left and to the right.
#[derive(Clone, Copy)]
struct LiveCell(u16);

impl LiveCell {
    fn new(x: usize, y: usize, cell: Surroundings) -> Self {
        Self(u16::from(cell.left) << 14 | u16::from(cell.right) << 12 | (y << 6 | x) as u16)
    }

    fn place(self) -> (usize, usize) {
        (usize::from(self.0 & 63), usize::from(self.0 >> 6 & 63))
    }

    /// Four times its neighbours to the left, plus those to the right.
    fn sides(self) -> usize {
        usize::from(self.0 >> 12)
    }
}

/// What cells add up to in an oscillator: left, right, their plain sum, and the small room's part of that.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct Mix(pub [f32; 4]);

impl std::ops::AddAssign for Mix {
    fn add_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|part| self.0[part] + other.0[part]);
    }
}

impl Mix {
    fn scaled(self, gain: f32) -> Self {
        Self(self.0.map(|part| part * gain))
    }

    /// The level and pan that give its left and right, and the share of its send that goes to the small room.
    #[inline(always)]
    pub fn level_pan_and_room(self) -> (f32, f32, f32) {
        let [left, right, sum, room] = self.0;
        let power = left * left + right * right;
        let all = ((0.5 * power).sqrt(), (right * right - left * left) / power, room / sum);
        if sum < 1e-12 { (0.0, 0.0, 0.0) } else { all }
    }
}

/// A mix for each column of the upper and lower half, and for each row of the left and right half.
#[derive(Clone)]
pub struct OscillatorMixes {
    side: usize,
    columns: [[Mix; MAX_SIDE]; 2],
    rows: [[Mix; MAX_SIDE]; 2],
}

impl OscillatorMixes {
    /// The columns and the rows of both halves.
    pub const LINES: usize = 4 * MAX_SIDE;

    pub fn new(side: usize) -> Self {
        Self { side, columns: [[Mix::default(); _]; 2], rows: [[Mix::default(); _]; 2] }
    }

    fn lines(&self) -> impl Iterator<Item = &Mix> {
        self.columns.as_flattened().iter().chain(self.rows.as_flattened())
    }

    fn lines_mut(&mut self) -> impl Iterator<Item = &mut Mix> {
        self.columns.as_flattened_mut().iter_mut().chain(self.rows.as_flattened_mut())
    }

    /// The power of the oscillators, if partial n has the level 1/n.
    pub fn power(&self) -> f32 {
        let mut power = 0.0;
        self.visit(|number, sum| power += (sum / number as f32).powi(2));
        power
    }

    /// The power of all oscillators of partial 2, of partial 3, and of any other partial, at a level of 1.
    pub fn powers_by_partial(&self) -> [f32; 3] {
        let mut powers = [0.0; 3];
        self.visit(|number, sum| {
            if let Some(power) = powers.get_mut(number - 2) {
                *power += sum * sum;
            }
        });
        powers
    }

    /// Takes the mix of each line in which `tones` has a newborn cell, and calls `strike` with that line.
    /// Together those have the power of one full sine.
    pub fn take_births(&mut self, tones: &GenerationTones, mut strike: impl FnMut(usize)) {
        let mut births = Self::new(self.side);
        tones.mix(&mut births, |class| f32::from(class < SURVIVORS));
        let gain = births.power().sqrt().recip();
        for (line, (own, born)) in self.lines_mut().zip(births.lines()).enumerate() {
            if born.0[2] > 0.0 {
                *own = born.scaled(gain);
                strike(line);
            }
        }
    }

    /// Fades these tones out by the amount of `strike`, and adds the `struck` lines as they have decayed.
    pub fn add_strikes(&mut self, struck: &Self, strike: &Strike) {
        let mut ringing = struck.clone();
        for (line, mix) in ringing.lines_mut().enumerate().filter(|(_, mix)| mix.0[2] > 0.0) {
            // A key strikes the newborn again.
            let of_key = if strike.is_fresh(line) { strike.key_level } else { 0.0 };
            *mix = mix.scaled(strike.level(line).max(of_key));
        }
        // Under a long decay, many generations add up in the partials that a quadrant shares.
        let gain = strike.struck_gain(ringing.power().max(1.0).sqrt().recip());
        for (own, ringing) in self.lines_mut().zip(ringing.lines()) {
            *own = own.scaled(1.0 - strike.amount);
            *own += ringing.scaled(gain);
        }
    }

    /// The mixes of a quadrant's columns and of its rows.
    #[inline(always)]
    pub fn quadrant(&self, quadrant: usize) -> impl Iterator<Item = (Mix, Mix)> {
        let (half, east, south) = (self.side.div_ceil(2), quadrant % 2, quadrant / 2 % 2);
        let columns = self.columns[south][east * half..][..half].iter().copied();
        columns.zip(self.rows[east][south * half..][..half].iter().copied())
    }

    /// Calls `visit` with each oscillator's partial number and the plain sum of its cells.
    #[inline(always)]
    fn visit(&self, mut visit: impl FnMut(usize, f32)) {
        for quadrant in 0..4 {
            let mut all = 0.0;
            for (column, row) in self.quadrant(quadrant) {
                all += column.0[2];
                visit(2, column.0[2]);
                visit(3, row.0[2]);
            }
            (4..=9).for_each(|number| visit(number, all));
        }
    }
}

/// The tones of one generation, which ring on into the next.
#[derive(Default)]
pub struct GenerationTones {
    lifetime: Lifetime,
    /// 0 while it is not in use.
    gain: f32,
    /// Sorted by class, so that a class whose tone is silent costs nothing.
    cells: ArrayVec<LiveCell, { MAX_SIDE * MAX_SIDE }>,
    /// Where each class ends in `cells`.
    class_ends: [u16; CLASSES],
}

impl Clone for GenerationTones {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), ..*self }
    }

    /// Copies only the cells that there are.
    fn clone_from(&mut self, other: &Self) {
        self.lifetime = other.lifetime;
        self.gain = other.gain;
        self.class_ends = other.class_ends;
        self.cells.clear();
        // Both have one capacity.
        _ = self.cells.try_extend_from_slice(&other.cells);
    }
}

impl GenerationTones {
    pub fn silence(&mut self) {
        self.gain = 0.0;
        self.cells.clear();
    }

    /// Whether they are those of the generation that lives then.
    pub fn begins_with(&self, lifetime: Lifetime) -> bool {
        self.gain > 0.0 && self.lifetime.begins == lifetime.begins
    }

    /// The position by which all its tones are over.
    pub fn ends(&self) -> f64 {
        if self.gain == 0.0 {
            return f64::MIN;
        }
        self.lifetime.begins + f64::from(Tone::longest_s((self.lifetime.ends - self.lifetime.begins) as f32))
    }

    /// Takes the present cells of `life`, with the gain that gives their tones the power of one full sine.
    pub fn start(&mut self, life: &Life, lifetime: Lifetime) {
        self.lifetime = lifetime;
        self.sort_cells(life);
        let mut mixes = OscillatorMixes::new(life.side());
        self.mix(&mut mixes, |class| tone_of(class).level);
        let power = mixes.power();
        self.gain = if power > 0.0 { (DUTY * power.sqrt()).recip() } else { 0.0 };
    }

    /// A counting sort.
    fn sort_cells(&mut self, life: &Life) {
        let mut unsorted = ArrayVec::<(LiveCell, u8), { MAX_SIDE * MAX_SIDE }>::new();
        let mut counts = [0_u16; CLASSES];
        life.visit_live_cells(|x, y, cell| {
            counts[class_of(cell)] += 1;
            _ = unsorted.try_push((LiveCell::new(x, y, cell), class_of(cell) as u8));
        });
        // Each class's end starts at its beginning, and moves on as the class is filled.
        let mut total = 0;
        for (end, count) in self.class_ends.iter_mut().zip(counts) {
            *end = total;
            total += count;
        }
        self.cells.clear();
        self.cells.extend(unsorted.iter().map(|&(cell, _)| cell));
        for &(cell, class) in &unsorted {
            let end = &mut self.class_ends[usize::from(class)];
            self.cells[usize::from(*end)] = cell;
            *end += 1;
        }
    }

    /// Each class that has any cells, with them.
    fn classes(&self) -> impl Iterator<Item = (usize, &[LiveCell])> {
        let starts = [0].into_iter().chain(self.class_ends);
        let ranges = starts.zip(self.class_ends).map(|(start, end)| usize::from(start)..usize::from(end));
        ranges
            .map(|range| self.cells.get(range).unwrap_or_default())
            .enumerate()
            .filter(|(_, cells)| !cells.is_empty())
    }

    /// Calls `visit` with the place of each cell, and the level of its tone before the gain.
    pub fn visit_levels(&self, time: ClockTime, mut visit: impl FnMut((usize, usize), f32)) {
        let Some(level) = self.levels_at(time) else { return };
        for (class, cells) in self.classes() {
            let level = level(class);
            cells.iter().for_each(|cell| visit(cell.place(), level));
        }
    }

    pub fn add_to(&self, mixes: &mut OscillatorMixes, time: ClockTime) {
        if let Some(level) = self.levels_at(time) {
            self.mix(mixes, |class| self.gain * level(class));
        }
    }

    /// The level at `time` as a function of the class. `None` if no cell can be sounding then.
    fn levels_at(&self, time: ClockTime) -> Option<impl Fn(usize) -> f32> {
        let seconds = |position: f64| ((position - self.lifetime.begins) * time.step_s) as f32;
        let (step_s, age_s) = (seconds(self.lifetime.ends), seconds(time.position));
        let is_ringing = self.gain > 0.0 && step_s > 0.0 && age_s < Tone::longest_s(step_s);
        if !is_ringing {
            return None;
        }
        let mut levels = [0.0; PADDED_CLASSES];
        dispatch!(Level::new(), _ => for (class, level) in levels.iter_mut().enumerate() {
            *level = tone_of(class).in_step(step_s).level_at(age_s);
        });
        Some(move |class| levels[class])
    }

    /// Adds every live cell to `mixes`, at the `level` of its class.
    fn mix(&self, mixes: &mut OscillatorMixes, level: impl Fn(usize) -> f32) {
        let half = mixes.side.div_ceil(2);
        dispatch!(Level::new(), simd => {
            let balances = f32x16::from_fn(simd, |sides| tone::balance(sides as u8 / 4, sides as u8 % 4));
            let (low, high) = (-balances + 1.0).sqrt().interleave((balances + 1.0).sqrt());
            let side_gains = [low.to_array(), high.to_array()];
            let (side_gains, mut start) = (side_gains.as_flattened().as_chunks::<2>().0, 0);
            for (class, end) in self.class_ends.into_iter().map(usize::from).enumerate() {
                let cells = self.cells.get(std::mem::replace(&mut start, end)..end).unwrap_or_default();
                if cells.is_empty() || level(class) == 0.0 {
                    continue;
                }
                let crowding = (tone::room(0) - tone::room((class % SURVIVORS) as u8)) / (tone::room(0) - tone::room(8));
                let level = level(class);
                for cell in cells {
                    let ((x, y), [left, right]) = (cell.place(), side_gains[cell.sides()]);
                    let mix = f32x4::load_array(simd, [left, right, 1.0, crowding]) * level;
                    for Mix(sums) in [&mut mixes.columns[usize::from(y >= half)][x], &mut mixes.rows[usize::from(x >= half)][y]] {
                        *sums = (f32x4::load_array(simd, *sums) + mix).into();
                    }
                }
            }
        });
    }
}
