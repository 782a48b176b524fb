//! Garcia's genetic programming of synthesisers: trees that develop into circuits.

mod constants;
mod develop;
mod excerpts;
mod graph;
mod judge;
mod knobs;
mod masking;
mod population;
#[cfg(test)]
mod tests;
mod tree;
mod tune;
mod variation;

pub use self::excerpts::Fitness;
pub use self::graph::graphviz;
pub use self::knobs::choose_knobs;
pub use self::population::{Individual, Population};
pub use self::tree::Tree;
