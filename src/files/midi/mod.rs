//! Standard MIDI files, of formats 0, 1 and 2.
//!
//! The parser is our own because real files keep running status across system-exclusive and meta
//! events, and the available crates then drop the rest of the track.

mod note_offs;
#[cfg(test)]
mod tests;
mod track;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use self::track::{Bytes, Item};
use super::disk;
use crate::transport::Bar;

pub const LIMIT_MIB: u64 = 16;
const DEFAULT_BPM: f64 = 120.0;

/// A point from which a tempo holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tempo {
    pub seconds: f64,
    pub beats: f64,
    pub bpm: f64,
}

impl Tempo {
    pub fn beats_at(&self, seconds: f64) -> f64 {
        self.beats + (seconds - self.seconds) * self.bpm / 60.0
    }
}

/// Messages and tempos, each list in order of time.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    pub messages: Vec<(f64, [u8; 3])>,
    /// Each comes before the channel messages of its instant.
    pub system_exclusive: Vec<(f64, Vec<u8>)>,
    /// The first stands at 0 s.
    pub tempos: Vec<Tempo>,
    /// Each time signature begins a bar.
    pub bars: Vec<(f64, Bar)>,
    pub length_s: f64,
}

impl Score {
    pub fn empty(bpm: Option<f64>) -> Self {
        let first = Tempo { seconds: 0.0, beats: 0.0, bpm: bpm.unwrap_or(DEFAULT_BPM) };
        Self {
            messages: Vec::new(),
            system_exclusive: Vec::new(),
            tempos: vec![first],
            bars: Vec::new(),
            length_s: 0.0,
        }
    }

    /// Keys struck together at velocity 100 and held for `length_s`.
    pub fn chord(keys: &[u8], length_s: f64, bpm: Option<f64>) -> Self {
        let strokes = keys.iter().map(|&key| (0.0, [0x90, key, 100]));
        let releases = keys.iter().map(|&key| (length_s, [0x80, key, 0]));
        Self { messages: strokes.chain(releases).collect(), length_s, ..Self::empty(bpm) }
    }
}

/// Reads a file, at its own tempos or at a steady `bpm`.
pub fn load(path: &Path, bpm: Option<f64>) -> Result<Score> {
    let attempt = || parse(&disk::read(path, LIMIT_MIB)?, bpm);
    attempt().with_context(|| format!("cannot read the MIDI file {}", path.display()))
}

pub fn parse(file: &[u8], bpm: Option<f64>) -> Result<Score> {
    // RIFF (.rmi) and MacBinary wrappers put a short header of their own in front.
    let start = file.windows(4).take(256).position(|tag| tag == b"MThd");
    let mut bytes = Bytes(&file[start.context("it is not a MIDI file: it does not begin with MThd")?..]);
    let (_, mut header) = bytes.chunk().context("its header is cut short")?;
    let mut field = || header.number(2).context("its header is cut short");
    let (format, track_count, division) = (field()?, field()?, field()?);
    ensure!(format <= 2, "it has MIDI format {format}, and only 0, 1 and 2 exist");

    let mut items = Vec::new();
    let mut end_tick = 0;
    let mut number = 1;
    while number <= track_count {
        let context = || format!("track {number} of {track_count}");
        let (tag, chunk) = bytes.chunk().with_context(context)?;
        if tag == b"MTrk" {
            // The tracks of format 2 are songs, which play one after another.
            let first_tick = if format == 2 { end_tick } else { 0 };
            end_tick = end_tick.max(track::read(chunk, first_tick, &mut items).with_context(context)?);
            number += 1;
        }
    }
    items.sort_by_key(|&(tick, _)| tick);
    schedule(items, end_tick, division, bpm)
}

fn schedule(items: Vec<(u64, Item)>, end_tick: u64, division: u32, steady_bpm: Option<f64>) -> Result<Score> {
    let seconds_per_tick = |bpm: f64| match (division >> 8, division & 0xff) {
        (0..0x80, _) => 60.0 / bpm / f64::from(division),
        // Timecode: minus the frame rate, where 29 means 29.97, and the ticks in a frame.
        (0xe3, ticks) => 1.001 / 30.0 / f64::from(ticks),
        (rate, ticks) => 1.0 / f64::from((256 - rate) * ticks),
    };
    if !seconds_per_tick(DEFAULT_BPM).is_finite() {
        bail!("its header gives a time division of zero");
    }
    let mut score = Score::empty(steady_bpm);
    let mut tempo = score.tempos[0];
    let mut tempo_tick = 0;
    let at = |tempo: Tempo, ticks: u64| tempo.seconds + ticks as f64 * seconds_per_tick(tempo.bpm);
    for (tick, item) in items {
        let seconds = at(tempo, tick - tempo_tick);
        match item {
            Item::Message(message) => score.messages.push((seconds, message)),
            Item::SystemExclusive(bytes) => score.system_exclusive.push((seconds, bytes)),
            Item::Tempo(bpm) if steady_bpm.is_none() => {
                tempo = Tempo { seconds, beats: tempo.beats_at(seconds), bpm };
                tempo_tick = tick;
                score.tempos.push(tempo);
            }
            Item::Tempo(_) => {}
            Item::Signature(numerator, denominator) => {
                let last = score.bars.last().map(|&(_, bar)| bar).unwrap_or_default();
                let next = last.changed_at(tempo.beats_at(seconds), numerator, denominator);
                score.bars.extend(next.map(|bar| (seconds, bar)));
            }
        }
    }
    score.messages = note_offs::pair(&score.messages);
    score.length_s = at(tempo, end_tick - tempo_tick);
    Ok(score)
}
