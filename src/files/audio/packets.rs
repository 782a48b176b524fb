//! Splits an audio file into the packets that its codec takes.

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read, Seek, SeekFrom, Take};
use std::vec;

use anyhow::{Context, Result, anyhow, bail};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::chunks::Chunks;
use super::layout::Layout;
use super::not_audio;

const LARGEST_PACKET: u32 = 4 << 20;

pub enum Packets {
    /// WAV, AIFF and CAF. Symphonia's own readers refuse headers that other programs read.
    Blocks {
        samples: Take<BufReader<File>>,
        block_bytes: u64,
        block_frames: u64,
        sizes: vec::IntoIter<u32>,
    },
    Demuxed {
        format: Box<dyn FormatReader>,
        track_id: u32,
    },
}

impl Packets {
    pub fn open(file: File) -> Result<(Self, AudioCodecParameters)> {
        let mut file = BufReader::new(file);
        let Some(chunks) = Chunks::read(&mut file)? else {
            let mut file = file.into_inner();
            file.rewind()?;
            return Self::demuxed(Box::new(file));
        };
        let Some(Layout { codec, place, block_bytes, block_frames, sizes }) = Layout::of(&chunks)? else {
            let place = &chunks.find(b"data").with_context(not_audio)?.place;
            file.seek(SeekFrom::Start(place.start))?;
            return Self::demuxed(Box::new(ReadOnlySource::new(file.take(place.end - place.start))));
        };
        file.seek(SeekFrom::Start(place.start))?;
        Ok((
            Self::Blocks {
                samples: file.take(place.end - place.start),
                block_bytes,
                block_frames,
                sizes: sizes.into_iter(),
            },
            codec,
        ))
    }

    fn demuxed(source: Box<dyn MediaSource>) -> Result<(Self, AudioCodecParameters)> {
        let stream = MediaSourceStream::new(source, Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(|error| match error {
                Error::Unsupported(_) => not_audio(),
                error => anyhow!(error).context(not_audio()),
            })?;
        let track = format.default_track(TrackType::Audio).with_context(not_audio)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).with_context(not_audio)?;
        let (track_id, codec) = (track.id, codec.clone());
        Ok((Self::Demuxed { format, track_id }, codec))
    }

    /// `None` at the end of the file.
    pub fn next(&mut self) -> Result<Option<Packet>> {
        match self {
            Self::Blocks { samples, block_bytes: 0, block_frames, sizes } => {
                let (size, mut bytes) = (sizes.next().unwrap_or(0).min(LARGEST_PACKET), Vec::new());
                samples.take(size.into()).read_to_end(&mut bytes)?;
                let is_whole = size > 0 && bytes.len() == size as usize;
                Ok(is_whole.then(|| Packet::new(0, Timestamp::ZERO, Duration::new(*block_frames), bytes)))
            }
            Self::Blocks { samples, block_bytes, block_frames, .. } => {
                let mut bytes = Vec::new();
                samples
                    .take(*block_bytes * Layout::blocks_in_packet(*block_frames))
                    .read_to_end(&mut bytes)?;
                let blocks = bytes.len() as u64 / *block_bytes;
                bytes.truncate((blocks * *block_bytes) as usize);
                let duration = Duration::new(blocks * *block_frames);
                Ok((blocks > 0).then(|| Packet::new(0, Timestamp::ZERO, duration, bytes)))
            }
            Self::Demuxed { format, track_id } => loop {
                match format.next_packet() {
                    Ok(Some(packet)) if packet.track_id == *track_id => return Ok(Some(packet)),
                    Ok(Some(_)) => {}
                    Ok(None) | Err(Error::ResetRequired) => return Ok(None),
                    // A recorder that was cut off leaves a header that promises more.
                    Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                        return Ok(None);
                    }
                    Err(error) => bail!("it is damaged or cut short: {error}"),
                }
            },
        }
    }
}
