//! What one layer plays of one note.

mod circuit;
mod controls;
mod merged;
mod sound;

pub use self::controls::{VOICE_LEVEL, VoiceControls};
pub use self::sound::{LayerSound, Oscillators, VoiceSound};
use crate::organisms::OrganismRunner;

#[derive(Default)]
pub struct LayerVoice {
    /// Written by the control pass.
    pub controls: VoiceControls,
    /// Written by the spectrum pass.
    pub sound: VoiceSound,
    pub has_own_runner: bool,
    pub runner: OrganismRunner,
}

impl LayerVoice {
    /// The organism that it sounds, if that is not the layer's shared one.
    pub fn own_runner(&self) -> Option<&OrganismRunner> {
        self.has_own_runner.then_some(&self.runner)
    }
}
