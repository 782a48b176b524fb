mod circuits;
mod partials;
mod targets;

use testhost::audio::Stereo;

use super::*;
use crate::files::audio::Mono;
use crate::files::midi::Score;
use crate::files::patch::{parse, to_text};
use crate::testing::render;

fn attempt(audio: &Stereo, pitch_hz: Option<f32>) -> anyhow::Result<Target> {
    Target::new(
        "Test".to_owned(),
        Mono { samples: audio.left.clone(), rate_hz: audio.rate_hz as u32 },
        pitch_hz,
    )
}

pub fn target(audio: &Stereo, pitch_hz: Option<f32>) -> Target {
    attempt(audio, pitch_hz).unwrap()
}

/// What the outcome plays once it has been saved and loaded.
fn played(outcome: &Outcome, key: u8, length_s: f64) -> Stereo {
    render(
        &parse(&to_text(&outcome.patch)).unwrap(),
        &Score::chord(&[key], length_s, None),
        RATE_HZ,
        512,
        length_s,
    )
}
