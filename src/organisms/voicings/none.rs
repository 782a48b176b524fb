//! No organism: every partial sounds, and no route moves.

use crate::automata::measure::{MeasureSet, Readings};
use crate::dsp::bank::Row;
use crate::organisms::spec::OrganismSpec;
use crate::organisms::voicing::{Lifetime, StepContext, Trace, Voicing};
use crate::organisms::work::Cost;
use crate::params::Knobs;
use crate::spectrum::Imprinting;

pub static SPEC: OrganismSpec = OrganismSpec { id: "none", ..OrganismSpec::PLAIN };

#[derive(Clone)]
pub struct NoOrganism;

impl Voicing for NoOrganism {
    fn new(_: StepContext) -> Self {
        Self
    }

    fn step(&mut self, _: StepContext) {}

    fn cost(&self) -> Cost {
        Cost { seed_ns: 10, step_ns: 10, voicing_ns: 200 }
    }

    fn read(&self, _: MeasureSet, _: &mut Readings) {}

    fn begin_generation(&mut self, _: &Knobs, _: Lifetime, levels: &mut Row) {
        levels.0.fill(1.0);
    }

    fn imprinting(&self) -> Option<Imprinting> {
        Some(Imprinting::Gate)
    }

    fn notes(&self, _: f32, _: &mut dyn FnMut(f32, f32)) {}

    fn trace(&self, _: f32) -> Option<Trace> {
        None
    }
}
