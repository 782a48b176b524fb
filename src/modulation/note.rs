//! What the player is doing with one note.

#[derive(Clone, Copy, Debug, Default)]
pub struct NoteInput {
    pub velocity: f32,
    /// Its pitch as an equal-tempered key, after the tuning and any portamento.
    pub key: f32,
    pub bend_semitones: f32,
    pub wheel: f32,
    pub pressure: f32,
    pub slide: f32,
    /// The pitch of the last key that was struck, in the whole instrument.
    pub newest_key: f32,
    /// Bit k says that key k is down, in the whole instrument.
    pub keys: u128,
}
