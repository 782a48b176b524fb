//! How each organism reads its parameters and sounds.

mod agents;
mod elementary;
mod flock;
mod hodge;
mod kuramoto;
mod life;
mod listeners;
mod organism;

pub use self::flock::FlockVoicing;
pub use self::hodge::{HodgeVoicing, HodgeWarmup};
pub use self::kuramoto::KuramotoVoicing;
pub use self::life::LifeVoicing;
pub use self::listeners::ListenersVoicing;
pub use self::organism::{NoOrganism, Organism, is_seeded_by, longest_generation, measures};
use super::clock::Clock;
use super::matrix::NoteInput;
use super::spectrum_builder::{SpectrumBuilder, fundamental_hz};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::rng::SeededRng;
use crate::dsp::bank::{Partials, Row};
use crate::dsp::spectrum::Imprinting;
use crate::params::{Knob, Knobs};
use crate::patch::LayerDesign;

/// What an organism starts from and steps by.
pub struct StepContext<'a> {
    pub knobs: &'a Knobs,
    pub design: &'a LayerDesign,
    pub warmup: &'a HodgeWarmup,
    pub input: &'a NoteInput,
    pub rng: &'a mut SeededRng,
}

impl StepContext<'_> {
    /// The fundamental of the note that plays the organism.
    fn home_hz(&self) -> f32 {
        fundamental_hz(self.knobs, self.input.key, self.knobs[Knob::Pitch])
    }
}

/// The semitones that cell `index` plays over MIDI: about a degree of a scale each, for three octaves.
fn cell_note(index: usize) -> f32 {
    (2 * index % 36) as f32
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
        ((time.position - self.begins) / (self.ends - self.begins).max(1e-12)).clamp(0.0, 1.0) as f32
    }
}

/// A moment as an organism's own oscillators need it.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClockTime {
    /// In steps of the clock.
    pub position: f64,
    pub step_s: f64,
}

/// An organism as the engine sees it. No method may allocate or panic.
pub trait Voicing {
    /// Moves on one generation, and reseeds if the organism is spent and revive is on.
    fn step(&mut self, context: StepContext);

    /// Roughly how long a step takes, which paces the catching up after a jump.
    fn step_cost_ns(&self) -> u32;

    /// Writes at least the `wanted` measures.
    fn read(&self, wanted: MeasureSet, readings: &mut Readings);

    /// Whether its generations are the 4 ms steps of a smooth motion, and not the clock's.
    fn is_continuous(&self) -> bool {
        false
    }

    /// When the present generation, which `begins` then, gives way to the next.
    fn ends(&self, _: &Knobs, clock: &Clock, begins: f64) -> f64 {
        begins + if self.is_continuous() { clock.swarm_step() } else { 1.0 }
    }

    /// Calls `play` with each birth or agent, in semitones from `key`, for MIDI out.
    fn notes(&self, key: f32, play: &mut dyn FnMut(f32));

    /// Makes the present generation sound, and writes its level from 0 to 1 for every partial.
    fn sound(&mut self, knobs: &Knobs, lifetime: Lifetime, levels: &mut Row);

    /// What those levels do to the partials. `None` is an organism with oscillators of its own.
    fn imprinting(&self) -> Option<Imprinting>;

    /// Writes those oscillators, with the power of one full sine.
    fn own_oscillators(&self, _timbre: &SpectrumBuilder, _instant: ClockTime, partials: &mut Partials) {
        partials.vectors = 0;
    }
}
