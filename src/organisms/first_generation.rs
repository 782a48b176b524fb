//! Generation 0 of a layer, worked out once so that each note only copies it.

use super::context::LayerContext;
use super::inputs::InputsHash;
use super::runner::OrganismRunner;
use super::work::WorkBudget;
use crate::modulation::VoiceInput;

/// Generation 0 is kept in a borrowed runner. Every call must pass the same one, until [`forget`](Self::forget).
#[derive(Default)]
pub struct FirstGeneration {
    inputs: Option<InputsHash>,
}

impl FirstGeneration {
    pub fn forget(&mut self) {
        self.inputs = None;
    }

    /// Works it out before the first note, which is likely to need just this one.
    pub fn prepare(
        &mut self,
        runner: &mut OrganismRunner,
        context: &LayerContext,
        input: &VoiceInput,
        budget: &mut WorkBudget,
    ) {
        if self.inputs.is_none() && !budget.is_spent() {
            budget.spend(self.get(runner, context, input).start_cost_ns());
        }
    }

    /// It is worked out again only if it would differ for this note.
    pub fn get<'a>(
        &mut self,
        runner: &'a mut OrganismRunner,
        context: &LayerContext,
        input: &VoiceInput,
    ) -> &'a OrganismRunner {
        let inputs = Some(InputsHash::of(context, input));
        if self.inputs != inputs {
            self.inputs = inputs;
            runner.start(context, input, 0);
        }
        runner
    }
}
