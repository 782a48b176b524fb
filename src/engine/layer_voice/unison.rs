//! What a voice keeps for its unison copies.

use crate::automata::swarm::MAX_AGENTS;
use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::{Bank, Drifts, Partials, Unison};
use crate::lanes::ROW_LANES;
use crate::params::{Knob, Knobs};
use crate::pool::Pool;

const FADE_S: f32 = 0.006;

#[derive(Default)]
pub struct UnisonPhases {
    series: CopyPhases<{ MAX_PARTIALS / ROW_LANES }>,
    oscillators: CopyPhases<{ MAX_AGENTS / ROW_LANES }>,
}

/// A new count moves every copy, so the voice dips to silence for it.
#[derive(Default)]
pub struct VoiceUnison {
    /// 0 before the first frame.
    count: usize,
    /// From 0 at full level to 1 at silence.
    dip: f32,
    /// Borrowed once it is to have copies. While the pool is empty it has none.
    phases: Option<Box<UnisonPhases>>,
}

impl VoiceUnison {
    /// Gives back what it has borrowed, and is ready for a new note.
    pub fn reset(&mut self, pool: &mut Pool<UnisonPhases>) {
        pool.give_back(std::mem::take(self).phases);
    }

    /// Returns this frame's copies of a series, and their gain. For `head_start`, see [`Unison::start`].
    pub fn advance(
        &mut self,
        values: &Knobs,
        elapsed_s: f32,
        pool: &mut Pool<UnisonPhases>,
        head_start: impl FnOnce() -> u32,
    ) -> (Unison, f32) {
        if self.phases.is_none()
            && values.count(Knob::UnisonCount) > 1
            && let Some(mut phases) = pool.take()
        {
            let head_start = head_start();
            phases.series.restart(head_start);
            phases.oscillators.restart(head_start);
            self.phases = Some(phases);
        }
        let wanted = if self.phases.is_some() { values.count(Knob::UnisonCount).max(1) } else { 1 };
        if self.count == 0 || self.dip == 1.0 {
            self.count = wanted;
        }
        if self.count != wanted || self.dip > 0.0 {
            let stride = if self.count == wanted { -elapsed_s } else { elapsed_s } / FADE_S;
            self.dip = (self.dip + stride).clamp(0.0, 1.0);
        }
        let (detune_cents, width) = (values[Knob::UnisonDetune], values[Knob::UnisonWidth]);
        (Unison { count: self.count, detune_cents, width, is_series: true }, 1.0 - self.dip)
    }

    /// See [`Bank::add`].
    #[inline]
    pub fn add(
        &mut self,
        bank: &mut Bank,
        partials: &Partials,
        phases: &mut [f32],
        since_onset: Option<usize>,
        unison: &Unison,
    ) -> Option<usize> {
        match &mut self.phases {
            Some(own) if unison.is_series => own.series.add(bank, partials, phases, since_onset, unison),
            Some(own) => own.oscillators.add(bank, partials, phases, since_onset, unison),
            None => bank.add(partials, phases, since_onset),
        }
    }
}

/// How far the copies of up to `VECTORS` of partials have drifted apart.
#[derive(Default)]
pub struct CopyPhases<const VECTORS: usize> {
    /// With the count that they belong to.
    drifts: Option<(usize, [Drifts; VECTORS])>,
    head_start: u32,
}

impl<const VECTORS: usize> CopyPhases<VECTORS> {
    /// See [`Unison::start`].
    pub fn restart(&mut self, head_start: u32) {
        self.drifts = None;
        self.head_start = head_start;
    }

    /// See [`Bank::add`].
    pub fn add(
        &mut self,
        bank: &mut Bank,
        partials: &Partials,
        phases: &mut [f32],
        since_onset: Option<usize>,
        unison: &Unison,
    ) -> Option<usize> {
        if self.drifts.as_ref().is_some_and(|(count, _)| *count != unison.count) {
            self.drifts = None;
        }
        if unison.count < 2 {
            return bank.add(partials, phases, since_onset);
        }
        let (_, drifts) = self.drifts.get_or_insert_with(|| (unison.count, unison.start(self.head_start)));
        bank.add_unison(partials, (phases, drifts), since_onset, unison)
    }
}
