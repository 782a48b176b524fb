//! An elementary automaton's cell i gates partial i.

use super::{Lifetime, StepContext, Voicing};
use crate::automata::elementary::{Elementary, WolframRule, random_cells, single_cell};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::row::CellRow;
use crate::dsp::bank::Row;
use crate::dsp::spectrum::Imprinting;
use crate::params::choices::Start;
use crate::params::{Knob, Knobs};

fn first_row(context: &mut StepContext) -> CellRow {
    let width = context.knobs.count(Knob::ElementaryWidth);
    match (context.knobs[Knob::ElementaryStart].into(), context.design.row) {
        (Start::Random, _) => random_cells(width, context.rng),
        (Start::Drawn, Some(row)) => row.resized(width),
        (Start::Single | Start::Drawn, _) => single_cell(width),
    }
}

pub fn seed(mut context: StepContext) -> Elementary {
    Elementary::new(first_row(&mut context))
}

impl Voicing for Elementary {
    fn step(&mut self, mut context: StepContext) {
        let knobs = context.knobs;
        let rule = WolframRule::new(
            knobs.count(Knob::ElementaryRule) as u8,
            knobs.is_on(Knob::ElementaryTotalistic),
        );
        Elementary::step(self, rule);
        if knobs.is_on(Knob::Revive) && self.is_spent(rule) {
            self.revive(first_row(&mut context), context.rng);
        }
    }

    fn step_cost_ns(&self) -> u32 {
        30 + self.row().width() as u32 / 16
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        Elementary::read(self, wanted, readings);
    }

    fn sound(&mut self, _: &Knobs, _: Lifetime, levels: &mut Row) {
        for (level, is_black) in levels.0.iter_mut().zip(self.row().cells()) {
            *level = f32::from(u8::from(is_black));
        }
        // The ring repeats along the whole spectrum.
        let mut filled = self.row().width();
        while filled < levels.0.len() {
            let count = filled.min(levels.0.len() - filled);
            levels.0.copy_within(..count, filled);
            filled += count;
        }
    }

    fn notes(&self, _: f32, play: &mut dyn FnMut(f32)) {
        self.births().for_each(|cell| play(super::cell_note(cell)));
    }

    fn imprinting(&self) -> Option<Imprinting> {
        Some(Imprinting::Gate)
    }
}
