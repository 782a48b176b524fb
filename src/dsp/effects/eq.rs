//! A low shelf, a bell and a high shelf.

use super::effect::EffectContext;
use super::insert::{Insert, InsertControls};
use super::ramp::{Progress, Ramp};
use crate::dsp::db_to_gain;
use crate::dsp::svf::{Svf, SvfTuning};
use crate::params::Global::{
    self, EqHigh, EqHighFrequency, EqLow, EqLowFrequency, EqMid, EqMidFrequency, EqMidQ,
};

pub const CONTROLS: InsertControls = InsertControls { on: Global::EqOn, amounts: &[EqLow, EqMid, EqHigh] };
/// The narrowest and lowest bell takes this long to fall by 90 dB.
pub const TAIL_S: f32 = 1.0;
const SMOOTHED: [Global; 7] = [EqLow, EqLowFrequency, EqMid, EqMidFrequency, EqMidQ, EqHigh, EqHighFrequency];

pub struct Equaliser {
    sample_rate_hz: f32,
    values: [Ramp; SMOOTHED.len()],
    /// Each band at the start and at the end of the hop.
    tunings: [[SvfTuning; 3]; 2],
    /// Each band's left and right.
    filters: [[Svf; 2]; 3],
    is_ringing: bool,
}

impl Equaliser {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (values, tunings, filters) = Default::default();
        Self { sample_rate_hz, values, tunings, filters, is_ringing: false }
    }
}

impl Insert for Equaliser {
    fn controls(&self) -> InsertControls {
        CONTROLS
    }

    fn begin_hop(&mut self, context: EffectContext, starts: bool) {
        for (value, global) in self.values.iter_mut().zip(SMOOTHED) {
            value.follow(context.values[global], context, starts);
        }
        let [low_db, low_hz, mid_db, mid_hz, q, high_db, high_hz] = self.values.map(|value| value.end);
        let tunings = [
            SvfTuning::low_shelf(low_hz / self.sample_rate_hz, db_to_gain(low_db)),
            SvfTuning::bell(mid_hz / self.sample_rate_hz, q.recip(), db_to_gain(mid_db)),
            SvfTuning::high_shelf(high_hz / self.sample_rate_hz, db_to_gain(high_db)),
        ];
        self.tunings = [if starts { tunings } else { self.tunings[1] }, tunings];
        if starts {
            self.filters = Default::default();
        }
        self.is_ringing =
            self.filters.as_flattened_mut().iter_mut().fold(false, |any, filter| filter.flush() | any);
    }

    fn process(&mut self, progress: Progress, left: &mut [f32], right: &mut [f32]) {
        let [starts, ends] = &self.tunings;
        for (index, (left, right)) in left.iter_mut().zip(right).enumerate() {
            for (band, [left_filter, right_filter]) in self.filters.iter_mut().enumerate() {
                let tuning = starts[band].towards(&ends[band], progress.at(index));
                (*left, *right) = (left_filter.next(&tuning, *left), right_filter.next(&tuning, *right));
            }
        }
    }

    fn is_ringing(&self) -> bool {
        self.is_ringing
    }
}
