//! The voices of the notes that a layer's trigger starts.

use super::Layer;
use crate::automata::board::{bits_at, set_bits};
use crate::engine::hop::HopContext;
use crate::engine::trigger::{self, Conductor, TriggerFrame};
use crate::engine::voices::{VoiceState, Voices};
use crate::organisms::{LayerPatch, RunnerPool};
use crate::params::choices::{ClockMode, TriggerMode};

impl Layer {
    /// The slot of the key that the voice in `slot` is played from. For a key's voice, that is its own.
    pub fn key_of(&self, slot: usize) -> usize {
        self.trigger.notes.key_of(slot)
    }

    /// Lets go of the triggered notes that are over, and runs the others' gates and sources on.
    pub(super) fn gather_triggered(&mut self, patch: LayerPatch, voices: &Voices, hop: &HopContext) {
        if self.trigger.notes.slots() == 0 {
            return;
        }
        self.sounding &= !self.trigger.notes.drop_ended(self.sounding, voices);
        if hop.is_late {
            return;
        }
        let waits_for_decay = trigger::mode(patch.knobs()) == TriggerMode::Ended;
        for slot in set_bits(self.trigger.notes.slots()) {
            let (Some(note), controls) = (self.trigger.notes.get_mut(slot), &self.voices[slot].controls)
            else {
                continue;
            };
            note.advance(voices, hop.seconds, waits_for_decay && !controls.has_decayed());
            if waits_for_decay && controls.has_decayed() && controls.is_silent() {
                note.voice.release(0.0);
            }
            self.join_frame(slot, patch, voices, hop);
        }
    }

    /// Control, once every organism has run: starts the notes that are due. Returns the samples until the next, if
    /// that is within this hop.
    pub fn trigger_notes(
        &mut self,
        patch: LayerPatch,
        is_audible: bool,
        voices: &Voices,
        hop: &HopContext,
        pool: &mut RunnerPool,
    ) -> Option<usize> {
        let is_triggered = is_audible && trigger::mode(patch.knobs()) != TriggerMode::Key;
        let running = if is_triggered { self.in_frame | self.lasting } else { 0 };
        let is_key = |&slot: &usize| {
            voices.slots.get(slot).is_some_and(|voice| {
                let is_waiting = voice.state == VoiceState::Released && self.trigger.waiting >> slot & 1 == 1;
                is_waiting || voice.is_down() && voice.starts_in(patch.matrix.layer)
            })
        };
        let keys = bits_at(set_bits(running).filter(is_key));
        if keys == 0 {
            self.trigger.forget_keys();
            return None;
        }
        let context = self.changes.context_with(patch, self.clock);
        let conductor = |slot: usize| Conductor {
            runner: self.organisms.of(slot),
            input: &self.voices[slot].controls.input,
        };
        let outcome = self.trigger.run(&TriggerFrame { context: &context, voices, hop, keys }, conductor);

        self.organisms.release(outcome.started, pool);
        for slot in set_bits(outcome.started) {
            self.start_voice(slot, patch);
            self.join_frame(slot, patch, voices, hop);
            // A note sounds its key's organism, unless that can be played by only one voice.
            let context = self.changes.context_with(patch, self.clock);
            if context.clock.mode == ClockMode::Note && (context.spec.fixed_clock)(patch.knobs()).is_some() {
                self.organisms.start(slot, &context, &self.voices[slot].controls.input, false, pool);
            }
        }
        outcome.wait
    }

    fn join_frame(&mut self, slot: usize, patch: LayerPatch, voices: &Voices, hop: &HopContext) {
        let (Some(voice), controls) =
            (self.trigger.notes.voice(slot, voices), &mut self.voices[slot].controls)
        else {
            return;
        };
        controls.input.note = voices.input(voice);
        controls.advance_sources(patch.matrix, &self.organisms.shared_input.sources, hop);
        self.in_frame |= 1 << slot;
        self.heard |= 1 << slot;
    }
}
