//! What every effect is that works on the whole mix and can be bypassed.

use std::f32::consts::FRAC_PI_2;

use super::effect::EffectContext;
use super::ramp::{Progress, Ramp};
use crate::params::{Global, Globals};

/// The parameters that decide whether an insert runs.
#[derive(Clone, Copy)]
pub struct InsertControls {
    pub on: Global,
    /// It does nothing while all of these are 0.
    pub amounts: &'static [Global],
}

impl InsertControls {
    pub fn has_amount(&self, values: &Globals) -> bool {
        self.amounts.iter().any(|&amount| values[amount] != 0.0)
    }
}

/// No method may allocate or panic. Only [`process`](Self::process) may depend on where a hop is divided.
pub trait Insert: Send {
    fn controls(&self) -> InsertControls;

    /// Takes up its parameters. If it `starts`, it forgets all sound, and takes them without smoothing.
    fn begin_hop(&mut self, context: EffectContext, starts: bool);

    /// Works in place.
    fn process(&mut self, progress: Progress, left: &mut [f32], right: &mut [f32]);

    /// Whether it would have gone on sounding if its input had stopped at the start of this hop.
    fn is_ringing(&self) -> bool;
}

/// Gains of equal power for the dry sound and for one that is unrelated to it.
#[derive(Clone, Copy, Default)]
pub struct DryWet([Ramp; 2]);

impl DryWet {
    pub fn follow(&mut self, mix: f32, context: EffectContext, starts: bool) {
        for (gain, share) in self.0.iter_mut().zip([1.0 - mix, mix]) {
            gain.follow((FRAC_PI_2 * share).sin(), context, starts);
        }
    }

    #[inline(always)]
    pub fn mix(&self, progress: f32, dry: f32, wet: f32) -> f32 {
        self.0[0].at(progress) * dry + self.0[1].at(progress) * wet
    }
}
