//! A layer's voices in the control pass: which take part in a frame, their values, and which have ended.

use super::Layer;
use crate::automata::board::{bits_at, set_bits};
use crate::engine::hop::HopContext;
use crate::engine::layer_voice::Performance;
use crate::engine::trigger;
use crate::engine::voices::{VoiceState, Voices};
use crate::organisms::{LayerPatch, ValueMotion};
use crate::params::choices::TriggerMode;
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
        self.gather_triggered(patch, voices, hop);
        let is_followed = patch.matrix.connections.outputs().is_followed;
        let is_triggered = trigger::mode(patch.knobs()) != TriggerMode::Key;
        let holds_a_note = patch.knobs().holds_a_note();
        let runs_unheard = is_followed || is_triggered || self.trigger.notes.slots() != 0;
        self.lasting &= if runs_unheard { (1 << voices.slots.len()) - 1 } else { 0 };
        for (slot, voice) in voices.slots.iter().enumerate() {
            let bit = 1 << slot;
            if voice.state == VoiceState::Free || voice.is_new {
                self.sounding &= !bit;
                self.lasting &= !bit;
            }
            if voice.state == VoiceState::Free || hop.is_late && !voice.is_new {
                continue;
            }
            let (is_sounding, is_lasting) = (self.sounding & bit != 0, self.lasting & bit != 0);
            let is_wanted = !is_sounding && voice.starts_in(patch.matrix.layer);
            let starts_to_sound = is_wanted && is_audible && !is_triggered;
            // Another layer's Hold note needs an organism to follow too, unless this layer holds a note of its own.
            let is_read = is_followed && (is_wanted || !is_sounding && voice.is_down() && !holds_a_note);
            if starts_to_sound || (is_read || is_wanted && is_audible) && !is_lasting {
                self.start_voice(slot, patch);
            } else if !is_sounding && !is_lasting {
                continue;
            }
            let own = &mut self.voices[slot];
            if voice.is_struck_again && (is_sounding || is_lasting) {
                own.sound.source.played_s = 0.0;
                own.controls.held_measures = None;
                self.organisms.restart_own(
                    slot,
                    &self.changes.context_with(patch, self.clock),
                    &own.controls.input,
                );
            }
            own.controls.gives_way = is_triggered && is_sounding;
            own.controls.input.note = voices.input(voice);
            own.controls.advance_sources(patch.matrix, &self.organisms.shared_input.sources, hop);
            self.in_frame |= bit;
            if is_sounding || starts_to_sound {
                self.heard |= bit;
            }
        }
    }

    /// Prepares the voice in `slot` for a note, whether a key's or the trigger's.
    pub(super) fn start_voice(&mut self, slot: usize, patch: LayerPatch) {
        self.start_phases.follow_seed(patch.knobs().count(Knob::Seed) as u32);
        self.voices[slot].controls.start(patch.matrix);
        self.voices[slot].sound.start(slot);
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
        let motion = self.motion(is_audible);
        let (knobs, matrix) = (patch.knobs(), patch.matrix);
        for slot in set_bits(self.in_frame) {
            let Some(voice) = self.trigger.notes.voice(slot, voices) else { continue };
            let organism = self.organisms.of_note(slot, self.key_of(slot));
            let controls = &mut self.voices[slot].controls;
            if !knobs.is_on(Knob::TriggerHold) || self.heard >> slot & 1 == 0 {
                controls.held_measures = None;
            } else if controls.held_measures.is_none() || motion == ValueMotion::Jump {
                controls.held_measures = Some(organism.held_measures());
            }
            if self.new_targets >> slot & 1 == 1 {
                controls.targets.invalidate();
            }
            let performance = Performance { matrix, unmodulated, is_audible, voice, mix: voices.mix(voice) };
            controls.resolve(performance, (organism, &self.organisms.shared_input.sources), motion, hop);
            controls.advance(voice, motion, hop);
            self.new_targets &= !(1 << slot);
        }
    }

    /// Lets go of the voices that have ended, and returns a bit for each key whose voice or triggered notes sound on,
    /// or are yet to.
    pub fn end_frame(&mut self) -> u128 {
        for slot in set_bits(self.in_frame) {
            let controls = &mut self.voices[slot].controls;
            controls.is_first_frame = false;
            self.sounding &= !(1 << slot);
            self.sounding |= self.heard & u128::from(!controls.has_ended()) << slot;
        }
        let triggered = self.trigger.notes.slots();
        self.lasting |= self.in_frame & !triggered;
        let keys_of_triggered = bits_at(set_bits(self.sounding & triggered).map(|slot| self.key_of(slot)));
        self.sounding & !triggered | keys_of_triggered | self.trigger.waiting
    }
}
