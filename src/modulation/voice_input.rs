//! All that connections can read of one voice, besides measures.

use super::note::NoteInput;
use super::sources::{SourceContext, Sources};
use crate::params::Knobs;

#[derive(Clone, Copy, Default)]
pub struct VoiceInput {
    pub note: NoteInput,
    pub sources: Sources,
}

impl VoiceInput {
    /// As `note` is at its start.
    pub fn new(note: NoteInput, values: &Knobs) -> Self {
        let mut input = Self::default();
        input.advance(note, values, 0.0);
        input
    }

    /// Runs every source on by one frame.
    pub fn advance(&mut self, note: NoteInput, values: &Knobs, elapsed_s: f32) {
        self.note = note;
        self.sources.advance(SourceContext { note: &note, values, elapsed_s });
    }
}
