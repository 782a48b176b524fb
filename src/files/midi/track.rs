//! The bytes of one MIDI track.

use anyhow::{Context, Result, bail, ensure};

const META: u8 = 0xff;
const END_OF_TRACK: u8 = 0x2f;
const SET_TEMPO: u8 = 0x51;
const TIME_SIGNATURE: u8 = 0x58;

pub enum Item {
    Message([u8; 3]),
    /// The bytes between F0 and F7.
    SystemExclusive(Vec<u8>),
    /// Quarter notes a minute.
    Tempo(f64),
    /// A numerator and a denominator.
    Signature(f64, f64),
}

pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: u32) -> Result<&'a [u8]> {
        self.0.split_off(..count as usize).context("it is cut short")
    }

    fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    fn data_byte(&mut self) -> Result<u8> {
        let byte = self.byte()?;
        ensure!(byte < 0x80, "a message is missing a data byte");
        Ok(byte)
    }

    /// A big-endian number of `count` bytes.
    pub fn number(&mut self, count: u32) -> Result<u32> {
        Ok(self.take(count)?.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    fn variable_number(&mut self) -> Result<u32> {
        let mut number = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            number = number << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(number);
            }
        }
        bail!("a time or length takes more than four bytes")
    }

    fn counted(&mut self) -> Result<Self> {
        let length = self.variable_number()?;
        Ok(Self(self.take(length)?))
    }

    /// A chunk's tag and content.
    pub fn chunk(&mut self) -> Result<(&'a [u8], Self)> {
        let tag = self.take(4)?;
        let length = self.number(4)?;
        Ok((tag, Self(self.take(length)?)))
    }
}

/// Adds the track's items with their ticks, and returns the tick at which it ends.
pub fn read(mut bytes: Bytes, mut tick: u64, items: &mut Vec<(u64, Item)>) -> Result<u64> {
    let mut running_status = None;
    // A system-exclusive message can come in several packets. Only the last ends with F7.
    let mut unfinished: Option<Vec<u8>> = None;
    while !bytes.0.is_empty() {
        tick += u64::from(bytes.variable_number()?);
        let status = match bytes.0.first() {
            Some(0..0x80) => running_status.context("a message has no status byte")?,
            _ => bytes.byte()?,
        };
        match status {
            META => match (bytes.byte()?, bytes.counted()?) {
                (END_OF_TRACK, _) => break,
                (SET_TEMPO, mut content) => {
                    let microseconds = content.number(3)?;
                    ensure!(microseconds > 0, "a tempo gives a beat no length");
                    items.push((tick, Item::Tempo(60e6 / f64::from(microseconds))));
                }
                (TIME_SIGNATURE, Bytes(&[numerator, power, ..])) => {
                    items.push((tick, Item::Signature(numerator.into(), f64::from(power).exp2())));
                }
                _ => {}
            },
            0xf0 | 0xf7 => {
                let packet = bytes.counted()?.0;
                // An F7 packet can also hold a whole message, F0 and all.
                let start = if status == 0xf0 { Some(packet) } else { packet.strip_prefix(&[0xf0]) };
                match start {
                    Some(start) => unfinished = Some(start.to_vec()),
                    None => unfinished.iter_mut().for_each(|message| message.extend(packet)),
                }
                if let Some(mut message) = unfinished.take_if(|message| message.ends_with(&[0xf7])) {
                    message.pop();
                    items.push((tick, Item::SystemExclusive(message)));
                }
            }
            0xf1.. => bail!("status byte {status:#x} does not belong in a file"),
            _ => {
                running_status = Some(status);
                let first = bytes.data_byte()?;
                let second = if matches!(status >> 4, 0xc | 0xd) { 0 } else { bytes.data_byte()? };
                items.push((tick, Item::Message([status, first, second])));
            }
        }
    }
    Ok(tick)
}
