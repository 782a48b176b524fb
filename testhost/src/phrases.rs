//! A short phrase for each category of patch, which the audition plays and the tests measure.

use std::f64::consts::TAU;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::audio::Stereo;
use crate::notes::Part;
use crate::{Host, Sidechain};

pub const BPM: f64 = 120.0;
pub const LENGTH_S: f64 = 8.0;

/// A factory patch's first tag.
pub fn category(patch: &Value) -> Result<&str> {
    patch["tags"][0].as_str().context("the patch has no category")
}

fn phrase(category: &str) -> Result<Part> {
    let mut part = Part::default();
    match category {
        "bass" => part.line(
            0.0,
            &[
                (0.0, 0.7, 36, 110),
                (1.0, 0.2, 36, 70),
                (1.5, 0.4, 48, 100),
                (2.5, 0.6, 39, 95),
                (3.0, 0.7, 41, 95),
                (4.0, 0.7, 32, 110),
                (5.0, 0.2, 32, 70),
                (5.5, 0.4, 44, 100),
                (6.5, 1.2, 34, 100),
                (8.0, 6.0, 36, 110),
            ],
        ),
        "lead" | "basic" => part
            .line(
                0.0,
                &[
                    (0.0, 1.4, 67, 100),
                    (1.5, 0.6, 70, 80),
                    (2.0, 1.8, 72, 110),
                    (4.0, 0.4, 75, 90),
                    (4.5, 0.4, 74, 75),
                    (5.0, 1.1, 70, 90),
                    (6.0, 1.5, 65, 100),
                    (8.0, 5.5, 67, 110),
                ],
            )
            .wheel((10.0, 0.0), (13.0, 0.8)),
        // The root goes down last, so that a mono patch plays it.
        "pad" | "sidechain" | "sequence" => {
            part.chord(0.0, 7.9, &[55, 58, 63, 48], 95).chord(8.0, 5.0, &[56, 60, 63, 44], 95)
        }
        "keys" => part
            .chord(0.0, 1.3, &[48, 58, 63, 67], 90)
            .chord(1.5, 2.0, &[48, 58, 62, 65], 55)
            .line(4.0, &[(0.0, 0.4, 72, 80), (0.5, 0.4, 75, 95), (1.0, 0.9, 79, 120), (2.0, 1.5, 77, 70)])
            .chord(8.0, 5.5, &[44, 55, 60, 63], 95),
        "pluck" => {
            let run = [(48, 110), (55, 70), (63, 85), (67, 100), (72, 120), (70, 60), (67, 85), (62, 95)];
            for (step, (key, velocity)) in (0..).zip(run) {
                part.chord(0.75 * f64::from(step), 0.5, &[key], velocity);
            }
            part.chord(8.0, 5.0, &[48, 55, 63], 100)
        }
        "drum" => part.hits(0.0, 48, "X.......x.......X...x...X..ox...x.o.x.o.xoxoxoxoX"),
        "texture" => part.chord(0.0, 12.5, &[48], 100).chord(6.0, 6.5, &[55], 85),
        "self-playing" => &mut part,
        _ => bail!("no phrase is written for the category \"{category}\""),
    };
    Ok(part)
}

/// What the sidechain hears: a sung line with rests, over a kick on every second beat.
pub fn voice_and_kick(rate_hz: f64) -> Stereo {
    const SUNG_HZ: [Option<f64>; 8] =
        [None, Some(392.0), Some(466.2), None, Some(523.3), Some(311.1), None, Some(392.0)];
    Stereo::from_fn(LENGTH_S + 1.0, rate_hz, |time_s| {
        let since_s = time_s.fract();
        let kick =
            (TAU * (50.0 * since_s - 4.0 * (-60.0 * since_s).exp_m1())).sin() * (-14.0 * since_s).exp();
        let voice = SUNG_HZ[time_s as usize % SUNG_HZ.len()].map_or(0.0, |hz| {
            let fade = ((since_s - 0.25).min(1.0 - since_s) / 0.03).clamp(0.0, 1.0);
            fade * (1..=6).map(f64::from).map(|n| (TAU * n * hz * since_s).sin() / n).sum::<f64>()
        });
        0.4 * kick + 0.15 * voice
    })
}

/// Loads a factory `patch`, and plays the phrase of its category from the song's start.
pub fn play(host: &mut Host, patch: &Value) -> Result<Stereo> {
    let (category, rate_hz) = (category(patch)?, host.sample_rate_hz);
    host.load_patch(&patch.to_string())?;
    host.activate(rate_hz)?;
    host.song.bpm = BPM;
    host.song.jump(0.0);
    if category == "sidechain" {
        host.sidechain = Sidechain::looping(voice_and_kick(rate_hz));
    }
    let audio = host.render(LENGTH_S, &phrase(category)?.at_tempo(BPM));
    host.sidechain = Sidechain::default();
    audio
}
