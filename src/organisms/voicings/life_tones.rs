//! The tones of Life's cells, summed into oscillators.
//!
//! Cells that share a frequency share an oscillator. So a quadrant has one for partial 2 in each
//! column, one for partial 3 in each row, and one each for partials 4 to 9.

use crate::automata::board::set_bits;
use crate::automata::life::tone::{self, Tone};
use crate::automata::life::{Life, MAX_SIDE, Surroundings};
use crate::organisms::voicing::{ClockTime, Lifetime};

/// The share of the time that a typical cell's tones fill. Their gain makes up for the rest.
const DUTY: f32 = 0.8;

/// Surroundings in seven bits.
fn pack(cell: Surroundings) -> u8 {
    u8::from(cell.is_survivor) << 6 | cell.middle << 4 | cell.left << 2 | cell.right
}

fn unpack(code: usize) -> Surroundings {
    Surroundings {
        is_survivor: code >> 6 == 1,
        middle: code as u8 >> 4 & 3,
        left: code as u8 >> 2 & 3,
        right: code as u8 & 3,
    }
}

/// What cells add up to in an oscillator: left, right, their plain sum, and the small room's part of that.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct Mix([f32; 4]);

impl std::ops::AddAssign for Mix {
    fn add_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|part| self.0[part] + other.0[part]);
    }
}

impl Mix {
    fn of(cell: Surroundings, level: f32) -> Self {
        let balance = tone::balance(cell.left, cell.right);
        let crowding = (tone::room(0) - tone::room(cell.neighbours())) / (tone::room(0) - tone::room(8));
        Self([(1.0 - balance).sqrt(), (1.0 + balance).sqrt(), 1.0, crowding].map(|share| share * level))
    }

    /// The level and pan that give its left and right, and the share of its send that goes to the small room.
    #[inline(always)]
    pub fn level_pan_and_room(self) -> (f32, f32, f32) {
        let [left, right, sum, room] = self.0;
        if sum < 1e-12 {
            return (0.0, 0.0, 0.0);
        }
        let power = left * left + right * right;
        ((0.5 * power).sqrt(), (right * right - left * left) / power, room / sum)
    }
}

/// A mix for each column of the upper and lower half, and for each row of the left and right half.
pub struct OscillatorMixes {
    side: usize,
    columns: [[Mix; MAX_SIDE]; 2],
    rows: [[Mix; MAX_SIDE]; 2],
}

impl OscillatorMixes {
    pub fn new(side: usize) -> Self {
        Self { side, columns: [[Mix::default(); _]; 2], rows: [[Mix::default(); _]; 2] }
    }

    /// Calls `visit` with each oscillator's quadrant, partial number, column or row within the quadrant, and mix.
    #[inline(always)]
    pub fn visit(&self, mut visit: impl FnMut(usize, usize, usize, Mix)) {
        let half = self.side.div_ceil(2);
        for quadrant in 0..4 {
            let (east, south) = (quadrant % 2, quadrant / 2);
            let mut all = Mix::default();
            for place in 0..half {
                let column = self.columns[south][east * half + place];
                all += column;
                visit(quadrant, 2, place, column);
                visit(quadrant, 3, place, self.rows[east][south * half + place]);
            }
            (4..=9).for_each(|number| visit(quadrant, number, 0, all));
        }
    }
}

/// The tones of one generation, which ring on into the next.
#[derive(Clone)]
pub struct GenerationTones {
    lifetime: Lifetime,
    /// 0 while it is not in use.
    gain: f32,
    /// The live cells, as in [`Life`], and the packed surroundings of each.
    rows: [u64; MAX_SIDE],
    cells: [[u8; MAX_SIDE]; MAX_SIDE],
    /// Bit c says that some cell has the packed surroundings c.
    codes: u128,
}

impl GenerationTones {
    pub const SILENT: Self = Self {
        lifetime: Lifetime { begins: 0.0, ends: 0.0 },
        gain: 0.0,
        rows: [0; _],
        cells: [[0; _]; _],
        codes: 0,
    };

    pub fn silence(&mut self) {
        self.gain = 0.0;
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
        self.rows[..life.side()].copy_from_slice(life.rows());
        let mut codes = 0;
        life.visit_live_cells(|x, y, cell| {
            self.cells[y][x] = pack(cell);
            codes |= 1 << pack(cell);
        });
        self.codes = codes;

        let mut mixes = OscillatorMixes::new(life.side());
        self.mix(&mut mixes, |cell| Tone::new(cell.is_survivor, cell.neighbours(), 1.0).level);
        let mut power = 0.0;
        mixes.visit(|_, number, _, Mix([_, _, sum, _])| power += (sum / number as f32).powi(2));
        self.gain = if power > 0.0 { (DUTY * power.sqrt()).recip() } else { 0.0 };
    }

    /// The level of the tone of one cell, before the gain.
    pub fn level(&self, x: usize, y: usize, time: ClockTime) -> f32 {
        let is_alive = self.rows[y] >> x & 1 == 1;
        self.levels_at(time).filter(|_| is_alive).map_or(0.0, |level| level(unpack(self.cells[y][x].into())))
    }

    pub fn add_to(&self, mixes: &mut OscillatorMixes, time: ClockTime) {
        if let Some(level) = self.levels_at(time) {
            self.mix(mixes, |cell| self.gain * level(cell));
        }
    }

    /// A cell's level at `time`, as a function of its surroundings. `None` if no cell can be sounding then.
    fn levels_at(&self, time: ClockTime) -> Option<impl Fn(Surroundings) -> f32> {
        let seconds = |position: f64| ((position - self.lifetime.begins) * time.step_s) as f32;
        let (step_s, age_s) = (seconds(self.lifetime.ends), seconds(time.position));
        let is_ringing = self.gain > 0.0 && step_s > 0.0 && age_s < Tone::longest_s(step_s);
        is_ringing.then_some(move |cell: Surroundings| {
            Tone::new(cell.is_survivor, cell.neighbours(), step_s).level_at(age_s)
        })
    }

    /// Adds every live cell to `mixes`, at the `level` that its surroundings give it.
    fn mix(&self, mixes: &mut OscillatorMixes, level: impl Fn(Surroundings) -> f32) {
        // The level depends only on whether a cell survived and on its count of neighbours.
        let mut levels = [[None; 9]; 2];
        let mut by_code = [Mix::default(); 128];
        for code in set_bits(self.codes) {
            let cell = unpack(code);
            let known = &mut levels[usize::from(cell.is_survivor)][usize::from(cell.neighbours()) % 9];
            by_code[code] = Mix::of(cell, *known.get_or_insert_with(|| level(cell)));
        }
        let half = mixes.side.div_ceil(2);
        let west = (1 << half) - 1;
        for (y, (&row, cells)) in self.rows.iter().zip(&self.cells).enumerate().take(mixes.side) {
            let columns = &mut mixes.columns[usize::from(y >= half)];
            for (rows, mut live) in mixes.rows.iter_mut().zip([row & west, row & !west]) {
                let mut sum = rows[y];
                while live != 0 {
                    let x = live.trailing_zeros() as usize % MAX_SIDE;
                    let mix = by_code[usize::from(cells[x] & 127)];
                    columns[x] += mix;
                    sum += mix;
                    live &= live - 1;
                }
                rows[y] = sum;
            }
        }
    }
}
