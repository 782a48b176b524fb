//! Kuramoto's oscillators, each pulled towards the mean phase of all.

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::{MAX_AGENTS, PerAgent, SwarmRows, gaussian_quantile};
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::automata::rng::SeededRng;
use crate::automata::row::CellRow;
use crate::lanes::{LANES, repeatable_sin_cos, wrap};

#[derive(Clone)]
pub struct Kuramoto {
    count: usize,
    /// In cycles, from -0.5 to 0.5.
    phases: PerAgent,
    /// The sine and cosine of each phase, and 0 past the count.
    sines: PerAgent,
    cosines: PerAgent,
    /// The mean cosine and sine.
    field: [f32; 2],
    /// How many deviations each oscillator's own rate lies from the centre.
    deviations: PerAgent,
    rows: SwarmRows,
    /// The oscillators that were rising when [`find_peaks`](Self::find_peaks) last looked.
    rising: CellRow,
    pub(super) simd: Level,
}

impl Kuramoto {
    pub fn new(count: usize, rng: &mut SeededRng) -> Self {
        let count = count.clamp(2, MAX_AGENTS);
        let own = |value: &mut dyn FnMut(usize) -> f32| {
            std::array::from_fn(|index| if index < count { value(index) } else { 0.0 })
        };
        let (phases, mut deviations) =
            (own(&mut |_| rng.unit() - 0.5), own(&mut |index| gaussian_quantile(index, count)));
        rng.shuffle(&mut deviations[..count]);
        let (zeros, rows) = ([0.0; MAX_AGENTS], SwarmRows::new(CellRow::white(count)));
        let mut swarm = Self {
            count,
            phases,
            sines: zeros,
            cosines: zeros,
            field: [0.0; 2],
            deviations,
            rows,
            rising: CellRow::white(count),
            simd: Level::new(),
        };
        swarm.run(&zeros, 0.0, [0.0; 2], 0.0, 1, |_, _| ());
        swarm.rows = SwarmRows::new(swarm.row());
        swarm
    }

    pub fn phases(&self) -> &[f32] {
        &self.phases[..self.count]
    }

    pub fn sines(&self) -> &[f32] {
        &self.sines[..self.count]
    }

    pub fn cosines(&self) -> &[f32] {
        &self.cosines[..self.count]
    }

    /// The sines in whole vectors, padded with zeros.
    #[inline(always)]
    pub fn sine_vectors(&self) -> &[[f32; LANES]] {
        &self.sines.as_chunks().0[..self.count.div_ceil(LANES)]
    }

    pub fn deviations(&self) -> &[f32] {
        &self.deviations[..self.count]
    }

    pub fn field(&self) -> [f32; 2] {
        self.field
    }

    /// 0 when the phases are scattered, and 1 when they are one.
    pub fn order(&self) -> f32 {
        self.field[0].hypot(self.field[1]).min(1.0)
    }

    /// Black for each oscillator in the upper half of its cycle.
    fn row(&self) -> CellRow {
        CellRow::from_fn(self.count, |index| self.sines[index] > 0.0)
    }

    /// Calls `found` with each oscillator that has passed its peak since the last call.
    pub fn find_peaks(&mut self, found: impl FnMut(usize)) {
        let rising = CellRow::from_fn(self.count, |index| self.cosines[index] > 0.0);
        let before = std::mem::replace(&mut self.rising, rising);
        (0..self.count)
            .filter(|&index| before.get(index) && !rising.get(index) && self.sines[index] > 0.0)
            .for_each(found);
    }

    /// Marks the end of a generation.
    pub fn close_generation(&mut self) {
        self.rows.push(self.row());
    }

    /// Takes `steps` steps of `step_s`, and shows `each` of them its number and the sines before it.
    ///
    /// `force_hz` is an outside pull, as a cosine and a sine. The steps are stable while
    /// 2 pi `step_s` times the whole pull stays under 2.
    #[inline(always)]
    pub fn run(
        &mut self,
        rates_hz: &[f32],
        coupling_hz: f32,
        force_hz: [f32; 2],
        step_s: f32,
        steps: usize,
        mut each: impl FnMut(usize, &Self),
    ) {
        dispatch!(self.simd, simd => {
            for step in 0..steps {
                each(step, self);
                let pull = [0, 1].map(|part| step_s * (coupling_hz * self.field[part] + force_hz[part]));
                self.advance(simd, rates_hz, pull, step_s);
            }
        });
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, rates_hz: &[f32], pull: [f32; 2], step_s: f32) {
        let (zero, lanes) = (f32x8::splat(simd, 0.0), f32x8::from_fn(simd, |lane| lane as f32));
        let (mut sum_cos, mut sum_sin) = (zero, zero);
        let states = self
            .phases
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(self.sines.as_chunks_mut().0)
            .zip(self.cosines.as_chunks_mut().0);
        for (first, (((phase, sine), cosine), &rate_hz)) in
            (0..self.count).step_by(LANES).zip(states.zip(rates_hz.as_chunks().0))
        {
            let pulled =
                f32x8::load_array(simd, *cosine) * pull[1] - f32x8::load_array(simd, *sine) * pull[0];
            let next = wrap(
                f32x8::load_array(simd, rate_hz).mul_add_precise(step_s, pulled)
                    + f32x8::load_array(simd, *phase),
            );
            let is_real = lanes.simd_lt((self.count - first) as f32);
            let (sin, cos) = repeatable_sin_cos(next);
            let (sin, cos) = (is_real.select(sin, zero), is_real.select(cos, zero));
            (*phase, *sine, *cosine) = (next.into(), sin.into(), cos.into());
            (sum_cos, sum_sin) = (sum_cos + cos, sum_sin + sin);
        }
        let share = (self.count as f32).recip();
        self.field = [sum_cos.reduce_sum() * share, sum_sin.reduce_sum() * share];
    }

    pub fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.rows.read(wanted, readings);
        super::read_watched(self.count, |index| self.sines[index] > 0.0, wanted, readings);
        readings[Measure::Order] = self.order();
        readings[Measure::Pulse] = (0.5 + 0.5 * self.field[1]).clamp(0.0, 1.0);
    }
}
