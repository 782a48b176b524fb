//! The computer's keys as a keyboard, in the standalone. A host has uses of its own for them.

use egui::Key::{self, *};
use egui::Ui;

/// A semitone apart, from C.
const KEYS: [Key; 16] = [A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L, P];

pub struct ComputerKeys {
    /// The note of A.
    lowest: u8,
    /// The note of each key that is down, which it keeps if the octave changes.
    notes: [Option<u8>; KEYS.len()],
    /// Whether a text field had the focus at the end of the last frame.
    was_typing: bool,
}

impl Default for ComputerKeys {
    fn default() -> Self {
        Self { lowest: 48, notes: [None; KEYS.len()], was_typing: false }
    }
}

impl ComputerKeys {
    /// The notes that are down, as bits.
    pub fn read(&mut self, ui: &Ui) -> u128 {
        // The last letters of a name can arrive in one frame with the Enter that closes its field.
        let has_focus = ui.ctx().text_edit_focused();
        let is_typing = std::mem::replace(&mut self.was_typing, has_focus) || has_focus;
        ui.input(|input| {
            let is_playing = !is_typing && !input.modifiers.command && !input.modifiers.alt;
            if is_playing {
                let octaves = i8::from(input.key_pressed(X)) - i8::from(input.key_pressed(Z));
                self.lowest = self.lowest.saturating_add_signed(12 * octaves).clamp(12, 108);
            }
            for ((key, note), semitones) in KEYS.into_iter().zip(&mut self.notes).zip(0..) {
                // A quick tap is down and up again within one frame.
                let is_struck = is_playing && input.key_pressed(key);
                *note = note.filter(|_| input.key_down(key)).or(is_struck.then_some(self.lowest + semitones));
            }
        });
        self.notes.iter().flatten().fold(0, |bits, note| bits | 1 << note)
    }
}
