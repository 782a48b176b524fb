//! Plays a patch in a host, and times each block.

use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::Value;
use testhost::audio::Stereo;
use testhost::{Host, Message, Plugin, Sidechain};

pub const RATE_HZ: f64 = 48_000.0;
pub const BLOCK: usize = 64;
pub const SECONDS: f64 = 10.0;
/// Each block counts with its best of this many runs, which is the one least disturbed by the machine.
pub const RUNS: usize = 3;

/// Shares of a block's deadline, which are shares of one core.
pub struct Load {
    pub mean: f64,
    pub worst: f64,
}

impl Load {
    /// From the share that each block took in each of several runs.
    pub fn of_best(runs: &[Vec<f64>]) -> Self {
        let best =
            (0..runs[0].len()).map(|block| runs.iter().map(|shares| shares[block]).fold(f64::MAX, f64::min));
        Self { mean: best.clone().sum::<f64>() / runs[0].len() as f64, worst: best.fold(0.0, f64::max) }
    }
}

/// Plays one block, and returns the share of its deadline that it took and its first sample.
pub fn time_block(host: &mut Host) -> Result<(f64, f32)> {
    let [mut left, mut right] = [[0.0; BLOCK]; 2];
    let started = Instant::now();
    host.process(&mut left, &mut right)?;
    Ok((started.elapsed().as_secs_f64() * RATE_HZ / BLOCK as f64, left[0]))
}

/// What happens after the keys go down.
#[derive(Clone, Copy, PartialEq)]
pub enum Script {
    Hold,
    /// The keys come up again, and a long release and the reverb die away.
    Release,
    /// In every second, all keys are struck afresh, the transport jumps, and another patch loads.
    Upset,
    /// The transport jumps into a loop of bar 15.
    Loop,
    /// Tones and noise take turns at the sidechain.
    Hear,
}

/// The share of its deadline that each block of one run takes.
pub fn run(plugin: &Plugin, patch: &Value, notes: &[[u8; 2]], script: Script) -> Result<Vec<f64>> {
    let keys = |host: &mut Host, status: u8| {
        notes
            .iter()
            .try_for_each(|&[channel, key]| host.queue(0, Message::Midi([status + channel, key, 100])))
    };
    let mut host = Host::new(plugin, RATE_HZ)?;
    host.load_patch(&patch.to_string())?;
    if script == Script::Hear {
        let mut input = Stereo::sines(0.3, RATE_HZ, &[220.0, 440.0, 660.0, 1100.0], -18.0);
        input.append(&Stereo::noise(0.3, RATE_HZ, [1000.0, 4000.0], -18.0, 1));
        host.sidechain = Sidechain::looping(input);
    }
    // The first block after a load reads every parameter. It is not what these cases measure.
    time_block(&mut host)?;
    keys(&mut host, 0x90)?;
    let mut shares = Vec::new();
    let mut peak = 0.0_f32;
    for block in 0..(SECONDS * RATE_HZ) as usize / BLOCK {
        match (script, block % 750) {
            (Script::Release, _) if block == 75 => keys(&mut host, 0x80)?,
            (Script::Loop, _) if block == 75 => {
                host.song.jump(56.0);
                host.song.loop_beats = Some((56.0, 60.0));
            }
            (Script::Upset, 100) => keys(&mut host, 0x80).and(keys(&mut host, 0x90))?,
            (Script::Upset, 300) => host.song.jump((block * 37 % 250) as f64),
            (Script::Upset, 600) => {
                let mut other = patch.clone();
                other["params"]["l1.seed"] = block.into();
                host.load_patch(&other.to_string())?;
            }
            _ => {}
        }
        let (share, sample) = time_block(&mut host)?;
        shares.push(share);
        peak = peak.max(sample.abs());
    }
    ensure!((peak > 0.01) != notes.is_empty(), "the plugin did not play what it was given");
    Ok(shares)
}

/// The load of each plugin. They take turns, so that the machine's swings fall on all alike.
pub fn loads(plugins: &[Plugin], run: impl Fn(&Plugin) -> Result<Vec<f64>>) -> Result<Vec<Load>> {
    let mut runs = vec![Vec::new(); plugins.len()];
    for _ in 0..RUNS {
        for (plugin, runs) in plugins.iter().zip(&mut runs) {
            runs.push(run(plugin)?);
        }
    }
    Ok(runs.iter().map(|runs| Load::of_best(runs)).collect())
}
