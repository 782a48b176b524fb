//! What every modulation source is.

use crate::automata::rng::{SeededRng, Stream};
use crate::modulation::note::NoteInput;
use crate::params::Knobs;

/// What the sources of all voices of a layer have in common in one frame.
#[derive(Clone, Copy, Default)]
pub struct SourceFrame {
    pub layer: usize,
    pub seed: u32,
    pub elapsed_s: f32,
    pub bpm: f64,
    /// Where the song is at the end of the frame, in quarter notes and in seconds.
    pub song_beats: f64,
    pub song_s: f64,
}

impl SourceFrame {
    /// From -1 to 1, and always the same for one `event` in one `stream`. Each `variant` has other values.
    pub(super) fn random(&self, stream: Stream, variant: u32, event: u32) -> f32 {
        let seed = self.seed ^ variant.wrapping_mul(0x9e37_79b9);
        SeededRng::for_event(seed, stream, self.layer, event).between(-1.0, 1.0)
    }
}

/// What a source can read in one frame.
#[derive(Clone, Copy)]
pub struct SourceContext<'a> {
    pub note: &'a NoteInput,
    /// Whether the note has been struck since the source last ran.
    pub is_struck: bool,
    /// The layer's values, as the voice last had them.
    pub values: &'a Knobs,
    pub frame: &'a SourceFrame,
}

/// A value that moves with a note. Each voice of each layer has its own, which starts from its default with the note.
/// The layer has one more, which follows the latest note.
pub trait ModulationSource: Copy + Default {
    /// Runs on by one frame, and returns the value at its end. It must not allocate or panic.
    ///
    /// A voice's source is given the layer's own as `shared`, which has run already. That one is given `None`.
    fn advance(&mut self, context: SourceContext, shared: Option<&Self>) -> f32;

    /// How much of its change in the last frame was a smooth motion, and no jump. That part skips the smoothing.
    fn motion(&self) -> f32 {
        0.0
    }
}
