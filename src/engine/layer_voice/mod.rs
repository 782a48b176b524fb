//! What one layer plays of one note.

mod circuit;
mod controls;
mod layer_sound;
mod merged;
mod sound;
mod source;
mod targets;
mod unison;

pub use self::circuit::CircuitFilters;
pub use self::controls::{VOICE_LEVEL, VoiceControls};
pub use self::layer_sound::LayerSound;
pub use self::sound::Renderer;
use self::sound::VoiceSound;
pub use self::source::AnalysedVoice;
pub use self::targets::Performance;
pub use self::unison::{CopyPhases, UnisonPhases};

#[derive(Default)]
pub struct LayerVoice {
    /// Written by the control pass.
    pub controls: VoiceControls,
    /// Written by the spectrum pass.
    pub sound: VoiceSound,
}
