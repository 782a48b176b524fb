//! The notes that a layer's trigger has started.
//!
//! They take the layer's voice slots from the last one down, while keys take them from the first one up.

use crate::automata::board::{bits_at, set_bits};
use crate::engine::voices::{Repeat, SLOTS, Voice, VoiceState, Voices};

/// The most that sound at once in one layer.
pub const MOST_NOTES: usize = 32;
/// With room for stolen ones to fade.
const CAPACITY: usize = MOST_NOTES + 16;
const FIRST_SLOT: usize = SLOTS - CAPACITY;

#[derive(Clone, Copy, Default)]
pub struct TriggeredNote {
    pub voice: Voice,
    /// The slot and the order of its key's voice.
    key_slot: usize,
    key_order: u64,
    follows_pitch: bool,
    /// If its key was up before it began, it lasts for its whole gate.
    ends_with_key: bool,
    /// The time from the end of the last frame until its gate closes.
    gate_s: f32,
}

impl TriggeredNote {
    /// `gate_s` is counted from the end of the note's first frame.
    pub fn new(repeat: Repeat, gate_s: f32, voices: &Voices) -> Self {
        let (key_slot, follows_pitch) = (repeat.key.slot, repeat.glides_from.is_none());
        Self {
            voice: voices.repeat(repeat),
            key_slot,
            key_order: voices.slots[key_slot].order,
            follows_pitch,
            ends_with_key: voices.slots[key_slot].is_down(),
            gate_s,
        }
    }

    /// Runs on by a hop. Unless `keeps_gate_open`, it is released once its gate has closed.
    pub fn advance(&mut self, voices: &Voices, elapsed_s: f32, keeps_gate_open: bool) {
        let of_key = &voices.slots[self.key_slot];
        self.voice.follow_key(of_key, self.follows_pitch, elapsed_s);
        if self.ends_with_key && !of_key.is_down() {
            self.voice.release(of_key.released_early_s);
        }
        if self.gate_s <= 0.0 && !keeps_gate_open {
            self.voice.release((-self.gate_s).min(elapsed_s));
        }
        self.gate_s -= elapsed_s;
    }
}

pub struct TriggeredNotes {
    notes: Box<[TriggeredNote; CAPACITY]>,
    /// Bit i: slot i has a note.
    slots: u128,
}

impl Default for TriggeredNotes {
    fn default() -> Self {
        Self { notes: crate::resident::boxed([TriggeredNote::default(); _]), slots: 0 }
    }
}

impl TriggeredNotes {
    pub fn slots(&self) -> u128 {
        self.slots
    }

    pub fn clear(&mut self) {
        self.slots = 0;
    }

    #[inline]
    fn get(&self, slot: usize) -> Option<&TriggeredNote> {
        self.notes.get(slot.checked_sub(FIRST_SLOT)?).filter(|_| self.slots >> slot & 1 == 1)
    }

    pub fn get_mut(&mut self, slot: usize) -> Option<&mut TriggeredNote> {
        self.notes.get_mut(slot.checked_sub(FIRST_SLOT)?).filter(|_| self.slots >> slot & 1 == 1)
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &TriggeredNote)> {
        set_bits(self.slots).filter_map(|slot| Some((slot, self.get(slot)?)))
    }

    /// The voice in `slot`, whether that is a triggered note's or a key's.
    #[inline]
    pub fn voice<'a>(&'a self, slot: usize, voices: &'a Voices) -> Option<&'a Voice> {
        self.get(slot).map_or_else(|| voices.slots.get(slot), |note| Some(&note.voice))
    }

    /// The slot of the key that `slot` is played from. For a key, that is its own.
    #[inline]
    pub fn key_of(&self, slot: usize) -> usize {
        self.get(slot).map_or(slot, |note| note.key_slot)
    }

    /// The slot of the newest note that is played from the key in `key_slot`.
    pub fn newest_of(&self, key_slot: usize) -> Option<usize> {
        let own = self.iter().filter(|(_, note)| note.key_slot == key_slot);
        own.max_by_key(|(_, note)| note.voice.order).map(|(slot, _)| slot)
    }

    /// The voice of the note with this `order`, while that sounds.
    pub fn with_order(&mut self, order: u64) -> Option<&mut Voice> {
        let (slot, _) = self.iter().find(|(_, note)| note.voice.order == order)?;
        Some(&mut self.get_mut(slot)?.voice)
    }

    /// Drops the notes that are not `sounding`, have faded out, have lost their key's voice, or must give their slot
    /// to a key. Returns their slots.
    pub fn drop_ended(&mut self, sounding: u128, voices: &Voices) -> u128 {
        let lives = |slot: usize, note: &TriggeredNote| {
            let is_own = |voice: &Voice| voice.state != VoiceState::Free && voice.order == note.key_order;
            sounding >> slot & 1 == 1
                && slot >= voices.slots.len()
                && note.voice.fade > 0.0
                && voices.slots.get(note.key_slot).is_some_and(is_own)
        };
        let ended = bits_at(self.iter().filter(|&(slot, note)| !lives(slot, note)).map(|(slot, _)| slot));
        self.slots &= !ended;
        ended
    }

    /// Adds a note, and steals those beyond `limit`: released ones first, then the oldest. Returns its slot, unless
    /// keys have taken them all.
    pub fn start(&mut self, note: TriggeredNote, limit: usize, voices: &Voices) -> Option<usize> {
        let rank =
            |notes: &Self, slot: usize| notes.get(slot).map(|note| (note.voice.state, note.voice.order));
        let playing = |notes: &Self| {
            let own = notes.iter().filter(|(_, note)| note.voice.state != VoiceState::Fading);
            bits_at(own.map(|(slot, _)| slot))
        };
        while playing(self).count_ones() as usize >= limit.clamp(1, MOST_NOTES) {
            let stolen = set_bits(playing(self)).min_by_key(|&slot| rank(self, slot))?;
            self.get_mut(stolen)?.voice.state = VoiceState::Fading;
        }
        let slot = (FIRST_SLOT.max(voices.slots.len())..SLOTS).rev().min_by_key(|&slot| rank(self, slot))?;
        self.notes[slot - FIRST_SLOT] = note;
        self.slots |= 1 << slot;
        Some(slot)
    }
}
