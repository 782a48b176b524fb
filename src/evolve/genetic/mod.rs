//! Garcia's genetic programming of synthesisers: trees that develop into circuits.

mod constants;
mod develop;
mod excerpts;
mod graph;
mod judge;
mod knobs;
mod masking;
mod mutant;
mod palette;
mod population;
#[cfg(test)]
mod tests;
mod tree;
mod tune;
mod variation;

pub use self::excerpts::Fitness;
pub use self::graph::graphviz;
pub use self::judge::WORST_BAND_ERROR_DB;
pub use self::knobs::choose_knobs;
pub use self::mutant::Mutator;
pub use self::palette::{Palette, Part};
pub use self::population::{Individual, Population, Rules};
pub use self::tree::Tree;
