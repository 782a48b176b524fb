//! An elementary automaton's cell i gates partial i.

use crate::automata::elementary::{Elementary, WolframRule, random_cells, single_cell};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::row::CellRow;
use crate::dsp::bank::Row;
use crate::organisms::painting::CellRun;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{OrganismSpec, Role};
use crate::organisms::voicing::{Lifetime, StepContext, Trace, Voicing, cell_note};
use crate::organisms::work::Cost;
use crate::params::choices::Start;
use crate::params::{Knob, Knobs};
use crate::spectrum::Imprinting;

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "elementary",
    measures: MeasureSet::COMMON,
    knobs: &[
        (Knob::ElementaryWidth, Role::Seeds),
        (Knob::ElementaryStart, Role::Seeds),
        (Knob::ElementaryRule, Role::Steers),
        (Knob::ElementaryTotalistic, Role::Steers),
    ],
    roll,
    ..OrganismSpec::PLAIN
};

fn roll(dice: &mut Roller) {
    dice.set_between(Knob::ElementaryRule, 0.0, 255.0);
    dice.set_among(Knob::ElementaryWidth, &[17.0, 23.0, 31.0, 47.0, 63.0, 127.0]);
    dice.set(Knob::ElementaryTotalistic, 0.0);
    dice.set(Knob::ElementaryStart, Start::Random as u8 as f32);
}

#[derive(Clone)]
pub struct ElementaryVoicing {
    pub automaton: Elementary,
    is_first: bool,
}

fn first_row(context: &mut StepContext) -> CellRow {
    let width = context.knobs.count(Knob::ElementaryWidth);
    match (context.knobs[Knob::ElementaryStart].into(), context.design.row) {
        (Start::Random, _) => random_cells(width, context.rng),
        (Start::Drawn, Some(row)) => row.resized(width),
        (Start::Single | Start::Drawn, _) => single_cell(width),
    }
}

impl Voicing for ElementaryVoicing {
    fn new(mut context: StepContext) -> Self {
        Self { automaton: Elementary::new(first_row(&mut context)), is_first: true }
    }

    fn step(&mut self, mut context: StepContext) {
        let knobs = context.knobs;
        let rule = WolframRule::new(
            knobs.count(Knob::ElementaryRule) as u8,
            knobs.is_on(Knob::ElementaryTotalistic),
        );
        self.automaton.step(rule);
        self.is_first = false;
        if knobs.is_on(Knob::Revive) && self.automaton.is_spent(rule) {
            self.automaton.revive(first_row(&mut context), context.rng);
        }
    }

    fn cost(&self) -> Cost {
        let width = self.automaton.row().width() as u32;
        Cost { seed_ns: 100 + 3 * width, step_ns: 60 + width / 16, voicing_ns: 600 + width }
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.automaton.read(wanted, readings);
    }

    fn begin_generation(&mut self, _: &Knobs, _: Lifetime, levels: &mut Row) {
        for (level, is_black) in levels.0.iter_mut().zip(self.automaton.row().cells()) {
            *level = f32::from(u8::from(is_black));
        }
        // The ring repeats along the whole spectrum.
        let mut filled = self.automaton.row().width();
        while filled < levels.0.len() {
            let count = filled.min(levels.0.len() - filled);
            levels.0.copy_within(..count, filled);
            filled += count;
        }
    }

    fn paint(&mut self, run: CellRun) {
        run.cells().filter(|&(_, y, _)| y == 0).for_each(|(x, _, is_alive)| self.automaton.set(x, is_alive));
    }

    fn strike_count(&self) -> usize {
        self.automaton.row().width()
    }

    /// Every live cell of generation 0 counts as newborn.
    fn find_strikes(&mut self, _: &Knobs, strike: &mut dyn FnMut(usize)) {
        let row = self.automaton.row();
        if self.is_first {
            (0..row.width()).filter(|&cell| row.get(cell)).for_each(strike);
        } else {
            self.automaton.births().for_each(strike);
        }
    }

    /// A birth is as strong as its six nearest neighbours are alive.
    fn notes(&self, _: f32, play: &mut dyn FnMut(f32, f32)) {
        let row = self.automaton.row();
        for cell in self.automaton.births() {
            let near = (0..=6).filter(|offset| row.get((cell + row.width() - 3 + offset) % row.width()));
            play(cell_note(cell), (near.count() - 1) as f32 / 6.0);
        }
    }

    fn imprinting(&self) -> Option<Imprinting> {
        Some(Imprinting::Gate)
    }

    fn trace(&self, _: f32) -> Option<Trace> {
        Some(Trace::Cells(vec![self.automaton.row().cells().map(u8::from).collect()]))
    }
}
