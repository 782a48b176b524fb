//! Brings a change of an organism's settings into a sounding layer without a click.

use super::voicing::{self, HodgeWarmup};
use crate::params::choices::OrganismKind;
use crate::params::{Knob, Knobs};

const FADE_S: f32 = 0.008;
/// A replay waits until its knobs have rested this long. Meanwhile the organism steps by them.
const REST_S: f32 = 0.1;

/// How much of an organism is heard while it is being replaced.
#[derive(Clone, Copy)]
pub struct ChangeFades {
    /// Scales the imprint.
    pub imprint: f32,
    /// Scales the organism's own oscillators.
    pub own_oscillators: f32,
}

impl ChangeFades {
    pub const FULL: Self = Self { imprint: 1.0, own_oscillators: 1.0 };
}

/// What a change needs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Change {
    Nothing,
    /// The song's generations must be worked out again.
    Replay,
    /// Every organism starts again.
    Reseed,
}

pub struct ChangeScheduler {
    pub warmup: HodgeWarmup,
    /// Changes whenever generation 0 does.
    start_version: u32,
    /// The kind that the layer's colonies are.
    kind: OrganismKind,
    need: Change,
    rested_s: f32,
    fades: ChangeFades,
}

impl Default for ChangeScheduler {
    fn default() -> Self {
        Self {
            warmup: HodgeWarmup::default(),
            start_version: 0,
            kind: OrganismKind::None,
            need: Change::Reseed,
            rested_s: 0.0,
            fades: ChangeFades::FULL,
        }
    }
}

impl ChangeScheduler {
    pub fn start_version(&self) -> u32 {
        self.start_version
    }

    pub fn fades(&self) -> ChangeFades {
        self.fades
    }

    pub fn ask(&mut self, need: Change) {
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
        if voicing::is_seeded_by(knob) {
            self.ask(Change::Reseed);
        } else if knob.steers_organism() && !knob.is_force()
            || knob == Knob::Revive
            || super::clock::Clock::depends_on(knob)
        {
            self.ask(Change::Replay);
        }
    }

    /// Does what work the change needs, and returns it at the moment that it is to take effect.
    ///
    /// Levels glide from one generation to any other, so most changes take effect at once. But
    /// oscillators of an organism's own fade out first, and so does an imprint that changes kind.
    pub fn advance(
        &mut self,
        knobs: &Knobs,
        is_sounding: bool,
        elapsed_s: f32,
        budget_ns: &mut i64,
    ) -> Change {
        let kind: OrganismKind = knobs[Knob::Organism].into();
        self.rested_s = REST_S.min(self.rested_s + elapsed_s);
        let is_moving = is_sounding && self.need == Change::Replay && self.rested_s < REST_S;
        let is_ready = !is_moving && (kind != OrganismKind::Hodge || self.warmup.settle(knobs, budget_ns));
        let is_gate = |kind| matches!(kind, OrganismKind::None | OrganismKind::Elementary);
        let is_replaced = self.need == Change::Reseed || self.need == Change::Replay && knobs.follows_song();
        let changes_kind = kind != self.kind && !(is_gate(kind) && is_gate(self.kind));
        // A tremolo has no glide to carry it to new phases.
        let hides_imprint = is_ready && (changes_kind || is_replaced && kind == OrganismKind::Kuramoto);
        let hides_oscillators =
            is_ready && is_replaced && !is_gate(self.kind) && self.kind != OrganismKind::Hodge;

        let stride = if is_sounding { elapsed_s / FADE_S } else { 1.0 };
        let mut is_hidden = true;
        for (fades, hides) in
            [(&mut self.fades.imprint, hides_imprint), (&mut self.fades.own_oscillators, hides_oscillators)]
        {
            *fades = (*fades + if hides { -stride } else { stride }).clamp(0.0, 1.0);
            is_hidden &= !hides || *fades == 0.0;
        }
        if !is_ready || !is_hidden {
            return Change::Nothing;
        }
        if !is_sounding {
            self.fades = ChangeFades::FULL;
        }
        self.kind = kind;
        self.start_version = self.start_version.wrapping_add(u32::from(self.need == Change::Reseed));
        std::mem::replace(&mut self.need, Change::Nothing)
    }
}
