//! Makes a new tree from old ones.

use std::ops::Range;

use super::palette::{Palette, Part};
use super::tree::{Gene, Sort, Tree, random_genes};
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::BlockKind;

/// A tree, and those of its genes whose constants have yet to be drawn.
pub type Variant = (Tree, Range<usize>);

pub fn fresh(palette: Palette, rng: &mut SeededRng) -> Variant {
    let tree = Tree::new(random_genes(
        Sort::Join,
        rng.between(if palette.has(Part::String) { 0.0 } else { 1.0 }, 5.0),
        palette,
        rng,
    ));
    let all = 0..tree.genes.len();
    (tree, all)
}

/// A fresh tree, a copy, a crossover or a mutation, in about the paper's shares.
pub fn offspring(mother: &Tree, father: &Tree, palette: Palette, rng: &mut SeededRng) -> Variant {
    match rng.unit() {
        ..0.05 => fresh(palette, rng),
        ..0.2 => (mother.clone(), 0..0),
        ..0.35 => crossover(mother, father, rng),
        ..0.43 if palette.has(Part::Noise) => with_noise(mother),
        _ => mutation(mother, palette, rng),
    }
}

fn pick(tree: &Tree, rng: &mut SeededRng, is_wanted: impl Fn(Gene) -> bool) -> Option<usize> {
    let wanted: Vec<usize> = (0..tree.genes.len()).filter(|&index| is_wanted(tree.genes[index])).collect();
    wanted.get(rng.below(wanted.len())).copied()
}

fn pick_block(tree: &Tree, rng: &mut SeededRng) -> usize {
    pick(tree, rng, |gene| gene.sort() != Sort::Wire).unwrap_or(0)
}

fn crossover(mother: &Tree, father: &Tree, rng: &mut SeededRng) -> Variant {
    let root = pick_block(mother, rng);
    let sort = mother.genes[root].sort();
    let gift = pick(father, rng, |gene| gene.sort() == sort)
        .map_or(&mother.genes[mother.span(root)], |gift| &father.genes[father.span(gift)]);
    (mother.with(root, gift), 0..0)
}

/// Adds noise to the output.
pub fn with_noise(tree: &Tree) -> Variant {
    let root = tree.roots().last().unwrap_or(0);
    let (own, [add, noise]) =
        (&tree.genes[tree.span(root)], [BlockKind::Add, BlockKind::Noise].map(Gene::block));
    let (step, new) = match own[0].sort() {
        Sort::Join => (Gene::Series(Sort::Join, 0), [add, noise]),
        sort => (Gene::Series(sort, 2), [noise, add]),
    };
    let start = root + 1 + own.len();
    (tree.with(root, &[&[step], own, &new, &[Gene::End; 3]].concat()), start..start + 2)
}

pub fn mutation(tree: &Tree, palette: Palette, rng: &mut SeededRng) -> Variant {
    let root = pick_block(tree, rng);
    let (own, sort) = (&tree.genes[tree.span(root)], tree.genes[root].sort());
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
                step.children()[1..]
                    .iter()
                    .flat_map(|&sort| random_genes(sort, more, palette, rng))
                    .collect(),
            )
        }
        // Duplication: the subtree gets a twin beside it, which is then free to differ.
        ..0.65 => {
            let step = Gene::Parallel(sort);
            let rest = step.children()[2..].iter().map(|&sort| match sort {
                Sort::Fork => Gene::Block(BlockKind::Split, Default::default()),
                Sort::Join => Gene::Block(
                    if rng.unit() < 0.7 || !palette.has(Part::Mult) {
                        BlockKind::Add
                    } else {
                        BlockKind::Mult
                    },
                    Default::default(),
                ),
                Sort::Wire => Gene::End,
            });
            wrapped(step, own.iter().copied().chain(rest).collect())
        }
        ..0.78 => replaced(root, random_genes(sort, rng.between(-1.0, 2.0), palette, rng)),
        // Pruning: a step gives way to one of its own subtrees.
        ..0.93 => {
            let step = pick(tree, rng, |gene| !gene.children().is_empty()).unwrap_or(0);
            let heirs: Vec<usize> = tree
                .children(step)
                .filter(|&child| tree.genes[child].sort() == tree.genes[step].sort())
                .collect();
            let heir = heirs.get(rng.below(heirs.len())).copied().unwrap_or(step);
            (tree.with(step, &tree.genes[tree.span(heir)]), 0..0)
        }
        _ => match pick(tree, rng, |gene| gene == Gene::End) {
            Some(wire) => replaced(wire, vec![Gene::Reconnect(rng.below(3) as u8), Gene::End]),
            None => fresh(palette, rng),
        },
    }
}
