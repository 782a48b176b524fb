//! `cargo xtask demo`.

mod piece;

use std::collections::HashMap;

use anyhow::{Result, ensure};
use testhost::audio::{Stereo, decibels};
use testhost::{Host, Plugin, Sidechain};

use self::piece::{BARS, BPM, Track};
use crate::{built_plugin, bundle, bundle_path, presets, target_dir};

const RATE_HZ: f64 = 48_000.0;
const TAIL_S: f64 = 5.0;
const PEAK_DB: f64 = -1.0;

fn render(plugin: &Plugin, track: &Track, length_s: f64, sidechain: Option<&Stereo>) -> Result<Stereo> {
    let mut host = Host::new(plugin, RATE_HZ)?;
    host.set_offline(true)?;
    host.load_patch(&presets::text_of(track.patch)?)?;
    host.activate(RATE_HZ)?;
    host.song.bpm = BPM;
    host.sidechain = sidechain.cloned().map(Sidechain::looping).unwrap_or_default();
    let audio = host.render(length_s, &track.part.at_tempo(BPM))?;
    ensure!(audio.peak() > 0.01, "the plugin loaded {}, but made no sound", track.patch);
    Ok(audio)
}

fn add(mix: &mut Stereo, audio: &Stereo, gain_db: f64) {
    let gain = 10.0_f64.powf(gain_db / 20.0) as f32;
    for (sums, samples) in [(&mut mix.left, &audio.left), (&mut mix.right, &audio.right)] {
        sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
    }
}

/// The tracks' sum, with nothing done to it but its level.
fn mix(plugin: &Plugin, tracks: &[Track]) -> Result<Stereo> {
    let length_s = f64::from(BARS) * 4.0 * 60.0 / BPM + TAIL_S;
    let silence = Stereo::silent((length_s * RATE_HZ).round() as usize, RATE_HZ);
    let (mut sum, mut sent) = (silence.clone(), HashMap::new());
    for track in tracks {
        let audio = render(plugin, track, length_s, track.sidechain.map(|patch| &sent[patch]))?;
        add(&mut sum, &audio, track.gain_db);
        if tracks.iter().any(|other| other.sidechain == Some(track.patch)) {
            sent.insert(track.patch, audio);
        }
    }
    let mut mix = silence;
    add(&mut mix, &sum, PEAK_DB - decibels(sum.peak()));
    Ok(mix)
}

/// Plays the piece through the bundle that has been built.
pub fn write() -> Result<()> {
    let (tracks, path) = (piece::tracks(), target_dir().join("demo.wav"));
    let audio = mix(&built_plugin()?, &tracks)?;
    audio.write(&path)?;
    let patches: Vec<&str> = tracks.iter().map(|track| track.patch).collect();
    println!("\n{} instances played {:.0} s into {}:", tracks.len(), audio.length_s(), path.display());
    println!("{}.", patches.join(", "));
    Ok(())
}

pub fn run() -> Result<()> {
    bundle()?;
    write()?;
    println!("\nThe bundles are {} and {}", bundle_path("clap").display(), bundle_path("vst3").display());
    println!("To put them into your plugin folders, run `cargo xtask install`.");
    println!("To hear every patch in a browser, run `cargo xtask audition`.");
    println!("\nThe command is {}", target_dir().join("release").join("cytophone").display());
    Ok(())
}
