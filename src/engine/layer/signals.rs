//! What other layers and the effects read of a layer, and where it keeps what it reads of them.

use super::Layer;
use crate::automata::board::set_bits;
use crate::engine::voices::Voices;
use crate::modulation::{Gathered, Signal};
use crate::organisms::LayerPatch;
use crate::params::choices::ClockMode;
use crate::params::{Knob, Values};

impl Layer {
    /// Control: notes the signals for those who follow the layer and have no voice in it.
    pub fn note_newest_signals(&mut self, patch: LayerPatch, voices: &Voices) {
        let outputs = patch.matrix.connections.outputs();
        if !outputs.is_followed {
            return;
        }
        let newest = self.newest((self.in_frame | self.lasting) & !self.trigger.notes.slots(), voices);
        if newest.is_some() || self.changes.clock_mode() != ClockMode::Note {
            let organism = self.organisms.of_any(newest);
            for (value, &signal) in self.newest_signals.iter_mut().zip(&outputs.signals) {
                *value = organism.signal(signal);
            }
        }
    }

    /// A signal as the key in `slot` has it in this layer. For any other reader, it is that of the latest note.
    pub fn signal(&self, signal: Signal, slot: Option<usize>, values: &Values) -> Option<f32> {
        match (signal, slot.filter(|slot| (self.in_frame | self.lasting) >> slot & 1 == 1)) {
            (Signal::Measure(signal), Some(slot)) => self.organisms.of(slot).signal(signal),
            (Signal::Measure(signal), None) => *self.newest_signals.get(signal.index)?,
            (Signal::Source(source), Some(slot)) => {
                let slot = self.trigger.notes.newest_of(slot).unwrap_or(slot);
                Some(self.voices[slot].controls.input.sources.value(source, values))
            }
            (Signal::Source(source), None) => Some(self.organisms.shared_input.sources.value(source, values)),
            (Signal::Linked, _) => None,
        }
    }

    /// The voices of this frame, and `None` for the layer itself.
    pub fn readers(&self) -> impl Iterator<Item = Option<usize>> + use<> {
        set_bits(self.in_frame).map(Some).chain(self.is_running.then_some(None))
    }

    /// Gives a reader what its links to `target` have gathered. A note that holds its routes takes only the offsets.
    pub fn receive(&mut self, reader: Option<usize>, target: Knob, gathered: Gathered) {
        match reader.map(|slot| &mut self.voices[slot].controls) {
            None => self.organisms.shared_input.links.set(target, gathered),
            Some(own) if own.held_measures.is_some() => own.input.links.set_offsets(target, gathered),
            Some(own) => own.input.links.set(target, gathered),
        }
    }
}
