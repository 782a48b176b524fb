//! Reads a sample from WAV, AIFF, FLAC, Ogg Vorbis or MP3, and writes WAV or FLAC.

mod write;

use std::fs::File;
use std::io::ErrorKind;
use std::panic::catch_unwind;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

pub use self::write::{Format, Sink, record, save};

pub const EXTENSIONS: &[&str] = &["wav", "wave", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3"];
pub const LONGEST_S: usize = 20;
const LIMIT_MIB: u64 = 256;
const RATES_HZ: std::ops::RangeInclusive<u32> = 1000..=768_000;
const FORMATS: &str = "it is not WAV, AIFF, FLAC, Ogg Vorbis or MP3 audio, or it is damaged";

pub struct Mono {
    pub samples: Vec<f32>,
    pub rate_hz: u32,
}

/// Mixes all channels into one.
pub fn load(path: &Path) -> Result<Mono> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    ensure!(metadata.is_file(), "it is not a file");
    ensure!(metadata.len() <= LIMIT_MIB << 20, "the file is larger than the limit of {LIMIT_MIB} MiB");
    // The decoders are not ours, and this may be running inside a host.
    catch_unwind(|| decode(file)).unwrap_or_else(|_| Err(anyhow!(FORMATS)))
}

fn decode(file: File) -> Result<Mono> {
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let probe = symphonia::default::get_probe();
    let mut format =
        probe.probe(&Default::default(), stream, Default::default(), Default::default()).context(FORMATS)?;
    let track = format.default_track(TrackType::Audio).context(FORMATS)?;
    let (id, codec) =
        (track.id, track.codec_params.as_ref().and_then(|codec| codec.audio()).context(FORMATS)?);
    let mut rate_hz = codec.sample_rate.unwrap_or(44_100);
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default()).context(FORMATS)?;

    let (mut mix, mut first, mut frames) = (Vec::new(), Vec::new(), Vec::<f32>::new());
    loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id == id => packet,
            Ok(Some(_)) => continue,
            Ok(None) | Err(Error::ResetRequired) => break,
            // A recorder that was cut off leaves a header that promises more.
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Err(error) => bail!("it is damaged: {error}"),
        };
        let audio = decoder.decode(&packet).context("it is damaged")?;
        let channels = audio.spec().channels().count().max(1);
        rate_hz = audio.spec().rate();
        audio.copy_to_vec_interleaved(&mut frames);
        for frame in frames.chunks(channels) {
            mix.push(frame.iter().sum::<f32>() / channels as f32);
            first.push(frame[0]);
        }
        ensure!(
            mix.len() <= LONGEST_S * rate_hz.min(*RATES_HZ.end()) as usize,
            "it is longer than the limit of {LONGEST_S} s. Cut one note out of it"
        );
    }
    ensure!(RATES_HZ.contains(&rate_hz), "its sample rate of {rate_hz} Hz is outside 1 to 768 kHz");
    ensure!(mix.iter().all(|sample| sample.is_finite()), "it is damaged: some samples are not numbers");
    // Channels of opposite polarity would cancel.
    let power = |samples: &[f32]| samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    Ok(Mono { samples: if power(&mix) < 0.01 * power(&first) { first } else { mix }, rate_hz })
}
