//! Reads a file of any length as a stereo stream at any rate, only as far as it is wanted.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};

use super::decoder::Decoder;

const CHUNK_FRAMES: usize = 1024;

pub struct StereoStream {
    path: PathBuf,
    /// `None` after the end of the file.
    decoder: Option<Decoder>,
    /// Left and right by turns, at the file's rate.
    decoded: VecDeque<f32>,
    /// `None` if the file has the wanted rate.
    resampler: Option<Fft<f32>>,
    /// Left and right by turns, at the wanted rate.
    resampled: VecDeque<f32>,
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read the input {}", path.display())
}

impl StereoStream {
    pub fn open(path: &Path, rate_hz: u32) -> Result<Self> {
        let attempt = || {
            let decoder = Decoder::open(path)?;
            let rates = [decoder.rate_hz(), rate_hz].map(|rate_hz| rate_hz as usize);
            let resampler = (rates[0] != rates[1])
                .then(|| Fft::new(rates[0], rates[1], CHUNK_FRAMES, 2, FixedSync::Input));
            anyhow::Ok((Some(decoder), resampler.transpose()?))
        };
        let (decoder, resampler) = attempt().with_context(|| cannot_read(path))?;
        let delay = resampler.as_ref().map_or(0, Resampler::output_delay);
        let mut stream = Self {
            path: path.to_owned(),
            decoder,
            decoded: VecDeque::new(),
            resampler,
            resampled: VecDeque::new(),
        };
        stream.read(&mut vec![0.0; delay], &mut vec![0.0; delay])?;
        Ok(stream)
    }

    /// Fills both buffers, with silence after the end of the file.
    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<()> {
        while self.resampled.len() < 2 * left.len() {
            self.add_chunk().with_context(|| cannot_read(&self.path))?;
        }
        for sample in left.iter_mut().zip(right).flat_map(|(left, right)| [left, right]) {
            *sample = self.resampled.pop_front().unwrap_or(0.0);
        }
        Ok(())
    }

    fn add_chunk(&mut self) -> Result<()> {
        let frames = self.resampler.as_ref().map_or(CHUNK_FRAMES, Resampler::input_frames_next);
        while self.decoded.len() < 2 * frames
            && let Some(decoder) = &mut self.decoder
        {
            if decoder.advance()? {
                // One channel goes to both sides, and of more than two, the first two are taken.
                let samples = decoder.frames().flat_map(|frame| [frame[0], frame[1 % frame.len()]]);
                // Resampling would spread a sample that is not a number over all its neighbours.
                self.decoded.extend(samples.map(|sample| if sample.is_finite() { sample } else { 0.0 }));
            } else {
                self.decoder = None;
            }
        }
        let chunk: Vec<f32> = (0..2 * frames).map(|_| self.decoded.pop_front().unwrap_or(0.0)).collect();
        match &mut self.resampler {
            Some(resampler) => self
                .resampled
                .extend(resampler.process(&InterleavedSlice::new(&chunk, 2, frames)?, None)?.take_data()),
            None => self.resampled.extend(chunk),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use testhost::audio::Stereo;

    use super::*;

    #[test]
    fn a_file_at_any_rate_comes_in_time_and_in_tune_and_is_followed_by_silence() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("input.wav");
        let expected = Stereo::sines(0.5, 48_000.0, &[997.0], -12.0);
        for rate_hz in [8000.0, 44_100.0, 48_000.0, 96_000.0] {
            let mut file = Stereo::sines(0.5, rate_hz, &[997.0], -12.0);
            file.right.fill(0.0);
            file.write(&path).unwrap();
            let (mut stream, mut audio) =
                (StereoStream::open(&path, 48_000).unwrap(), Stereo::silent(48_000, 48_000.0));
            for (left, right) in audio.left.chunks_mut(700).zip(audio.right.chunks_mut(700)) {
                stream.read(left, right).unwrap();
            }
            assert!(audio.right.iter().all(|&sample| sample == 0.0) && audio.between(0.6, 1.0).peak() == 0.0);
            audio.right.clone_from(&audio.left);
            // Half a sample of delay would leave -33 dBFS.
            let difference_db = audio.between(0.05, 0.45).difference_db(&expected.between(0.05, 0.45));
            assert!(difference_db < -32.0, "{rate_hz} Hz: {difference_db:.1} dBFS");
        }
    }
}
