//! A sample, made ready to be matched.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::key::{self, Certainty, FoundPitch};
use super::partials::{self, Partial};
use super::resample::resample;
use super::{RATE_HZ, envelope, pitch, rounded, trim};
use crate::dsp::hz_to_key;
use crate::evolve::bands::BandSpectrogram;
use crate::evolve::spectrogram::Spectrogram;
use crate::files::audio::{self, Mono};
use crate::note_name;
use crate::patch::{Curve, Timing};

const SHORTEST_S: f32 = 0.005;
const LONGEST_S: f32 = 20.0;
/// -90 dBFS, which is the dither of a silent 16-bit file.
const SILENCE: f32 = 3.2e-5;

pub struct Target {
    pub name: String,
    /// Trimmed, and as loud as a full sine where it is loudest.
    pub samples: Vec<f32>,
    /// The pitch that was given, or else the one that was found.
    pub fundamental_hz: f32,
    pub found: FoundPitch,
    is_pitch_given: bool,
    /// Whether it is the first note of a file that is too long to be one.
    is_cut: bool,
    pub timing: Timing,
    /// Whether it has a steady part to stay in, which a struck or plucked sound has not.
    pub is_held: bool,
    /// From 0 to 1.
    pub envelope: Curve,
    /// The pitch, from the fundamental.
    pub cents: Curve,
    /// The partials as they would be at a steady pitch, the strongest first.
    pub peaks: Vec<Partial>,
    pub spectrogram: Spectrogram,
    pub bands: BandSpectrogram,
}

fn check_length(samples: &[f32], rate_hz: f32) -> Result<()> {
    let length_ms = 1000.0 * samples.len() as f32 / rate_hz;
    ensure!(
        length_ms >= 1000.0 * SHORTEST_S,
        "it is too short: it sounds for {length_ms:.1} ms, and the least is 5 ms"
    );
    Ok(())
}

/// Without its offset and the silence at both ends, and with a peak of 1.
fn trimmed(samples: &[f32]) -> Result<Vec<f32>> {
    let mean = (samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64) as f32;
    let peak = samples.iter().map(|sample| (sample - mean).abs()).fold(0.0, f32::max);
    ensure!(peak > SILENCE, "it is silent");
    ensure!(peak.is_finite(), "it is damaged: its samples are far beyond full scale");
    // The mean of a kick is that of its first half cycle. A true offset is still there when the sound has gone.
    let tail = &samples[samples.len() - samples.len().div_ceil(4)..];
    let last_mean = tail.iter().sum::<f32>() / tail.len() as f32;
    let offset = last_mean.clamp(mean.min(0.0), mean.max(0.0));
    // Silence may lie at 0, or at an offset that the whole recording has.
    let is_sound = |sample: &f32| sample.abs().min((sample - mean).abs()) > trim::TRIM * peak;
    let (first, last) = (samples.iter().position(is_sound), samples.iter().rposition(is_sound));
    Ok(samples[first.unwrap_or(0)..last.map_or(0, |last| last + 1)]
        .iter()
        .map(|sample| (sample - offset) / peak)
        .collect())
}

/// The note in `audio` at [`RATE_HZ`], and whether it was cut out of a long file.
fn note(Mono { samples, rate_hz }: Mono) -> Result<(Vec<f32>, bool)> {
    check_length(&samples, rate_hz as f32)?;
    let is_long = samples.len() as f32 > LONGEST_S * rate_hz as f32;
    let mut samples = trimmed(&samples)?;
    let after_click = trim::without_click(&samples, rate_hz as usize / 100);
    if after_click.len() < samples.len() {
        samples = trimmed(after_click)?;
    }
    check_length(&samples, rate_hz as f32)?;
    let mut samples = trim::without_hiss(&resample(samples, [rate_hz as usize, RATE_HZ as usize])).to_vec();
    if is_long {
        samples.truncate((LONGEST_S * RATE_HZ) as usize);
        samples.truncate(trim::first_note(&samples));
        trim::fade_out(&mut samples);
    }
    check_length(&samples, RATE_HZ)?;
    // A note holds the last value of each curve as it ends. After a quick fade, they need some silence to reach 0 in.
    if trim::fades_quickly(&samples) {
        samples.resize(samples.len() + (0.03 * RATE_HZ) as usize, 0.0);
    }
    Ok((samples, is_long))
}

impl Target {
    /// `pitch_hz` takes the place of the fundamental that analysis finds.
    pub fn load(path: &Path, pitch_hz: Option<f32>) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let target = audio::load(path).and_then(|audio| Self::new(name, audio, pitch_hz));
        target.with_context(|| format!("cannot use the sample {}", path.display()))
    }

    pub fn new(name: String, audio: Mono, pitch_hz: Option<f32>) -> Result<Self> {
        let (mut samples, is_cut) = note(audio)?;
        let step = samples.len().div_ceil(1000).max(64);
        let steady = pitch::steady(&samples, step);
        let peaks = partials::find(&steady.samples);
        let found = key::find(&peaks, samples.len() as f32 / RATE_HZ);
        let power: f32 = peaks.iter().map(|peak| peak.level * peak.level).sum();
        let is_one_partial =
            peaks.first().is_some_and(|peak| peak.hz < 150.0 && peak.level * peak.level > 0.9 * power);
        let mut envelope = if is_one_partial {
            envelope::of_one_partial(&samples, step)
        } else {
            // Long enough to hide the ripple of the waveform itself.
            envelope::envelope(&samples, step, ((4.0 * RATE_HZ / found.hz) as usize).max(1024))
        };
        // Its window hides a fade that is shorter, and the note would end with a click.
        if !trim::is_cut_off(&samples) {
            let points = (0.012 * RATE_HZ / step as f32).max(1.0);
            envelope
                .iter_mut()
                .rev()
                .zip(0..)
                .for_each(|(level, back)| *level *= (back as f32 / points).min(1.0));
        }
        let loudest = envelope.iter().copied().fold(1e-9, f32::max);
        samples.iter_mut().for_each(|sample| *sample /= loudest);
        envelope.iter_mut().for_each(|level| *level = rounded(*level / loudest, 1e4));
        let (timing, is_held) =
            envelope::timing(&envelope, step as f32 / RATE_HZ, samples.len() as f32 / RATE_HZ);
        let bands = BandSpectrogram::new(&samples);
        let is_held = is_held && envelope::is_steady(&timing, &steady.cents, &bands, found.hz);
        Ok(Self {
            name,
            fundamental_hz: pitch_hz.unwrap_or(found.hz),
            found,
            is_pitch_given: pitch_hz.is_some(),
            is_cut,
            timing,
            is_held,
            envelope: Curve(envelope),
            cents: steady.cents,
            peaks,
            spectrogram: Spectrogram::new(&samples),
            bands,
            samples,
        })
    }

    /// The key nearest to the fundamental, and the cents from there to it.
    pub fn key(&self) -> (u8, f32) {
        let key = hz_to_key(self.fundamental_hz);
        (key.round() as u8, 100.0 * (key - key.round()))
    }

    /// Other pitches that it may have, the likeliest first: the name of the nearest key, and the frequency.
    pub fn other_pitches(&self) -> Vec<(String, f32)> {
        let others = self.found.others_hz.iter().filter(|_| !self.is_pitch_given);
        others.map(|&hz| (note_name::of(hz_to_key(hz).round() as u8), hz)).collect()
    }

    /// What its user should know, in sentences: that it is cut from a long file, or that its key is in doubt.
    pub fn remarks(&self) -> Vec<String> {
        let others: Vec<_> =
            self.other_pitches().iter().map(|(name, hz)| format!("{name} ({hz:.1} Hz)")).collect();
        let (own, others) = (note_name::of(self.key().0), others.join(" or "));
        let pitch = match (self.found.certainty, others.is_empty()) {
            _ if self.is_pitch_given => None,
            (Certainty::Sure, _) => None,
            (Certainty::Unsure, true) => Some(format!("The pitch {own} is uncertain.")),
            (Certainty::Unsure, false) => Some(format!("The pitch {own} is uncertain: it may be {others}.")),
            (Certainty::NoPitch, _) => Some(format!("It has no clear pitch, so it is put on {own}.")),
        };
        let length_s = self.timing.length_s;
        let cut = self.is_cut.then(|| {
            format!("The file is over {LONGEST_S} s, so only its first note is used ({length_s:.1} s).")
        });
        cut.into_iter().chain(pitch).collect()
    }
}
