//! The patch as the audio thread holds it.

use crate::modulation::Matrix;
use crate::organisms::LayerPatch;
use crate::params::Values;
use crate::patch::{CompiledDesign, Patch};

pub struct PatchState {
    pub values: Values,
    /// The same without the host's modulation of all notes, which that of one note replaces.
    pub unmodulated: Values,
    pub compiled: Box<CompiledDesign>,
}

impl PatchState {
    pub fn new(patch: &Patch) -> Self {
        Self {
            values: patch.values.clone(),
            unmodulated: patch.values.clone(),
            compiled: patch.design.compile(),
        }
    }

    pub fn layer(&self, layer: usize) -> LayerPatch<'_> {
        self.layer_of(&self.compiled, layer)
    }

    /// A layer with these values, and the design of `compiled`.
    pub fn layer_of<'a>(&'a self, compiled: &'a CompiledDesign, layer: usize) -> LayerPatch<'a> {
        LayerPatch {
            matrix: Matrix { layer, values: &self.values, connections: &compiled.connections.layers[layer] },
            design: &compiled.design.layers[layer],
        }
    }
}
