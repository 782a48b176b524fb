//! Organisms as parts of an instrument: how each sounds, when it steps, and how it follows the song and the knobs.

mod changes;
mod clock;
mod context;
mod offline;
mod restart;
mod roller;
mod runner;
mod shared;
mod spec;
mod voicing;
pub mod voicings;
mod warmup;

pub use changes::{Change, ChangeFades, ChangeScheduler};
pub use context::{LayerContext, LayerPatch};
pub use offline::OfflineOrganism;
pub use restart::Restart;
pub use roller::Roller;
pub use runner::OrganismRunner;
pub use shared::SharedOrganism;
pub use spec::OrganismSpec;
pub use voicing::{ClockTime, Trace, Voicing};
pub use voicings::{NONE, Organism, SPECS, choose, chosen, owner, steering, steers};
