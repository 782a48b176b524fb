//! Each live cell plays a tone on its quadrant's note.

use super::life_spectrum;
use super::life_tones::{GenerationTones, OscillatorMixes};
use crate::automata::board::Board;
use crate::automata::life::{Life, LifeRule, MAX_SIDE, patterns, tone};
use crate::automata::measure::{MeasureSet, Readings};
use crate::dsp::bank::Row;
use crate::organisms::clock::Clock;
use crate::organisms::painting::CellRun;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{Handover, OrganismSpec, Role};
use crate::organisms::voicing::{ClockTime, Lifetime, StepContext, Trace, Voicing, cell_note};
use crate::organisms::work::Cost;
use crate::params::choices::LifeStart;
use crate::params::{Knob, Knobs};
use crate::spectrum::{Imprinting, Spectrum, SpectrumContext};

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "life",
    measures: MeasureSet::COMMON.or(MeasureSet::LIFE),
    knobs: &[
        (Knob::LifeSize, Role::Seeds),
        (Knob::LifeStart, Role::Seeds),
        (Knob::LifeDensity, Role::Seeds),
        (Knob::LifeBirth, Role::Steers),
        (Knob::LifeSurvival, Role::Steers),
        (Knob::LifePace, Role::Steers),
        (Knob::LifeSnap, Role::Steers),
        (Knob::LifeDetune, Role::Voices),
        (Knob::LifeInterval1, Role::Voices),
        (Knob::LifeInterval2, Role::Voices),
        (Knob::LifeInterval3, Role::Voices),
        (Knob::LifeInterval4, Role::Voices),
    ],
    longest_generation: |knobs| if knobs[Knob::LifePace] < 1.0 { 4.0 } else { 1.0 },
    handover: Handover::FadeOscillators,
    roll,
    ..OrganismSpec::PLAIN
};

fn roll(dice: &mut Roller) {
    // Conway's rule twice, HighLife and 34 Life.
    let (birth, survival) =
        dice.pick(&[(0b1000_u8, 0b1100_u8), (0b1000, 0b1100), (0b100_1000, 0b1100), (0b1_1000, 0b1_1000)]);
    dice.set(Knob::LifeBirth, birth.into());
    dice.set(Knob::LifeSurvival, survival.into());
    dice.set(Knob::LifeStart, LifeStart::Random as u8 as f32);
    dice.set_among(Knob::LifeSize, &[14.0, 16.0, 20.0, 24.0]);
    dice.set_between(Knob::LifeDensity, 0.25, 0.45);
    dice.set_between(Knob::LifeDetune, 0.002, 0.02);
    let chord = dice.pick(&[
        [0.0, 5.0, 10.0, 15.0],
        [0.0, 7.0, 12.0, 19.0],
        [-12.0, 0.0, 7.0, 14.0],
        [-12.0, -5.0, 0.0, 12.0],
    ]);
    Knob::LIFE_INTERVALS.into_iter().zip(chord).for_each(|(knob, semitones)| dice.set(knob, semitones));
}

/// Generations that can ring at once. A tone lasts up to 2.15 steps, and steps vary.
const RINGING: usize = 4;

pub struct LifeVoicing {
    pub life: Life,
    first_population: f32,
    /// Of the generation that last began to sound.
    live_cells: u32,
    lifetime: Lifetime,
    ringing: [GenerationTones; RINGING],
    /// What the last birth in each column and row has struck. `None` until there is a strike.
    struck: Option<OscillatorMixes>,
}

impl LifeVoicing {
    /// How loudly each cell is sounding, row by row.
    pub fn cell_levels(&self, time: ClockTime) -> [[f32; MAX_SIDE]; MAX_SIDE] {
        let mut levels = [[0.0; MAX_SIDE]; MAX_SIDE];
        self.ringing.iter().for_each(|tones| tones.visit_levels(time, |(x, y), level| levels[y][x] += level));
        levels
    }
}

impl Clone for LifeVoicing {
    fn clone(&self) -> Self {
        Self { life: self.life.clone(), ringing: self.ringing.clone(), struck: self.struck.clone(), ..*self }
    }

    /// Copies only the cells that ring.
    fn clone_from(&mut self, other: &Self) {
        self.life.clone_from(&other.life);
        self.first_population = other.first_population;
        self.live_cells = other.live_cells;
        self.lifetime = other.lifetime;
        self.struck.clone_from(&other.struck);
        self.ringing.iter_mut().zip(&other.ringing).for_each(|(own, other)| own.clone_from(other));
    }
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

impl Voicing for LifeVoicing {
    fn new(context: StepContext) -> Self {
        let life = first_life(context);
        Self {
            first_population: life.population(),
            life,
            live_cells: 0,
            lifetime: Lifetime::default(),
            ringing: Default::default(),
            struck: None,
        }
    }

    fn restart(&mut self, context: StepContext, ends_cycle: bool) {
        let life = first_life(context);
        if !ends_cycle || life.side() != self.life.side() {
            self.ringing.iter_mut().for_each(GenerationTones::silence);
            self.struck = None;
        }
        self.first_population = life.population();
        self.life = life;
    }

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

    fn cost(&self) -> Cost {
        let side = self.life.side() as u32;
        Cost {
            seed_ns: 500 + 4 * side * side,
            step_ns: 40 * side,
            voicing_ns: 1000 + 40 * side + 12 * self.live_cells,
        }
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

    fn begin_generation(&mut self, _: &Knobs, lifetime: Lifetime, levels: &mut Row) {
        levels.0.fill(1.0);
        self.lifetime = lifetime;
        self.live_cells = self.life.rows().iter().map(|row| row.count_ones()).sum();
        if let Some(soonest_over) = self.ringing.iter_mut().min_by(|a, b| a.ends().total_cmp(&b.ends())) {
            soonest_over.start(&self.life, lifetime);
        }
    }

    fn paint(&mut self, run: CellRun) {
        run.cells().for_each(|(x, y, is_alive)| self.life.set(x, y, is_alive));
    }

    fn revoice(&mut self, knobs: &Knobs, lifetime: Lifetime, levels: &mut Row) {
        self.ringing
            .iter_mut()
            .filter(|tones| tones.begins_with(lifetime))
            .for_each(GenerationTones::silence);
        self.begin_generation(knobs, lifetime, levels);
    }

    fn strike_count(&self) -> usize {
        OscillatorMixes::LINES
    }

    fn find_strikes(&mut self, _: &Knobs, strike: &mut dyn FnMut(usize)) {
        if let Some(tones) = self.ringing.iter().find(|tones| tones.begins_with(self.lifetime)) {
            self.struck
                .get_or_insert_with(|| OscillatorMixes::new(self.life.side()))
                .take_births(tones, strike);
        }
    }

    /// Each column is a note, and the upper half is an octave higher. A birth in a crowd is stronger.
    fn notes(&self, _: f32, play: &mut dyn FnMut(f32, f32)) {
        self.life.visit_live_cells(|x, y, cell| {
            if !cell.is_survivor {
                let octave = if 2 * y < self.life.side() { 12.0 } else { 0.0 };
                play(cell_note(x) + octave, (f32::from(cell.neighbours()) / 6.0).min(1.0));
            }
        });
    }

    fn imprinting(&self) -> Option<Imprinting> {
        None
    }

    fn write_oscillators(&self, context: &SpectrumContext, time: ClockTime, spectrum: &mut Spectrum) {
        let mut mixes = OscillatorMixes::new(self.life.side());
        self.ringing.iter().for_each(|tones| tones.add_to(&mut mixes, time));
        if let Some((strike, struck)) = context.strike.as_ref().zip(self.struck.as_ref()) {
            mixes.add_strikes(struck, strike);
        }
        life_spectrum::write(context, &mixes, self.life.side(), spectrum);
    }

    fn trace(&self, _: f32) -> Option<Trace> {
        let side = self.life.side();
        let row = |y| (0..side).map(|x| u8::from(self.life.get(x, y))).collect();
        Some(Trace::Cells((0..side).map(row).collect()))
    }
}
