//! Reads a sample or a stream from any of the [`FORMATS`], and writes WAV or FLAC.

mod chunks;
mod decoder;
mod layout;
mod packets;
mod stream;
mod write;

use std::path::Path;

use anyhow::{Result, ensure};

use self::decoder::Decoder;
pub use self::stream::StereoStream;
pub use self::write::{Format, Sink, record, save};

pub const EXTENSIONS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga", "mp3", "m4a",
    "mp4", "aac",
];
pub const FORMATS: &str = "WAV, AIFF, Wave64, CAF, FLAC, Ogg Vorbis, MP3 or M4A";
/// No more of a sample's file is read than this, or than so many frames.
const LONGEST_S: usize = 60;
const MOST_FRAMES: usize = 1 << 24;

pub struct Mono {
    pub samples: Vec<f32>,
    pub rate_hz: u32,
}

fn not_audio() -> anyhow::Error {
    anyhow::anyhow!("it is not {FORMATS} audio, or it is damaged")
}

/// The first minute of a file, with all channels mixed into one.
pub fn load(path: &Path) -> Result<Mono> {
    let (mut decoder, mut mix, mut first) = (Decoder::open(path)?, Vec::new(), Vec::new());
    while mix.len() < MOST_FRAMES.min(LONGEST_S * decoder.rate_hz() as usize) && decoder.advance()? {
        for frame in decoder.frames() {
            mix.push(frame.iter().sum::<f32>() / frame.len() as f32);
            first.push(frame[0]);
        }
    }
    let rate_hz = decoder.rate_hz();
    let is_silent = mix.iter().chain(&first).all(|sample| sample.abs() < 1e-4);
    ensure!(
        !is_silent || !decoder.advance()?,
        "its first {} s are silent, and no more is read",
        mix.len() / rate_hz as usize
    );
    ensure!(mix.iter().all(|sample| sample.is_finite()), "it is damaged: some samples are not numbers");
    // Channels of opposite polarity would cancel.
    let power = |samples: &[f32]| samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    Ok(Mono { samples: if power(&mix) < 0.01 * power(&first) { first } else { mix }, rate_hz })
}
