//! Applies a layer's connections to its knobs.

use super::connection::{Connections, MeasureSignal, Selection};
use super::links::Links;
use super::sources::Sources;
use super::voice_input::VoiceInput;
use crate::params::{Knobs, Param, Values};

#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub layer: usize,
    pub values: &'a Values,
    pub connections: &'a Connections,
}

impl<'a> Matrix<'a> {
    /// The layer's parameters as the user and the host have set them.
    pub fn knobs(&self) -> &'a Knobs {
        self.values.knobs(self.layer)
    }

    /// The value of every parameter of the layer, once the connections have acted on it.
    ///
    /// `measure` gives a signal of the layer's own organism. A connection for which it gives `None` does nothing.
    pub fn resolve(&self, input: &VoiceInput, measure: impl Fn(MeasureSignal) -> Option<f32>) -> Knobs {
        let mut resolved = *self.knobs();
        self.drive(Selection::All, &mut resolved, (&input.sources, &input.links), measure);
        resolved
    }

    /// Lets the connections act on `resolved` in place.
    pub fn drive(
        &self,
        selection: Selection,
        resolved: &mut Knobs,
        input: (&Sources, &Links),
        measure: impl Fn(MeasureSignal) -> Option<f32>,
    ) {
        let manual = |knob| self.values.manual(Param::Layer(self.layer, knob));
        self.connections.drive(selection, resolved, self.values, input, measure, manual);
    }
}
