//! Each live cell plays a tone of partials 2 to 9 on its quadrant's note.
//!
//! Cells that share a frequency share an oscillator. So a quadrant has one for partial 2 in each
//! column, one for partial 3 in each row, and six more.

use super::{ClockTime, Lifetime, StepContext, Voicing};
use crate::automata::board::{Board, set_bits};
use crate::automata::life::tone::{self, Tone};
use crate::automata::life::{Life, LifeRule, MAX_SIDE, Surroundings, patterns};
use crate::automata::measure::{MeasureSet, Readings};
use crate::dsp::bank::{Partials, Row};
use crate::dsp::spectrum::Imprinting;
use crate::engine::clock::Clock;
use crate::engine::spectrum_builder::SpectrumBuilder;
use crate::lanes::LANES;
use crate::params::choices::LifeStart;
use crate::params::{Knob, Knobs};

/// Generations that can ring at once. A tone lasts up to 2.15 steps, and steps vary.
const RINGING: usize = 4;
const UPPER_PARTIALS: std::ops::RangeInclusive<usize> = 4..=9;
/// The share of the time that a typical cell's tones fill, by which they are made up.
const DUTY: f32 = 0.8;

/// Surroundings in one byte.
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
struct Mix([f32; 4]);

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
}

/// Mixes for each column of the upper and lower half, and for each row of the left and right half.
struct Sums {
    columns: [[Mix; MAX_SIDE]; 2],
    rows: [[Mix; MAX_SIDE]; 2],
}

impl Sums {
    fn new() -> Self {
        Self { columns: [[Mix::default(); _]; 2], rows: [[Mix::default(); _]; 2] }
    }

    /// Calls `visit` with each oscillator's quadrant, partial number, place and mix.
    fn visit(&self, half: usize, mut visit: impl FnMut(usize, usize, usize, Mix)) {
        for quadrant in 0..4 {
            let (east, south) = (quadrant % 2, quadrant / 2);
            let mut all = Mix::default();
            for place in 0..half {
                let column = self.columns[south][east * half + place];
                all += column;
                visit(quadrant, 2, place, column);
                visit(quadrant, 3, place, self.rows[east][south * half + place]);
            }
            UPPER_PARTIALS.for_each(|number| visit(quadrant, number, 0, all));
        }
    }
}

/// The tones of one generation.
#[derive(Clone)]
struct GenerationTones {
    lifetime: Lifetime,
    /// 0 for a verse that is not in use.
    gain: f32,
    rows: [u64; MAX_SIDE],
    cells: [[u8; MAX_SIDE]; MAX_SIDE],
    /// Bit c says that some cell has the packed surroundings c.
    codes: u128,
}

impl GenerationTones {
    const SILENT: Self = Self {
        lifetime: Lifetime { begins: 0.0, ends: 0.0 },
        gain: 0.0,
        rows: [0; _],
        cells: [[0; _]; _],
        codes: 0,
    };

    /// The verse's step and age in seconds, if it is ringing.
    fn timing(&self, time: ClockTime) -> Option<(f32, f32)> {
        let seconds = |position: f64| ((position - self.lifetime.begins) * time.step_s) as f32;
        let (step_s, age_s) = (seconds(self.lifetime.ends), seconds(time.position));
        (self.gain > 0.0 && step_s > 0.0 && age_s < Tone::longest_s(step_s)).then_some((step_s, age_s))
    }

    fn add_to(&self, sums: &mut Sums, side: usize, level: impl Fn(Surroundings) -> f32) {
        let mut mixes = [Mix::default(); 128];
        let mut levels = [[None; 9]; 2];
        for (code, cell) in set_bits(self.codes).map(|code| (code, unpack(code))) {
            let known = &mut levels[usize::from(cell.is_survivor)][usize::from(cell.neighbours()) % 9];
            mixes[code] = Mix::of(cell, *known.get_or_insert_with(|| level(cell)));
        }
        let half = side.div_ceil(2);
        let west = (1 << half) - 1;
        for (y, (&row, cells)) in self.rows.iter().zip(&self.cells).enumerate().take(side) {
            let columns = &mut sums.columns[usize::from(y >= half)];
            for (rows, mut live) in sums.rows.iter_mut().zip([row & west, row & !west]) {
                let mut sum = rows[y];
                while live != 0 {
                    let x = live.trailing_zeros() as usize % MAX_SIDE;
                    let mix = mixes[usize::from(cells[x] & 127)];
                    columns[x] += mix;
                    sum += mix;
                    live &= live - 1;
                }
                rows[y] = sum;
            }
        }
    }
}

fn level_of(cell: Surroundings, (step_s, age_s): (f32, f32)) -> f32 {
    Tone::new(cell.is_survivor, cell.neighbours(), step_s).level_at(age_s)
}

#[derive(Clone)]
pub struct LifeVoicing {
    life: Life,
    first_population: f32,
    ringing: [GenerationTones; RINGING],
}

fn soup(context: &mut StepContext, side: usize) -> Board {
    Board::from_fn(side, side, |_, _| context.rng.unit() < context.knobs[Knob::LifeDensity])
}

fn first_cells(context: &mut StepContext, side: usize) -> Board {
    Board::from_picture(match (context.knobs[Knob::LifeStart].into(), &context.design.cells) {
        (LifeStart::Random, _) => return soup(context, side),
        (LifeStart::Drawn, Some(cells)) => return Board::clone(cells),
        (LifeStart::Glider | LifeStart::Drawn, _) => patterns::GLIDER,
        (LifeStart::TwoGliders, _) => patterns::TWO_GLIDERS,
        (LifeStart::Spaceship, _) => patterns::SPACESHIP,
        (LifeStart::RPentomino, _) => patterns::R_PENTOMINO,
        (LifeStart::Acorn, _) => patterns::ACORN,
        (LifeStart::FigureEight, _) => patterns::FIGURE_EIGHT,
        (LifeStart::Octagon, _) => patterns::OCTAGON,
    })
}

fn first_life(mut context: StepContext) -> Life {
    let side = context.knobs.count(Knob::LifeSize);
    Life::new(side, &first_cells(&mut context, side))
}

impl LifeVoicing {
    pub fn new(context: StepContext) -> Self {
        let life = first_life(context);
        Self { first_population: life.population(), life, ringing: [GenerationTones::SILENT; RINGING] }
    }

    pub fn restart(&mut self, context: StepContext, keeps_ringing: bool) {
        let life = first_life(context);
        if !keeps_ringing || life.side() != self.life.side() {
            self.ringing.iter_mut().for_each(|tones| tones.gain = 0.0);
        }
        (self.first_population, self.life) = (life.population(), life);
    }

    pub fn life(&self) -> &Life {
        &self.life
    }

    /// How loudly one cell is singing.
    pub fn level(&self, x: usize, y: usize, time: ClockTime) -> f32 {
        let singing = self.ringing.iter().filter(|tones| tones.rows[y] >> x & 1 == 1);
        singing
            .filter_map(|tones| Some(level_of(unpack(tones.cells[y][x].into()), tones.timing(time)?)))
            .sum()
    }
}

impl Voicing for LifeVoicing {
    fn step(&mut self, mut context: StepContext) {
        let (knobs, side) = (context.knobs, self.life.side());
        let rule = LifeRule {
            birth: knobs.count(Knob::LifeBirth) as u16,
            survival: knobs.count(Knob::LifeSurvival) as u16,
        };
        let two_back = self.life.previous();
        self.life.step(rule);
        if !knobs.is_on(Knob::Revive) {
            return;
        }
        if self.life.is_spent(rule) {
            if !self.life.revive(&first_cells(&mut context, side)) {
                self.life.revive(&soup(&mut context, side));
            }
        } else if self.life.rows() == &two_back[..side] {
            // Only blinkers are left. If they are the start itself, this changes nothing.
            self.life.revive(&first_cells(&mut context, side));
        }
    }

    fn step_cost_ns(&self) -> u32 {
        40 * self.life.side() as u32
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.life.read(wanted, readings);
    }

    fn ends(&self, knobs: &Knobs, _: &Clock, begins: f64) -> f64 {
        let ratio =
            f64::from(tone::step_ratio(knobs[Knob::LifePace], self.first_population, self.life.population()));
        if !(knobs.is_on(Knob::Sync) && knobs.is_on(Knob::LifeSnap)) {
            return begins + ratio;
        }
        // A power of two of the step, which ends on a line of its own grid.
        let length = ratio.log2().round().exp2();
        ((begins / length + 1e-6).floor() + 1.0) * length
    }

    fn sound(&mut self, _: &Knobs, lifetime: Lifetime, levels: &mut Row) {
        levels.0.fill(1.0);
        let last_sound = |tones: &GenerationTones| match tones.gain {
            0.0 => f64::MIN,
            _ => {
                tones.lifetime.begins
                    + f64::from(Tone::longest_s((tones.lifetime.ends - tones.lifetime.begins) as f32))
            }
        };
        let Some(tones) = self.ringing.iter_mut().min_by(|a, b| last_sound(a).total_cmp(&last_sound(b)))
        else {
            return;
        };
        let side = self.life.side();
        (tones.lifetime, tones.codes) = (lifetime, 0);
        tones.rows[..side].copy_from_slice(self.life.rows());
        self.life.visit_live_cells(|x, y, cell| {
            tones.cells[y][x] = pack(cell);
            tones.codes |= 1 << pack(cell);
        });

        let (mut sums, mut power) = (Sums::new(), 0.0);
        tones.add_to(&mut sums, side, |cell| Tone::new(cell.is_survivor, cell.neighbours(), 1.0).level);
        sums.visit(side.div_ceil(2), |_, number, _, mix| power += (mix.0[2] / number as f32).powi(2));
        tones.gain = if power > 0.0 { (DUTY * power.sqrt()).recip() } else { 0.0 };
    }

    /// Each column is a note, and the upper half is an octave higher.
    fn notes(&self, _: f32, play: &mut dyn FnMut(f32)) {
        self.life
            .births()
            .for_each(|(x, y)| play(super::cell_note(x) + if 2 * y < self.life.side() { 12.0 } else { 0.0 }));
    }

    fn imprinting(&self) -> Option<Imprinting> {
        None
    }

    fn own_oscillators(&self, builder: &SpectrumBuilder, time: ClockTime, partials: &mut Partials) {
        let (values, side) = (builder.values, self.life.side());
        let mut sums = Sums::new();
        for tones in &self.ringing {
            if let Some(timing) = tones.timing(time) {
                tones.add_to(&mut sums, side, |cell| tones.gain * level_of(cell, timing));
            }
        }
        // Partial n has 1/n, and a tilt that keeps the power of the eight.
        let tilted: [f32; 10] =
            std::array::from_fn(
                |number| if number < 2 { 0.0 } else { builder.tilt(number as f32) / number as f32 },
            );
        let plain_power: f32 = (2..10_u8).map(|number| f32::from(number).powi(-2)).sum();
        partials.gain = (plain_power / tilted.iter().map(|level| level * level).sum::<f32>()).sqrt();
        let weights: [f32; 10] =
            std::array::from_fn(|number| tilted[number] * builder.control(number.max(1)));
        let fundamental_hz = builder.fundamental_hz();
        let notes_hz = Knob::LIFE_INTERVALS.map(|knob| fundamental_hz * (values[knob] / 12.0).exp2());

        let (half, mut count) = (side.div_ceil(2), 0);
        sums.visit(half, |quadrant, number, place, Mix([left, right, sum, room])| {
            let ratio = if number < 4 {
                tone::detuned(number as f32, place, half, values[Knob::LifeDetune])
            } else {
                number as f32
            };
            partials.frequency_hz.0[count] = ratio * notes_hz[quadrant];
            partials.left.0[count] = weights[number] * left;
            partials.right.0[count] = weights[number] * right;
            partials.room.0[count] = room / sum.max(1e-12);
            count += 1;
        });
        // Four quadrants of an even number fill whole vectors.
        (partials.vectors, partials.has_rooms) = (count / LANES, true);
    }
}
