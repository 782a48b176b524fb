//! Takes a layer's organisms away from the song at the user's wish, and back to it.

use super::Layer;
use crate::engine::voices::Voices;
use crate::organisms::{Change, DishAction, LayerPatch, Restart, RunnerPool};
use crate::params::choices::ClockMode;

/// On the note clock, so many of the newest notes are painted. That bounds the work in one block.
const MOST_PAINTED_VOICES: usize = 8;

impl Layer {
    pub fn restart_organism(&mut self) {
        self.organisms.restart.request();
        self.changes.request(Change::Reseed);
    }

    /// Has the song's generation worked out afresh.
    pub fn forget_song(&mut self, pool: &mut RunnerPool) {
        self.rejoin_song();
        if self.changes.clock_mode() == ClockMode::Song {
            self.organisms.shared.invalidate(pool);
        }
    }

    pub fn rejoin_song(&mut self) {
        self.organisms.restart = Restart::default();
        self.organisms.shared.rejoin_song();
    }

    pub fn pause(&mut self, is_paused: bool) {
        self.changes.is_paused = is_paused;
    }

    pub fn act(&mut self, action: DishAction, patch: LayerPatch, bpm: f64, voices: &Voices) {
        let context = self.changes.context(patch, bpm);
        self.organisms.shared.act(action, &context, &self.organisms.shared_input);
        let mut left = self.organisms.owners();
        for _ in 0..MOST_PAINTED_VOICES {
            let Some(slot) = self.newest(left, voices) else { return };
            left &= !(1 << slot);
            self.organisms.act_on_own(slot, action, &context, &self.voices[slot].controls.input);
        }
    }
}
