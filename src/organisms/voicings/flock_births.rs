//! Boids that are born of keys, or of onsets at the input. Their pitches are octaves from middle C.

use crate::automata::swarm::MAX_AGENTS;
use crate::automata::swarm::flock::Flock;
use crate::automata::swarm::population::Population;
use crate::dsp::hz_to_key;
use crate::modulation::HeldPitches;
use crate::organisms::voicing::StepContext;
use crate::params::Knob;
use crate::params::choices::FlockBirths;

/// The key that a flock of births flies around.
pub const MIDDLE_C: f32 = 60.0;
/// A key's later boids start up to this far from it, or nothing but jitter could ever part them: 5 cents.
const SCATTER_OCTAVES: f32 = 0.004;
/// The boids of so many keys, held or lifted, can live at once.
const KEYS: usize = 12;

fn octaves(key: f32) -> f32 {
    (key - MIDDLE_C) / 12.0
}

#[derive(Clone, Copy)]
enum Parent {
    /// Each key gives birth to so many.
    Keys(usize),
    /// With the count of onsets that has been answered.
    Input(u32),
}

#[derive(Clone)]
pub struct Births {
    pub population: Population,
    parent: Parent,
}

impl Births {
    /// `None` for a flock that is all there from the start.
    pub fn new(context: &StepContext) -> Option<Self> {
        let count = context.knobs.count(Knob::FlockCount);
        // The count is that of a chord of four.
        let of_each_key = count.div_ceil(4).min(MAX_AGENTS / HeldPitches::MOST);
        let (limit, parent) = match context.knobs[Knob::FlockBirths].into() {
            FlockBirths::Start => return None,
            FlockBirths::Keys => (KEYS * of_each_key, Parent::Keys(of_each_key)),
            FlockBirths::Input => (count, Parent::Input(context.note.input.onsets)),
        };
        Some(Self { population: Population::new(limit), parent })
    }

    pub fn step(&mut self, flock: &mut Flock, context: &mut StepContext) {
        let (note, population) = (context.note, &mut self.population);
        match &mut self.parent {
            Parent::Keys(each) => {
                let origins = || note.held.as_slice().iter().map(|&key| octaves(key));
                population.release(|origin| origins().any(|own| own == origin));
                for origin in origins() {
                    for index in 0..if population.holds(origin) { 0 } else { *each } {
                        // The first is on the key, in the middle.
                        let scattered =
                            [SCATTER_OCTAVES, 0.5].map(|reach| context.rng.between(-reach, reach));
                        let [detune, pan] = if index == 0 { [0.0; 2] } else { scattered };
                        population.add(
                            flock,
                            origin,
                            [origin + detune, pan],
                            true,
                            index as f32 / *each as f32,
                        );
                    }
                }
            }
            Parent::Input(onsets) if *onsets != note.input.onsets => {
                *onsets = note.input.onsets;
                for &frequency_hz in note.input.peaks.frequencies_hz().iter().take(population.limit()) {
                    let pitch = octaves(hz_to_key(frequency_hz));
                    population.add(flock, pitch, [pitch, context.rng.unit() - 0.5], false, 0.0);
                }
            }
            Parent::Input(_) => {}
        }
        population.age(flock, 0.001 * context.knobs[Knob::FlockLifespan]);
    }
}
