//! A circuit that differs a little from another, with no target to be judged by.

use super::constants::draw;
use super::develop::develop;
use super::excerpts::Excerpts;
use super::judge::Judge;
use super::palette::Part;
use super::population::Rules;
use super::tree::Tree;
use super::{tune, variation};
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::{BlockKind, Circuit, Place};
use crate::evolve::analysis::Target;

/// Makes mutants of one circuit. New oscillators are tuned to the partials of `note`, which that circuit played.
pub struct Mutator<'a> {
    tree: Tree,
    note: &'a [Target; 1],
    excerpts: Excerpts,
    rules: Rules,
    judge: Judge,
}

impl<'a> Mutator<'a> {
    pub fn new(circuit: &Circuit, note: &'a [Target; 1], mut rules: Rules) -> Self {
        rules.blocks = rules.blocks.max(circuit.blocks().len());
        let excerpts = Excerpts::new(note, &[], 1, rules.fitness);
        Self { tree: Tree::of(circuit), note, excerpts, rules, judge: Judge::default() }
    }

    /// `None` if this try made no circuit that can sound.
    pub fn mutant(&mut self, rng: &mut SeededRng) -> Option<Circuit> {
        let palette = self.rules.palette;
        let (tree, new) = match rng.unit() {
            ..0.35 => (self.tree.clone(), 0..0),
            ..0.42 if palette.has(Part::Noise) => variation::with_noise(&self.tree),
            _ => variation::mutation(&self.tree, palette, rng),
        };
        let body = tree.is_within_limits(self.rules.blocks).then(|| develop(&tree).ok())??;
        let mut circuit = body.circuit;
        for block in (0..body.genes.len()).filter(|&block| new.contains(&body.genes[block])) {
            draw(&mut circuit, block, 1.0, (&self.note[0], &self.excerpts, palette), &mut self.judge, rng);
        }
        let is_free =
            |place: &Place| match (circuit.blocks()[place.block].kind, circuit.constant(*place).name) {
                (BlockKind::Koscil, "shape") => palette.has(Part::Shape),
                (BlockKind::Koscil, "feedback") => palette.has(Part::Feedback),
                (_, name) => name != "phase" && !circuit.is_tuning(*place),
            };
        let mut places: Vec<Place> = circuit.places().filter(is_free).collect();
        rng.shuffle(&mut places);
        for &place in places.iter().take(if new.is_empty() { 2 + places.len() / 6 } else { 1 }) {
            if !tune::detunes(&mut circuit, place, &self.excerpts, &mut self.judge) {
                circuit.turn(place, rng.between(-1.0, 1.0));
            }
        }
        self.judge.survey(&circuit, &self.excerpts).map(|_| circuit)
    }
}
