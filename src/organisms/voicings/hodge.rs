//! The hodge podge machine's histogram is the spectrum: bin K + j is harmonic j.

use super::hodge_histograms::Histograms;
use crate::automata::board::Board;
use crate::automata::hodge::{Constants, Hodge, MAX_STATES, growth};
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::automata::rng::{SeededRng, Stream};
use crate::automata::row::CellRow;
use crate::dsp::bank::Row;
use crate::organisms::painting::CellRun;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{Handover, OrganismSpec, Role};
use crate::organisms::voicing::{Lifetime, StepContext, Trace, Voicing};
use crate::organisms::work::Cost;
use crate::params::choices::{HodgeMapping, Zone};
use crate::params::{Knob, Knobs};
use crate::spectrum::Imprinting;

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "hodge",
    measures: MeasureSet::COMMON.or(MeasureSet::HODGE),
    knobs: &[
        (Knob::HodgeSize, Role::Seeds),
        (Knob::HodgeStates, Role::Seeds),
        (Knob::HodgeSettle, Role::Seeds),
        (Knob::HodgeZone, Role::Seeds),
        (Knob::HodgeEK, Role::Steers),
        (Knob::HodgeER1, Role::Steers),
        (Knob::HodgeER2, Role::Steers),
        (Knob::HodgeOK, Role::Steers),
        (Knob::HodgeOR1, Role::Steers),
        (Knob::HodgeOR2, Role::Steers),
        (Knob::HodgeGrowth, Role::Steers),
        (Knob::HodgeVoter, Role::Steers),
        (Knob::HodgeSmoothing, Role::Steers),
        (Knob::HodgeMapping, Role::Steers),
        (Knob::HodgeContrast, Role::Voices),
        (Knob::HodgeOffset, Role::Voices),
    ],
    warmup_knobs: &[
        Knob::Seed,
        Knob::HodgeSize,
        Knob::HodgeStates,
        Knob::HodgeSettle,
        Knob::HodgeSmoothing,
        Knob::HodgeEK,
        Knob::HodgeER1,
        Knob::HodgeER2,
    ],
    handover: Handover::Glide(Imprinting::Write),
    roll,
    ..OrganismSpec::PLAIN
};

fn roll(dice: &mut Roller) {
    let states = dice.pick(&[64, 128, 256]);
    let behaviour = dice.pick(&[Behaviour::QuasiSynchronic, Behaviour::Spirals]);
    dice.set(Knob::HodgeStates, states as f32);
    behaviour.settings(states).into_iter().for_each(|(knob, value)| dice.set(knob, value));
    dice.set_among(Knob::HodgeSize, &[24.0, 32.0, 48.0, 64.0]);
    dice.set_between(Knob::HodgeZone, 0.0, Zone::Half as u8 as f32);
    dice.set_among(Knob::HodgeSmoothing, &[2.0, 4.0, 8.0, 16.0]);
    dice.set_between(Knob::HodgeContrast, 0.6, 1.3);
    dice.set_among(Knob::HodgeMapping, &[0.0, 1.0]);
}

/// The two ways in which the hodge podge machine is known to live.
#[derive(Clone, Copy)]
pub enum Behaviour {
    QuasiSynchronic,
    Spirals,
}

impl Behaviour {
    /// The values that give it, with a zone whose K is a quarter higher.
    pub fn settings(self, states: usize) -> [(Knob, f32); 7] {
        use Knob::{HodgeEK, HodgeER1, HodgeER2, HodgeOK, HodgeOR1, HodgeOR2, HodgeSettle};
        let (Constants { k, r1, r2 }, settle) = match self {
            Self::QuasiSynchronic => (Constants::quasi_synchronic(states), 32),
            Self::Spirals => (Constants::spirals(states), 400),
        };
        [
            (HodgeEK, k),
            (HodgeER1, r1),
            (HodgeER2, r2),
            (HodgeOK, k + k / 4),
            (HodgeOR1, r1),
            (HodgeOR2, r2),
            (HodgeSettle, settle),
        ]
        .map(|(knob, value)| (knob, value as f32))
    }
}

/// The weight of a painted generation in the smoothed histogram, so that it is heard under any Smoothing.
const PAINTED_SHARE: f32 = 0.25;

/// The knobs of K, r1 and r2, outside the zone and inside it.
const OUTSIDE_ZONE: [Knob; 3] = [Knob::HodgeEK, Knob::HodgeER1, Knob::HodgeER2];
const INSIDE_ZONE: [Knob; 3] = [Knob::HodgeOK, Knob::HodgeOR1, Knob::HodgeOR2];

fn constants(knobs: &Knobs, set: [Knob; 3]) -> Constants {
    let [k, r1, r2] = set.map(|knob| knobs.count(knob) as u32);
    Constants { k, r1, r2 }
}

/// The machine, its growing zone, and its histograms.
#[derive(Clone)]
pub struct HodgeVoicing {
    hodge: Hodge,
    zone: Board,
    histograms: Histograms,
    /// The states that were [crowded](Self::is_crowded) when strikes were last looked for.
    crowded: CellRow,
}

impl HodgeVoicing {
    pub fn hodge(&self) -> &Hodge {
        &self.hodge
    }

    pub fn zone(&self) -> &Board {
        &self.zone
    }

    /// Cells in each state.
    pub fn smoothed(&self) -> &[f32] {
        &self.histograms.all()[..self.hodge.histogram().len()]
    }

    /// Whether at least twice an even share of the cells are in an infected `state`.
    fn is_crowded(&self, state: usize) -> bool {
        let counts = self.hodge.histogram();
        (1..counts.len() - 1).contains(&state)
            && usize::from(counts[state]) * counts.len() >= 2 * self.hodge.cells().len()
    }

    fn scatter(&mut self, side: usize, states: usize, rng: &mut SeededRng) {
        self.hodge.fill(side, states, |_, _| (rng.unit() * states as f32) as u8);
    }

    /// With no zone there is one histogram, whatever the mapping, or the whole sound would lie between the harmonics.
    fn follow_mapping(&mut self, knobs: &Knobs) {
        let is_by_zone = HodgeMapping::ByZone == knobs[Knob::HodgeMapping].into()
            && Zone::None != knobs[Knob::HodgeZone].into();
        self.histograms.split_by(is_by_zone.then_some(&self.zone));
    }

    /// The bin below the first harmonic's.
    pub fn harmonics_k(&self, knobs: &Knobs) -> usize {
        knobs.count(if self.histograms.is_by_zone() { Knob::HodgeOK } else { Knob::HodgeEK })
    }
}

impl Voicing for HodgeVoicing {
    /// A blank grid, for the warm-up to fill.
    fn new(_: StepContext) -> Self {
        Self {
            hodge: Hodge::new(8, 8, |_, _| 0),
            zone: Board::empty(8, 8),
            histograms: Histograms::default(),
            crowded: CellRow::white(MAX_STATES),
        }
    }

    /// The grid is already a copy of the settled one, so only the zone is left to draw.
    fn restart(&mut self, context: StepContext, _: bool) {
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
        self.follow_mapping(context.knobs);
    }

    /// Scatters the cells, and lets them settle with no zone.
    fn warm_up(&mut self, knobs: &Knobs, age: usize) -> bool {
        if age == 0 {
            let rng = &mut SeededRng::new(knobs.count(Knob::Seed) as u32, Stream::Settling);
            self.scatter(knobs.count(Knob::HodgeSize), knobs.count(Knob::HodgeStates), rng);
            self.histograms = Histograms::default();
        } else {
            self.hodge.step(
                constants(knobs, OUTSIDE_ZONE),
                constants(knobs, OUTSIDE_ZONE),
                &Board::empty(1, 1),
            );
        }
        // Until it has seen enough generations, the smoothing is their plain mean.
        self.histograms.smooth(
            &self.hodge,
            &self.zone,
            knobs[Knob::HodgeSmoothing].min(age.max(1) as f32).recip(),
        );
        let is_settled = age >= knobs.count(Knob::HodgeSettle);
        if is_settled {
            self.hodge.forget_previous();
        }
        is_settled
    }

    fn step(&mut self, context: StepContext) {
        let StepContext { knobs, rng, .. } = context;
        self.hodge.step(constants(knobs, OUTSIDE_ZONE), constants(knobs, INSIDE_ZONE), &self.zone);
        growth::step(&mut self.zone, knobs[Knob::HodgeGrowth], knobs.is_on(Knob::HodgeVoter), rng);
        if knobs.is_on(Knob::Revive) && self.hodge.is_dead() {
            self.scatter(self.hodge.side(), self.hodge.histogram().len(), rng);
        }
        self.follow_mapping(knobs);
        self.histograms.smooth(&self.hodge, &self.zone, knobs[Knob::HodgeSmoothing].recip());
    }

    fn cost(&self) -> Cost {
        let cells = self.hodge.cells().len() as u32;
        let counting_ns = if self.histograms.is_by_zone() { 1000 + cells } else { 0 };
        Cost { seed_ns: 4000, step_ns: 500 + 2 * cells + counting_ns, voicing_ns: 1500 + cells / 4 }
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.hodge.read(wanted, readings);
        readings[Measure::OccupiedShare] = self.zone.share();
    }

    fn begin_generation(&mut self, knobs: &Knobs, _: Lifetime, levels: &mut Row) {
        let ks = [Knob::HodgeEK, Knob::HodgeOK].map(|knob| knobs.count(knob));
        self.histograms.write_levels(&self.hodge, &self.zone, ks, knobs[Knob::HodgeContrast], &mut levels.0);
    }

    /// A cell that is born is half way to being ill, and one that is killed is healthy.
    fn paint(&mut self, run: CellRun) {
        let infected = (self.hodge.histogram().len() / 2) as u8;
        run.cells().for_each(|(x, y, is_born)| self.hodge.set(x, y, if is_born { infected } else { 0 }));
    }

    fn revoice(&mut self, knobs: &Knobs, lifetime: Lifetime, levels: &mut Row) {
        self.histograms.smooth(&self.hodge, &self.zone, PAINTED_SHARE);
        self.begin_generation(knobs, lifetime, levels);
    }

    fn strike_count(&self) -> usize {
        MAX_STATES
    }

    /// A harmonic is struck when its bin becomes crowded.
    fn find_strikes(&mut self, knobs: &Knobs, strike: &mut dyn FnMut(usize)) {
        let crowded = CellRow::from_fn(MAX_STATES, |state| self.is_crowded(state));
        let (before, first) = (std::mem::replace(&mut self.crowded, crowded), self.harmonics_k(knobs) + 1);
        (first..MAX_STATES)
            .filter(|&state| crowded.get(state) && !before.get(state))
            .for_each(|state| strike(state - first));
    }

    /// The crowded states, spread over three octaves.
    fn notes(&self, _: f32, play: &mut dyn FnMut(f32, f32)) {
        let counts = self.hodge.histogram();
        let crowded = (0..counts.len()).filter(|&state| self.is_crowded(state));
        let fullest = crowded.clone().map(|state| counts[state]).max().unwrap_or(1);
        let strength = |state: usize| f32::from(counts[state]) / f32::from(fullest);
        crowded.for_each(|state| play(36.0 * state as f32 / counts.len() as f32, strength(state)));
    }

    fn imprinting(&self) -> Option<Imprinting> {
        Some(Imprinting::Write)
    }

    fn trace(&self, _: f32) -> Option<Trace> {
        Some(Trace::Cells(self.hodge.cells().chunks(self.hodge.side()).map(<[u8]>::to_vec).collect()))
    }
}
