//! Picks the key and the octave of each note of an arpeggio.

use crate::engine::voices::{DownKey, DownKeys};
use crate::params::choices::ArpOrder;

#[derive(Default)]
pub struct Arpeggio {
    /// Bit k says that key k was down in the last frame.
    keys: u128,
    /// Counts notes from the start of the pattern.
    position: usize,
    last_pitch: Option<f32>,
}

impl Arpeggio {
    /// Returns whether `keys` are a new chord, with no key kept from the last frame. That starts the pattern again.
    pub fn follow(&mut self, keys: &[DownKey]) -> bool {
        let is_new = !keys.iter().any(|key| !key.is_new && self.keys >> key.key & 1 == 1);
        self.keys = keys.iter().fold(0, |keys, key| keys | 1 << key.key);
        if is_new {
            self.restart();
        }
        is_new
    }

    pub fn restart(&mut self) {
        self.position = 0;
        self.last_pitch = None;
    }

    /// The next note, and the pitch of the one before it. `pick` gives the organism's or a random choice from 0 to 1,
    /// if there is one.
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
        let count = keys.len() * octaves;
        let rising = self.position.checked_rem(count)?;
        let place = match (order, pick) {
            (_, Some(share)) => ((share * count as f32) as usize).min(count - 1),
            (ArpOrder::Down, _) => count - 1 - rising,
            (ArpOrder::UpDown, _) => {
                let period = (2 * count - 2).max(1);
                (self.position % period).min(period - self.position % period)
            }
            _ => rising,
        };
        self.position = self.position.wrapping_add(1);
        let key = keys[place % keys.len()];
        let key = DownKey { pitch: key.pitch + 12.0 * (place / keys.len()) as f32, ..key };
        Some((key, self.last_pitch.replace(key.pitch).unwrap_or(key.pitch)))
    }
}
