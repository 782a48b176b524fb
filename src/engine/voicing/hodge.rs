//! The hodge podge machine's histogram is the spectrum: bin K + j is harmonic j.

use super::{Lifetime, StepContext, Voicing};
use crate::automata::board::Board;
use crate::automata::hodge::{Constants, Hodge, MAX_STATES, growth};
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::automata::rng::{SeededRng, Stream};
use crate::dsp::bank::Row;
use crate::dsp::spectrum::Imprinting;
use crate::params::choices::Zone;
use crate::params::{Knob, Knobs};

const EMPTY: [Knob; 3] = [Knob::HodgeEK, Knob::HodgeER1, Knob::HodgeER2];
const OCCUPIED: [Knob; 3] = [Knob::HodgeOK, Knob::HodgeOR1, Knob::HodgeOR2];

fn constants(knobs: &Knobs, set: [Knob; 3]) -> Constants {
    let [k, r1, r2] = set.map(|knob| knobs.count(knob) as u32);
    Constants { k, r1, r2 }
}

/// The machine, its growing zone, and its histogram as smoothed over the generations.
#[derive(Clone)]
pub struct HodgeVoicing {
    hodge: Hodge,
    zone: Board,
    smoothed: [f32; MAX_STATES],
}

impl HodgeVoicing {
    fn blank() -> Self {
        Self { hodge: Hodge::new(8, 8, |_, _| 0), zone: Board::empty(8, 8), smoothed: [0.0; MAX_STATES] }
    }

    pub fn new(context: StepContext) -> Self {
        let mut voicing = context.warmup.ready.as_ref().clone();
        voicing.restart(context);
        voicing
    }

    /// Copies the settled grid, which is all that a note has to pay.
    pub fn restart(&mut self, context: StepContext) {
        self.hodge.restart_from(&context.warmup.ready.hodge);
        self.smoothed = context.warmup.ready.smoothed;
        let side = self.hodge.side();
        self.zone = match (context.knobs[Knob::HodgeZone].into(), &context.design.zone) {
            (Zone::None, _) => Board::empty(side, side),
            (Zone::Drawn, Some(drawn)) => drawn.centred(side),
            (Zone::Centre | Zone::Drawn, _) => Board::from_picture("../.O").centred(side),
            (Zone::Half, _) => {
                let mut zone = Board::empty(side, side);
                let mask = zone.mask();
                zone.rows_mut().fill(mask >> side.div_ceil(2));
                zone
            }
        };
    }

    pub fn hodge(&self) -> &Hodge {
        &self.hodge
    }

    pub fn zone(&self) -> &Board {
        &self.zone
    }

    /// Cells in each state.
    pub fn smoothed(&self) -> &[f32] {
        &self.smoothed[..self.hodge.histogram().len()]
    }

    fn scatter(&mut self, side: usize, states: usize, rng: &mut SeededRng) {
        self.hodge.fill(side, states, |_, _| (rng.unit() * states as f32) as u8);
    }

    fn smooth(&mut self, share: f32) {
        for (smoothed, &count) in self.smoothed.iter_mut().zip(self.hodge.histogram()) {
            // The floor keeps an empty bin from decaying into denormal numbers.
            *smoothed += share * (f32::from(count).max(1e-9) - *smoothed);
        }
    }
}

impl Voicing for HodgeVoicing {
    fn step(&mut self, context: StepContext) {
        let StepContext { knobs, rng, .. } = context;
        self.hodge.step(constants(knobs, EMPTY), constants(knobs, OCCUPIED), &self.zone);
        growth::step(&mut self.zone, knobs[Knob::HodgeGrowth], knobs.is_on(Knob::HodgeVoter), rng);
        if knobs.is_on(Knob::Revive) && self.hodge.is_dead() {
            self.scatter(self.hodge.side(), self.hodge.histogram().len(), rng);
        }
        self.smooth(knobs[Knob::HodgeSmoothing].recip());
    }

    fn step_cost_ns(&self) -> u32 {
        500 + 2 * self.hodge.cells().len() as u32
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.hodge.read(wanted, readings);
        readings[Measure::OccupiedShare] = self.zone.share();
    }

    fn sound(&mut self, knobs: &Knobs, _: Lifetime, levels: &mut Row) {
        levels.0.fill(0.0);
        // The healthy and the ill outnumber all the rest, and are left out.
        let infected = &self.smoothed()[1..self.smoothed().len() - 1];
        let mut sorted = self.smoothed;
        let (_, median, _) =
            sorted[1..=infected.len()].select_nth_unstable_by(infected.len() / 2, f32::total_cmp);
        let floor = knobs[Knob::HodgeContrast] * *median;
        let harmonics = infected.get(knobs.count(Knob::HodgeEK)..).unwrap_or_default();
        levels.0.iter_mut().zip(harmonics).for_each(|(level, count)| *level = (count - floor).max(0.0));
        // Less than one cell's worth fades out, and is not made up.
        let norm = levels.0[..MAX_STATES].iter().map(|level| level * level).sum::<f32>().sqrt().max(1.0);
        levels.0[..MAX_STATES].iter_mut().for_each(|level| *level /= norm);
    }

    /// The states that at least twice their share of cells are in, spread over three octaves.
    fn notes(&self, _: f32, play: &mut dyn FnMut(f32)) {
        let counts = self.hodge.histogram();
        let crowded = (1..counts.len() - 1)
            .filter(|&state| usize::from(counts[state]) * counts.len() >= 2 * self.hodge.cells().len());
        crowded.for_each(|state| play(36.0 * state as f32 / counts.len() as f32));
    }

    fn imprinting(&self) -> Option<Imprinting> {
        Some(Imprinting::Write)
    }
}

/// Settles a layer's grid once for each change of settings, a few generations a frame.
pub struct HodgeWarmup {
    ready: Box<HodgeVoicing>,
    settling: Box<HodgeVoicing>,
    /// Generations that `settling` has run, or `None` if it has yet to be scattered.
    age: Option<usize>,
    is_stale: bool,
}

impl Default for HodgeWarmup {
    fn default() -> Self {
        Self {
            ready: Box::new(HodgeVoicing::blank()),
            settling: Box::new(HodgeVoicing::blank()),
            age: None,
            is_stale: true,
        }
    }
}

impl HodgeWarmup {
    pub fn depends_on(knob: Knob) -> bool {
        let shape = [Knob::Seed, Knob::HodgeSize, Knob::HodgeStates, Knob::HodgeSettle, Knob::HodgeSmoothing];
        shape.contains(&knob) || EMPTY.contains(&knob)
    }

    pub fn outdate(&mut self) {
        (self.is_stale, self.age) = (true, None);
    }

    /// Works within `budget_ns`, and returns whether the settled grid is that of `knobs`.
    pub fn settle(&mut self, knobs: &Knobs, budget_ns: &mut i64) -> bool {
        let voicing = &mut self.settling;
        while self.is_stale {
            let age = match self.age {
                None => {
                    let rng = &mut SeededRng::new(knobs.count(Knob::Seed) as u32, Stream::Settling);
                    voicing.scatter(knobs.count(Knob::HodgeSize), knobs.count(Knob::HodgeStates), rng);
                    voicing.smoothed = [0.0; MAX_STATES];
                    0
                }
                Some(age) => {
                    voicing.hodge.step(constants(knobs, EMPTY), constants(knobs, EMPTY), &Board::empty(1, 1));
                    age + 1
                }
            };
            // Until it has seen enough generations, the smoothing is their plain mean.
            voicing.smooth(knobs[Knob::HodgeSmoothing].min(age.max(1) as f32).recip());
            self.age = Some(age);
            *budget_ns -= i64::from(voicing.step_cost_ns());
            if age >= knobs.count(Knob::HodgeSettle) {
                std::mem::swap(&mut self.ready, voicing);
                self.is_stale = false;
            } else if *budget_ns <= 0 {
                break;
            }
        }
        !self.is_stale
    }
}
