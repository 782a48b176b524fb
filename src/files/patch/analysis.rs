//! Analysed partials and their noise in a patch's text.

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::*;
use serde::{Deserialize, Serialize};

use super::curve::{MAX_CENTS, curve_text, is_zero, parse_curve};
use crate::patch::packing::{pack_noise, pack_track, unpack_noise, unpack_track};
use crate::patch::{
    Analysis, Curve, MAX_PACKED_POINTS, MAX_POINTS, MAX_TRACKS, NoiseBands, Timing, Track, TrackKind,
};

const KINDS: [(TrackKind, &str); 3] =
    [(TrackKind::Harmonic, "harmonic"), (TrackKind::Partial, "partial"), (TrackKind::Onset, "onset")];
const TRACKS_IN_FORMAT_1: usize = 128;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "analysed partials")]
pub struct AnalysisEntry {
    step: f32,
    length: f32,
    sustain: [f32; 2],
    #[serde(default, skip_serializing_if = "is_zero")]
    sustain_level: f32,
    #[serde(default, skip_serializing_if = "is_zero")]
    fundamental: f32,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    cents: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    noise: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    sharp: bool,
    tracks: Vec<TrackEntry>,
}

/// It has `levels` and perhaps `cents`, or else `points` and perhaps a `kind` and a `step`.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a track")]
struct TrackEntry {
    ratio: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cents: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<String>,
}

/// Phases and noise both need a fundamental.
pub fn fits_format_1(analysis: &Analysis) -> bool {
    analysis.tracks.len() <= TRACKS_IN_FORMAT_1
        && analysis.fundamental_hz == 0.0
        && analysis.timing.sustain_level == 0.0
        && analysis.cents.0.is_empty()
        && !analysis.is_sharp
}

impl TrackEntry {
    fn new(track: &Track) -> Self {
        let entry = Self { ratio: track.ratio(), ..Self::default() };
        if track.phases.0.is_empty() {
            return Self {
                levels: Some(curve_text(&track.levels)),
                cents: Some(curve_text(&track.cents)),
                ..entry
            };
        }
        Self {
            kind: KINDS.iter().find(|(kind, _)| *kind == track.kind).map(|(_, name)| (*name).to_owned()),
            step: Some(track.step_s),
            points: Some(BASE64_STANDARD.encode(pack_track(&track.levels, &track.phases))),
            ..entry
        }
    }

    fn read(&self, step_s: f32) -> Result<Track> {
        ensure!((0.0001..=10_000.0).contains(&self.ratio), "its ratio must be from 0.0001 to 10000");
        let mut track = Track::new(self.ratio, self.step.unwrap_or(step_s), Curve::default());
        match self {
            Self { levels: Some(levels), cents, kind: None, step: None, points: None, .. } => {
                track.levels = parse_curve(levels, "levels", 0.0, 4.0)?;
                track.cents = parse_curve(cents.as_deref().unwrap_or(""), "cents", -MAX_CENTS, MAX_CENTS)?;
            }
            Self { levels: None, cents: None, kind, points: Some(points), .. } => {
                ensure!((0.001..=1.0).contains(&track.step_s), "its step must be from 0.001 to 1 s");
                let name = kind.as_deref().unwrap_or("partial");
                let kind = KINDS.iter().find(|(_, own)| own.eq_ignore_ascii_case(name));
                track.kind = kind.context("its kind must be harmonic, partial or onset")?.0;
                let bytes = BASE64_STANDARD.decode(points).unwrap_or_default();
                let (points @ [_, ..], []) = bytes.as_chunks() else {
                    bail!("its points must be Base64, with four letters for each");
                };
                (track.levels, track.phases) = unpack_track(points);
            }
            _ => bail!("it must have levels and perhaps cents, or else points and perhaps a kind and a step"),
        }
        Ok(track)
    }
}

impl AnalysisEntry {
    pub fn new(Analysis { timing, tracks, cents, fundamental_hz, noise, is_sharp }: &Analysis) -> Self {
        Self {
            step: timing.step_s,
            length: timing.length_s,
            sustain: timing.sustain_s,
            sustain_level: timing.sustain_level,
            fundamental: *fundamental_hz,
            cents: curve_text(cents),
            sharp: *is_sharp,
            noise: noise.0.iter().map(|band| BASE64_STANDARD.encode(pack_noise(band))).collect(),
            tracks: tracks.iter().map(TrackEntry::new).collect(),
        }
    }

    pub fn read(&self) -> Result<Analysis> {
        ensure!(self.tracks.len() <= MAX_TRACKS, "there may be {MAX_TRACKS} tracks at most");
        let letters: usize = self.tracks.iter().flat_map(|track| &track.points).map(String::len).sum();
        ensure!(letters <= 4 * MAX_PACKED_POINTS, "the tracks may have {MAX_PACKED_POINTS} points at most");
        let is_unused = letters == 0 && self.noise.is_empty() && self.fundamental == 0.0;
        ensure!(
            is_unused || (1.0..=20_000.0).contains(&self.fundamental),
            "its fundamental must be from 1 to 20000 Hz"
        );
        let timing = Timing::new(self.step, self.length, self.sustain, self.sustain_level)?;
        let track = |(entry, number): (&TrackEntry, u32)| {
            entry.read(self.step).with_context(|| format!("track {number}"))
        };
        Ok(Analysis {
            timing,
            tracks: self.tracks.iter().zip(1..).map(track).collect::<Result<_>>()?,
            cents: parse_curve(&self.cents, "cents", -MAX_CENTS, MAX_CENTS)?,
            fundamental_hz: self.fundamental,
            noise: self.read_noise()?,
            is_sharp: self.sharp,
        })
    }

    fn read_noise(&self) -> Result<NoiseBands> {
        ensure!(
            self.noise.len() <= NoiseBands::COUNT,
            "its noise may have {} bands at most",
            NoiseBands::COUNT
        );
        let band = |(text, number): (&String, u32)| {
            let bytes = BASE64_STANDARD.decode(text).ok().filter(|bytes| bytes.len() <= MAX_POINTS);
            let advice =
                || format!("band {number} of its noise must be Base64, of {MAX_POINTS} bytes at most");
            Ok(unpack_noise(&bytes.with_context(advice)?))
        };
        self.noise.iter().zip(1..).map(band).collect::<Result<_>>().map(NoiseBands)
    }
}
