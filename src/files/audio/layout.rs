//! How the samples of a WAV, AIFF or CAF file are coded, as its chunks tell.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::audio::{Channels, layouts};
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};

use super::chunks::{Chunks, Container};

const MOST_CHANNELS: u64 = 1024;
/// The format tag of a WAV file that holds an MP3 stream.
const MP3_TAG: u64 = 0x55;

pub struct Layout {
    pub codec: AudioCodecParameters,
    /// Where the samples lie in the file.
    pub place: Range<u64>,
    /// The smallest part that can be decoded by itself.
    pub block_bytes: u64,
    pub block_frames: u64,
    /// The bytes in each block, if `block_bytes` is 0.
    pub sizes: Vec<u32>,
}

/// A codec, and the bytes and the frames in one of its blocks.
type Coding = (AudioCodecId, u64, u64);

/// Whole numbers or floats of `bytes` each.
fn plain(bytes: u64, is_float: bool, is_big_endian: bool, channels: u64) -> Result<Coding> {
    let codecs = match (bytes, is_float) {
        (1, false) => [CODEC_ID_PCM_S8; 2],
        (2, false) => [CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE],
        (3, false) => [CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE],
        (4, false) => [CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE],
        (4, true) => [CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE],
        (8, true) => [CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE],
        _ => bail!("it is damaged: its header says that a sample has {bytes} bytes"),
    };
    Ok((codecs[usize::from(is_big_endian)], bytes * channels, 1))
}

fn unknown_codec(name: &str) -> anyhow::Error {
    anyhow::anyhow!(
        "its samples are compressed as {name}, which Cytophone does not read. Export it as plain PCM"
    )
}

impl Layout {
    /// `None` for an MP3 stream inside a WAV file.
    pub fn of(chunks: &Chunks) -> Result<Option<Self>> {
        match chunks.container {
            Container::Aiff => Self::of_aiff(chunks).map(Some),
            Container::Caf => Self::of_caf(chunks).map(Some),
            _ => Self::of_wave(chunks),
        }
    }

    fn new(
        (codec, block_bytes, block_frames): Coding,
        channels: u64,
        rate_hz: u32,
        place: Range<u64>,
    ) -> Self {
        let channels = match channels {
            1 => layouts::CHANNEL_LAYOUT_MONO,
            2 => layouts::CHANNEL_LAYOUT_STEREO,
            _ => Channels::Discrete(channels as u16),
        };
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(codec)
            .with_sample_rate(rate_hz)
            .with_channels(channels)
            .with_frames_per_block(block_frames)
            .with_max_frames_per_packet(block_frames * Self::blocks_in_packet(block_frames));
        Self { codec: parameters, place, block_bytes, block_frames, sizes: Vec::new() }
    }

    pub fn blocks_in_packet(block_frames: u64) -> u64 {
        (1024 / block_frames).max(1)
    }

    fn of_wave(chunks: &Chunks) -> Result<Option<Self>> {
        let format = &chunks.find(b"fmt ").context("it is damaged: its format is missing")?.head;
        let number = |place| chunks.container.number(format, place);
        let (channels, stated_block, bits) =
            (checked_channels(number(2..4))?, number(12..14), number(14..16));
        let tag = if number(0..2) == 0xfffe { number(24..28) & 0xffff } else { number(0..2) };
        // A sample may be padded, as 24 bits to 4 bytes. Any other block size is a mistake.
        let least = bits.div_ceil(8);
        let bytes = if bits == 0 || least == 3 && stated_block == 4 * channels {
            stated_block / channels
        } else {
            least
        };
        // A block of ADPCM starts with a header for each channel, and then has two samples in each byte.
        let adpcm = |codec, header_bytes: u64, header_frames: u64| {
            let coded = (stated_block / channels)
                .checked_sub(header_bytes)
                .context("it is damaged: its blocks are empty")?;
            anyhow::Ok((codec, stated_block, header_frames + 2 * coded))
        };
        let coding = match tag {
            1 if bytes == 1 => (CODEC_ID_PCM_U8, channels, 1),
            1 | 3 => plain(bytes, tag == 3, chunks.container.is_big_endian(), channels)?,
            2 => adpcm(CODEC_ID_ADPCM_MS, 7, 2)?,
            6 => (CODEC_ID_PCM_ALAW, channels, 1),
            7 => (CODEC_ID_PCM_MULAW, channels, 1),
            0x11 => adpcm(CODEC_ID_ADPCM_IMA_WAV, 4, 1)?,
            MP3_TAG => return Ok(None),
            0x31 => return Err(unknown_codec("GSM 6.10")),
            0x40 => return Err(unknown_codec("G.721")),
            0x674f..=0x6771 => return Err(unknown_codec("Ogg Vorbis inside WAV")),
            _ => return Err(unknown_codec(&format!("WAV format {tag:#06x}"))),
        };
        let samples = chunks.find(b"data").context("it is damaged: it has no samples")?;
        Ok(Some(Self::new(coding, channels, number(4..8) as u32, samples.place.clone())))
    }

    fn of_aiff(chunks: &Chunks) -> Result<Self> {
        let format = &chunks.find(b"COMM").context("it is damaged: its format is missing")?.head;
        let number = |place| chunks.container.number(format, place);
        let (channels, bytes) = (checked_channels(number(0..2))?, number(6..8).div_ceil(8));
        // The rate is an 80-bit float: a biased exponent, and 64 bits whose first is worth 1.
        let rate_hz = number(10..18) as f64 * (number(8..10) as f64 - 16_383.0 - 63.0).exp2();
        let name = format.get(18..22).filter(|name| *name != [0; 4]).unwrap_or(b"none").to_ascii_lowercase();
        let coding = match &name[..] {
            b"none" | b"twos" => plain(bytes, false, true, channels)?,
            b"sowt" => plain(bytes, false, false, channels)?,
            b"in24" | b"42ni" | b"42n1" => plain(3, false, name[0] == b'i', channels)?,
            b"in32" | b"23ni" => plain(4, false, name[0] == b'i', channels)?,
            b"fl32" => plain(4, true, true, channels)?,
            b"fl64" => plain(8, true, true, channels)?,
            b"raw " => (CODEC_ID_PCM_U8, channels, 1),
            b"alaw" => (CODEC_ID_PCM_ALAW, channels, 1),
            b"ulaw" => (CODEC_ID_PCM_MULAW, channels, 1),
            b"ima4" => (CODEC_ID_ADPCM_IMA_QT, 34 * channels, 64),
            _ => return Err(unknown_codec(&format!("\"{}\"", format[18..22].escape_ascii()))),
        };
        let samples = chunks.find(b"SSND").context("it is damaged: it has no samples")?;
        let first = samples.place.start + 8 + chunks.container.number(&samples.head, 0..4);
        Ok(Self::new(coding, channels, rate_hz.round() as u32, first..samples.place.end.max(first)))
    }

    fn of_caf(chunks: &Chunks) -> Result<Self> {
        let format = &chunks.find(b"desc").context("it is damaged: its format is missing")?.head;
        let number = |place| chunks.container.number(format, place);
        let (flags, channels) = (number(12..16), checked_channels(number(24..28))?);
        let coding = match format.get(8..12).unwrap_or_default() {
            b"lpcm" => plain(number(16..20) / channels, flags & 1 != 0, flags & 2 == 0, channels)?,
            b"alaw" => (CODEC_ID_PCM_ALAW, channels, 1),
            b"ulaw" => (CODEC_ID_PCM_MULAW, channels, 1),
            b"ima4" => (CODEC_ID_ADPCM_IMA_QT, 34 * channels, 64),
            b"alac" => (CODEC_ID_ALAC, 0, number(20..24).clamp(1, 1 << 16)),
            b"aac " => (CODEC_ID_AAC, 0, 1024),
            name => return Err(unknown_codec(&format!("\"{}\"", name.escape_ascii()))),
        };
        let samples = &chunks.find(b"data").context("it is damaged: it has no samples")?.place;
        let place = samples.end.min(samples.start + 4)..samples.end;
        let mut layout = Self::new(coding, channels, f64::from_bits(number(0..8)).round() as u32, place);
        if let (CODEC_ID_ALAC, Some(cookie)) = (coding.0, chunks.find(b"kuki")) {
            layout.codec.with_extra_data(cookie.head[..].into());
        }
        // After 24 bytes of totals, each size is written 7 bits to a byte. Only its last byte is under 128.
        let table = chunks.find(b"pakt").and_then(|table| table.head.get(24..)).unwrap_or_default();
        let size = |bytes: &[u8]| bytes.iter().fold(0, |sum: u32, &byte| sum << 7 | u32::from(byte & 0x7f));
        layout.sizes = table.split_inclusive(|&byte| byte < 0x80).map(size).collect();
        ensure!(
            coding.1 > 0 || !layout.sizes.is_empty(),
            "it is damaged or cut short: its table of packets is missing"
        );
        Ok(layout)
    }
}

fn checked_channels(channels: u64) -> Result<u64> {
    ensure!(
        (1..=MOST_CHANNELS).contains(&channels),
        "it has {channels} channels, and may have 1 to {MOST_CHANNELS}"
    );
    Ok(channels)
}
