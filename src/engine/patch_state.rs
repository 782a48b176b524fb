//! The patch as the audio thread holds it.

use super::voices::SLOTS;
use crate::modulation::Matrix;
use crate::organisms::LayerPatch;
use crate::params::{Global, LAYERS, Values};
use crate::patch::CompiledDesign;

pub struct PatchState {
    pub values: Values,
    /// The same without the host's modulation of all notes, which that of one note replaces.
    pub unmodulated: Values,
    pub compiled: Box<CompiledDesign>,
}

impl PatchState {
    pub fn layer(&self, layer: usize) -> LayerPatch<'_> {
        self.layer_of(&self.compiled, layer)
    }

    /// The most voices, with those that are fading out, that can run at once in the layers that are `counted`.
    pub fn most_voices_in(&self, counted: impl Fn(LayerPatch) -> bool) -> usize {
        let layers = (0..LAYERS).filter(|&layer| counted(self.layer(layer))).count();
        layers * SLOTS.min(2 * self.values.global(Global::Voices) as usize + 1)
    }

    /// A layer with these values, and the design of `compiled`.
    pub fn layer_of<'a>(&'a self, compiled: &'a CompiledDesign, layer: usize) -> LayerPatch<'a> {
        LayerPatch {
            matrix: Matrix { layer, values: &self.values, connections: &compiled.connections.layers[layer] },
            design: &compiled.design.layers[layer],
        }
    }
}
