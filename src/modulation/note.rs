//! What the player is doing with one note.

use crate::dsp::input::HeardInput;

#[derive(Clone, Copy, Debug, Default)]
pub struct NoteInput {
    /// Tells notes apart by their key and their place in the song. So whatever is drawn at random for a note is
    /// the same in every bounce, from wherever that starts.
    pub stamp: u32,
    /// Counts keys that are struck. Two notes in a row can have one stamp, as in a loop, but never one of these.
    pub strike: u32,
    pub is_down: bool,
    pub velocity: f32,
    /// Its pitch as an equal-tempered key, after the tuning and any portamento.
    pub key: f32,
    pub bend_semitones: f32,
    pub wheel: f32,
    pub pressure: f32,
    pub slide: f32,
    /// The pitch of the last key that was struck, in the whole instrument.
    pub newest_key: f32,
    /// The keys that are down, in the whole instrument.
    pub held: HeldPitches,
    /// The sidechain input of the whole instrument.
    pub input: HeardInput,
}

/// The pitches of the lowest keys that are down, as equal-tempered keys after the tuning.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeldPitches {
    pitches: [f32; Self::MOST],
    count: usize,
}

impl HeldPitches {
    /// More keys than two hands have would only cost time.
    pub const MOST: usize = 16;

    pub fn as_slice(&self) -> &[f32] {
        &self.pitches[..self.count]
    }
}

impl FromIterator<f32> for HeldPitches {
    fn from_iter<I: IntoIterator<Item = f32>>(pitches: I) -> Self {
        let mut held = Self::default();
        for (slot, pitch) in held.pitches.iter_mut().zip(pitches) {
            *slot = pitch;
            held.count += 1;
        }
        held
    }
}
