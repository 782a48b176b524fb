//! Writes audio in the format that a file's name says: WAV or FLAC.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::files::disk;

const FLAC_BITS: u32 = 24;
const FLAC_FULL_SCALE: f32 = (1 << (FLAC_BITS - 1)) as f32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// 32-bit float.
    Wav,
    /// 24-bit.
    Flac,
}

impl Format {
    /// A name that says no format, such as `take`, `take.2` or `Mr. Pad`, gets WAV.
    pub fn of(path: &Path) -> Result<Self> {
        ensure!(path != "-", "audio cannot go to standard output. Name a .wav or .flac file");
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "flac" => Ok(Self::Flac),
            "wav" | "wave" => Ok(Self::Wav),
            _ if extension.starts_with(' ') || extension.bytes().all(|byte| byte.is_ascii_digit()) => {
                Ok(Self::Wav)
            }
            _ => bail!(
                "cannot write {}: .{extension} is not a format that Cytophone writes. End the name with .wav or .flac",
                path.display()
            ),
        }
    }
}

/// Takes samples, with those of the channels interleaved.
pub type Sink<'a> = dyn FnMut(&[f32]) -> Result<()> + 'a;

/// Writes all that `produce` gives to its sink. Returns how many samples were beyond the format's range,
/// and so were clipped.
pub fn record(
    path: &Path,
    channels: u8,
    rate_hz: u32,
    produce: impl FnOnce(&mut Sink) -> Result<()>,
) -> Result<u64> {
    let format = Format::of(path)?;
    let mut clipped = 0;
    disk::write_atomically(path, |file: &mut File| {
        let mut buffer = BufWriter::new(file);
        match format {
            Format::Wav => {
                let spec = WavSpec {
                    channels: channels.into(),
                    sample_rate: rate_hz,
                    bits_per_sample: 32,
                    sample_format: SampleFormat::Float,
                };
                let mut writer = WavWriter::new(&mut buffer, spec)?;
                produce(&mut |samples| {
                    Ok(samples.iter().try_for_each(|&sample| writer.write_sample(sample))?)
                })?;
                writer.finalize()?;
            }
            Format::Flac => {
                let mut writer = FlacSampleWriter::new(
                    &mut buffer,
                    Options::default(),
                    rate_hz,
                    FLAC_BITS,
                    channels,
                    None,
                )?;
                produce(&mut |samples| {
                    clipped += samples.iter().filter(|sample| sample.abs() > 1.0).count() as u64;
                    Ok(writer.write(&samples.iter().map(|&sample| quantise(sample)).collect::<Vec<_>>())?)
                })?;
                writer.finalize()?;
            }
        }
        Ok(buffer.flush()?)
    })?;
    Ok(clipped)
}

fn quantise(sample: f32) -> i32 {
    (sample * FLAC_FULL_SCALE).round().clamp(-FLAC_FULL_SCALE, FLAC_FULL_SCALE - 1.0) as i32
}

/// Writes one channel.
pub fn save(path: &Path, samples: &[f32], rate_hz: u32) -> Result<()> {
    record(path, 1, rate_hz, |sink| sink(samples)).map(drop)
}
