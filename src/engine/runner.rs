//! A living organism with all that follows it: measures, routes and the levels that it imprints.

use super::clock::Clock;
use super::glide::Glide;
use super::matrix::{AutoRange, Matrix, NoteInput};
use super::voicing::{
    self, ClockTime, HodgeWarmup, KuramotoVoicing, Lifetime, NoOrganism, Organism, StepContext,
};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::rng::{SeededRng, Stream};
use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::Row;
use crate::params::{Knob, Knobs};
use crate::patch::Route;

/// How late a voice's generation may be when many are due at once.
const LATEST_S: f64 = 0.006;

/// What a colony needs of its layer for one frame.
#[derive(Clone, Copy)]
pub struct LayerContext<'a> {
    pub matrix: Matrix<'a>,
    pub clock: Clock,
    warmup: &'a HodgeWarmup,
    /// The routed measures that the organism offers.
    measures: MeasureSet,
    /// Changes whenever generation 0 does.
    start_version: u32,
    /// The most partials that can be sounding.
    partials: usize,
}

impl<'a> LayerContext<'a> {
    pub fn new(matrix: Matrix<'a>, bpm: f64, warmup: &'a HodgeWarmup, start_version: u32) -> Self {
        let (knobs, design) = (matrix.knobs(), matrix.design);
        Self {
            matrix,
            clock: Clock::new(knobs, bpm),
            warmup,
            measures: design.routed_measures().and(voicing::measures(knobs[Knob::Organism].into())),
            start_version,
            partials: if design.drives(Knob::Partials) { MAX_PARTIALS } else { knobs.count(Knob::Partials) },
        }
    }
}

/// Positions are in steps of the clock. For most organisms a generation lasts one.
pub struct OrganismRunner {
    organism: Organism,
    rng: SeededRng,
    start_version: u32,
    /// Counts on across cycles.
    generation: i64,
    lifetime: Lifetime,
    /// How far the glides have run.
    position: f64,
    measured: MeasureSet,
    readings: Readings,
    range: AutoRange,
    /// For each routed destination, its measure after auto-range and glide.
    amounts: Knobs,
    route_glides: [Glide; Knob::COUNT],
    levels: Row,
    next_levels: Row,
    level_glide: Glide,
}

impl Default for OrganismRunner {
    fn default() -> Self {
        Self {
            organism: Organism::None(NoOrganism),
            rng: SeededRng::new(0, Stream::Organism),
            start_version: 0,
            generation: 0,
            lifetime: Lifetime::default(),
            position: 0.0,
            measured: MeasureSet::default(),
            readings: Readings::filled(0.0),
            range: AutoRange::default(),
            amounts: Knobs::ZERO,
            route_glides: [Glide::ARRIVED; Knob::COUNT],
            levels: Row::filled(1.0),
            next_levels: Row::filled(1.0),
            level_glide: Glide::ARRIVED,
        }
    }
}

impl OrganismRunner {
    pub fn organism(&self) -> &Organism {
        &self.organism
    }

    /// The oscillators of Kuramoto's audio mode, which a voice must run.
    pub fn audio_oscillators(&mut self) -> Option<&mut KuramotoVoicing> {
        match &mut self.organism {
            Organism::Kuramoto(voicing) if voicing.is_audio() => Some(voicing),
            _ => None,
        }
    }

    /// Counts generations, or the clock's steps for an organism that moves continuously.
    pub fn beat(&self) -> i64 {
        if self.organism.voicing().is_continuous() {
            (self.lifetime.begins + Clock::MARGIN).floor() as i64
        } else {
            self.generation
        }
    }

    pub fn generation(&self) -> i64 {
        self.generation
    }

    pub fn lifetime(&self) -> Lifetime {
        self.lifetime
    }

    pub fn time(&self, context: &LayerContext) -> ClockTime {
        ClockTime { position: self.position, step_s: context.clock.step_s }
    }

    /// Whether the present generation has ended before `position`.
    ///
    /// Round tempos put generations exactly on frames. The margin keeps the last bit of the host's
    /// position, which depends on its block size, from choosing between two frames.
    pub fn is_over_at(&self, position: f64) -> bool {
        position - Clock::MARGIN >= self.lifetime.ends
    }

    /// The level that the organism gives each partial.
    pub fn levels(&self) -> &Row {
        &self.levels
    }

    /// The layer's values as this colony and the player drive them.
    pub fn resolve(&self, context: &LayerContext, input: &NoteInput) -> Knobs {
        let amount =
            |route: &Route| self.measured.contains(route.measure).then(|| self.amounts[route.destination]);
        context.matrix.resolve(input, amount)
    }

    /// Starts from the seed at the whole step `origin`, with nothing to glide from.
    pub fn start(&mut self, context: &LayerContext, input: &NoteInput, origin: i64) {
        (self.generation, self.position) = (origin, origin as f64);
        let knobs = self.seed(context, input, self.position, false);
        self.arrive(context, &knobs);
    }

    /// Glides to the present generation from what `other` is sounding.
    pub fn take_over(&mut self, other: &Self) {
        if self.organism.voicing().imprinting() == other.organism.voicing().imprinting() {
            self.levels.0 = other.levels.0;
            self.level_glide = Glide::default();
        }
    }

    /// Runs on by `elapsed_s` on a clock of its own.
    ///
    /// Its steps are paid from `allowance_ns`. Once that is spent they wait a few frames, so that a
    /// chord of large grids does not step all in one block.
    pub fn run_for(
        &mut self,
        context: &LayerContext,
        input: &NoteInput,
        elapsed_s: f32,
        allowance_ns: &mut i64,
    ) {
        if self.start_version != context.start_version {
            let (imprinting, pulse) = (self.organism.voicing().imprinting(), self.position.rem_euclid(1.0));
            self.generation = 0;
            let knobs = self.seed(context, input, 0.0, false);
            // A new seed keeps the pulse, if its first generation is long enough to hold it.
            self.position = if pulse < self.lifetime.ends { pulse } else { 0.0 };
            if imprinting == self.organism.voicing().imprinting() {
                self.set_out(context, &knobs);
            } else {
                self.arrive(context, &knobs);
            }
        }
        let position = self.position + f64::from(elapsed_s) / context.clock.step_s;
        if self.is_over_at(position) && !self.organism.voicing().is_continuous() {
            if *allowance_ns <= 0 && (position - self.lifetime.ends) * context.clock.step_s < LATEST_S {
                return self.glide_to(context, position);
            }
            *allowance_ns -= i64::from(self.organism.voicing().step_cost_ns());
        }
        self.run_to(context, input, position);
    }

    /// Steps and glides up to `position`. It never goes back.
    pub fn run_to(&mut self, context: &LayerContext, input: &NoteInput, position: f64) {
        if self.measured != context.measures {
            let added = context.measures.without(self.measured);
            self.range.forget(added);
            self.measure(added, context.measures, true);
        }
        while self.is_over_at(position) {
            self.step(context, input);
        }
        self.glide_to(context, position);
    }

    /// Glides to the end of this generation and begins the next.
    pub fn step(&mut self, context: &LayerContext, input: &NoteInput) {
        let (begins, beat) = (self.lifetime.ends, self.beat());
        self.glide_to(context, begins);
        self.generation += 1;
        let knobs = if context.clock.starts_cycle(begins) {
            self.seed(context, input, begins, true)
        } else {
            // The organism's own controls take a route's value without its glide, so that the
            // generations depend on nothing but each other.
            let amount = |route: &Route| self.measured.contains(route.measure).then(|| self.target(route));
            let knobs = context.matrix.resolve(input, amount);
            self.step_organism(context, input, &knobs);
            // A swarm's 64 generations are a quarter of a second, so its range is kept by steps.
            self.measure(context.measures, context.measures, self.beat() != beat);
            knobs
        };
        self.set_out(context, &knobs);
    }

    /// Steps the organism alone, within a cycle. [`arrive`](Self::arrive) makes it sound again.
    pub fn skip(&mut self, context: &LayerContext, input: &NoteInput, knobs: &Knobs) {
        self.generation += 1;
        self.position = self.lifetime.ends;
        self.step_organism(context, input, knobs);
    }

    /// Sounds the present generation without a glide.
    pub fn arrive(&mut self, context: &LayerContext, knobs: &Knobs) {
        self.organism.voicing_mut().sound(knobs, self.lifetime, &mut self.next_levels);
        self.levels.0 = self.next_levels.0;
        self.level_glide = Glide::ARRIVED;
        self.route_glides = [Glide::ARRIVED; Knob::COUNT];
        self.glide_to(context, self.position);
    }

    fn step_organism(&mut self, context: &LayerContext, input: &NoteInput, knobs: &Knobs) {
        let LayerContext { matrix, warmup, .. } = context;
        self.organism.voicing_mut().step(StepContext {
            knobs,
            design: matrix.design,
            warmup,
            input,
            rng: &mut self.rng,
        });
        self.schedule(context, knobs, self.lifetime.ends);
    }

    /// Returns the values that the organism was sown with.
    fn seed(&mut self, context: &LayerContext, input: &NoteInput, begins: f64, follows: bool) -> Knobs {
        let LayerContext { matrix, warmup, .. } = context;
        let knobs = matrix.resolve(input, |_| None);
        self.start_version = context.start_version;
        self.rng = SeededRng::new(knobs.count(Knob::Seed) as u32, Stream::Organism);
        self.organism.seed(
            StepContext { knobs: &knobs, design: matrix.design, warmup, input, rng: &mut self.rng },
            follows,
        );
        self.schedule(context, &knobs, begins);
        self.range.forget(context.measures);
        // Generation 0 is compared with itself, and that extreme would squeeze the whole range.
        self.measure(context.measures.without(MeasureSet::COMPARISONS), context.measures, true);
        knobs
    }

    fn schedule(&mut self, context: &LayerContext, knobs: &Knobs, begins: f64) {
        let ends = self.organism.voicing().ends(knobs, &context.clock, begins);
        self.lifetime = Lifetime { begins, ends: context.clock.within_cycle(begins, ends) };
    }

    fn measure(&mut self, recorded: MeasureSet, measured: MeasureSet, is_kept: bool) {
        self.measured = measured;
        if !measured.is_empty() {
            self.organism.voicing().read(measured, &mut self.readings);
            self.range.record(recorded, &self.readings, is_kept);
        }
    }

    fn target(&self, route: &Route) -> f32 {
        if route.auto_range { self.range.ranged(route.measure) } else { self.readings[route.measure] }
    }

    /// Aims every glide at the present generation.
    fn set_out(&mut self, context: &LayerContext, knobs: &Knobs) {
        self.organism.voicing_mut().sound(knobs, self.lifetime, &mut self.next_levels);
        self.level_glide = Glide::default();
        for route in context.matrix.design.routes() {
            self.route_glides[route.destination as usize] = Glide::default();
        }
    }

    fn glide_to(&mut self, context: &LayerContext, position: f64) {
        let seconds = |steps: f64| (steps.max(0.0) * context.clock.step_s) as f32;
        let (elapsed_s, step_s) =
            (seconds(position - self.position), seconds(self.lifetime.ends - self.lifetime.begins));
        self.position = self.position.max(position);

        for route in context.matrix.design.routes() {
            let glide = &mut self.route_glides[route.destination as usize];
            let share = glide.advance(elapsed_s, 0.001 * route.glide_ms, step_s);
            self.amounts[route.destination] =
                blend(self.amounts[route.destination], self.target(route), share);
        }
        if self.level_glide.has_arrived() || self.organism.voicing().imprinting().is_none() {
            return;
        }
        let share = if self.organism.voicing().is_continuous() {
            // A straight line from each generation to the next.
            self.level_glide.advance(elapsed_s, step_s, 0.0)
        } else {
            self.level_glide.advance(elapsed_s, 0.001 * context.matrix.knobs()[Knob::Glide], step_s)
        };
        if self.level_glide.has_arrived() {
            self.levels.0 = self.next_levels.0;
        } else {
            for (level, &next) in self.levels.0.iter_mut().zip(&self.next_levels.0).take(context.partials) {
                *level = blend(*level, next, share);
            }
        }
    }
}

/// Part of the way from one value in 0 to 1 to another. Passing through 1 rounds away what would
/// otherwise decay into denormal numbers under a long glide.
#[inline(always)]
fn blend(from: f32, to: f32, share: f32) -> f32 {
    (from + share * (to - from) + 1.0) - 1.0
}
