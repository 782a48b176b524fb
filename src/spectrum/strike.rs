//! Strike: a birth plucks its partial, which then dies away.
//!
//! The organism keeps only the time of each strike. So every voice can have an amount and a decay of its own.

use std::f32::consts::SQRT_2;

use arrayvec::ArrayVec;
use fearless_simd::{Simd, f32x16, prelude::*};

use super::rows::Spectrum;
use super::series::{Imprint, Imprinting};
use crate::dsp::{DOUBLINGS_PER_DB, MAX_PARTIALS};
use crate::lanes::{ROW_LANES, exp2};
use crate::params::{Knob, Knobs};

/// The age of what has never been struck, in steps.
const NEVER: f32 = 1e9;
/// A strike starts 3 dB above the steady level, since most partials are dying away at any moment.
const PEAK: f32 = SQRT_2;
/// A strike is over once it has halved this often: 120 dB.
const SILENT_HALVINGS: f32 = 20.0;

/// How many steps before `position` each cell or agent was last struck.
#[derive(Clone, Default)]
pub struct StrikeAges {
    steps: ArrayVec<f32, MAX_PARTIALS>,
    position: f64,
}

impl StrikeAges {
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn clear(&mut self) {
        self.steps.clear();
    }

    /// Like a clone, but it copies only the ages that there are.
    pub fn copy_from(&mut self, other: &Self) {
        self.steps.clone_from(&other.steps);
        self.position = other.position;
    }

    /// Runs on to `position`, with room for `count` cells or agents.
    pub fn advance_to(&mut self, position: f64, count: usize) {
        let elapsed = (position - std::mem::replace(&mut self.position, position)).max(0.0) as f32;
        self.steps.truncate(count);
        self.steps.iter_mut().for_each(|age| *age += elapsed);
        self.steps.extend((self.steps.len()..count.min(MAX_PARTIALS)).map(|_| NEVER));
    }

    pub fn strike(&mut self, index: usize) {
        if let Some(age) = self.steps.get_mut(index) {
            *age = 0.0;
        }
    }
}

/// The strikes as one voice hears them in one frame.
#[derive(Clone, Copy)]
pub struct Strike<'a> {
    pub amount: f32,
    ages: &'a [f32],
    halvings_per_step: f32,
    /// How often a strike of the present generation has halved.
    halvings: f32,
    /// What is left of the strike that the key itself gave.
    pub key_level: f32,
}

fn level_after(halvings: f32) -> f32 {
    if halvings < SILENT_HALVINGS { (-halvings).exp2() } else { 0.0 }
}

impl<'a> Strike<'a> {
    /// At `position`, in steps of `step_s`, for a note that began `note_age_s` ago. `None` while Strike is at 0.
    pub fn new(
        values: &Knobs,
        ages: &'a StrikeAges,
        position: f64,
        step_s: f64,
        note_age_s: f32,
    ) -> Option<Self> {
        (values[Knob::Strike] > 0.0).then(|| {
            let halvings_per_s = 60.0 * DOUBLINGS_PER_DB / (0.001 * values[Knob::StrikeDecay]);
            let halvings_per_step = halvings_per_s * step_s as f32;
            Self {
                amount: values[Knob::Strike],
                ages: &ages.steps,
                halvings_per_step,
                halvings: halvings_per_step * (position - ages.position).max(0.0) as f32,
                key_level: level_after(halvings_per_s * note_age_s),
            }
        })
    }

    /// The ages repeat along the spectrum, as the cells do.
    #[inline(always)]
    fn age(&self, index: usize) -> f32 {
        match self.ages.get(index) {
            Some(&age) => age,
            None => index.checked_rem(self.ages.len()).map_or(NEVER, |index| self.ages[index]),
        }
    }

    /// Whether the present generation has struck `index`.
    pub fn is_fresh(&self, index: usize) -> bool {
        self.age(index) == 0.0
    }

    /// What is left of the last strike of `index`, from 1 down to 0.
    pub fn level(&self, index: usize) -> f32 {
        self.level_at_age(self.age(index))
    }

    fn level_at_age(&self, steps: f32) -> f32 {
        level_after(steps * self.halvings_per_step + self.halvings)
    }

    /// The steady and the struck sound together, for a strike of this age or the key's, whichever is louder.
    fn gain_at_age(&self, steps: f32) -> f32 {
        1.0 - self.amount + self.struck_gain(self.level_at_age(steps).max(self.key_level))
    }

    /// The gain of the struck sound alone, for a strike that has fallen to `level`.
    pub fn struck_gain(&self, level: f32) -> f32 {
        self.amount * PEAK * level
    }

    /// The whole gain of agent `index`. A key strikes every agent.
    pub fn agent_gain(&self, index: usize) -> f32 {
        self.gain_at_age(self.age(index))
    }

    /// The gain of a sound that has no partial for each cell, and so takes every strike.
    pub fn whole_gain(&self) -> f32 {
        self.gain_at_age(self.ages.iter().copied().fold(NEVER, f32::min))
    }

    /// `imprint` as it acts beside the strikes. A gate gives way to them, or a cell's death would cut its partial off.
    pub(super) fn weaken<'b>(&self, imprint: Imprint<'b>) -> Imprint<'b> {
        match imprint.kind {
            Imprinting::Write => imprint,
            Imprinting::Gate | Imprinting::Pulse => {
                Imprint { amount: imprint.amount * (1.0 - self.amount), ..imprint }
            }
        }
    }

    /// Scales each partial by the strike of the harmonic nearest to it. A key strikes what `imprint` lets through.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, simd: S, imprint: Imprint, spectrum: &mut Spectrum) {
        let gating = if imprint.kind == Imprinting::Write { 0.0 } else { imprint.amount };
        for (level, numbers) in
            spectrum.level.first_mut(spectrum.vectors).iter_mut().zip(spectrum.number.vectors())
        {
            let [mut ages, mut cells] = [[0.0; ROW_LANES]; 2];
            for lane in 0..ROW_LANES {
                let index = ((numbers[lane] - 0.5) as usize).min(MAX_PARTIALS - 1);
                (ages[lane], cells[lane]) = (self.age(index), imprint.levels.0[index]);
            }
            let halvings = f32x16::load_array(simd, ages).mul_add(self.halvings_per_step, self.halvings);
            let of_birth = halvings
                .simd_lt(SILENT_HALVINGS)
                .select(exp2(-halvings.min(SILENT_HALVINGS)), f32x16::splat(simd, 0.0));
            let of_key = f32x16::load_array(simd, cells).mul_add(gating, 1.0 - gating) * self.key_level;
            let gain = of_birth.max(of_key).mul_add(self.struck_gain(1.0), 1.0 - self.amount);
            *level = (f32x16::load_array(simd, *level) * gain).into();
        }
    }
}
