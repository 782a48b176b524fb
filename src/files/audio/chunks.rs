//! Finds the chunks of a WAV, RF64, Wave64, AIFF or CAF file.
//!
//! Samplers and recorders often write wrong sizes. So the size of the whole file is never read, and no chunk is
//! believed past the file's end.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::Result;

/// A file that has more is searched no further.
const MOST_CHUNKS: usize = 4096;
/// All that is needed of most chunks lies in their first bytes.
const HEAD_BYTES: u64 = 128;
/// Of a CAF file's table of packets. That is over ten hours.
const TABLE_BYTES: u64 = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    /// WAV or RF64.
    Riff,
    /// WAV with big-endian numbers.
    Rifx,
    Wave64,
    Aiff,
    Caf,
}

impl Container {
    fn of(start: &[u8]) -> Option<Self> {
        match (start.get(..4)?, start.get(8..12)?) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => Some(Self::Riff),
            (b"RIFX", b"WAVE") => Some(Self::Rifx),
            (b"FORM", b"AIFF" | b"AIFC") => Some(Self::Aiff),
            (b"caff", b"desc") => Some(Self::Caf),
            (b"riff", _) if start.get(24..28)? == b"wave" => Some(Self::Wave64),
            _ => None,
        }
    }

    pub fn is_big_endian(self) -> bool {
        matches!(self, Self::Rifx | Self::Aiff | Self::Caf)
    }

    /// The whole number at `place` in `bytes`, or 0 if they end before it.
    pub fn number(self, bytes: &[u8], place: Range<usize>) -> u64 {
        let (bytes, push) = (bytes.get(place).unwrap_or_default(), |sum, &byte| sum << 8 | u64::from(byte));
        if self.is_big_endian() { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }
}

pub struct Chunk {
    name: [u8; 4],
    /// Where its contents lie in the file.
    pub place: Range<u64>,
    /// The first bytes of its contents.
    pub head: Vec<u8>,
}

pub struct Chunks {
    pub container: Container,
    all: Vec<Chunk>,
}

fn read_at(file: &mut (impl Read + Seek), start: u64, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The length of the ID3 tag that some taggers put in front of any file.
fn tag_length(start: &[u8]) -> u64 {
    match start {
        [b'I', b'D', b'3', _, _, _, size @ ..] => {
            size.iter().take(4).fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f)) + 10
        }
        _ => 0,
    }
}

fn is_name(bytes: &[u8]) -> bool {
    bytes.len() >= 4 && bytes[0] != b' ' && bytes[..4].iter().all(|byte| (b' '..=b'~').contains(byte))
}

impl Chunks {
    /// `None` if the file is of another kind.
    pub fn read(file: &mut (impl Read + Seek)) -> Result<Option<Self>> {
        let file_length = file.seek(SeekFrom::End(0))?;
        let start = tag_length(&read_at(file, 0, 10)?);
        let Some(container) = Container::of(&read_at(file, start, 28)?) else { return Ok(None) };
        let is_wave64 = container == Container::Wave64;
        let (mut next, header_length) = match container {
            Container::Wave64 => (start + 40, 24),
            Container::Caf => (start + 8, 12),
            _ => (start + 12, 8),
        };
        let mut chunks = Self { container, all: Vec::new() };
        for _ in 0..MOST_CHUNKS {
            let header = read_at(file, next, header_length)?;
            if header.len() < header_length as usize {
                break;
            }
            // Past a chunk of odd or wrong size, the next name is looked for a byte at a time.
            if !is_wave64 && !is_name(&header) {
                next += 1;
                continue;
            }
            let (name, first) = ([header[0], header[1], header[2], header[3]], next + header_length);
            let mut size = match container {
                Container::Wave64 => container.number(&header, 16..24).saturating_sub(header_length),
                _ => container.number(&header, 4..header.len()),
            };
            if matches!(&name, b"data" | b"SSND") {
                size = chunks.size_of_samples(&name, size);
            }
            let place = first..file_length.min(first.saturating_add(size));
            next = if is_wave64 { start + (place.end - start).next_multiple_of(8) } else { place.end };
            let is_table = &name == b"pakt" && chunks.find(&name).is_none();
            let head = read_at(file, first, size.min(if is_table { TABLE_BYTES } else { HEAD_BYTES }))?;
            chunks.all.push(Chunk { name, place, head });
        }
        Ok(Some(chunks))
    }

    /// RF64 keeps the true size in a chunk of its own. A recorder that was cut off leaves a size with no samples.
    fn size_of_samples(&self, name: &[u8; 4], stated: u64) -> u64 {
        let size = match self.find(b"ds64") {
            Some(sizes) => self.container.number(&sizes.head, 8..16),
            None if stated == u64::from(u32::MAX) => 0,
            None => stated,
        };
        if size <= if name == b"SSND" { 8 } else { 0 } { u64::MAX } else { size }
    }

    pub fn find(&self, name: &[u8; 4]) -> Option<&Chunk> {
        self.all.iter().find(|chunk| chunk.name == *name)
    }
}
