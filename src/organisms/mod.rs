//! Organisms as parts of an instrument: how each sounds, when it steps, and how it follows the song and the knobs.

mod changes;
mod checkpoints;
mod clock;
mod context;
mod first_generation;
mod inputs;
mod levels;
mod offline;
mod painting;
mod restart;
mod roller;
mod runner;
mod search;
mod shared;
mod spec;
mod stepping;
mod voicing;
pub mod voicings;
mod warmup;
mod work;

pub use self::clock::Clock;
pub use changes::{Change, ChangeFades, ChangeScheduler, ValueMotion};
pub use context::{LayerContext, LayerPatch};
pub use first_generation::FirstGeneration;
pub use offline::OfflineOrganism;
pub use painting::{CellRun, DishAction};
pub use restart::Restart;
pub use roller::Roller;
pub use runner::{OrganismRunner, RunnerPool};
pub use shared::{SharedOrganism, SongHop, SongTarget};
pub use spec::OrganismSpec;
pub use stepping::{DueOrganism, StepQueue};
pub use voicing::{ClockTime, Lifetime, SamplePlayer, Trace, Voicing};
pub use voicings::{
    NONE, Organism, SPECS, affects_generations, choose, chosen, common_role, feedback_connections, owner,
};
#[cfg(test)]
pub use work::WORK_DONE_NS;
pub use work::WorkBudget;
