//! Any one of the organisms.

use super::{
    FlockVoicing, HodgeVoicing, KuramotoVoicing, LifeVoicing, Lifetime, ListenersVoicing, StepContext,
    Voicing, elementary, flock, listeners,
};
use crate::automata::elementary::Elementary;
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::dsp::bank::Row;
use crate::dsp::spectrum::Imprinting;
use crate::params::choices::OrganismKind;
use crate::params::{Knob, Knobs};

/// No organism: every partial sounds, and no route moves.
#[derive(Clone)]
pub struct NoOrganism;

impl Voicing for NoOrganism {
    fn step(&mut self, _: StepContext) {}

    fn step_cost_ns(&self) -> u32 {
        1
    }

    fn read(&self, _: MeasureSet, _: &mut Readings) {}

    fn sound(&mut self, _: &Knobs, _: Lifetime, levels: &mut Row) {
        levels.0.fill(1.0);
    }

    fn notes(&self, _: f32, _: &mut dyn FnMut(f32)) {}

    fn imprinting(&self) -> Option<Imprinting> {
        Some(Imprinting::Gate)
    }
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "the audio thread changes organisms, and cannot box one")]
pub enum Organism {
    None(NoOrganism),
    Elementary(Elementary),
    Life(LifeVoicing),
    Hodge(HodgeVoicing),
    Kuramoto(KuramotoVoicing),
    Flock(FlockVoicing),
    Listeners(ListenersVoicing),
}

macro_rules! whichever {
    ($organism:expr) => {
        match $organism {
            Organism::None(organism) => organism,
            Organism::Elementary(organism) => organism,
            Organism::Life(organism) => organism,
            Organism::Hodge(organism) => organism,
            Organism::Kuramoto(organism) => organism,
            Organism::Flock(organism) => organism,
            Organism::Listeners(organism) => organism,
        }
    };
}

impl Organism {
    /// Generation 0 of the layer's organism. If that `follows` a cycle, what still rings is kept.
    pub fn seed(&mut self, context: StepContext, follows: bool) {
        match (context.knobs[Knob::Organism].into(), &mut *self) {
            (OrganismKind::None, _) => *self = Self::None(NoOrganism),
            (OrganismKind::Elementary, _) => *self = Self::Elementary(elementary::seed(context)),
            (OrganismKind::Life, Self::Life(voicing)) => voicing.restart(context, follows),
            (OrganismKind::Life, _) => *self = Self::Life(LifeVoicing::new(context)),
            (OrganismKind::Hodge, Self::Hodge(voicing)) => voicing.restart(context),
            (OrganismKind::Hodge, _) => *self = Self::Hodge(HodgeVoicing::new(context)),
            (OrganismKind::Kuramoto, Self::Kuramoto(voicing)) if follows && voicing.is_played() => {}
            (OrganismKind::Kuramoto, _) => *self = Self::Kuramoto(KuramotoVoicing::new(context)),
            (OrganismKind::Flock, _) => *self = Self::Flock(flock::seed(context)),
            (OrganismKind::Listeners, _) => *self = Self::Listeners(listeners::seed(context)),
        }
    }

    pub fn kind(&self) -> OrganismKind {
        match self {
            Self::None(_) => OrganismKind::None,
            Self::Elementary(_) => OrganismKind::Elementary,
            Self::Life(_) => OrganismKind::Life,
            Self::Hodge(_) => OrganismKind::Hodge,
            Self::Kuramoto(_) => OrganismKind::Kuramoto,
            Self::Flock(_) => OrganismKind::Flock,
            Self::Listeners(_) => OrganismKind::Listeners,
        }
    }

    /// Whether it is made of things that last and glide.
    pub fn has_agents(&self) -> bool {
        matches!(self, Self::Flock(_) | Self::Listeners(_))
    }

    /// Every measure that it offers, before auto-range.
    pub fn measures(&self) -> impl Iterator<Item = (Measure, f32)> + Clone + use<> {
        let offered = measures(self.kind());
        let mut readings = Readings::filled(0.0);
        self.voicing().read(offered, &mut readings);
        offered.iter().map(move |measure| (measure, readings[measure]))
    }

    pub fn voicing(&self) -> &dyn Voicing {
        whichever!(self)
    }

    pub fn voicing_mut(&mut self) -> &mut dyn Voicing {
        whichever!(self)
    }
}

/// The measures that an organism offers.
pub fn measures(kind: OrganismKind) -> MeasureSet {
    match kind {
        OrganismKind::None => MeasureSet::default(),
        OrganismKind::Elementary => MeasureSet::ROWS,
        OrganismKind::Life => MeasureSet::ROWS.or(MeasureSet::LIFE),
        OrganismKind::Hodge => MeasureSet::ROWS.or(MeasureSet::HODGE),
        OrganismKind::Kuramoto => MeasureSet::ROWS.or(MeasureSet::KURAMOTO),
        OrganismKind::Flock => MeasureSet::ROWS.or(MeasureSet::FLOCK),
        OrganismKind::Listeners => MeasureSet::ROWS.or(MeasureSet::LISTENERS),
    }
}

/// The most steps of the clock that one generation can last.
pub fn longest_generation(knobs: &Knobs) -> f64 {
    match knobs[Knob::Organism].into() {
        OrganismKind::Life if knobs[Knob::LifePace] < 1.0 => 4.0,
        _ => 1.0,
    }
}

/// Whether a change of `knob` makes its organism start again.
pub fn is_seeded_by(knob: Knob) -> bool {
    use Knob::*;
    matches!(
        knob,
        Organism
            | Seed
            | ElementaryWidth
            | ElementaryStart
            | LifeSize
            | LifeStart
            | LifeDensity
            | HodgeSize
            | HodgeStates
            | HodgeSettle
            | HodgeZone
            | KuramotoMode
            | KuramotoCount
            | FlockCount
            | FlockStart
            | ListenersCount
    )
}
