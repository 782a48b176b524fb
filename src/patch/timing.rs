//! Where a note is in its sample.

use anyhow::{Result, ensure};

use crate::automata::rng::SeededRng;
use crate::params::choices::Ending;
use crate::params::{Knob, Knobs};

/// How long a sample takes to come back from its end, or to fade there.
const TURN_S: f32 = 0.06;
/// A wandering note swells and sinks by less than this, in nepers: 2 dB.
const FLUTTER: f32 = 0.23;
/// The most that its level is corrected by, in nepers: 12 dB.
const MOST_LEVELLING: f32 = 1.4;

/// How a note goes on past the steady part of its sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playback {
    pub ending: Ending,
    pub wanders: bool,
}

impl Playback {
    pub fn of(knobs: &Knobs) -> Self {
        Self { ending: knobs[Knob::SampleEnding].into(), wanders: knobs.is_on(Knob::SampleWander) }
    }
}

/// A moment of a sample.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub at_s: f32,
    gain: f32,
    /// How far the level is held near the steady part's, from 0 to 1.
    levelling: f32,
}

/// How a sample's curves lie in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub step_s: f32,
    pub length_s: f32,
    /// The part that a held note goes back and forth in.
    pub sustain_s: [f32; 2],
    /// The level of that part, where 1 is a full sine. 0 if it is not known.
    pub sustain_level: f32,
}

impl Timing {
    /// Refuses values that are out of range.
    pub fn new(step_s: f32, length_s: f32, sustain_s: [f32; 2], sustain_level: f32) -> Result<Self> {
        let timing = Self { step_s, length_s, sustain_s, sustain_level };
        timing.check().map(|()| timing)
    }

    fn check(&self) -> Result<()> {
        ensure!((0.001..=1.0).contains(&self.step_s), "its step must be from 0.001 to 1 s");
        ensure!((0.001..=60.0).contains(&self.length_s), "its length must be from 0.001 to 60 s");
        let [start, end] = self.sustain_s;
        ensure!(
            0.0 <= start && start <= end && end <= self.length_s,
            "its sustain must lie within its length"
        );
        ensure!((0.0..=4.0).contains(&self.sustain_level), "its sustain_level must be from 0 to 4");
        Ok(())
    }

    /// Where a note is `played_s` after its start. `seed` picks the way that it wanders.
    pub fn moment(&self, played_s: f64, Playback { ending, wanders }: Playback, seed: u32) -> Moment {
        let [start, end] = self.sustain_s;
        let span = (end - start).max(1e-6);
        let swing = |since_s: f64| {
            if wanders {
                start + span * wander(since_s / f64::from(span), seed)
            } else {
                start + (since_s.rem_euclid(2.0 * f64::from(span)) as f32 - span).abs()
            }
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
        let steady_s = match ending {
            Ending::Sustain if wanders => played_s - f64::from(start),
            Ending::Resume if wanders => over_s,
            _ => 0.0,
        };
        Moment { at_s, gain, levelling: (steady_s as f32 / TURN_S).clamp(0.0, 1.0) }
    }

    /// The gain at a `moment` in which the sample has `level`.
    pub fn gain(&self, moment: Moment, level: f32) -> f32 {
        if moment.levelling == 0.0 || self.sustain_level == 0.0 {
            return moment.gain;
        }
        let excess = (level.max(1e-9) / self.sustain_level).ln();
        let correction = (FLUTTER * (excess / FLUTTER).tanh() - excess).min(MOST_LEVELLING);
        moment.gain * (moment.levelling * correction).exp()
    }
}

/// A walk within 0 and 1 that starts at 1, moves at a speed of 1, and turns at random.
///
/// It is at a random place at each whole `time`. From one such place to the next there is always one way
/// of length 1 with a single turn, so the walk needs no memory.
fn wander(time: f64, seed: u32) -> f32 {
    let place = |whole: u64| if whole == 0 { 1.0 } else { SeededRng::numbered(seed, whole).unit() };
    let (from, to, share) = (place(time as u64), place((time as u64).wrapping_add(1)), time.fract() as f32);
    if from + to < 1.0 { (from + share).min(to + 1.0 - share) } else { (from - share).max(to - 1.0 + share) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ending_plays_the_sample_and_then_does_what_it_says() {
        let timing = Timing { step_s: 0.5, length_s: 2.0, sustain_s: [1.0, 1.5], sustain_level: 0.0 };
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
            let moment = timing.moment(played_s, Playback { ending, wanders: false }, 0);
            assert!(
                (moment.at_s - at_s).abs() < 1e-4 && (moment.gain - gain).abs() < 1e-4,
                "{ending:?} at {played_s}"
            );
        }
    }

    #[test]
    fn a_wandering_note_never_jumps_stands_still_or_leaves_the_steady_part() {
        for seed in 0..20 {
            let walk: Vec<f32> = (0..20_000).map(|step| wander(0.01 * f64::from(step), seed)).collect();
            let strides: Vec<f32> = walk.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
            assert!(walk[0] == 1.0 && walk.iter().all(|place| (0.0..=1.0).contains(place)));
            assert!(strides.iter().all(|&stride| stride < 0.010_01));
            assert!(strides.iter().sum::<f32>() > 0.99 * 200.0);
        }
    }
}
