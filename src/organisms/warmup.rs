//! Works out a generation 0 that takes too long for a note's start: once for each change, a little each hop.

use super::context::LayerPatch;
use super::spec::OrganismSpec;
use super::voicing::StepContext;
use super::voicings::Organism;
use super::work::{self, WorkBudget};
use crate::automata::rng::{SeededRng, Stream};
use crate::modulation::NoteInput;
use crate::params::Knob;

#[derive(Default)]
pub struct Warmup {
    /// The last result. Notes go on starting from it while the next is worked out.
    finished: Box<Organism>,
    is_up_to_date: bool,
    unfinished: Box<Organism>,
    /// How many parts of its warm-up `unfinished` has had.
    age: usize,
}

impl Warmup {
    /// The last result, if it is of that organism.
    pub fn result(&self, spec: &OrganismSpec) -> Option<&Organism> {
        (!spec.warmup_knobs.is_empty() && self.finished.spec() == spec).then_some(&self.finished)
    }

    pub fn knob_changed(&mut self, knob: Knob) {
        if self.finished.spec().warmup_knobs.contains(&knob) {
            self.is_up_to_date = false;
        }
        if self.unfinished.spec().warmup_knobs.contains(&knob) {
            self.age = 0;
        }
    }

    /// Works within `budget`, and returns whether `spec` is ready to start with the present knobs.
    pub fn advance(
        &mut self,
        spec: &'static OrganismSpec,
        patch: LayerPatch,
        budget: &mut WorkBudget,
    ) -> bool {
        if spec.warmup_knobs.is_empty() || self.is_up_to_date && self.finished.spec() == spec {
            return true;
        }
        let knobs = patch.knobs();
        if self.unfinished.spec() != spec {
            let rng = &mut SeededRng::new(0, Stream::Settling);
            let (note, clock_mode) = (&NoteInput::default(), spec.clock_mode(knobs));
            self.unfinished.restart(
                spec,
                StepContext { knobs, design: patch.design, note, clock_mode, rng },
                false,
            );
            self.age = 0;
        }
        loop {
            let voicing = self.unfinished.voicing_mut();
            let is_done = voicing.warm_up(knobs, self.age);
            self.age += 1;
            budget.spend(voicing.cost().step_ns);
            work::record(voicing.cost().step_ns);
            if is_done {
                std::mem::swap(&mut self.finished, &mut self.unfinished);
                self.is_up_to_date = true;
                self.age = 0;
                return true;
            }
            if budget.is_spent() {
                return false;
            }
        }
    }
}
