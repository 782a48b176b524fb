//! The table of organisms. Each has a file here, with its [`Voicing`] and its [`OrganismSpec`].

mod agents;
pub mod elementary;
pub mod flock;
mod flock_births;
pub mod hodge;
mod hodge_histograms;
pub mod kuramoto;
pub mod life;
mod life_spectrum;
mod life_timbre;
mod life_tones;
pub mod listeners;
mod none;

use super::clock::Clock;
use super::spec::{OrganismSpec, Role};
use super::voicing::{StepContext, Voicing};
use crate::automata::measure::{Measure, Readings};
use crate::modulation::{Connection, Connections, Signal};
use crate::params::{Knob, Knobs, Param, Values};

macro_rules! organisms {
    ($($variant:ident($module:ident::$voicing:ident),)*) => {
        /// Any one of the organisms.
        #[expect(clippy::large_enum_variant, reason = "the audio thread changes organisms, and cannot box one")]
        pub enum Organism {
            $($variant($module::$voicing),)*
        }

        impl Clone for Organism {
            fn clone(&self) -> Self {
                match self { $(Self::$variant(voicing) => Self::$variant(voicing.clone()),)* }
            }

            /// Copies only the size of the organism, and not that of the largest.
            fn clone_from(&mut self, other: &Self) {
                match (self, other) {
                    $((Self::$variant(own), Self::$variant(other)) => own.clone_from(other),)*
                    $((own, Self::$variant(other)) => *own = Self::$variant(other.clone()),)*
                }
            }
        }

        pub static SPECS: &[&OrganismSpec] = &[$(&$module::SPEC),*];

        impl Organism {
            pub fn spec(&self) -> &'static OrganismSpec {
                match self { $(Self::$variant(_) => &$module::SPEC,)* }
            }

            pub fn voicing(&self) -> &dyn Voicing {
                match self { $(Self::$variant(voicing) => voicing,)* }
            }

            pub fn voicing_mut(&mut self) -> &mut dyn Voicing {
                match self { $(Self::$variant(voicing) => voicing,)* }
            }

            /// Becomes generation 0 of `spec`. See [`Voicing::restart`].
            pub fn restart(&mut self, spec: &OrganismSpec, context: StepContext, ends_cycle: bool) {
                $(if *spec == $module::SPEC {
                    return match self {
                        Self::$variant(voicing) => voicing.restart(context, ends_cycle),
                        _ => *self = Self::$variant(Voicing::new(context)),
                    };
                })*
            }
        }
    };
}

organisms! {
    None(none::NoOrganism),
    Elementary(elementary::ElementaryVoicing),
    Life(life::LifeVoicing),
    Hodge(hodge::HodgeVoicing),
    Kuramoto(kuramoto::KuramotoVoicing),
    Flock(flock::FlockVoicing),
    Listeners(listeners::ListenersVoicing),
}

pub static NONE: &OrganismSpec = &none::SPEC;

impl Default for Organism {
    fn default() -> Self {
        Self::None(none::NoOrganism)
    }
}

impl Organism {
    /// Every measure that it offers, before auto-range.
    pub fn measures(&self) -> impl Iterator<Item = (Measure, f32)> + Clone + use<> {
        let offered = self.spec().measures;
        let mut readings = Readings::filled(0.0);
        self.voicing().read(offered, &mut readings);
        offered.iter().map(move |measure| (measure, readings[measure]))
    }
}

/// The organism that a layer's knobs choose. Of two that are chosen by different knobs, the later row wins.
pub fn chosen(knobs: &Knobs) -> &'static OrganismSpec {
    SPECS.iter().rfind(|spec| spec.choice() == Some(knobs[spec.chosen_by])).unwrap_or(&NONE)
}

/// Makes `spec` the organism of `layer`.
pub fn choose(spec: &OrganismSpec, values: &mut Values, layer: usize) {
    for other in SPECS {
        values.set(Param::Layer(layer, other.chosen_by), other.chosen_by.spec().default);
    }
    values.set(Param::Layer(layer, spec.chosen_by), spec.choice().unwrap_or_default());
}

/// The organism whose own knob this is.
pub fn owner(knob: Knob) -> Option<&'static OrganismSpec> {
    SPECS.iter().copied().find(|spec| spec.role(knob).is_some())
}

/// The role of a knob that every organism obeys.
pub fn common_role(knob: Knob) -> Option<Role> {
    if knob == Knob::Seed || SPECS.iter().any(|spec| spec.chosen_by == knob) {
        return Some(Role::Seeds);
    }
    (knob == Knob::Revive || Clock::depends_on(knob)).then_some(Role::Steers)
}

/// Whether it is an organism's own knob that changes its generations, and not only how they sound.
pub fn affects_generations(knob: Knob) -> bool {
    SPECS.iter().any(|spec| spec.role(knob).is_some_and(|role| role != Role::Voices))
}

/// The connections by which an organism steers itself.
pub fn feedback_connections(connections: &Connections) -> impl Iterator<Item = &Connection> {
    let is_measure = |connection: &&Connection| matches!(connection.signal, Signal::Measure(_));
    connections.all().iter().filter(is_measure).filter(|connection| affects_generations(connection.target))
}
