//! What Evolve leaves in a layer: analysed partials, or a circuit and the curves that play it.

use anyhow::{Result, ensure};

use crate::dsp::circuit::Circuit;
use crate::dsp::interpolate;
use crate::params::choices::Ending;

pub const MAX_TRACKS: usize = 128;
pub const MAX_POINTS: usize = 1024;
/// How long a sample takes to come back from its end, or to fade there.
const TURN_S: f32 = 0.06;

/// Values at even steps from the start of a note. The last one holds, and with none it is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve(pub Vec<f32>);

impl Curve {
    /// The value `steps` from the start.
    pub fn at(&self, steps: f32) -> f32 {
        interpolate(&self.0, steps)
    }
}

/// How a sample's curves lie in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub step_s: f32,
    pub length_s: f32,
    /// The part that a held note goes back and forth in.
    pub sustain_s: [f32; 2],
}

impl Timing {
    pub fn check(&self) -> Result<()> {
        ensure!((0.001..=1.0).contains(&self.step_s), "its step must be from 0.001 to 1 s");
        ensure!((0.001..=60.0).contains(&self.length_s), "its length must be from 0.001 to 60 s");
        let [start, end] = self.sustain_s;
        ensure!(
            0.0 <= start && start <= end && end <= self.length_s,
            "its sustain must lie within its length"
        );
        Ok(())
    }

    /// Where to read the curves, in steps, `played_s` into a note, and the gain there.
    pub fn place(&self, played_s: f64, ending: Ending) -> (f32, f32) {
        let [start, end] = self.sustain_s;
        let swing = |since_s: f64| {
            let span = (end - start).max(1e-6);
            start + (since_s.rem_euclid(2.0 * f64::from(span)) as f32 - span).abs()
        };
        let over_s = played_s - f64::from(self.length_s);
        let turned = over_s as f32 / TURN_S;
        let (at_s, gain) = match ending {
            Ending::Sustain if played_s > end.into() => (swing(played_s - f64::from(end)), 1.0),
            Ending::Resume if turned > 1.0 => (swing(over_s - f64::from(TURN_S)), 1.0),
            Ending::Resume if turned > 0.0 => (self.length_s + turned * (end - self.length_s), 1.0),
            Ending::Stop if turned > 0.0 => (self.length_s, (1.0 - turned).max(0.0)),
            _ => (played_s as f32, 1.0),
        };
        (at_s / self.step_s, gain)
    }
}

/// One partial of a sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    /// Its frequency over the fundamental's.
    pub ratio: f32,
    /// 1 is a full sine.
    pub levels: Curve,
    /// How far it strays from its ratio.
    pub cents: Curve,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    pub timing: Timing,
    /// The lowest first.
    pub tracks: Vec<Track>,
}

/// A circuit with all that it needs to play a note.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument {
    pub circuit: Circuit,
    pub gain: f32,
    pub timing: Timing,
    pub envelope: Curve,
    pub cents: Curve,
}

// Their numbers are all finite. With `Eq`, two `Arc`s of one value compare without being read.
impl Eq for Analysis {}
impl Eq for Instrument {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ending_plays_the_sample_and_then_does_what_it_says() {
        let timing = Timing { step_s: 0.5, length_s: 2.0, sustain_s: [1.0, 1.5] };
        for (ending, played_s, at_s, gain) in [
            (Ending::Stop, 1.9, 1.9, 1.0),
            (Ending::Stop, 2.03, 2.0, 0.5),
            (Ending::Stop, 9.0, 2.0, 0.0),
            (Ending::Resume, 1.9, 1.9, 1.0),
            (Ending::Resume, 2.03, 1.75, 1.0),
            (Ending::Resume, 2.56, 1.0, 1.0),
            (Ending::Sustain, 1.9, 1.1, 1.0),
            (Ending::Sustain, 86_400.25, 1.25, 1.0),
        ] {
            let (steps, own_gain) = timing.place(played_s, ending);
            assert!(
                (0.5 * steps - at_s).abs() < 1e-4 && (own_gain - gain).abs() < 1e-4,
                "{ending:?} at {played_s}"
            );
        }
    }
}
