//! Decodes WAV, AIFF, FLAC, Ogg Vorbis or MP3, a packet at a time.

use std::fs::File;
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

const RATES_HZ: std::ops::RangeInclusive<u32> = 1000..=768_000;
const FORMATS: &str = "it is not WAV, AIFF, FLAC, Ogg Vorbis or MP3 audio, or it is damaged";

/// The decoders are not ours, and this may be running inside a host.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(anyhow!(FORMATS)))
}

pub struct Decoder {
    format: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track_id: u32,
    /// As the last packet has it, or else the header.
    rate_hz: u32,
    samples: Vec<f32>,
    channels: usize,
}

impl Decoder {
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(path.metadata()?.is_file(), "it is not a file");
        let stream = MediaSourceStream::new(Box::new(File::open(path)?), Default::default());
        guarded(|| {
            let probe = symphonia::default::get_probe();
            let format = probe
                .probe(&Default::default(), stream, Default::default(), Default::default())
                .map_err(|error| match error {
                    Error::Unsupported(_) => anyhow!(FORMATS),
                    error => anyhow!(error).context(FORMATS),
                })?;
            let track = format.default_track(TrackType::Audio).context(FORMATS)?;
            let params = track.codec_params.as_ref().and_then(|codec| codec.audio()).context(FORMATS)?;
            let codec = symphonia::default::get_codecs()
                .make_audio_decoder(params, &Default::default())
                .context(FORMATS)?;
            let (track_id, rate_hz) = (track.id, params.sample_rate.unwrap_or(44_100));
            Ok(Self { format, codec, track_id, rate_hz, samples: Vec::new(), channels: 1 })
        })
    }

    pub fn rate_hz(&self) -> Result<u32> {
        let rate_hz = self.rate_hz;
        ensure!(RATES_HZ.contains(&rate_hz), "its sample rate of {rate_hz} Hz is outside 1 to 768 kHz");
        Ok(rate_hz)
    }

    /// Decodes the next packet, and returns whether there was one.
    pub fn advance(&mut self) -> Result<bool> {
        guarded(|| {
            let packet = loop {
                match self.format.next_packet() {
                    Ok(Some(packet)) if packet.track_id == self.track_id => break packet,
                    Ok(Some(_)) => {}
                    Ok(None) | Err(Error::ResetRequired) => return Ok(false),
                    // A recorder that was cut off leaves a header that promises more.
                    Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                        return Ok(false);
                    }
                    Err(error) => bail!("it is damaged: {error}"),
                }
            };
            let audio = self.codec.decode(&packet).context("it is damaged")?;
            self.channels = audio.spec().channels().count().max(1);
            self.rate_hz = audio.spec().rate();
            audio.copy_to_vec_interleaved(&mut self.samples);
            Ok(true)
        })
    }

    /// The frames of that packet, each with a sample for every channel.
    pub fn frames(&self) -> impl Iterator<Item = &[f32]> {
        self.samples.chunks_exact(self.channels)
    }
}
