//! The notes that a layer plays by itself from a key that is down. Each is a [`Voice`] that follows its key's.

use arrayvec::ArrayVec;

use super::voice::{Voice, VoiceState};
use super::{FADE_S, SLOTS, Voices, stamp};
use crate::automata::board::set_bits;
use crate::params::choices::PlayMode;

/// A key that is down, by hand, pedal or Hold.
#[derive(Clone, Copy)]
pub struct DownKey {
    /// Of its voice. In mono and legato, all keys have the one voice.
    pub slot: usize,
    pub key: u8,
    /// As an equal-tempered key.
    pub pitch: f32,
    pub velocity: f32,
    /// Whether it has gone down in this frame.
    pub is_new: bool,
}

/// In the order in which they were struck.
pub type DownKeys = ArrayVec<DownKey, SLOTS>;

/// How a key is played again.
pub struct Repeat {
    pub key: DownKey,
    /// For a note of an arpeggio, the pitch of the note before, or else its own. A note without it has whatever pitch
    /// its key's voice has.
    pub glides_from: Option<f32>,
    /// Where in the song it starts.
    pub beats: f64,
    pub order: u64,
}

impl Voices {
    /// The keys of the voices whose bits are set in `slots`.
    pub fn down_keys(&self, slots: u128) -> DownKeys {
        let key = |slot: usize| {
            let Voice { key, tuned, velocity, is_new, .. } = *self.slots.get(slot)?;
            Some(DownKey { slot, key, pitch: tuned, velocity, is_new })
        };
        let mut keys: DownKeys = set_bits(slots).filter_map(key).collect();
        keys.sort_unstable_by_key(|key| self.slots[key.slot].order);
        keys
    }

    /// The [`down_keys`](Self::down_keys), and the held keys that have no voice. Those borrow the newest voice, as all
    /// do in mono and legato.
    pub fn arpeggio_keys(&self, slots: u128) -> DownKeys {
        let (mut keys, strokes) = (self.down_keys(slots), self.held_keys.as_slice());
        let Some(newest) = keys.iter().rposition(|key| self.slots[key.slot].is_played()) else { return keys };
        let slot = keys[newest].slot;
        if self.mode != PlayMode::Poly && !strokes.is_empty() {
            keys.remove(newest);
        }
        // The oldest keys are stolen first.
        for stroke in strokes.iter().rev() {
            if !keys.iter().any(|key| key.key == stroke.key && self.slots[key.slot].is_played()) {
                let pitch = self.pitch_of(stroke.note, stroke.key);
                let key = DownKey { slot, key: stroke.key, pitch, velocity: stroke.velocity, is_new: false };
                _ = keys.try_insert(self.first_played(&keys), key);
            }
        }
        keys
    }

    /// The index of the first of `keys` that is no Hold.
    fn first_played(&self, keys: &[DownKey]) -> usize {
        keys.iter().position(|key| self.slots[key.slot].is_played()).unwrap_or(keys.len())
    }

    pub fn repeat(&self, Repeat { key, glides_from, beats, order }: Repeat) -> Voice {
        let of_key = &self.slots[key.slot];
        let glide_s = self.channels.glide_s(of_key.channel());
        let glide = match glides_from {
            Some(from) if glide_s > 0.0 => (from - key.pitch, glide_s),
            Some(_) => (0.0, 0.0),
            None => of_key.glide,
        };
        Voice {
            state: VoiceState::Held,
            is_struck_again: false,
            key: key.key,
            tuned: key.pitch,
            velocity: key.velocity,
            order,
            stamp: stamp(beats, key.key),
            released_early_s: 0.0,
            glide,
            ..*of_key
        }
    }
}

impl Voice {
    /// Runs a repeated note on by a hop. It has the expressions of its key's voice, and is stolen with that.
    pub fn follow_key(&mut self, of_key: &Self, follows_pitch: bool, elapsed_s: f32) {
        self.expressions = of_key.expressions;
        self.last_controllers = of_key.last_controllers;
        self.released_early_s = 0.0;
        if follows_pitch && self.is_down() {
            (self.tuned, self.glide) = (of_key.tuned, of_key.glide);
        } else {
            self.glide_on(elapsed_s);
        }
        if self.state == VoiceState::Fading {
            self.fade -= elapsed_s / FADE_S;
        }
        self.fade = self.fade.min(of_key.fade).max(0.0);
    }
}
