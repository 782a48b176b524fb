//! Picks the key and the octave of each note of an arpeggio.

use crate::automata::board::bits_at;
use crate::engine::voices::{DownKey, DownKeys};
use crate::params::choices::ArpOrder;

#[derive(Clone, Copy)]
struct PlayedNote {
    key: u8,
    /// Of that key among those that were down.
    index: usize,
    octave: usize,
    pitch: f32,
    begins_chord: bool,
}

#[derive(Default)]
pub struct Arpeggio {
    /// Bit k says that key k has been down since the last note, or since the chord began.
    kept_keys: u128,
    last: Option<PlayedNote>,
    /// For the order that turns at both ends.
    is_falling: bool,
    /// Whether more keys of a chord have landed just after its first note. The first round then begins again.
    has_late_keys: bool,
    /// The key and the octave of that first note, until the round has passed over it.
    heard_early: Option<(u8, usize)>,
}

fn bits<'a>(keys: impl IntoIterator<Item = &'a DownKey>) -> u128 {
    bits_at(keys.into_iter().map(|key| key.key.into()))
}

impl Arpeggio {
    /// Returns whether `keys` are a new chord, with no key kept since the last note. That starts the pattern again.
    pub fn follow(&mut self, keys: &[DownKey], has_just_played: bool) -> bool {
        self.kept_keys &= bits(keys.iter().filter(|key| !key.is_new));
        let is_new = self.kept_keys == 0;
        if is_new {
            self.kept_keys = bits(keys);
            self.restart();
        }
        self.has_late_keys |= has_just_played
            && self.last.is_some_and(|last| last.begins_chord)
            && bits(keys) != self.kept_keys;
        is_new
    }

    pub fn restart(&mut self) {
        *self = Self { kept_keys: self.kept_keys, ..Self::default() };
    }

    /// The next note, and the pitch of the one before it. `pick` gives the organism's or a random choice from 0 to 1,
    /// if there is one.
    ///
    /// If keys have been added since the last note, it is one of those. So a chord that overlaps the last still begins
    /// at its own beginning.
    pub fn next(
        &mut self,
        mut keys: DownKeys,
        order: ArpOrder,
        octaves: usize,
        pick: Option<f32>,
    ) -> Option<(DownKey, f32)> {
        if order != ArpOrder::Played {
            keys.sort_unstable_by(|a, b| a.pitch.total_cmp(&b.pitch));
        }
        let kept_keys = std::mem::replace(&mut self.kept_keys, bits(&keys));
        let earlier = self.last;
        if std::mem::take(&mut self.has_late_keys) {
            self.heard_early = self.last.take().map(|last| (last.key, last.octave));
        }
        let added_keys = if self.last.is_some() { self.kept_keys & !kept_keys } else { 0 };
        // A place counts the keys through all octaves.
        let count = keys.len() * octaves;
        let mut places =
            (0..count).filter(|place| added_keys == 0 || added_keys >> keys[place % keys.len()].key & 1 == 1);
        let last_choice = places.clone().count().checked_sub(1)?;
        let place = match (pick, self.last.filter(|_| added_keys == 0)) {
            (Some(share), _) => places.nth(((share * (last_choice + 1) as f32) as usize).min(last_choice))?,
            (None, Some(last)) => self.place_after(last, &keys, order, count),
            (None, None) => {
                self.is_falling = false;
                places.nth(if order == ArpOrder::Down { last_choice } else { 0 })?
            }
        };
        let note_at = |place: usize| {
            let (index, octave) = (place % keys.len(), place / keys.len());
            let (DownKey { key, pitch, .. }, begins_chord) =
                (keys[index], earlier.is_none() || added_keys != 0);
            PlayedNote { key, index, octave, pitch: pitch + 12.0 * octave as f32, begins_chord }
        };
        let mut note = note_at(place);
        if self.heard_early.take_if(|heard| *heard == (note.key, note.octave)).is_some() && pick.is_none() {
            let following = note_at(self.place_after(note, &keys, order, count));
            // Passing over a turning point would play the last note twice running.
            if earlier.is_none_or(|earlier| earlier.pitch != following.pitch) {
                note = following;
            }
        }
        self.last = Some(note);
        Some((DownKey { pitch: note.pitch, ..keys[note.index] }, earlier.unwrap_or(note).pitch))
    }

    /// Of `count` places, which must be 1 or more.
    fn place_after(&mut self, last: PlayedNote, keys: &[DownKey], order: ArpOrder, count: usize) -> usize {
        // Keys before it may have come up. Two channels can have the same key, so the nearest is taken.
        let index = keys.iter().take(last.index + 1).rposition(|key| key.key == last.key);
        let place = (last.octave * keys.len() + index.unwrap_or(last.index)).min(count - 1);
        self.is_falling = match order {
            ArpOrder::UpDown => place == count - 1 || self.is_falling && place > 0,
            _ => order == ArpOrder::Down,
        };
        (place + if self.is_falling { count - 1 } else { 1 }) % count
    }
}
