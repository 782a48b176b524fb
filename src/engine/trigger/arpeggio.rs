//! Picks the key and the octave of each note of an arpeggio.

use crate::engine::voices::{DownKey, DownKeys};
use crate::params::choices::ArpOrder;

#[derive(Clone, Copy)]
struct PlayedNote {
    key: u8,
    /// Of that key among those that were down.
    index: usize,
    octave: usize,
    pitch: f32,
}

#[derive(Default)]
pub struct Arpeggio {
    /// Bit k says that key k has been down since the last note, or since the chord began.
    kept_keys: u128,
    last: Option<PlayedNote>,
    /// For the order that turns at both ends.
    is_falling: bool,
}

fn bits<'a>(keys: impl IntoIterator<Item = &'a DownKey>) -> u128 {
    keys.into_iter().fold(0, |bits, key| bits | 1 << key.key)
}

impl Arpeggio {
    /// Returns whether `keys` are a new chord, with no key kept since the last note. That starts the pattern again.
    pub fn follow(&mut self, keys: &[DownKey]) -> bool {
        self.kept_keys &= bits(keys.iter().filter(|key| !key.is_new));
        let is_new = self.kept_keys == 0;
        if is_new {
            self.kept_keys = bits(keys);
            self.restart();
        }
        is_new
    }

    pub fn restart(&mut self) {
        self.last = None;
        self.is_falling = false;
    }

    /// The next note, and the pitch of the one before it. `pick` gives the organism's or a random choice from 0 to 1,
    /// if there is one.
    ///
    /// If keys have been added since the last note, it is one of those. So a chord that overlaps the last, or whose
    /// keys land one by one, still begins at its own beginning.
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
        let (index, octave) = (place % keys.len(), place / keys.len());
        let key = DownKey { pitch: keys[index].pitch + 12.0 * octave as f32, ..keys[index] };
        let last = self.last.replace(PlayedNote { key: key.key, index, octave, pitch: key.pitch });
        Some((key, last.map_or(key.pitch, |last| last.pitch)))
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
