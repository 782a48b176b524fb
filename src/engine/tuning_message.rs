//! The system-exclusive messages of the MIDI Tuning Standard.
//!
//! There is one tuning, so device, bank and program numbers are not read. Nor are checksums, which programs
//! work out in different ways.

const ALL_CHANNELS: u16 = u16::MAX;
const NON_REAL_TIME: u8 = 0x7e;
const REAL_TIME: u8 = 0x7f;
const TUNING: u8 = 8;
const NAME_BYTES: usize = 16;
/// In place of a pitch, it leaves a key as it is.
const NO_CHANGE: [u8; 3] = [0x7f; 3];

/// How a message lists its pitches.
#[derive(Clone, Copy)]
enum Layout {
    /// Three bytes for each key from 0: a key, and 14 bits of a semitone above it.
    EveryKey,
    /// A key, and then those three bytes.
    SomeKeys,
    /// For each note of the octave from C, a byte of cents from equal temperament, with 64 for none.
    OctaveInCents,
    /// The same as 14 bits from -100 to 100 cents.
    OctaveInTwoBytes,
}

pub struct TuningMessage<'a> {
    /// Whether sounding notes are retuned too.
    pub is_real_time: bool,
    /// A bit for each channel that it tunes.
    pub channels: u16,
    layout: Layout,
    data: &'a [u8],
}

fn fourteen_bits(high: u8, low: u8) -> f32 {
    128.0 * f32::from(high) + f32::from(low)
}

impl<'a> TuningMessage<'a> {
    /// Reads a message with or without its F0 and F7. Any other, or one that is cut short, gives `None`.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let bytes = bytes.strip_prefix(&[0xf0]).unwrap_or(bytes);
        let bytes = bytes.strip_suffix(&[0xf7]).unwrap_or(bytes);
        let &[timing @ (NON_REAL_TIME | REAL_TIME), _device, TUNING, kind, ref body @ ..] = bytes else {
            return None;
        };
        let (layout, start, length) = match kind {
            1 => (Layout::EveryKey, 1 + NAME_BYTES, 3 * 128),
            4 => (Layout::EveryKey, 2 + NAME_BYTES, 3 * 128),
            2 => (Layout::SomeKeys, 2, 4 * usize::from(*body.get(1)?)),
            7 => (Layout::SomeKeys, 3, 4 * usize::from(*body.get(2)?)),
            5 => (Layout::OctaveInCents, 2 + NAME_BYTES, 12),
            6 => (Layout::OctaveInTwoBytes, 2 + NAME_BYTES, 24),
            8 => (Layout::OctaveInCents, 3, 12),
            9 => (Layout::OctaveInTwoBytes, 3, 24),
            _ => return None,
        };
        let data = body.get(start..start + length).filter(|data| data.is_ascii())?;
        let channels = match kind {
            8 | 9 => body[..3].iter().fold(0, |bits, &byte| bits << 7 | u16::from(byte & 0x7f)),
            _ => ALL_CHANNELS,
        };
        Some(Self { is_real_time: timing == REAL_TIME, channels, layout, data })
    }

    /// Gives each key that it tunes, with its pitch as an equal-tempered key.
    pub fn for_each_key(&self, mut tune: impl FnMut(u8, f32)) {
        let mut exact = |key: u8, bytes: [u8; 3]| {
            if bytes != NO_CHANGE {
                tune(key, f32::from(bytes[0]) + fourteen_bits(bytes[1], bytes[2]) / 16_384.0);
            }
        };
        match self.layout {
            Layout::EveryKey => {
                (0..128).zip(self.data.as_chunks().0).for_each(|(key, &bytes)| exact(key, bytes))
            }
            Layout::SomeKeys => {
                self.data.as_chunks::<4>().0.iter().for_each(|&[key, bytes @ ..]| exact(key, bytes))
            }
            Layout::OctaveInCents | Layout::OctaveInTwoBytes => {
                (0..128)
                    .for_each(|key| tune(key, f32::from(key) + self.octave_offset(usize::from(key % 12))));
            }
        }
    }

    /// In semitones.
    fn octave_offset(&self, note: usize) -> f32 {
        match self.layout {
            Layout::OctaveInCents => 0.01 * (f32::from(self.data[note]) - 64.0),
            _ => fourteen_bits(self.data[2 * note], self.data[2 * note + 1]) / 8192.0 - 1.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_message_is_ignored_or_gives_pitches_on_the_keyboard(
            kind in 0..11_u8, body in prop::collection::vec(0..=128_u8, 0..420),
        ) {
            let bytes = [&[0xf0, REAL_TIME, 0, TUNING, kind][..], &body].concat();
            let mut are_sound = true;
            if let Some(message) = TuningMessage::parse(&bytes) {
                message.for_each_key(|key, pitch| are_sound &= key < 128 && (-1.0..=128.0).contains(&pitch));
            }
            prop_assert!(are_sound);
        }
    }
}
