//! Decodes an audio file, a packet at a time.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::AudioDecoder;

use super::not_audio;
use super::packets::Packets;

const RATES_HZ: std::ops::RangeInclusive<u32> = 1000..=768_000;

/// The decoders are not ours, and this may be running inside a host.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(not_audio()))
}

fn checked_rate(rate_hz: u32) -> Result<u32> {
    ensure!(RATES_HZ.contains(&rate_hz), "its sample rate of {rate_hz} Hz is outside 1 to 768 kHz");
    Ok(rate_hz)
}

pub struct Decoder {
    packets: Packets,
    codec: Box<dyn AudioDecoder>,
    /// As the last packet has it, or else the header.
    rate_hz: u32,
    samples: Vec<f32>,
    channels: usize,
}

impl Decoder {
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(path.metadata()?.is_file(), "it is not a file");
        guarded(|| {
            let (packets, parameters) = Packets::open(File::open(path)?)?;
            let rate_hz = checked_rate(parameters.sample_rate.unwrap_or(44_100))?;
            let codec = symphonia::default::get_codecs()
                .make_audio_decoder(&parameters, &Default::default())
                .ok()
                .context(
                    "its samples are compressed in a way that Cytophone does not read. Export it as WAV",
                )?;
            Ok(Self { packets, codec, rate_hz, samples: Vec::new(), channels: 1 })
        })
    }

    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Decodes the next packet, and returns whether there was one.
    pub fn advance(&mut self) -> Result<bool> {
        guarded(|| {
            let Some(packet) = self.packets.next()? else { return Ok(false) };
            let audio = self.codec.decode(&packet).context("it is damaged")?;
            self.channels = audio.spec().channels().count().max(1);
            self.rate_hz = checked_rate(audio.spec().rate())?;
            audio.copy_to_vec_interleaved(&mut self.samples);
            Ok(true)
        })
    }

    /// The frames of that packet, each with a sample for every channel.
    pub fn frames(&self) -> impl Iterator<Item = &[f32]> {
        self.samples.chunks_exact(self.channels)
    }
}
