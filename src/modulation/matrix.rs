//! Applies a layer's connections to its knobs.

use super::connection::{Action, Connections, MeasureSignal, Signal};
use super::sources::Sources;
use crate::params::{Knob, Knobs, Values};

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
    /// `measure` gives the signal that leads to a target. A connection for which it gives `None` does nothing.
    pub fn resolve(&self, sources: &Sources, measure: impl Fn(Knob, MeasureSignal) -> Option<f32>) -> Knobs {
        let mut resolved = *self.knobs();
        self.drive(&mut resolved, sources, measure);
        resolved
    }

    /// Lets the connections act on `resolved` in place.
    pub fn drive(
        &self,
        resolved: &mut Knobs,
        sources: &Sources,
        measure: impl Fn(Knob, MeasureSignal) -> Option<f32>,
    ) {
        for connection in self.connections.all() {
            let signal = match connection.signal {
                Signal::Measure(signal) => measure(connection.target, signal),
                Signal::Source(source) => Some(sources.value(source, self.values)),
            };
            let Some(signal) = signal else { continue };
            let value = &mut resolved[connection.target];
            match connection.action {
                Action::Replace { low, high } => {
                    let manual = self.values.manual(self.layer, connection.target);
                    let ruled = low + signal * (high - low);
                    *value = ruled * (1.0 - manual) + *value * manual;
                }
                Action::Add { amount } => *value += amount * signal,
            }
        }
        for &target in self.connections.targets() {
            resolved[target] = target.spec().constrain(resolved[target]);
        }
    }
}
