//! `cytophone play`: the instrument without a host.

use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use cpal::SupportedBufferSize;
use cpal::traits::{DeviceTrait, HostTrait};

use super::patch_args::PatchArgs;
use super::{number_in, whole_in};

const NO_DEVICE: &str = "there is no audio output device. Connect one, or use --backend jack, or --backend dummy to open the editor without sound";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Backend {
    /// ALSA, Core Audio or WASAPI
    System,
    Jack,
    /// No sound and no MIDI
    Dummy,
}

#[derive(clap::Args)]
pub struct Args {
    /// Print the audio outputs, the audio inputs and the MIDI inputs, and exit
    #[arg(long)]
    list_devices: bool,
    #[arg(long, value_enum, default_value = "system")]
    backend: Backend,
    /// The audio output: any part of its name [default: the system's]
    #[arg(long, value_name = "NAME")]
    output_device: Option<String>,
    /// The sidechain input: any part of a stereo device's name, or JACK ports with a comma between [default: none]
    #[arg(long, value_name = "NAME")]
    input_device: Option<String>,
    /// The MIDI input: any part of its name, or a JACK port [default: the first]
    #[arg(long, value_name = "NAME")]
    midi_input: Option<String>,
    /// Sample rate [default: the device's]
    #[arg(long, value_name = "HZ", value_parser = whole_in::<u32>(8000, 384_000))]
    rate: Option<u32>,
    /// Frames in each block, or the nearest number that the device has
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = whole_in::<u32>(16, 8192))]
    block: u32,
    /// Tempo
    #[arg(long, value_name = "N", default_value = "120", value_parser = number_in(1.0, 2000.0))]
    bpm: f64,
    #[command(flatten)]
    patch: PatchArgs,
}

fn named(devices: impl Iterator<Item = cpal::Device>) -> Vec<(String, cpal::Device)> {
    devices.filter_map(|device| Some((device.description().ok()?.name().to_owned(), device))).collect()
}

fn audio_outputs() -> Vec<(String, cpal::Device)> {
    named(cpal::default_host().output_devices().into_iter().flatten())
}

fn audio_inputs() -> Vec<String> {
    named(cpal::default_host().input_devices().into_iter().flatten())
        .into_iter()
        .map(|(name, _)| name)
        .collect()
}

fn midi_inputs() -> Vec<String> {
    let Ok(input) = midir::MidiInput::new("Cytophone") else { return Vec::new() };
    input.ports().iter().filter_map(|port| input.port_name(port).ok()).collect()
}

/// The index of the name that is `wanted`, or else of the first that holds it.
fn choose(names: &[String], wanted: &str, what: &str) -> Result<usize> {
    let exact = names.iter().position(|name| name == wanted);
    let partial = || names.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase()));
    exact.or_else(partial).with_context(|| {
        format!("there is no {what} \"{wanted}\"; `cytophone play --list-devices` shows those that there are")
    })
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
fn system_options(args: &Args) -> Result<Vec<String>> {
    let backend = if cfg!(windows) {
        "wasapi"
    } else if cfg!(target_os = "macos") {
        "core-audio"
    } else {
        "alsa"
    };
    let mut options = vec![format!("--backend={backend}")];
    if let Some(wanted) = &args.input_device {
        let names = audio_inputs();
        options.push(format!("--input-device={}", names[choose(&names, wanted, "audio input")?]));
    }
    let device = match &args.output_device {
        Some(wanted) => {
            let (names, mut devices): (Vec<_>, Vec<_>) = audio_outputs().into_iter().unzip();
            let index = choose(&names, wanted, "audio output")?;
            options.push(format!("--output-device={}", names[index]));
            devices.swap_remove(index)
        }
        None => cpal::default_host().default_output_device().context(NO_DEVICE)?,
    };
    let Ok(config) = device.default_output_config() else { bail!(NO_DEVICE) };
    let rate_hz = args.rate.unwrap_or(config.sample_rate());
    let at_rate = device
        .supported_output_configs()
        .into_iter()
        .flatten()
        .filter(|config| (config.min_sample_rate()..=config.max_sample_rate()).contains(&rate_hz));
    let block = nearest_block(args.block, at_rate.map(|config| *config.buffer_size()));
    if block != args.block {
        eprintln!("The device has no blocks of {} frames. Using {block}.", args.block);
    }
    options.extend([format!("--sample-rate={rate_hz}"), format!("--period-size={block}")]);

    let inputs = midi_inputs();
    let input = match &args.midi_input {
        Some(wanted) => Some(&inputs[choose(&inputs, wanted, "MIDI input")?]),
        None => inputs.iter().find(|name| !name.contains("Through")),
    };
    match input {
        Some(name) => options.push(format!("--midi-input={name}")),
        None => eprintln!("There is no MIDI input. The editor's keyboard still plays."),
    }
    Ok(options)
}

pub fn run(args: &Args, out: &mut impl Write) -> Result<()> {
    if args.list_devices {
        let outputs = audio_outputs().into_iter().map(|(name, _)| name).collect();
        for (title, names) in
            [("Audio outputs", outputs), ("MIDI inputs", midi_inputs()), ("Audio inputs", audio_inputs())]
        {
            writeln!(out, "{title}:{}", if Vec::is_empty(&names) { " none" } else { "" })?;
            names.iter().try_for_each(|name| writeln!(out, "  {name}"))?;
        }
        return Ok(());
    }
    ensure!(
        args.backend != Backend::Dummy || args.input_device.is_none(),
        "the dummy backend has no audio input. Leave out --input-device, or choose another backend"
    );
    let patch = args.patch.build()?;
    let mut options = vec!["cytophone".to_owned(), format!("--tempo={}", args.bpm)];
    match args.backend {
        Backend::System => options.extend(system_options(args)?),
        Backend::Jack => {
            options.push("--backend=jack".to_owned());
            options.extend(args.input_device.iter().map(|ports| format!("--connect-jack-inputs={ports}")));
            options.extend(args.midi_input.iter().map(|port| format!("--connect-jack-midi-input={port}")));
        }
        Backend::Dummy => options
            .extend(["--backend=dummy".to_owned(), format!("--sample-rate={}", args.rate.unwrap_or(48_000))]),
    }
    if args.backend != Backend::System {
        options.push(format!("--period-size={}", args.block));
    }
    let has_display = !cfg!(target_os = "linux") || std::env::var_os("DISPLAY").is_some();
    ensure!(has_display, "there is no X11 display for the editor. `cytophone render` needs none");
    ensure!(
        crate::plugin::run_standalone(&patch, options),
        "the instrument could not start; the lines above say why"
    );
    Ok(())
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
