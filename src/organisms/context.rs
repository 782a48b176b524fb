//! What an organism's runner knows of its layer.

use super::clock::Clock;
use super::spec::OrganismSpec;
use super::voicing::StepContext;
use super::voicings::Organism;
use crate::automata::measure::MeasureSet;
use crate::automata::rng::SeededRng;
use crate::modulation::{Matrix, VoiceInput};
use crate::params::{Knob, Knobs};
use crate::patch::LayerDesign;

/// One layer's part of the patch.
#[derive(Clone, Copy)]
pub struct LayerPatch<'a> {
    pub matrix: Matrix<'a>,
    pub design: &'a LayerDesign,
}

impl<'a> LayerPatch<'a> {
    pub fn knobs(&self) -> &'a Knobs {
        self.matrix.knobs()
    }

    /// Whether it is on, or must run unheard because another layer or an effect follows it.
    pub fn is_in_use(&self) -> bool {
        self.knobs().is_on(Knob::On) || self.matrix.connections.outputs().is_followed
    }
}

/// A layer during one frame.
#[derive(Clone, Copy)]
pub struct LayerContext<'a> {
    pub patch: LayerPatch<'a>,
    /// The organism that the layer runs. It follows the knobs only once a change has been prepared.
    pub spec: &'static OrganismSpec,
    pub clock: Clock,
    /// What generation 0 is a copy of, if the organism has a warm-up.
    pub warmed: Option<&'a Organism>,
    /// Counts the reseeds, after each of which every runner must start again.
    pub start_version: u32,
    /// Whether a change of settings has yet to take effect.
    pub is_changing: bool,
    /// Whether the user has stopped the generations. The clock runs on.
    pub is_paused: bool,
}

impl<'a> LayerContext<'a> {
    pub fn step_context(
        &self,
        input: &'a VoiceInput,
        knobs: &'a Knobs,
        rng: &'a mut SeededRng,
    ) -> StepContext<'a> {
        StepContext { knobs, design: self.patch.design, note: &input.note, clock_mode: self.clock.mode, rng }
    }

    /// The measures that the organism offers and some connection reads.
    pub fn measures(&self) -> MeasureSet {
        self.patch.matrix.connections.outputs().measures.and(self.spec.measures)
    }
}
