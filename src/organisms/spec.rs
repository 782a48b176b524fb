//! What the rest of the instrument knows of a kind of organism.

use super::clock::Pace;
use super::roller::Roller;
use super::voicing::StepContext;
use crate::automata::measure::MeasureSet;
use crate::params::choices::ClockMode;
use crate::params::{Kind, Knob, Knobs};
use crate::spectrum::Imprinting;

/// What one of an organism's own knobs does, and so what a change of it needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It shapes generation 0. The organism starts again.
    Seeds,
    /// It is part of the rule. On the song clock, the generations up to now are worked out again.
    Steers,
    /// It is part of the rule, but is meant to be played. It acts on the organism as it is, on any clock.
    Forces,
    /// It changes how the generations sound, and not the generations.
    Voices,
}

/// How an organism is replaced under a sounding note without a click.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handover {
    /// Its levels glide to those of any organism that imprints in the same way.
    Glide(Imprinting),
    /// Its own oscillators fade out first.
    FadeOscillators,
    /// The whole layer fades out first, since its levels have no glide to carry them.
    FadeAll,
}

pub struct OrganismSpec {
    /// The option of `chosen_by` that selects it.
    pub id: &'static str,
    /// A released choice cannot gain an option, so later organisms have a choice of their own.
    pub chosen_by: Knob,
    pub measures: MeasureSet,
    pub knobs: &'static [(Knob, Role)],
    /// Calls its argument with every other value that a start or a step reads, such as the key.
    pub other_inputs: fn(&StepContext, &mut dyn FnMut(f32)),
    pub pace: Pace,
    /// The most steps of the clock that one generation can last.
    pub longest_generation: fn(&Knobs) -> f64,
    /// The clock that it must run on, whatever the layer's.
    pub fixed_clock: fn(&Knobs) -> Option<ClockMode>,
    /// What [`Voicing::warm_up`](super::Voicing::warm_up) depends on. If empty, it has no warm-up.
    pub warmup_knobs: &'static [Knob],
    pub handover: Handover,
    /// Whether it is made of things that last and glide, rather than cells that are born and die.
    pub has_agents: bool,
    /// Whether the sidechain input steers it.
    pub hears_input: fn(&Knobs) -> bool,
    /// Sets its own knobs at random, for Dice.
    pub roll: fn(&mut Roller),
}

impl OrganismSpec {
    /// An organism with no knobs or measures, that steps with the clock and gates the partials.
    pub const PLAIN: Self = Self {
        id: "",
        chosen_by: Knob::Organism,
        measures: MeasureSet::EMPTY,
        knobs: &[],
        other_inputs: |_, _| (),
        pace: Pace::Stepped,
        longest_generation: |_| 1.0,
        fixed_clock: |_| None,
        warmup_knobs: &[],
        handover: Handover::Glide(Imprinting::Gate),
        has_agents: false,
        hears_input: |_| false,
        roll: |_| (),
    };

    /// The value of `chosen_by` that selects it.
    pub fn choice(&self) -> Option<f32> {
        let Kind::Choice(options) = self.chosen_by.spec().kind else { return None };
        options.iter().position(|option| *option == self.id).map(|index| index as f32)
    }

    pub fn role(&self, knob: Knob) -> Option<Role> {
        self.knobs.iter().find(|(own, _)| *own == knob).map(|&(_, role)| role)
    }

    pub fn clock_mode(&self, knobs: &Knobs) -> ClockMode {
        (self.fixed_clock)(knobs).unwrap_or(knobs[Knob::Clock].into())
    }

    /// Whether it is made of cells, which can be painted.
    pub fn has_cells(&self) -> bool {
        self.is_alive() && self.pace == Pace::Stepped && !self.has_agents
    }

    /// Whether it ever does anything.
    pub fn is_alive(&self) -> bool {
        !self.measures.is_empty()
    }
}

/// There is one of each.
impl PartialEq for OrganismSpec {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
