//! The part of the control pass that reads across layers, once every organism and source has run.

use super::hop::HopContext;
use super::layer::Layer;
use super::patch_state::PatchState;
use super::voices::Voices;
use crate::modulation::{Gathered, Selection, SourceFrame, VoiceInput};
use crate::params::{Globals, Knobs, Param};

/// Gives every voice, and every layer's shared organism, what its links read from other layers.
pub fn gather(layers: &mut [Layer], patch: &PatchState, voices: &Voices) {
    if !patch.compiled.connections.layers.iter().any(|layer| layer.outputs().is_followed) {
        return;
    }
    for (index, layer) in layers.iter_mut().enumerate() {
        layer.note_newest_signals(patch.layer(index), voices);
    }
    for (index, connections) in patch.compiled.connections.layers.iter().enumerate() {
        if !connections.has_links() {
            continue;
        }
        for reader in layers[index].readers() {
            let key = reader.map(|slot| layers[index].key_of(slot));
            for links in connections.links_by_target() {
                let gathered =
                    Gathered::of(links, |layer, signal| layers[layer].signal(signal, key, &patch.values));
                layers[index].receive(reader, links[0].connection.target, gathered);
            }
        }
    }
}

/// The values that the effects run with. They follow the latest note.
pub struct EffectControls {
    input: VoiceInput,
    pub values: Globals,
}

impl EffectControls {
    pub fn new(patch: &PatchState) -> Self {
        Self { input: VoiceInput::default(), values: *patch.values.globals() }
    }

    pub fn resolve(&mut self, layers: &[Layer], patch: &PatchState, voices: &Voices, hop: &HopContext) {
        let (connections, values) = (&patch.compiled.connections.effects, &patch.values);
        self.values = *values.globals();
        if connections.targets().is_empty() {
            return;
        }
        let VoiceInput { sources, links, .. } = &mut self.input;
        // These are only the player's sources, which read no knob.
        let frame = SourceFrame { elapsed_s: hop.seconds, ..SourceFrame::default() };
        sources.advance(connections.outputs().sources, &voices.latest_input(), &Knobs::ZERO, &frame, None);
        for own in connections.links_by_target() {
            let gathered = Gathered::of(own, |layer, signal| layers[layer].signal(signal, None, values));
            links.set(own[0].connection.target, gathered);
        }
        let manual = |global| values.manual(Param::Global(global));
        connections.drive(Selection::All, &mut self.values, values, (sources, links), |_| None, manual);
    }
}
