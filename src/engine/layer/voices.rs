//! A layer's voices in the control pass: which take part in a frame, their values, and which have ended.

use super::Layer;
use crate::automata::board::set_bits;
use crate::engine::hop::HopContext;
use crate::engine::layer_voice::VoiceControls;
use crate::engine::voices::{VoiceState, Voices};
use crate::modulation::Sources;
use crate::organisms::{LayerPatch, ValueMotion};
use crate::params::{Knob, Knobs};

impl Layer {
    /// Finds the voices of this frame, starts those that are new to the layer, and runs their sources on.
    pub(super) fn gather_voices(
        &mut self,
        patch: LayerPatch,
        is_audible: bool,
        voices: &Voices,
        hop: &HopContext,
    ) {
        let is_followed = patch.matrix.connections.outputs().is_followed;
        let holds_a_note = patch.knobs().is_on(Knob::On) && patch.knobs().is_on(Knob::Hold);
        self.lasting &= if is_followed { (1 << voices.slots.len()) - 1 } else { 0 };
        for (slot, (voice, own)) in voices.slots.iter().zip(&mut self.voices).enumerate() {
            let bit = 1 << slot;
            if voice.state == VoiceState::Free || voice.is_new {
                self.sounding &= !bit;
                self.lasting &= !bit;
            }
            if voice.state == VoiceState::Free || hop.is_late && !voice.is_new {
                continue;
            }
            let (is_sounding, is_lasting) = (self.sounding & bit != 0, self.lasting & bit != 0);
            let may_start = !is_sounding && voice.starts_in(patch.matrix.layer);
            // Another layer's Hold note needs an organism to follow too, unless this layer holds a note of its own.
            let may_run = may_start || !is_sounding && voice.is_down() && !holds_a_note;
            if may_start && is_audible || may_run && is_followed && !is_lasting {
                self.start_phases.follow_seed(patch.knobs().count(Knob::Seed) as u32);
                own.controls.start(patch.matrix);
                own.sound.start(slot);
            } else if !is_sounding && !is_lasting {
                continue;
            }
            if voice.is_struck_again && (is_sounding || is_lasting) {
                own.sound.source.played_s = 0.0;
                own.controls.held_measures = None;
                self.organisms.restart_own(slot, &self.changes.context(patch, hop.bpm), &own.controls.input);
            }
            own.controls.input.note = voices.input(voice);
            own.controls.advance_sources(patch.matrix, &self.organisms.shared_input.sources, hop);
            self.in_frame |= bit;
            if is_sounding || may_start && is_audible {
                self.heard |= bit;
            }
        }
    }

    /// Control, once every organism of every layer has run: the connections give each voice its values.
    pub fn resolve_values(
        &mut self,
        patch: LayerPatch,
        unmodulated: &Knobs,
        is_audible: bool,
        voices: &Voices,
        hop: &HopContext,
    ) {
        if self.in_frame == 0 {
            return;
        }
        let motion = self.motion();
        let (knobs, connections, mut targets) = (patch.knobs(), patch.matrix.connections, *patch.knobs());
        for slot in set_bits(self.in_frame) {
            let (controls, voice) = (&mut self.voices[slot].controls, &voices.slots[slot]);
            let organism = self.organisms.of(slot);
            if knobs.is_on(Knob::TriggerHold) && self.heard >> slot & 1 == 1 {
                controls.held_measures.get_or_insert_with(|| organism.held_measures());
            } else {
                controls.held_measures = None;
            }
            let resolve = |controls: &VoiceControls, sources: &Sources, targets: &mut Knobs| {
                for (knob, _) in voice.expressions.modulations(patch.matrix.layer) {
                    targets[knob] = unmodulated[knob];
                }
                let measure = |signal| controls.signal(signal, organism);
                patch.matrix.drive(targets, (sources, &controls.input.links), measure);
                voice.expressions.modulate(patch.matrix.layer, targets);
                controls.apply_performance(targets, is_audible, voice, voices.mix(voice));
            };
            // So far the sources have had the bare knobs, but an attack that velocity sets matters from the first frame.
            if controls.is_first_frame && connections.moves_modulators() {
                let mut values = *knobs;
                resolve(controls, &controls.input.sources, &mut values);
                controls.values = values;
                controls.input.sources = Sources::default();
                controls.advance_sources(patch.matrix, &self.organisms.shared_input.sources, hop);
            }
            let used = connections.outputs().sources;
            resolve(controls, &controls.input.sources, &mut targets);
            if motion == ValueMotion::Smooth && controls.input.sources.has_moved(used) {
                let mut before = *knobs;
                resolve(controls, &controls.input.sources.before_motion(), &mut before);
                controls.follow_motion(connections.targets(), &before, &targets);
            }
            controls.advance(&targets, motion, voice, hop);
            // Putting back the few that this voice has changed is quicker than copying all of them for the next.
            let modulated = voice.expressions.modulations(patch.matrix.layer).map(|(knob, _)| knob);
            let changed =
                connections.targets().iter().chain(&VoiceControls::PLAYED).copied().chain(modulated);
            changed.for_each(|knob| targets[knob] = knobs[knob]);
        }
    }

    /// Lets go of the voices that have ended, and returns a bit for each that sounds on.
    pub fn end_frame(&mut self) -> u128 {
        for slot in set_bits(self.in_frame) {
            let controls = &mut self.voices[slot].controls;
            controls.is_first_frame = false;
            self.sounding &= !(1 << slot);
            self.sounding |= self.heard & u128::from(!controls.has_ended()) << slot;
        }
        self.lasting |= self.in_frame;
        self.sounding
    }
}
