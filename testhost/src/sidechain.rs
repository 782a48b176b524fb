//! What a host feeds to the plugin's input.

use crate::audio::Stereo;

/// By default the port is not connected.
#[derive(Default)]
pub struct Sidechain {
    audio: Option<Stereo>,
    /// The frame that is played next.
    position: usize,
}

impl Sidechain {
    /// Plays `audio`, and starts it again whenever the rest is shorter than a block.
    pub fn looping(audio: Stereo) -> Self {
        Self { audio: Some(audio), position: 0 }
    }

    pub(crate) fn next_block(&mut self, frames: usize) -> Option<[&mut [f32]; 2]> {
        let audio = self.audio.as_mut().filter(|audio| audio.left.len() >= frames)?;
        let first = if self.position + frames > audio.left.len() { 0 } else { self.position };
        self.position = first + frames;
        Some([&mut audio.left, &mut audio.right].map(|side| &mut side[first..first + frames]))
    }
}
