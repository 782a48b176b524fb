//! When a layer's generations fall.

use crate::params::choices::{ClockMode, step_beats};
use crate::params::{Knob, Knobs};
use crate::transport::SongPosition;

/// Bounds the work of catching up after a jump.
const LONGEST_SONG_CYCLE: i64 = 1024;
/// Likewise, in a swarm's own time: 16 bars while sync is on.
const LONGEST_SWARM_CYCLE_S: f64 = 32.0;
/// A swarm's generation. In `f64`, so that they do not drift from the beat.
const SWARM_STEP_S: f64 = 0.004;

/// How long a generation lasts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// A step of the clock, unless [`Voicing::ends`](super::Voicing::ends) says otherwise.
    Stepped,
    /// 4 ms of a smooth motion.
    Continuous,
}

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub mode: ClockMode,
    pub pace: Pace,
    /// The length of a step at the present tempo.
    pub step_s: f64,
    /// The same in quarter notes, while sync is on.
    step_beats: Option<f64>,
    /// Steps until the organism restarts.
    cycle: Option<i64>,
    /// The cycle in quarter notes, if it is counted in bars.
    cycle_beats: Option<f64>,
}

impl Clock {
    /// Positions nearer than this, in steps, are the same.
    pub const MARGIN: f64 = 1e-5;

    pub fn new(knobs: &Knobs, mode: ClockMode, pace: Pace, bpm: f64, bar_beats: f64) -> Self {
        let step_beats = knobs.is_on(Knob::Sync).then(|| step_beats(knobs[Knob::Step]));
        let step_s = step_beats.map_or(f64::from(knobs[Knob::Rate]).recip(), |beats| beats * 60.0 / bpm);
        let cycle = match (knobs.count(Knob::Cycle), mode) {
            (0, ClockMode::Song) => Some(LONGEST_SONG_CYCLE),
            (0, _) => None,
            (generations, _) => Some(generations as i64),
        };
        let mut clock = Self { mode, pace, step_s, step_beats, cycle, cycle_beats: None };
        if mode == ClockMode::Song && pace == Pace::Continuous {
            let longest =
                (LONGEST_SWARM_CYCLE_S / SWARM_STEP_S * clock.generation_steps() + Self::MARGIN) as i64;
            clock.cycle = cycle.map(|cycle| cycle.min(longest.max(1)));
        }
        if let (Some(step_beats), bars @ 1..) = (step_beats, knobs.count(Knob::CycleBars)) {
            clock.count_in_bars(bars as f64, bar_beats, step_beats);
        }
        clock
    }

    /// Bars need not hold a whole number of steps. On the song clock the last step is then cut short.
    /// A swarm, or a clock that does not follow the song, has all its steps shortened to fit.
    fn count_in_bars(&mut self, bars: f64, bar_beats: f64, step_beats: f64) {
        let longest_beats = match (self.mode, self.pace) {
            (ClockMode::Song, Pace::Stepped) => LONGEST_SONG_CYCLE as f64 * step_beats,
            (ClockMode::Song, Pace::Continuous) => 2.0 * LONGEST_SWARM_CYCLE_S,
            _ => f64::INFINITY,
        };
        let beats = bar_beats * bars.min((longest_beats / bar_beats).floor().max(1.0));
        let steps = (beats / step_beats - Self::MARGIN).ceil().max(1.0);
        (self.cycle, self.cycle_beats) = (Some(steps as i64), Some(beats));
        if (self.mode, self.pace) != (ClockMode::Song, Pace::Stepped) {
            self.step_s *= beats / steps / step_beats;
            self.step_beats = Some(beats / steps);
        }
    }

    /// The cycle in quarter notes, if it is counted in bars.
    pub fn cycle_beats(&self) -> Option<f64> {
        self.cycle_beats
    }

    /// The usual length of a generation. With sync on, a continuous one lasts 4 ms at 120 BPM, and scales with the tempo.
    pub fn generation_steps(&self) -> f64 {
        match self.pace {
            Pace::Stepped => 1.0,
            Pace::Continuous => SWARM_STEP_S / self.step_beats.map_or(self.step_s, |beats| 0.5 * beats),
        }
    }

    /// Whether a change of `knob` moves the generations along the song.
    pub fn depends_on(knob: Knob) -> bool {
        matches!(knob, Knob::Clock | Knob::Sync | Knob::Step | Knob::Rate | Knob::Cycle | Knob::CycleBars)
    }

    /// The song position in steps.
    pub fn position(&self, song: SongPosition) -> f64 {
        let Some(step_beats) = self.step_beats else { return song.seconds / self.step_s };
        let Some((cycle_beats, cycle)) = self.cycle_beats.zip(self.cycle) else {
            return song.beats / step_beats;
        };
        let cycles = (song.beats - song.bar.first_line) / cycle_beats;
        let (length, last_step) = (cycle_beats / step_beats, (cycle - 1) as f64);
        let into_cycle = (cycles - cycles.floor()) * length;
        // A short last step is passed through faster, so that every cycle is a whole number of steps.
        let into_last_step = (into_cycle - last_step).max(0.0) / (length - last_step);
        cycles.floor() * cycle as f64 + into_cycle.min(last_step) + into_last_step
    }

    /// `position` in cycles, or 0 if there are none.
    pub fn cycles(&self, position: f64) -> f64 {
        self.cycle.map_or(0.0, |cycle| position / cycle as f64)
    }

    pub fn starts_cycle(&self, position: f64) -> bool {
        self.cycle.is_some_and(|cycle| position % cycle as f64 == 0.0)
    }

    /// The step at which the cycle that holds `position` began.
    pub fn cycle_start(&self, position: f64) -> i64 {
        self.cycle.map_or(0, |cycle| (position.floor() as i64).div_euclid(cycle) * cycle)
    }

    /// `ends`, or the end of the cycle if a generation that `begins` then would reach that.
    pub fn within_cycle(&self, begins: f64, ends: f64) -> f64 {
        let limit = self.cycle.map(|cycle| (self.cycle_start(begins) + cycle) as f64);
        limit.filter(|limit| ends > limit - Self::MARGIN).unwrap_or(ends)
    }
}
