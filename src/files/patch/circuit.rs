//! A circuit in a patch's text. Each block is one line.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::curve::{MAX_CENTS, curve_text, is_zero, parse_curve};
use crate::dsp::circuit::{Block, BlockConstants, BlockKind, Circuit, Place, SHAPE, Wire};
use crate::patch::{Curve, Instrument, Timing};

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
    #[serde(default, skip_serializing_if = "is_zero")]
    sustain_level: f32,
    envelope: String,
    #[serde(default)]
    cents: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pluck: String,
}

pub fn fits_format_1(Instrument { circuit, timing, pluck, .. }: &Instrument) -> bool {
    timing.sustain_level == 0.0
        && pluck.is_empty()
        && !circuit.is_sharp()
        && circuit.blocks().iter().all(|block| block.constants[SHAPE..] == [0.0; 2])
        && circuit.knobs().iter().all(|place| place.constant < SHAPE)
}

impl CircuitEntry {
    pub fn new(Instrument { circuit, gain, timing, envelope, cents, pluck }: &Instrument) -> Self {
        let knob = |&place: &Place| format!("{} {}", place.block + 1, circuit.constant(place).name);
        Self {
            blocks: circuit.blocks().iter().map(block_text).collect(),
            knobs: circuit.knobs().iter().map(knob).collect(),
            gain: *gain,
            step: timing.step_s,
            length: timing.length_s,
            sustain: timing.sustain_s,
            sustain_level: timing.sustain_level,
            envelope: curve_text(envelope),
            cents: curve_text(cents),
            pluck: curve_text(&Curve(pluck.clone())),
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
        let timing = Timing::new(self.step, self.length, self.sustain, self.sustain_level)?;
        Ok(Instrument {
            circuit,
            gain: self.gain,
            timing,
            envelope: parse_curve(&self.envelope, "envelope", 0.0, 4.0)?,
            cents: parse_curve(&self.cents, "cents", -MAX_CENTS, MAX_CENTS)?,
            pluck: parse_curve(&self.pluck, "pluck", -4.0, 4.0)?.0,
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
    let constants = block.kind.named(block.constants).map(|(name, value)| format!(" {name}={value}"));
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
    let mut words = line.split_whitespace().peekable();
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
    for (index, (value, constant)) in constants.iter_mut().zip(kind.constants()).enumerate() {
        let word = words.next_if(|word| index < kind.required() || word.starts_with(constant.name));
        if word.is_some() || index < kind.required() {
            let number =
                word.and_then(|word| word.strip_prefix(constant.name)?.strip_prefix('=')?.parse().ok());
            *value = number.with_context(|| format!("{}=NUMBER must come next", constant.name))?;
        }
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
