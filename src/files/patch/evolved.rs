//! Analysed partials and circuits in a patch's text.
//!
//! A curve is one string of numbers, and a block one line, so that a patch stays short enough to read.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::dsp::circuit::{Block, BlockConstants, BlockKind, Circuit, Place, Wire};
use crate::patch::{Analysis, Curve, Instrument, MAX_POINTS, MAX_TRACKS, Timing, Track};

const MAX_CENTS: f32 = 4800.0;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "analysed partials")]
pub struct AnalysisEntry {
    step: f32,
    length: f32,
    sustain: [f32; 2],
    tracks: Vec<TrackEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a track")]
struct TrackEntry {
    ratio: f32,
    levels: String,
    #[serde(default)]
    cents: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a circuit")]
pub struct CircuitEntry {
    blocks: Vec<String>,
    #[serde(default)]
    knobs: Vec<String>,
    gain: f32,
    step: f32,
    length: f32,
    sustain: [f32; 2],
    envelope: String,
    #[serde(default)]
    cents: String,
}

fn curve_text(curve: &Curve) -> String {
    curve.0.iter().map(f32::to_string).collect::<Vec<_>>().join(" ")
}

fn parse_curve(text: &str, name: &str, min: f32, max: f32) -> Result<Curve> {
    let words = text.split_whitespace();
    ensure!(words.clone().nth(MAX_POINTS).is_none(), "its {name} may have {MAX_POINTS} values at most");
    let value = |word: &str| {
        let value = word.parse().ok().filter(|value| (min..=max).contains(value));
        value.with_context(|| {
            format!("its {name} must be numbers from {min} to {max}, and one is \"{word:.20}\"")
        })
    };
    Ok(Curve(words.map(value).collect::<Result<_>>()?))
}

fn timing(step_s: f32, length_s: f32, sustain_s: [f32; 2]) -> Result<Timing> {
    let timing = Timing { step_s, length_s, sustain_s };
    timing.check().map(|()| timing)
}

impl AnalysisEntry {
    pub fn new(Analysis { timing, tracks }: &Analysis) -> Self {
        let entry = |track: &Track| TrackEntry {
            ratio: track.ratio,
            levels: curve_text(&track.levels),
            cents: curve_text(&track.cents),
        };
        Self {
            step: timing.step_s,
            length: timing.length_s,
            sustain: timing.sustain_s,
            tracks: tracks.iter().map(entry).collect(),
        }
    }

    pub fn read(&self) -> Result<Analysis> {
        ensure!(self.tracks.len() <= MAX_TRACKS, "there may be {MAX_TRACKS} tracks at most");
        let track = |entry: &TrackEntry| {
            ensure!((0.0001..=10_000.0).contains(&entry.ratio), "its ratio must be from 0.0001 to 10000");
            Ok(Track {
                ratio: entry.ratio,
                levels: parse_curve(&entry.levels, "levels", 0.0, 4.0)?,
                cents: parse_curve(&entry.cents, "cents", -MAX_CENTS, MAX_CENTS)?,
            })
        };
        let tracks = self
            .tracks
            .iter()
            .zip(1..)
            .map(|(entry, number)| track(entry).with_context(|| format!("track {number}")));
        Ok(Analysis {
            timing: timing(self.step, self.length, self.sustain)?,
            tracks: tracks.collect::<Result<_>>()?,
        })
    }
}

impl CircuitEntry {
    pub fn new(Instrument { circuit, gain, timing, envelope, cents }: &Instrument) -> Self {
        let knob = |&place: &Place| format!("{} {}", place.block + 1, circuit.constant(place).name);
        Self {
            blocks: circuit.blocks().iter().map(block_text).collect(),
            knobs: circuit.knobs().iter().map(knob).collect(),
            gain: *gain,
            step: timing.step_s,
            length: timing.length_s,
            sustain: timing.sustain_s,
            envelope: curve_text(envelope),
            cents: curve_text(cents),
        }
    }

    pub fn read(&self) -> Result<Instrument> {
        ensure!((0.0..=10_000.0).contains(&self.gain), "its gain must be from 0 to 10000");
        let mut circuit = parse_blocks(self.blocks.iter().map(String::as_str))?;
        for text in &self.knobs {
            let words = text.to_lowercase();
            let is_meant = |&place: &Place| {
                words.split_whitespace().eq([&*(place.block + 1).to_string(), circuit.constant(place).name])
            };
            let place = circuit
                .places()
                .find(is_meant)
                .context("write it as a block's number and one of its constants");
            place
                .and_then(|place| circuit.add_knob(place))
                .with_context(|| format!("the knob \"{text:.40}\""))?;
        }
        Ok(Instrument {
            circuit,
            gain: self.gain,
            timing: timing(self.step, self.length, self.sustain)?,
            envelope: parse_curve(&self.envelope, "envelope", 0.0, 4.0)?,
            cents: parse_curve(&self.cents, "cents", -MAX_CENTS, MAX_CENTS)?,
        })
    }
}

/// Such as `koscil 3b k=1 ratio=2 level=0.5 phase=0 follow=0`, whose input is the second output of block 3.
fn block_text(block: &Block) -> String {
    let inputs = block.inputs[..block.kind.inputs()].iter().map(|wire| match wire {
        Wire::Envelope => " envelope".to_owned(),
        Wire::Pitch => " pitch".to_owned(),
        Wire::Output(block, port) => format!(" {}{}", block + 1, ["", "b"][usize::from(*port)]),
    });
    let constants = block.kind.constants().iter().zip(block.constants);
    let constants = constants.map(|(constant, value)| format!(" {}={value}", constant.name));
    block.kind.name().to_owned() + &inputs.chain(constants).collect::<String>()
}

pub fn parse_blocks<'a>(lines: impl Iterator<Item = &'a str>) -> Result<Circuit> {
    let mut circuit = Circuit::default();
    for (line, number) in lines.zip(1..) {
        let block = parse_block(&line.to_lowercase());
        block.and_then(|block| circuit.push(block)).with_context(|| format!("block {number}"))?;
    }
    Ok(circuit)
}

fn parse_block(line: &str) -> Result<Block> {
    let mut words = line.split_whitespace();
    let name = words.next().unwrap_or_default();
    let Some(kind) = BlockKind::ALL.into_iter().find(|kind| kind.name() == name) else {
        bail!(
            "there is no block \"{name:.20}\". Use one of {}",
            BlockKind::ALL.map(BlockKind::name).join(", ")
        );
    };
    let first = parse_wire(words.next())?;
    let inputs = [first, if kind.inputs() == 2 { parse_wire(words.next())? } else { first }];
    let mut constants = BlockConstants::default();
    for (value, constant) in constants.iter_mut().zip(kind.constants()) {
        let number =
            words.next().and_then(|word| word.strip_prefix(constant.name)?.strip_prefix('=')?.parse().ok());
        *value = number.with_context(|| format!("{}=NUMBER must come next", constant.name))?;
    }
    ensure!(words.next().is_none(), "it has more words than a {name} takes");
    Ok(Block { kind, inputs, constants })
}

fn parse_wire(word: Option<&str>) -> Result<Wire> {
    Ok(match word.context("an input is missing")? {
        "envelope" => Wire::Envelope,
        "pitch" => Wire::Pitch,
        word => {
            let (number, port) = word.strip_suffix('b').map_or((word, 0), |number| (number, 1));
            let block = number.parse::<u8>().ok().and_then(|number| number.checked_sub(1));
            let advice = || format!("\"{word:.20}\" is no input. Use envelope, pitch or a block's number");
            Wire::Output(block.with_context(advice)?, port)
        }
    })
}
