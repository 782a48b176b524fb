//! Generation 0 of a layer, worked out once so that each note only copies it.

use super::context::LayerContext;
use super::inputs::InputsHash;
use super::runner::OrganismRunner;
use crate::modulation::VoiceInput;

#[derive(Default)]
pub struct FirstGeneration {
    runner: Box<OrganismRunner>,
    inputs: Option<InputsHash>,
}

impl FirstGeneration {
    pub fn forget(&mut self) {
        self.inputs = None;
    }

    /// It is worked out again only if it would differ for this note.
    pub fn get(&mut self, context: &LayerContext, input: &VoiceInput) -> &OrganismRunner {
        let inputs = Some(InputsHash::of(context, input));
        if self.inputs != inputs {
            self.inputs = inputs;
            self.runner.start(context, input, 0);
        }
        &self.runner
    }
}
