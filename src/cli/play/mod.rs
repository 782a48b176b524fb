//! `cytophone play`: the instrument without a host.

mod launch;

use std::io::Write;

use anyhow::Result;

use self::launch::Launch;
use super::patch_args::PatchArgs;
use super::{number_in, whole_in};
use crate::standalone::TEMPOS_BPM;
use crate::standalone::devices::{
    BLOCKS, Backend, Devices, RATES_HZ, audio_inputs, audio_outputs, midi_inputs,
};

#[derive(clap::Args)]
#[command(
    after_help = "What no option names is as you left it in the editor: the patch, the devices and the tempo."
)]
pub struct Args {
    /// Print the audio outputs, the audio inputs and the MIDI inputs, and exit
    #[arg(long)]
    list_devices: bool,
    /// [default: system]
    #[arg(long, value_enum)]
    backend: Option<Backend>,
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
    #[arg(long, value_name = "HZ", value_parser = whole_in::<u32>(*RATES_HZ.start(), *RATES_HZ.end()))]
    rate: Option<u32>,
    /// Frames in each block, or the nearest number that the device has [default: 512]
    #[arg(long, value_name = "FRAMES", value_parser = whole_in::<u32>(*BLOCKS.start(), *BLOCKS.end()))]
    block: Option<u32>,
    /// Tempo [default: 120]
    #[arg(long, value_name = "N", value_parser = number_in(*TEMPOS_BPM.start(), *TEMPOS_BPM.end()))]
    bpm: Option<f64>,
    #[command(flatten)]
    patch: PatchArgs,
}

impl Args {
    fn devices_over(&self, saved: Devices) -> Devices {
        let backend = self.backend.unwrap_or(saved.backend);
        let saved = saved.with_backend(backend);
        Devices {
            backend,
            output: self.output_device.clone().or(saved.output),
            input: self.input_device.clone().or(saved.input),
            midi_input: self.midi_input.clone().or(saved.midi_input),
            rate_hz: self.rate.or(saved.rate_hz),
            block: self.block.unwrap_or(saved.block),
        }
    }
}

pub fn run(args: &Args, out: &mut impl Write) -> Result<()> {
    if args.list_devices {
        for (title, names) in [
            ("Audio outputs", audio_outputs()),
            ("MIDI inputs", midi_inputs()),
            ("Audio inputs", audio_inputs()),
        ] {
            writeln!(out, "{title}:{}", if names.is_empty() { " none" } else { "" })?;
            names.iter().try_for_each(|name| writeln!(out, "  {name}"))?;
        }
        return Ok(());
    }
    let patch = args.patch.is_given().then(|| args.patch.build()).transpose()?;
    launch::run(Launch { patch, bpm: args.bpm, devices: |saved| args.devices_over(saved) })
}
