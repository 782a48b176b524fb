//! Cytophone: an additive instrument whose sound is grown by small living systems.
//!
//! The crate has no public Rust interface beyond [`Cytophone`], [`run_command`] and the entry points
//! that hosts call.

mod automata;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod cli;
mod dice;
mod dsp;
mod editor;
mod engine;
mod entry;
mod evolve;
mod files;
#[cfg(feature = "fuzz")]
#[doc(hidden)]
pub mod fuzz;
mod host;
mod lanes;
mod modulation;
mod note_name;
mod organisms;
mod params;
mod patch;
mod player;
mod plugin;
mod pool;
mod probe;
mod reassign;
mod resident;
mod spectrum;
mod standalone;
#[cfg(test)]
mod testing;
mod transport;

pub use crate::cli::run_command;
pub use crate::entry::clap::clap_entry;
pub use crate::entry::vst3::*;
pub use crate::plugin::Cytophone;
