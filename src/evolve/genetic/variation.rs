//! Makes a new tree from old ones.

use std::ops::Range;

use super::tree::{Gene, Sort, Tree};
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::BlockKind;

/// A tree, and those of its genes whose constants have yet to be drawn.
pub type Variant = (Tree, Range<usize>);

pub fn fresh(rng: &mut SeededRng) -> Variant {
    let tree = Tree::random(Sort::Join, rng.between(1.0, 5.0), rng);
    let all = 0..tree.0.len();
    (tree, all)
}

/// A fresh tree, a copy, a crossover or a mutation, in about the paper's shares.
pub fn offspring(mother: &Tree, father: &Tree, rng: &mut SeededRng) -> Variant {
    match rng.unit() {
        ..0.05 => fresh(rng),
        ..0.2 => (mother.clone(), 0..0),
        ..0.35 => crossover(mother, father, rng),
        _ => mutation(mother, rng),
    }
}

fn pick(tree: &Tree, rng: &mut SeededRng, is_wanted: impl Fn(Gene) -> bool) -> Option<usize> {
    let wanted: Vec<usize> = (0..tree.0.len()).filter(|&index| is_wanted(tree.0[index])).collect();
    wanted.get(rng.below(wanted.len())).copied()
}

fn pick_block(tree: &Tree, rng: &mut SeededRng) -> usize {
    pick(tree, rng, |gene| gene.sort() != Sort::Wire).unwrap_or(0)
}

fn crossover(mother: &Tree, father: &Tree, rng: &mut SeededRng) -> Variant {
    let root = pick_block(mother, rng);
    let sort = mother.0[root].sort();
    let gift = pick(father, rng, |gene| gene.sort() == sort)
        .map_or(&mother.0[mother.span(root)], |gift| &father.0[father.span(gift)]);
    (mother.with(root, gift), 0..0)
}

fn mutation(tree: &Tree, rng: &mut SeededRng) -> Variant {
    let root = pick_block(tree, rng);
    let (own, sort) = (&tree.0[tree.span(root)], tree.0[root].sort());
    // The subtree stays, as the first child of a new step.
    let wrapped = |step: Gene, rest: Vec<Gene>| {
        let start = root + 1 + own.len();
        (tree.with(root, &[&[step], own, &rest].concat()), start..start + rest.len())
    };
    let replaced = |root: usize, genes: Vec<Gene>| (tree.with(root, &genes), root..root + genes.len());
    match rng.unit() {
        ..0.4 => {
            let (step, more) = (Gene::step(sort, rng), if rng.unit() < 0.3 { 0.4 } else { 0.0 });
            wrapped(
                step,
                step.children()[1..].iter().flat_map(|&sort| Tree::random(sort, more, rng).0).collect(),
            )
        }
        // Duplication: the subtree gets a twin beside it, which is then free to differ.
        ..0.65 => {
            let step = Gene::Parallel(sort);
            let rest = step.children()[2..].iter().map(|&sort| match sort {
                Sort::Fork => Gene::Block(BlockKind::Split, Default::default()),
                Sort::Join => Gene::Block(
                    if rng.unit() < 0.7 { BlockKind::Add } else { BlockKind::Mult },
                    Default::default(),
                ),
                Sort::Wire => Gene::End,
            });
            wrapped(step, own.iter().copied().chain(rest).collect())
        }
        ..0.78 => replaced(root, Tree::random(sort, rng.between(-1.0, 2.0), rng).0),
        // Pruning: a step gives way to one of its own subtrees.
        ..0.93 => {
            let step = pick(tree, rng, |gene| !gene.children().is_empty()).unwrap_or(0);
            let heirs: Vec<usize> =
                tree.children(step).filter(|&child| tree.0[child].sort() == tree.0[step].sort()).collect();
            let heir = heirs.get(rng.below(heirs.len())).copied().unwrap_or(step);
            (tree.with(step, &tree.0[tree.span(heir)]), 0..0)
        }
        _ => match pick(tree, rng, |gene| gene == Gene::End) {
            Some(wire) => replaced(wire, vec![Gene::Reconnect(rng.below(3) as u8), Gene::End]),
            None => fresh(rng),
        },
    }
}
