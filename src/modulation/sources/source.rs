//! What every modulation source is.

use crate::modulation::note::NoteInput;
use crate::params::Knobs;

/// What a source can read in one frame.
#[derive(Clone, Copy)]
pub struct SourceContext<'a> {
    pub note: &'a NoteInput,
    /// The layer's values, as the voice last had them.
    pub values: &'a Knobs,
    pub elapsed_s: f32,
}

/// A value that moves with a note. Each voice of each layer has its own, which starts from its default with the note.
pub trait ModulationSource: Copy + Default {
    /// Runs on by one frame, and returns the value at its end. It must not allocate or panic.
    fn advance(&mut self, context: SourceContext) -> f32;
}
