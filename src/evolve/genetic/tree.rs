//! Expression trees, and the grammar that they are built by.
//!
//! ```text
//! join := ADD | MULT | FILT | DELAY | STRING | SERIES join join fork wire*3 | PARALLEL join*3 fork*2 wire*6
//! fork := KOSCIL | NOISE | SPLIT             | SERIES fork fork join wire*3 | PARALLEL fork*3 join*2 wire*6
//! wire := END | RECONNECT wire
//! ```
//! Join and fork are the paper's types A and B. Its NOP, END and repeated type functions change no
//! circuit, so here a block's type simply ends its branch.

use std::fmt;
use std::ops::Range;

use super::palette::Palette;
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::{BlockConstants, BlockKind, Circuit, MAX_BLOCKS, MAX_DELAYS, MAX_STRINGS, Wire};

const MAX_DEPTH: usize = 24;
const RECONNECT_CHANCE: f32 = 0.04;

/// What a subtree develops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Two inputs and an output.
    Join,
    /// An input and two outputs.
    Fork,
    Wire,
}

impl Sort {
    pub fn of(kind: BlockKind) -> Self {
        if kind.inputs() == 2 { Self::Join } else { Self::Fork }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gene {
    Block(BlockKind, BlockConstants),
    /// Puts a fork and a join into one of the three wires of its block: the lone one, or one of the pair.
    Series(Sort, u8),
    /// Puts a second block beside its own.
    Parallel(Sort),
    /// Swaps the far end of its wire with that of one of three neighbours.
    Reconnect(u8),
    End,
}

impl Gene {
    pub fn sort(self) -> Sort {
        match self {
            Self::Block(kind, _) => Sort::of(kind),
            Self::Series(sort, _) | Self::Parallel(sort) => sort,
            Self::Reconnect(_) | Self::End => Sort::Wire,
        }
    }

    /// The first child goes on developing the gene's own block or wire.
    pub fn children(self) -> &'static [Sort] {
        use Sort::{Fork, Join, Wire};
        match self {
            Self::Block(..) | Self::End => &[],
            Self::Reconnect(_) => &[Wire],
            Self::Series(Join, _) => &[Join, Join, Fork, Wire, Wire, Wire],
            Self::Series(..) => &[Fork, Fork, Join, Wire, Wire, Wire],
            Self::Parallel(Join) => &[Join, Join, Join, Fork, Fork, Wire, Wire, Wire, Wire, Wire, Wire],
            Self::Parallel(_) => &[Fork, Fork, Fork, Join, Join, Wire, Wire, Wire, Wire, Wire, Wire],
        }
    }

    /// A series or parallel step, at random.
    pub fn step(sort: Sort, rng: &mut SeededRng) -> Self {
        if rng.unit() < 0.7 { Self::Series(sort, rng.below(3) as u8) } else { Self::Parallel(sort) }
    }

    /// A block whose constants are drawn once it has a place in a circuit.
    pub fn block(kind: BlockKind) -> Self {
        let mut constants = [1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0];
        constants
            .iter_mut()
            .zip(kind.constants())
            .for_each(|(value, constant)| *value = constant.min.max(*value));
        Self::Block(kind, constants)
    }
}

/// The genes of a random subtree of `sort`, with about `steps` series and parallel steps.
pub fn random_genes(sort: Sort, steps: f32, palette: Palette, rng: &mut SeededRng) -> Vec<Gene> {
    let gene = match sort {
        Sort::Wire if rng.unit() < RECONNECT_CHANCE => Gene::Reconnect(rng.below(3) as u8),
        Sort::Wire => Gene::End,
        _ if rng.unit() < steps => Gene::step(sort, rng),
        _ => Gene::block(palette.draw(sort, rng)),
    };
    let blocks = gene.children().iter().filter(|&&sort| sort != Sort::Wire).count();
    let children = gene
        .children()
        .iter()
        .flat_map(|&sort| random_genes(sort, (steps - 1.0) / blocks as f32, palette, rng));
    [gene].into_iter().chain(children).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    /// The inputs of each block of the embryo, of which the last is heard.
    pub embryo: Vec<[Wire; 2]>,
    /// In prefix order: a subtree for each of those blocks.
    pub genes: Vec<Gene>,
}

impl Tree {
    /// A tree for the paper's embryo, which is one join of the envelope and the pitch.
    pub fn new(genes: Vec<Gene>) -> Self {
        Self { embryo: vec![[Wire::Envelope, Wire::Pitch]], genes }
    }

    /// The tree whose embryo is `circuit`, and that leaves it as it is.
    pub fn of(circuit: &Circuit) -> Self {
        let blocks = circuit.blocks().iter();
        let (embryo, genes) =
            blocks.map(|block| (block.inputs, Gene::Block(block.kind, block.constants))).unzip();
        Self { embryo, genes }
    }

    /// Where the subtree of each block of the embryo is.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        self.subtrees(0, self.embryo.len())
    }

    fn subtrees(&self, first: usize, count: usize) -> impl Iterator<Item = usize> {
        (0..count).scan(first, |next, _| Some(std::mem::replace(next, self.span(*next).end)))
    }

    /// The genes of the subtree at `root`.
    pub fn span(&self, root: usize) -> Range<usize> {
        let (mut end, mut open) = (root, 1);
        while open > 0 {
            open = open + self.genes[end].children().len() - 1;
            end += 1;
        }
        root..end
    }

    /// Where each child of the gene at `root` is.
    pub fn children(&self, root: usize) -> impl Iterator<Item = usize> {
        self.subtrees(root + 1, self.genes[root].children().len())
    }

    /// This tree with `genes` in place of the subtree at `root`.
    pub fn with(&self, root: usize, genes: &[Gene]) -> Self {
        Self {
            embryo: self.embryo.clone(),
            genes: [&self.genes[..root], genes, &self.genes[self.span(root).end..]].concat(),
        }
    }

    fn depth(&self, root: usize) -> usize {
        1 + self.children(root).map(|child| self.depth(child)).max().unwrap_or(0)
    }

    pub fn is_within_limits(&self, blocks: usize) -> bool {
        let kinds = self
            .genes
            .iter()
            .filter_map(|gene| if let Gene::Block(kind, _) = gene { Some(*kind) } else { None });
        kinds.clone().count() <= blocks.min(MAX_BLOCKS)
            && kinds.clone().filter(|&kind| kind == BlockKind::Delay).count() <= MAX_DELAYS
            && kinds.filter(|&kind| kind == BlockKind::String).count() <= MAX_STRINGS
            && self.roots().all(|root| self.depth(root) <= MAX_DEPTH)
    }

    fn write(&self, formatter: &mut fmt::Formatter, root: usize, depth: usize) -> fmt::Result {
        let letter = |sort| if sort == Sort::Join { 'A' } else { 'B' };
        write!(formatter, "\n{:1$}(", "", 2 * depth)?;
        match self.genes[root] {
            Gene::Block(kind, constants) => {
                write!(formatter, "{}", kind.name().to_uppercase())?;
                kind.named(constants).try_for_each(|(_, value)| write!(formatter, " {value}"))?
            }
            Gene::Series(sort, place) => write!(formatter, "SERIES{}_{}", place + 1, letter(sort))?,
            Gene::Parallel(sort) => write!(formatter, "PARALLEL_{}", letter(sort))?,
            Gene::Reconnect(neighbour) => write!(formatter, "RECONNECT{}", neighbour + 1)?,
            Gene::End => {}
        }
        for child in self.children(root) {
            if self.genes[child] == Gene::End {
                write!(formatter, " END_W")
            } else {
                self.write(formatter, child, depth + 1)
            }?;
        }
        write!(formatter, ")")
    }
}

/// An s-expression in the paper's words.
impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "(START")?;
        self.roots().try_for_each(|root| self.write(formatter, root, 1))?;
        writeln!(formatter, ")")
    }
}
