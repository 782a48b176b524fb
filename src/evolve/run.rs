//! One whole run, from targets to the best patch.

use anyhow::{Context, Result, ensure};

use super::analysis::Target;
use super::genetic::{Fitness, Individual, Population, Rules};
use super::outcome::Outcome;
use crate::dsp::circuit::Circuit;

/// How many of the best circuits are played in full at the end, since a few windows can mislead.
const FINALISTS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Method {
    /// Breed a small synthesiser
    #[default]
    Circuit,
    /// Follow the sample's partials: the fast, close match
    Partials,
}

#[derive(Clone)]
pub struct Settings {
    pub method: Method,
    pub rules: Rules,
    /// The circuit that the search goes on from.
    pub ancestor: Option<Circuit>,
    pub generations: u32,
    pub threads: usize,
}

/// A search after one of its generations.
pub struct Progress<'a> {
    pub generation: u32,
    population: &'a Population<'a>,
    targets: &'a [Target],
    fitness: Fitness,
}

impl Progress<'_> {
    /// The root of the best circuit's fitness function.
    pub fn error(&self) -> f32 {
        self.population.members().first().map_or(1.0, |best| best.error)
    }

    /// The fittest so far, the fittest of those that are smaller, and so on, in order of their errors.
    pub fn best(&self, count: usize) -> Vec<Outcome> {
        let outcome = |member| {
            Outcome::of_circuit(member, &self.targets[0], &self.population.pluck).with_knobs(self.targets)
        };
        let mut outcomes: Vec<Outcome> = ever_smaller(self.population).take(count).map(outcome).collect();
        outcomes.sort_by(|a, b| a.distance(self.fitness).total_cmp(&b.distance(self.fitness)));
        outcomes
    }
}

fn ever_smaller<'a>(population: &'a Population) -> impl Iterator<Item = &'a Individual> {
    let mut fewest = usize::MAX;
    population.members().iter().filter(move |member| {
        let blocks = member.circuit.blocks().len();
        let is_smaller = blocks < fewest;
        fewest = fewest.min(blocks);
        is_smaller
    })
}

/// Runs until its generations are done or it `is_over`, and gives the best that it has by then.
pub fn run(
    targets: &[Target],
    settings: &Settings,
    is_over: &(dyn Fn() -> bool + Sync),
    mut report: impl FnMut(&Progress),
) -> Result<Outcome> {
    let first = targets.first().context("there is no sample")?;
    if settings.method == Method::Partials {
        ensure!(targets.len() == 1, "partials follow one sample. For several, use the circuit method");
        return Ok(Outcome::of_partials(first));
    }
    settings.rules.palette.check()?;
    let fitness = settings.rules.fitness;
    let mut population = Population::new(targets, settings.rules, settings.ancestor.as_ref());
    for generation in 1..=settings.generations {
        population.breed(settings.threads, is_over);
        report(&Progress { generation, population: &population, targets, fitness });
        if is_over() {
            break;
        }
    }
    let best = population.members().first().context("no circuit made a sound. Try another seed")?;
    let play = |member: &Individual| Outcome::of_circuit(member, first, &population.pluck);
    // The reported errors are those of the first target's magnitudes, so they can choose only if the search did too.
    let can_choose = matches!(fitness, Fitness::Bands | Fitness::Magnitude) && targets.len() == 1;
    let rivals = ever_smaller(&population).take(if can_choose { FINALISTS } else { 0 }).map(play);
    let better = |best: Outcome, rival: Outcome| {
        if rival.distance(fitness) < 0.97 * best.distance(fitness) { rival } else { best }
    };
    Ok(rivals.fold(play(&population.finish(best)), better).with_knobs(targets))
}
