//! The first partials of a layer's spectrum, for each of an organism's agents or cells to play.

use super::context::SpectrumContext;
use super::rows::{Partial, Spectrum};
use super::series::{DB_PER_DOUBLING, MIN_POWER, SeriesSource};
use crate::automata::swarm::MAX_AGENTS;
use crate::params::{Knob, Knobs};

#[derive(Clone, Copy)]
pub struct Timbre {
    /// The count of partials, less 1. While that is under 1, they are fading in over the organism's own tone.
    pub overtones: f32,
    /// Over the fundamental.
    pub ratios: [f32; Self::MOST],
    /// Tilted, and not yet normalised.
    pub levels: [f32; Self::MOST],
}

impl Timbre {
    pub const MOST: usize = 16;

    /// `None` while agents and cells keep their own tone.
    pub fn new(values: &Knobs, source: SeriesSource) -> Option<Self> {
        let overtones = Some(values[Knob::AgentPartials] - 1.0).filter(|&overtones| overtones > 0.0)?;
        let mut timbre = Self { overtones, ratios: [0.0; _], levels: [0.0; _] };
        for index in 0..Self::MOST.min(overtones.ceil() as usize + 1) {
            let (octaves, level) = match source {
                SeriesSource::Harmonic(base) => ((index as f32 + 1.0).log2(), base.0[index]),
                SeriesSource::Analysed(tracks) => (tracks.octaves[index], tracks.levels[index]),
            };
            // A fraction of a partial fades the last one.
            let fade = (overtones + 1.0 - index as f32).min(1.0);
            timbre.ratios[index] = (octaves * (1.0 + values[Knob::Stretch])).exp2();
            timbre.levels[index] = level * fade * (octaves * values[Knob::Tilt] / DB_PER_DOUBLING).exp2();
        }
        Some(timbre)
    }

    /// Gives each of the `agents` sines in `spectrum` these partials at the same power, as far as a voice has
    /// oscillators for them.
    pub fn apply(&self, context: &SpectrumContext, agents: usize, spectrum: &mut Spectrum) {
        let count = (self.overtones.ceil() as usize + 1).min(MAX_AGENTS / agents.max(1)).min(Self::MOST);
        let norm = self.levels[..count].iter().map(|level| level * level).sum::<f32>().max(MIN_POWER).sqrt();
        // The sines themselves are overwritten last.
        for partial in (0..count).rev() {
            let (ratio, gain) =
                (self.ratios[partial], self.levels[partial] / norm * context.partial_gain(partial));
            for agent in 0..agents {
                let own = Partial {
                    frequency_hz: spectrum.frequency_hz.0[agent] * ratio,
                    level: spectrum.level.0[agent] * gain,
                    pan: spectrum.pan.0[agent],
                    number: spectrum.number.0[agent] * ratio,
                    is_even: spectrum.is_even.0[agent] > 0.0,
                };
                spectrum.set(partial * agents + agent, own);
            }
        }
        spectrum.set_count(count * agents);
    }
}
