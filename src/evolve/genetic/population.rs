//! The loop of selection, variation and tuning.
//!
//! Circuits compete only with those that have as many sources. So a small one with the right
//! structure has time to find its constants, beside large ones that merely pile up partials.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::constants::draw;
use super::develop::{Body, develop};
use super::excerpts::{Excerpts, Fitness};
use super::judge::{Judge, Rate};
use super::palette::{Palette, Part};
use super::tree::Tree;
use super::tune::{self, tune};
use super::variation::{self, Variant};
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::Circuit;
use crate::evolve::analysis::Target;

/// Born in each generation.
const OFFSPRING: usize = 64;
/// Each of those is the best of this many variants, and each variant of this many guesses.
const BROOD: usize = 4;
const GUESSES: usize = 10;
/// The survivors that have any one number of sources.
const NICHE: usize = 10;
/// The most constants that are tuned in one birth.
const TUNED: usize = 10;

#[derive(Clone)]
pub struct Individual {
    pub tree: Tree,
    pub circuit: Circuit,
    /// The root of the fitness function.
    pub error: f32,
}

impl Individual {
    /// Its error, with a price on every block. Those that run sample by sample cost as much as ten.
    fn score(&self) -> f32 {
        let blocks = (self.circuit.blocks().len() + 9 * self.circuit.serial_blocks()) as f32;
        self.error * (1.0 + 0.003 * blocks) + 0.0003 * blocks
    }

    fn niche(&self) -> usize {
        self.circuit.blocks().iter().filter(|block| block.kind.is_source()).count()
    }
}

/// What a search may make, and how it judges.
#[derive(Clone, Copy)]
pub struct Rules {
    pub fitness: Fitness,
    pub palette: Palette,
    /// The most that a circuit may have.
    pub blocks: usize,
    pub seed: u32,
}

pub struct Population<'a> {
    targets: &'a [Target],
    rules: Rules,
    /// What a string starts with.
    pub pluck: Vec<f32>,
    /// For guessing, for tuning and for judging.
    probes: [Excerpts; 3],
    generation: u32,
    /// The best first.
    members: Vec<Individual>,
}

impl<'a> Population<'a> {
    /// It starts from random trees, or else from an `ancestor`.
    pub fn new(targets: &'a [Target], mut rules: Rules, ancestor: Option<&Circuit>) -> Self {
        // A string is slow to judge, and of no use unless the sample is one.
        if rules.palette == Palette::default() && (targets[0].is_held || !targets[0].found.is_harmonic) {
            rules.palette = rules.palette.with(Part::String, false);
        }
        rules.blocks = rules.blocks.max(ancestor.map_or(0, |circuit| circuit.blocks().len()));
        let pluck = targets[0].pluck();
        // A string must be played up to the last window, so the windows that are used most lie early.
        let spans_s =
            if rules.palette.has(Part::String) { [0.4, 1.2, f32::INFINITY] } else { [f32::INFINITY; 3] };
        let probes = [0, 1, 2]
            .map(|probe| Excerpts::within(spans_s[probe], targets, &pluck, [2, 5, 24][probe], rules.fitness));
        let mut population = Self { targets, rules, pluck, probes, generation: 0, members: Vec::new() };
        let first = ancestor.map(Tree::of).and_then(|tree| {
            let body = develop(&tree).ok()?;
            population.grade(tree, body, &mut Judge::default())
        });
        population.members.extend(first);
        population
    }

    pub fn members(&self) -> &[Individual] {
        &self.members
    }

    /// Breeds one generation, or as much of it as it can before `is_over`.
    ///
    /// Each birth has a stream of chance of its own, so the number of threads changes nothing.
    pub fn breed(&mut self, threads: usize, is_over: &(dyn Fn() -> bool + Sync)) {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut judge = Judge::default();
            let births = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let births =
                births.take_while(|&birth| birth < OFFSPRING && (self.members.is_empty() || !is_over()));
            births.map(|birth| (birth, self.bear(birth, &mut judge))).collect::<Vec<_>>()
        };
        let mut born = std::thread::scope(|scope| {
            let helpers: Vec<_> = (1..threads.min(OFFSPRING))
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            let mut born = work();
            born.extend(helpers.into_iter().flat_map(|helper| helper.join().unwrap_or_default()));
            born
        });
        born.sort_by_key(|&(birth, _)| birth);
        self.members.extend(born.into_iter().filter_map(|(_, child)| child));
        self.select();
        self.generation += 1;
    }

    fn select(&mut self) {
        self.members.sort_by(|a, b| a.score().total_cmp(&b.score()));
        let mut survivors: Vec<Individual> = Vec::new();
        for member in self.members.drain(..) {
            let mut rivals = survivors.iter().filter(|rival| rival.niche() == member.niche());
            // Drop a circuit whose error equals a better one's: it is almost always a duplicate.
            if rivals.clone().count() < NICHE
                && rivals.all(|rival| (member.error / rival.error - 1.0).abs() > 0.01)
            {
                survivors.push(member);
            }
        }
        self.members = survivors;
    }

    /// One of the best of all, or one of the best of a niche, the small ones more often.
    fn parent(&self, rng: &mut SeededRng) -> &Individual {
        let early = |count: usize, rng: &mut SeededRng| (rng.unit().powi(2) * count as f32) as usize;
        let niche = 1 + early(self.members[0].niche() + 1, rng);
        let kin: Vec<&Individual> = self.members.iter().filter(|member| member.niche() == niche).collect();
        if kin.is_empty() || rng.unit() < 0.35 {
            &self.members[early(self.members.len().min(12), rng)]
        } else {
            kin[early(kin.len(), rng)]
        }
    }

    fn bear(&self, birth: usize, judge: &mut Judge) -> Option<Individual> {
        let rng = &mut SeededRng::numbered(
            self.rules.seed,
            u64::from(self.generation) * OFFSPRING as u64 + birth as u64,
        );
        if let Some(member) = self.members.get(rng.below(self.members.len().min(8))).filter(|_| birth == 0) {
            return self.polish(member, None, 2, judge);
        }
        let parents = (!self.members.is_empty()).then(|| [0; 2].map(|_| &self.parent(rng).tree));
        let brood = (0..20 * BROOD).filter_map(|_| {
            let variant = match parents {
                Some([mother, father]) => variation::offspring(mother, father, self.rules.palette, rng),
                None => variation::fresh(self.rules.palette, rng),
            };
            self.guess(variant, judge, rng)
        });
        let (_, tree, mut body, drawn) = brood.take(BROOD).min_by(|a, b| a.0.total_cmp(&b.0))?;

        let mut places = tune::places(&body.circuit);
        rng.shuffle(&mut places);
        places.sort_by_key(|place| !drawn.contains(&place.block));
        places.truncate(TUNED);
        let rate = judge.survey(&body.circuit, &self.probes[1])?.rate;
        tune(&mut body.circuit, &places, (&self.probes[1], rate), 3, judge);
        self.grade(tree, body, judge)
    }

    /// Develops a variant and keeps the best of some guesses at its new constants. Gives their
    /// cost, and the blocks that they are in.
    fn guess(
        &self,
        (tree, new): Variant,
        judge: &mut Judge,
        rng: &mut SeededRng,
    ) -> Option<(f32, Tree, Body, Vec<usize>)> {
        let excerpts = &self.probes[0];
        let mut body = tree.is_within_limits(self.rules.blocks).then(|| develop(&tree).ok())??;
        judge.survey(&body.circuit, excerpts)?;
        let has_constants = |block: &usize| !body.circuit.blocks()[*block].kind.constants().is_empty();
        let (mut drawn, mut old): (Vec<usize>, Vec<usize>) =
            (0..body.genes.len()).filter(has_constants).partition(|&block| new.contains(&body.genes[block]));
        let unguessed = drawn.len();
        // A new block often needs an old one to change with it.
        rng.shuffle(&mut old);
        drawn.extend(old.iter().take(if unguessed == 0 { 2 } else { rng.below(2) }));

        let mut least = f32::INFINITY;
        for guess in 0..GUESSES {
            let mut trial = body.circuit.clone();
            let mut is_changed = guess == 0 && !new.is_empty();
            for (index, &block) in drawn.iter().enumerate() {
                if guess == 0 && index < unguessed || guess > 0 && rng.below(drawn.len()) < 1 + rng.below(2) {
                    draw(
                        &mut trial,
                        block,
                        if guess == 0 { 1.0 } else { 0.7 },
                        (&self.targets[0], excerpts, self.rules.palette),
                        judge,
                        rng,
                    );
                }
            }
            is_changed |= trial != body.circuit;
            let Some(survey) = judge.survey(&trial, excerpts).filter(|_| is_changed) else { continue };
            let cost = judge.cost(&trial, excerpts, survey.rate);
            if cost < least {
                (least, body.circuit) = (cost, trial);
            }
        }
        least.is_finite().then_some((least, tree, body, drawn))
    }

    fn grade(&self, mut tree: Tree, body: Body, judge: &mut Judge) -> Option<Individual> {
        let rate = judge.survey(&body.circuit, &self.probes[2])?.rate;
        let error = judge.cost_across_keys(&body.circuit, &self.probes[2], rate).sqrt();
        body.write_back(&mut tree);
        error.is_finite().then_some(Individual { tree, circuit: body.circuit, error })
    }

    /// Tunes all of a member's constants against the whole probe.
    fn polish(
        &self,
        member: &Individual,
        rate: Option<Rate>,
        rounds: usize,
        judge: &mut Judge,
    ) -> Option<Individual> {
        let mut body = develop(&member.tree).ok()?;
        let rate = rate.unwrap_or(judge.survey(&body.circuit, &self.probes[2])?.rate);
        let places = tune::places(&body.circuit);
        tune(&mut body.circuit, &places, (&self.probes[2], rate), rounds, judge);
        self.grade(member.tree.clone(), body, judge)
    }

    /// `member`, tuned at the rate that it will be played at.
    pub fn finish(&self, member: &Individual) -> Individual {
        self.polish(member, Some(Rate::FULL), 3, &mut Judge::default()).unwrap_or_else(|| member.clone())
    }
}
