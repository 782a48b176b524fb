//! The engine as it sounds.

mod by_hand;
mod changes;
mod clock;
mod effects;
mod evolved;
mod filters;
mod flocks;
mod grids;
mod input;
mod links;
mod liquid_brain;
mod live;
mod matrix;
mod modulators;
mod noise;
mod notes;
mod pool;
mod purity;
mod stages;
mod strike;
mod swarms;
mod synthesiser;
mod trigger;
mod unison;
mod work;

/// The peak of a sine at full velocity, as the manual gives it: -18 dBFS.
const FULL: f64 = 0.125;
