//! The organisms and their measures. Nothing here knows audio or the plugin framework.

pub mod board;
pub mod elementary;
pub mod hodge;
pub mod life;
pub mod liveliness;
pub mod measure;
pub mod rng;
pub mod row;
pub mod swarm;
pub mod tally;
mod watched;
