//! The audio and MIDI devices that the standalone plays through.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail, ensure};
use cpal::SupportedBufferSize;
use cpal::traits::{DeviceTrait, HostTrait};
use serde::{Deserialize, Serialize};

pub const RATES_HZ: RangeInclusive<u32> = 8000..=384_000;
pub const BLOCKS: RangeInclusive<u32> = 16..=8192;
const NO_DEVICE: &str = "there is no audio output device";

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Backend {
    /// ALSA, Core Audio or WASAPI
    System,
    Jack,
    /// No sound and no MIDI
    Dummy,
}

/// What is `None` is left to the system, but for the sidechain input, of which there is then none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Devices {
    pub backend: Backend,
    pub output: Option<String>,
    pub input: Option<String>,
    pub midi_input: Option<String>,
    pub rate_hz: Option<u32>,
    pub block: u32,
}

impl Default for Devices {
    fn default() -> Self {
        Self {
            backend: Backend::System,
            output: None,
            input: None,
            midi_input: None,
            rate_hz: None,
            block: 512,
        }
    }
}

impl Devices {
    /// The names of one backend's devices mean nothing to another.
    pub fn with_backend(self, backend: Backend) -> Self {
        if backend == self.backend { self } else { Self { backend, block: self.block, ..Self::default() } }
    }

    /// The framework's command line for them.
    pub fn options(&self) -> Result<Vec<String>> {
        let mut options = vec![format!("--period-size={}", self.block)];
        match self.backend {
            Backend::System => return system_options(self),
            Backend::Jack => {
                options.push("--backend=jack".to_owned());
                options.extend(self.input.iter().map(|ports| format!("--connect-jack-inputs={ports}")));
                options
                    .extend(self.midi_input.iter().map(|port| format!("--connect-jack-midi-input={port}")));
            }
            Backend::Dummy => {
                ensure!(
                    self.input.is_none(),
                    "the dummy backend has no audio input. Leave out --input-device, or choose another backend"
                );
                options.extend([
                    "--backend=dummy".to_owned(),
                    format!("--sample-rate={}", self.rate_hz.unwrap_or(48_000)),
                ]);
            }
        }
        Ok(options)
    }
}

fn named(devices: impl Iterator<Item = cpal::Device>) -> Vec<(String, cpal::Device)> {
    devices.filter_map(|device| Some((device.description().ok()?.name().to_owned(), device))).collect()
}

fn output_devices() -> Vec<(String, cpal::Device)> {
    named(cpal::default_host().output_devices().into_iter().flatten())
}

pub fn audio_outputs() -> Vec<String> {
    output_devices().into_iter().map(|(name, _)| name).collect()
}

pub fn audio_inputs() -> Vec<String> {
    named(cpal::default_host().input_devices().into_iter().flatten())
        .into_iter()
        .map(|(name, _)| name)
        .collect()
}

pub fn midi_inputs() -> Vec<String> {
    let Ok(input) = midir::MidiInput::new("Cytophone") else { return Vec::new() };
    input.ports().iter().filter_map(|port| input.port_name(port).ok()).collect()
}

/// The index of the name that is `wanted`, or else of the first that holds it.
fn choose(names: &[String], wanted: &str, what: &str) -> Result<usize> {
    let exact = names.iter().position(|name| name == wanted);
    let partial = || names.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase()));
    exact.or_else(partial).with_context(|| format!("there is no {what} \"{wanted}\""))
}

/// The framework refuses any size that the device does not list, and WASAPI lists only one.
fn nearest_block(wanted: u32, offered: impl Iterator<Item = SupportedBufferSize>) -> u32 {
    let nearest = offered.filter_map(|sizes| match sizes {
        SupportedBufferSize::Range { min, max } => Some(wanted.max(min).min(max)),
        SupportedBufferSize::Unknown => None,
    });
    nearest.min_by_key(|frames| frames.abs_diff(wanted)).unwrap_or(wanted)
}

/// The framework's options for the system's devices. Left to choose, it would fall back to
/// silence without failing.
fn system_options(wanted: &Devices) -> Result<Vec<String>> {
    let backend = if cfg!(windows) {
        "wasapi"
    } else if cfg!(target_os = "macos") {
        "core-audio"
    } else {
        "alsa"
    };
    let mut options = vec![format!("--backend={backend}")];
    if let Some(name) = &wanted.input {
        let names = audio_inputs();
        options.push(format!("--input-device={}", names[choose(&names, name, "audio input")?]));
    }
    let device = match &wanted.output {
        Some(name) => {
            let (names, mut devices): (Vec<_>, Vec<_>) = output_devices().into_iter().unzip();
            let index = choose(&names, name, "audio output")?;
            options.push(format!("--output-device={}", names[index]));
            devices.swap_remove(index)
        }
        None => cpal::default_host().default_output_device().context(NO_DEVICE)?,
    };
    let Ok(config) = device.default_output_config() else { bail!(NO_DEVICE) };
    let rate_hz = wanted.rate_hz.unwrap_or(config.sample_rate());
    let at_rate = device
        .supported_output_configs()
        .into_iter()
        .flatten()
        .filter(|config| (config.min_sample_rate()..=config.max_sample_rate()).contains(&rate_hz));
    let block = nearest_block(wanted.block, at_rate.map(|config| *config.buffer_size()));
    if block != wanted.block {
        eprintln!("The device has no blocks of {} frames. Using {block}.", wanted.block);
    }
    options.extend([format!("--sample-rate={rate_hz}"), format!("--period-size={block}")]);

    let inputs = midi_inputs();
    let input = match &wanted.midi_input {
        Some(name) => Some(&inputs[choose(&inputs, name, "MIDI input")?]),
        None => inputs.iter().find(|name| !name.contains("Through")),
    };
    match input {
        Some(name) => options.push(format!("--midi-input={name}")),
        None => eprintln!("There is no MIDI input. The editor's keyboard still plays."),
    }
    Ok(options)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_block_is_the_nearest_that_the_device_has() {
        let nearest = |ranges: &[(u32, u32)]| {
            let ranges = ranges.iter().map(|&(min, max)| SupportedBufferSize::Range { min, max });
            nearest_block(512, ranges.chain([SupportedBufferSize::Unknown]))
        };
        assert_eq!(
            [nearest(&[(480, 480)]), nearest(&[(32, 8192)]), nearest(&[(16, 256), (600, 900)]), nearest(&[])],
            [480, 512, 600, 512]
        );
    }
}
