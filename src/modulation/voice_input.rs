//! All that connections can read of one voice, besides its own organism's measures.

use super::links::Links;
use super::note::NoteInput;
use super::sources::{SourceFrame, SourceSet, Sources};
use crate::params::Knobs;

#[derive(Clone, Default)]
pub struct VoiceInput {
    pub note: NoteInput,
    pub sources: Sources,
    pub links: Links,
}

impl VoiceInput {
    /// As `note` is at its start, at the start of the song.
    pub fn new(note: NoteInput, values: &Knobs) -> Self {
        let mut sources = Sources::default();
        sources.advance(SourceSet::ALL, &note, values, &SourceFrame::default(), None);
        Self { note, sources, links: Links::default() }
    }
}
