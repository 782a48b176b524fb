//! What one layer plays of one note.

mod circuit;
mod controls;
mod layer_sound;
mod merged;
mod sound;
mod source;
mod unison;

pub use self::circuit::CircuitFilters;
pub use self::controls::{VOICE_LEVEL, VoiceControls};
pub use self::layer_sound::LayerSound;
pub use self::sound::{Renderer, VoiceSound};
pub use self::unison::{CopyPhases, UnisonPhases};
use super::pools::VoicePools;

#[derive(Default)]
pub struct LayerVoice {
    /// Written by the control pass.
    pub controls: VoiceControls,
    /// Written by the spectrum pass, and borrowed while the note is heard. If the pool was empty when the note began,
    /// there is none and the note is silent in this layer.
    pub sound: Option<Box<VoiceSound>>,
}

impl LayerVoice {
    /// Borrows the memory for a new note in `slot`.
    pub fn start_sound(&mut self, slot: usize, pools: &mut VoicePools) {
        self.give_back(pools);
        self.sound = pools.sounds.take();
        self.sound.iter_mut().for_each(|sound| sound.start(slot));
    }

    pub fn give_back(&mut self, pools: &mut VoicePools) {
        if let Some(sound) = self.sound.take() {
            sound.give_back(pools);
        }
    }
}
