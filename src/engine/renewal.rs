//! Brings a change of an organism's settings into a sounding layer without a click.

use super::voicing::{self, HodgeWarmup};
use crate::params::choices::OrganismKind;
use crate::params::{Knob, Knobs};

const FADE_S: f32 = 0.008;
/// A replay waits until its knobs have rested this long. Meanwhile the organism steps by them.
const REST_S: f32 = 0.1;

/// How much of an organism is heard while it is being replaced.
#[derive(Clone, Copy)]
pub struct Presence {
    /// Scales the imprint.
    pub imprint: f32,
    /// Scales the organism's own oscillators.
    pub chorus: f32,
}

impl Presence {
    pub const FULL: Self = Self { imprint: 1.0, chorus: 1.0 };
}

/// What a change needs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Need {
    Nothing,
    /// The song's generations must be worked out again.
    Replay,
    /// Every organism starts again.
    Resow,
}

pub struct Renewal {
    pub warmup: HodgeWarmup,
    /// Changes whenever generation 0 does.
    lineage: u32,
    /// The kind that the layer's colonies are.
    kind: OrganismKind,
    need: Need,
    rested_s: f32,
    presence: Presence,
}

impl Default for Renewal {
    fn default() -> Self {
        Self {
            warmup: HodgeWarmup::default(),
            lineage: 0,
            kind: OrganismKind::None,
            need: Need::Resow,
            rested_s: 0.0,
            presence: Presence::FULL,
        }
    }
}

impl Renewal {
    pub fn lineage(&self) -> u32 {
        self.lineage
    }

    pub fn presence(&self) -> Presence {
        self.presence
    }

    pub fn ask(&mut self, need: Need) {
        self.rested_s = 0.0;
        if need > self.need {
            self.need = need;
        }
    }

    /// Notes that `knob` has taken its new value in `knobs`.
    pub fn knob_changed(&mut self, knob: Knob, knobs: &Knobs) {
        if HodgeWarmup::depends_on(knob) {
            self.warmup.outdate();
        }
        if knob.organism().is_some_and(|kind| kind != knobs[Knob::Organism].into()) {
            return;
        }
        if voicing::is_sown_by(knob) {
            self.ask(Need::Resow);
        } else if knob.steers_organism() && !knob.is_force()
            || knob == Knob::Revive
            || super::clock::Clock::depends_on(knob)
        {
            self.ask(Need::Replay);
        }
    }

    /// Does what work the change needs, and returns it at the moment that it is to take effect.
    ///
    /// Levels glide from one generation to any other, so most changes take effect at once. But
    /// oscillators of an organism's own fade out first, and so does an imprint that changes kind.
    pub fn advance(&mut self, knobs: &Knobs, is_sounding: bool, elapsed_s: f32, budget_ns: &mut i64) -> Need {
        let kind: OrganismKind = knobs[Knob::Organism].into();
        self.rested_s = REST_S.min(self.rested_s + elapsed_s);
        let is_moving = is_sounding && self.need == Need::Replay && self.rested_s < REST_S;
        let is_ready = !is_moving && (kind != OrganismKind::Hodge || self.warmup.settle(knobs, budget_ns));
        let is_gate = |kind| matches!(kind, OrganismKind::None | OrganismKind::Elementary);
        let is_replaced = self.need == Need::Resow || self.need == Need::Replay && knobs.follows_song();
        let changes_kind = kind != self.kind && !(is_gate(kind) && is_gate(self.kind));
        // A tremolo has no glide to carry it to new phases.
        let hides_imprint = is_ready && (changes_kind || is_replaced && kind == OrganismKind::Kuramoto);
        let hides_chorus = is_ready && is_replaced && !is_gate(self.kind) && self.kind != OrganismKind::Hodge;

        let stride = if is_sounding { elapsed_s / FADE_S } else { 1.0 };
        let mut is_hidden = true;
        for (presence, hides) in
            [(&mut self.presence.imprint, hides_imprint), (&mut self.presence.chorus, hides_chorus)]
        {
            *presence = (*presence + if hides { -stride } else { stride }).clamp(0.0, 1.0);
            is_hidden &= !hides || *presence == 0.0;
        }
        if !is_ready || !is_hidden {
            return Need::Nothing;
        }
        if !is_sounding {
            self.presence = Presence::FULL;
        }
        self.kind = kind;
        self.lineage = self.lineage.wrapping_add(u32::from(self.need == Need::Resow));
        std::mem::replace(&mut self.need, Need::Nothing)
    }
}
