//! What every organism does for the engine.

use super::clock::Clock;
use super::painting::CellRun;
use super::work::Cost;
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::rng::SeededRng;
use crate::dsp::bank::{Partials, Row};
use crate::modulation::NoteInput;
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs};
use crate::patch::LayerDesign;
use crate::spectrum::{Imprinting, Spectrum, SpectrumContext, Strike, StrikeAges, fundamental_hz};

/// What an organism starts from and steps by.
pub struct StepContext<'a> {
    /// The layer's values after modulation, with no glide or smoothing.
    pub knobs: &'a Knobs,
    pub design: &'a LayerDesign,
    /// The organism's own note, or the latest one if voices share it.
    pub note: &'a NoteInput,
    pub clock_mode: ClockMode,
    pub rng: &'a mut SeededRng,
}

impl StepContext<'_> {
    /// The layer's fundamental on `key`.
    pub fn fundamental_hz(&self, key: f32) -> f32 {
        fundamental_hz(self.knobs, key, self.knobs[Knob::Pitch])
    }
}

/// When a generation lives, in steps of the clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lifetime {
    pub begins: f64,
    pub ends: f64,
}

impl Lifetime {
    /// How much of it has passed, from 0 to 1.
    pub fn progress(&self, time: ClockTime) -> f32 {
        let length = (self.ends - self.begins).max(1e-12);
        ((time.position - self.begins) / length).clamp(0.0, 1.0) as f32
    }

    /// How long it has been over, in its own lengths. That is above 0 only while the next step waits its turn.
    pub fn overrun(&self, time: ClockTime) -> f32 {
        let length = (self.ends - self.begins).max(1e-12);
        ((time.position - Clock::MARGIN - self.ends) / length).max(0.0) as f32
    }
}

/// A moment on a layer's clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClockTime {
    /// In steps.
    pub position: f64,
    pub step_s: f64,
}

/// A generation as `cytophone trace` prints it.
pub enum Trace {
    /// The state of each cell, row by row.
    Cells(Vec<Vec<u8>>),
    /// Each agent's frequency in Hz.
    Agents(Vec<f32>),
}

/// An automaton, with how it reads its knobs and how it sounds. Only `trace` may allocate, and none may panic.
pub trait Voicing {
    /// Generation 0.
    fn new(context: StepContext) -> Self
    where
        Self: Sized;

    /// Goes back to generation 0. If that `ends_cycle`, whatever still rings should go on.
    fn restart(&mut self, context: StepContext, _ends_cycle: bool)
    where
        Self: Sized,
    {
        *self = Self::new(context);
    }

    /// Does part `age`, counted from 0, of work that is too long for a note's start. Returns whether it was the last.
    ///
    /// The layer does this once for each change of settings. [`restart`](Self::restart) is then called on a
    /// copy of the result.
    fn warm_up(&mut self, _: &Knobs, _age: usize) -> bool {
        true
    }

    /// Moves on one generation, and reseeds if the organism is spent and Revive is on.
    fn step(&mut self, context: StepContext);

    /// Roughly what a generation takes at its present size. Work is shared out by this.
    fn cost(&self) -> Cost;

    /// Writes at least the `wanted` measures.
    fn read(&self, wanted: MeasureSet, readings: &mut Readings);

    /// When the present generation, which `begins` then, gives way to the next.
    fn ends(&self, _: &Knobs, clock: &Clock, begins: f64) -> f64 {
        begins + clock.generation_steps()
    }

    /// Prepares to sound the present generation, and writes its level from 0 to 1 for every partial.
    fn begin_generation(&mut self, knobs: &Knobs, lifetime: Lifetime, levels: &mut Row);

    /// Changes cells of the present generation. Those outside it are ignored.
    fn paint(&mut self, _: CellRun) {}

    /// Sounds the present generation in place of what it was, after its cells have been changed.
    fn revoice(&mut self, knobs: &Knobs, lifetime: Lifetime, levels: &mut Row) {
        self.begin_generation(knobs, lifetime, levels);
    }

    /// How many cells or agents it can strike. With none, Strike has no effect.
    fn strike_count(&self) -> usize {
        0
    }

    /// Calls its argument with each of those that the present generation strikes. It is called once a generation.
    fn find_strikes(&mut self, _: &Knobs, _: &mut dyn FnMut(usize)) {}

    /// Its strikes as a voice with these `values` hears them, `note_age_s` after its key.
    fn strike<'a>(
        &self,
        values: &Knobs,
        ages: &'a StrikeAges,
        time: ClockTime,
        note_age_s: f32,
    ) -> Option<Strike<'a>> {
        Strike::new(values, ages, time.position, time.step_s, note_age_s).filter(|_| self.strike_count() > 0)
    }

    /// What the levels of [`begin_generation`](Self::begin_generation) do to the partials. `None` is an organism with oscillators of its own.
    fn imprinting(&self) -> Option<Imprinting>;

    /// Writes those oscillators into an empty spectrum, with the gain that gives them the power of one full sine.
    fn write_oscillators(&self, _: &SpectrumContext, _: ClockTime, _: &mut Spectrum) {}

    /// Whether those have the same pitches on every key. Voices that share it then sound it once.
    fn ignores_key(&self) -> bool {
        false
    }

    /// Itself, if its oscillators must run sample by sample and so cannot go to the bank.
    fn as_sample_player(&mut self) -> Option<&mut dyn SamplePlayer> {
        None
    }

    /// Calls `play` with each birth or agent, in semitones from `key` and with a strength from 0 to 1, for MIDI out.
    fn notes(&self, key: f32, play: &mut dyn FnMut(f32, f32));

    /// The present generation on a note of `fundamental_hz`, or `None` if there is nothing to show.
    fn trace(&self, fundamental_hz: f32) -> Option<Trace>;
}

/// An organism that is itself the sound, at the sample rate.
pub trait SamplePlayer {
    /// Adds its oscillators to left, right and the send. `partials` has their frequencies and levels.
    fn play(&mut self, partials: &Partials, values: &Knobs, sample_s: f32, buses: [&mut [f32]; 3]);
}

/// The semitones that cell `index` plays over MIDI: about a degree of a scale each, for three octaves.
pub fn cell_note(index: usize) -> f32 {
    (2 * index % 36) as f32
}
