//! Runs one organism along a clock, with all that follows it: its measures and the levels that it imprints.

mod by_hand;

use super::clock::{Clock, Pace};
use super::context::LayerContext;
use super::levels::GlidingLevels;
use super::voicing::{ClockTime, Lifetime, SamplePlayer};
use super::voicings::Organism;
use super::work::{self, COPY_NS, Cost, WorkBudget};
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::automata::rng::{SeededRng, Stream};
use crate::dsp::bank::Row;
use crate::dsp::{MAX_PARTIALS, SILENCE_DB};
use crate::modulation::{Glide, HeldMeasures, MeasureFollower, MeasureSignal, VoiceInput};
use crate::params::{Knob, Knobs};
use crate::pool::Pool;
use crate::spectrum::{Imprinting, StrikeAges};

/// The organisms that notes and checkpoints borrow.
pub type RunnerPool = Pool<OrganismRunner>;

/// Less than the 4 ms of a swarm's generation, so that no two of its steps fall together.
const LONGEST_WAIT_S: f64 = 0.0027;

/// Positions are in steps of the clock.
pub struct OrganismRunner {
    organism: Organism,
    rng: SeededRng,
    /// The [`LayerContext::start_version`] that it was seeded under.
    start_version: u32,
    /// Counts on across cycles.
    generation: i64,
    lifetime: Lifetime,
    /// How far the glides have run.
    position: f64,
    measures: MeasureFollower,
    levels: GlidingLevels,
    /// Empty until Strike is first above 0.
    strike_ages: StrikeAges,
    /// Whether the user has painted it since it was seeded. Revive then leaves it alone.
    is_painted: bool,
    /// How far it is to run on although it is paused.
    steps_owed: f64,
}

impl Default for OrganismRunner {
    fn default() -> Self {
        Self {
            organism: Organism::default(),
            rng: SeededRng::new(0, Stream::Organism),
            start_version: 0,
            generation: 0,
            lifetime: Lifetime::default(),
            position: 0.0,
            measures: MeasureFollower::default(),
            levels: GlidingLevels::default(),
            strike_ages: StrikeAges::default(),
            is_painted: false,
            steps_owed: 0.0,
        }
    }
}

impl OrganismRunner {
    pub fn boxed() -> Box<Self> {
        crate::resident::boxed(Self::default())
    }

    pub fn organism(&self) -> &Organism {
        &self.organism
    }

    pub fn as_sample_player(&mut self) -> Option<&mut dyn SamplePlayer> {
        self.organism.voicing_mut().as_sample_player()
    }

    /// Counts generations, or the clock's steps for an organism that moves continuously.
    pub fn tick(&self) -> i64 {
        match self.organism.spec().pace {
            Pace::Stepped => self.generation,
            Pace::Continuous => (self.lifetime.begins + Clock::MARGIN).floor() as i64,
        }
    }

    /// The step that it is in. That is its generation, unless it moves continuously.
    pub fn present_step(&self) -> Lifetime {
        match self.organism.spec().pace {
            Pace::Stepped => self.lifetime,
            Pace::Continuous => {
                let begins = (self.position - Clock::MARGIN).floor().max(self.tick() as f64);
                Lifetime { begins, ends: begins + 1.0 }
            }
        }
    }

    /// A measure of the present generation, whether or not a connection reads it. `None` if it is not offered.
    pub fn reading(&self, measure: Measure) -> Option<f32> {
        self.organism.spec().measures.contains(measure).then(|| {
            let mut readings = Readings::filled(0.0);
            self.organism.voicing().read([measure].into_iter().collect(), &mut readings);
            readings[measure]
        })
    }

    pub fn generation(&self) -> i64 {
        self.generation
    }

    pub fn lifetime(&self) -> Lifetime {
        self.lifetime
    }

    pub fn position(&self) -> f64 {
        self.position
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
        &self.levels.now
    }

    pub fn strike_ages(&self) -> &StrikeAges {
        &self.strike_ages
    }

    /// The layer's values as this organism's measures and the voice's sources drive them.
    pub fn resolve(&self, context: &LayerContext, input: &VoiceInput) -> Knobs {
        context.patch.matrix.resolve(input, |signal| self.signal(signal))
    }

    /// Likewise, but with each measure where its glide will end.
    pub fn resolve_unglided(&self, context: &LayerContext, input: &VoiceInput) -> Knobs {
        context.patch.matrix.resolve(input, |signal| self.measures.unglided(signal))
    }

    /// A measure after its glide, or `None` if the organism does not offer it.
    pub fn signal(&self, signal: MeasureSignal) -> Option<f32> {
        self.measures.glided(signal)
    }

    /// The present generation's measures, without their glides.
    pub fn held_measures(&self) -> HeldMeasures {
        self.measures.hold()
    }

    /// Starts from generation 0 at the whole step `origin`, with nothing to glide from.
    pub fn start(&mut self, context: &LayerContext, input: &VoiceInput, origin: i64) {
        self.generation = origin;
        self.position = origin as f64;
        let knobs = self.seed(context, input, self.position, false);
        self.sound_at_once(context, &knobs);
        work::record(self.start_cost_ns());
    }

    /// Glides to the present generation from the levels that `other` is sounding.
    pub fn glide_from(&mut self, other: &Self) {
        if self.organism.voicing().imprinting() == other.organism.voicing().imprinting() {
            self.levels.now.0 = other.levels.now.0;
            self.levels.glide = Glide::default();
        }
    }

    /// Becomes what `other` is.
    pub fn copy_from(&mut self, other: &Self) {
        self.copy_generation(other);
        self.position = other.position;
        self.measures.copy_from(&other.measures);
        self.levels.glide = other.levels.glide;
        if other.imprints() {
            self.levels.now.0 = other.levels.now.0;
        }
    }

    fn copy_generation(&mut self, other: &Self) {
        work::record(COPY_NS);
        self.organism.clone_from(&other.organism);
        self.rng.clone_from(&other.rng);
        self.start_version = other.start_version;
        self.generation = other.generation;
        self.lifetime = other.lifetime;
        self.is_painted = other.is_painted;
        self.steps_owed = other.steps_owed;
        self.strike_ages.copy_from(&other.strike_ages);
        if other.imprints() {
            self.levels.target.0 = other.levels.target.0;
        }
    }

    /// Whether its levels are heard at all.
    fn imprints(&self) -> bool {
        self.organism.voicing().imprinting().is_some()
    }

    /// Whether the layer's generation 0 has changed since it was seeded.
    pub fn needs_reseed(&self, context: &LayerContext) -> bool {
        self.start_version != context.start_version
    }

    /// Glides over to the layer's new generation 0, which `first` has just started from.
    pub fn reseed_from(&mut self, first: &Self) {
        let glides = self.organism.voicing().imprinting() == first.organism.voicing().imprinting();
        let position = self.position_after_reseed(first.lifetime);
        if glides {
            self.copy_generation(first);
            self.measures.copy_readings(&first.measures);
            self.start_glides();
        } else {
            self.copy_from(first);
        }
        self.position = position;
    }

    /// Likewise, but from the start of that generation's step.
    pub fn restart_from(&mut self, first: &Self) {
        self.reseed_from(first);
        self.position = first.position;
    }

    /// Like [`reseed_from`](Self::reseed_from), but works generation 0 out for itself.
    fn reseed(&mut self, context: &LayerContext, input: &VoiceInput) {
        let old_imprinting = self.organism.voicing().imprinting();
        self.generation = 0;
        let knobs = self.seed(context, input, 0.0, false);
        self.position = self.position_after_reseed(self.lifetime);
        work::record(self.start_cost_ns());
        if old_imprinting == self.organism.voicing().imprinting() {
            self.sound_with_glide(&knobs);
        } else {
            self.sound_at_once(context, &knobs);
        }
    }

    /// A new generation 0 begins as far into its step as the old organism was, so that the rhythm goes on
    /// unbroken. If it is shorter than that, it begins at its start.
    fn position_after_reseed(&self, first: Lifetime) -> f64 {
        let into_step = self.position.rem_euclid(1.0);
        if into_step < first.ends { into_step } else { 0.0 }
    }

    /// Roughly what the next [`step`](Self::step) will take, which may be to seed a new cycle.
    pub fn next_cost_ns(&self, context: &LayerContext) -> u32 {
        let Cost { seed_ns, step_ns, voicing_ns } = self.organism.voicing().cost();
        voicing_ns
            + if context.clock.starts_cycle(self.lifetime.ends) { seed_ns.max(step_ns) } else { step_ns }
    }

    /// Roughly what it takes to [`start`](Self::start) this organism.
    pub fn start_cost_ns(&self) -> u32 {
        let cost = self.organism.voicing().cost();
        cost.seed_ns + cost.voicing_ns
    }

    /// Ends a continuous generation in time if the clock has been slowed. Its lifetime is in steps, and
    /// would otherwise grow with them from 4 ms to seconds.
    pub fn follow_clock(&mut self, clock: &Clock) {
        let length = clock.generation_steps();
        if clock.pace == Pace::Continuous && self.lifetime.ends > self.position + 2.0 * length {
            self.lifetime = Lifetime { begins: self.position, ends: self.position + length };
        }
    }

    /// Where it will be after `elapsed_s` on a clock of its own.
    pub fn position_after(&self, context: &LayerContext, elapsed_s: f32) -> f64 {
        self.position + f64::from(elapsed_s) / context.clock.step_s
    }

    /// Runs on by `elapsed_s` on a clock of its own. Its steps are charged to `budget`.
    pub fn run_for(
        &mut self,
        context: &LayerContext,
        input: &VoiceInput,
        elapsed_s: f32,
        budget: &mut WorkBudget,
    ) {
        if self.needs_reseed(context) {
            self.reseed(context, input);
        }
        self.follow_clock(&context.clock);
        let position = self.position_after(context, elapsed_s);
        if self.must_wait(context, position, budget) {
            self.glide_without_step(context, position);
        } else {
            self.run_to(context, input, position, budget);
        }
    }

    /// Whether a shared organism leaves its step to a later hop, because other layers' have filled this one.
    pub fn must_wait(&self, context: &LayerContext, position: f64, budget: &WorkBudget) -> bool {
        !budget.has_room_for_steps()
            && (position - self.lifetime.ends) * context.clock.step_s < LONGEST_WAIT_S
    }

    /// Glides on to `position` without a step, even if one is due.
    pub fn glide_without_step(&mut self, context: &LayerContext, position: f64) {
        self.follow_connections(context);
        self.glide_to(context, position);
    }

    /// Steps and glides up to `position`. It never goes back.
    pub fn run_to(
        &mut self,
        context: &LayerContext,
        input: &VoiceInput,
        position: f64,
        budget: &mut WorkBudget,
    ) {
        self.follow_connections(context);
        while self.is_over_at(position) {
            budget.spend_on_step(self.next_cost_ns(context));
            self.step(context, input);
        }
        self.glide_to(context, position);
    }

    /// Reads any measure that has been connected since this generation began.
    fn follow_connections(&mut self, context: &LayerContext) {
        if self.measures.measured() != context.measures() {
            let added = context.measures().without(self.measures.measured());
            self.read_measures(context);
            self.measures.forget_range(added);
            self.measures.update_range(added, true);
        }
    }

    /// Glides to the end of this generation and begins the next.
    pub fn step(&mut self, context: &LayerContext, input: &VoiceInput) {
        work::record(self.next_cost_ns(context));
        let (begins, old_tick) = (self.lifetime.ends, self.tick());
        self.glide_to(context, begins);
        if self.stays_paused(context) {
            return self.repeat(context, input);
        }
        self.generation += 1;
        let knobs = if context.clock.starts_cycle(begins) {
            self.seed(context, input, begins, true)
        } else {
            let knobs = self.stepping_knobs(context, input);
            self.step_organism(context, input, &knobs);
            self.read_measures(context);
            // 64 generations of a swarm are only a quarter of a second, so its history takes one reading a step.
            self.measures.update_range(context.measures(), self.tick() != old_tick);
            knobs
        };
        self.sound_with_glide(&knobs);
    }

    /// The organism's own knobs take a route's value without its glide, so that each generation depends only on
    /// the one before, and not on where the hops fall.
    fn stepping_knobs(&self, context: &LayerContext, input: &VoiceInput) -> Knobs {
        let mut knobs = self.resolve_unglided(context, input);
        if self.is_painted {
            knobs[Knob::Revive] = 0.0;
        }
        knobs
    }

    /// Steps the organism alone, within a cycle. It is not fit to hear until [`sound_at_once`](Self::sound_at_once).
    pub fn skip(&mut self, context: &LayerContext, input: &VoiceInput, knobs: &Knobs) {
        self.generation += 1;
        self.position = self.lifetime.ends;
        work::record(self.organism.voicing().cost().step_ns);
        self.step_organism(context, input, knobs);
    }

    /// Sounds the present generation without a glide.
    pub fn sound_at_once(&mut self, context: &LayerContext, knobs: &Knobs) {
        self.begin_generation(knobs);
        self.levels.jump_to_target();
        self.measures.skip_glides();
        self.glide_to(context, self.position);
    }

    /// Starts every glide towards the present generation.
    fn sound_with_glide(&mut self, knobs: &Knobs) {
        self.begin_generation(knobs);
        self.start_glides();
    }

    fn begin_generation(&mut self, knobs: &Knobs) {
        self.organism.voicing_mut().begin_generation(knobs, self.lifetime, &mut self.levels.target);
        self.find_strikes(knobs);
    }

    fn find_strikes(&mut self, knobs: &Knobs) {
        let voicing = self.organism.voicing_mut();
        if knobs[Knob::Strike] > 0.0 || !self.strike_ages.is_empty() {
            self.strike_ages.advance_to(self.lifetime.begins, voicing.strike_count());
            voicing.find_strikes(knobs, &mut |index| self.strike_ages.strike(index));
        }
    }

    fn start_glides(&mut self) {
        self.levels.glide = Glide::default();
        self.measures.start_glides();
    }

    fn step_organism(&mut self, context: &LayerContext, input: &VoiceInput, knobs: &Knobs) {
        self.organism.voicing_mut().step(context.step_context(input, knobs, &mut self.rng));
        self.set_lifetime(context, knobs, self.lifetime.ends);
    }

    /// Makes generation 0 the present one, and returns the values that it was made with.
    fn seed(&mut self, context: &LayerContext, input: &VoiceInput, begins: f64, ends_cycle: bool) -> Knobs {
        let knobs = context.patch.matrix.resolve(input, |_| None);
        self.start_version = context.start_version;
        self.is_painted = false;
        self.rng = SeededRng::new(knobs.count(Knob::Seed) as u32, Stream::Organism);
        if !ends_cycle {
            self.strike_ages.clear();
        }
        if let Some(warmed) = context.warmed {
            self.organism.clone_from(warmed);
        }
        self.organism.restart(context.spec, context.step_context(input, &knobs, &mut self.rng), ends_cycle);
        self.set_lifetime(context, &knobs, begins);
        self.read_measures(context);
        self.measures.forget_range(context.measures());
        // Generation 0 is compared with itself. That reading is an extreme, and would squeeze the later range.
        self.measures.update_range(context.measures().without(MeasureSet::COMPARISONS), true);
        knobs
    }

    fn set_lifetime(&mut self, context: &LayerContext, knobs: &Knobs, begins: f64) {
        let ends = self.organism.voicing().ends(knobs, &context.clock, begins);
        self.lifetime = Lifetime { begins, ends: context.clock.within_cycle(begins, ends) };
    }

    fn read_measures(&mut self, context: &LayerContext) {
        let wanted = context.measures();
        self.measures.read(wanted, |readings| self.organism.voicing().read(wanted, readings));
    }

    /// Runs the glides of the measures and the levels on to `position`.
    fn glide_to(&mut self, context: &LayerContext, position: f64) {
        let seconds = |steps: f64| (steps.max(0.0) * context.clock.step_s) as f32;
        let elapsed_s = seconds(position - self.position);
        let generation_s = seconds(self.lifetime.ends - self.lifetime.begins);
        let (knobs, connections) = (context.patch.knobs(), context.patch.matrix.connections);
        self.position = self.position.max(position);
        self.measures.glide(&connections.outputs().signals, elapsed_s, generation_s);

        if self.levels.glide.has_arrived() || !self.imprints() {
            return;
        }
        // Noise takes the levels far past the last partial, and so do partials between the harmonics.
        let may_hear_all = knobs[Knob::NoiseLevel] > SILENCE_DB
            || self.organism.voicing().imprinting() == Some(Imprinting::Write)
            || connections.targets().iter().any(|target| matches!(target, Knob::Partials | Knob::NoiseLevel));
        let count = if may_hear_all { MAX_PARTIALS } else { knobs.count(Knob::Partials) };
        match self.organism.spec().pace {
            Pace::Stepped => self.levels.advance(elapsed_s, 0.001 * knobs[Knob::Glide], generation_s, count),
            // A straight line from each generation to the next.
            Pace::Continuous => self.levels.advance(elapsed_s, generation_s, 0.0, count),
        }
    }
}
