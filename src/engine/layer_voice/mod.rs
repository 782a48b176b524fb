//! What one layer plays of one note.

mod circuit;
mod controls;
mod merged;
mod sound;

pub use self::controls::{VOICE_LEVEL, VoiceControls};
use self::sound::VoiceSound;
pub use self::sound::{LayerSound, Renderer};

#[derive(Default)]
pub struct LayerVoice {
    /// Written by the control pass.
    pub controls: VoiceControls,
    /// Written by the spectrum pass.
    pub sound: VoiceSound,
}
