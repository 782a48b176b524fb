//! The numbers of the MIDI controllers that have a meaning.

pub const BANK: u8 = 0;
pub const WHEEL: u8 = 1;
pub const PORTAMENTO_TIME: u8 = 5;
pub const DATA: u8 = 6;
pub const VOLUME: u8 = 7;
pub const PAN: u8 = 10;
pub const EXPRESSION: u8 = 11;
pub const BANK_FINE: u8 = 32;
pub const DATA_FINE: u8 = 38;
pub const SUSTAIN: u8 = 64;
pub const PORTAMENTO: u8 = 65;
pub const SOSTENUTO: u8 = 66;
pub const SLIDE: u8 = 74;
pub const DATA_INCREMENT: u8 = 96;
pub const NRPN_FINE: u8 = 98;
pub const NRPN: u8 = 99;
pub const RPN_FINE: u8 = 100;
pub const RPN: u8 = 101;
pub const ALL_SOUND_OFF: u8 = 120;
pub const RESET_CONTROLLERS: u8 = 121;
/// The mode messages above it end all notes too.
pub const ALL_NOTES_OFF: u8 = 123;

/// Whether MIDI 1.0 leaves `number` free for any use. The fine halves, 32 to 63, are not free.
pub fn is_undefined(number: u8) -> bool {
    matches!(number, 3 | 9 | 14 | 15 | 20..=31 | 85..=87 | 89 | 90 | 102..=119)
}

/// Whether `number` can stand for a knob. Bank select, registered parameters and mode messages cannot.
pub fn is_learnable(number: u8) -> bool {
    !matches!(number, BANK | BANK_FINE | DATA | DATA_FINE | DATA_INCREMENT..=RPN | ALL_SOUND_OFF..)
}
