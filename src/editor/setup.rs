//! The editor's changes to the player's set-up. They are no part of the patch, so Undo leaves them alone.

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use crate::engine::Zones;
use crate::host::{HostParams, ProgramSource};
use crate::params::Param;

#[derive(Clone, Copy)]
pub enum SetupChange {
    /// The next controller to move is to turn this parameter, or none after all.
    Learn(Option<Param>),
    Forget(Param),
    ForgetZones,
    ChannelControllers(bool),
    ExternalTuning(bool),
    Programs(ProgramSource),
    /// The patches or the favourites in the user's folder have changed.
    ReadPrograms,
}

impl SetupChange {
    /// Returns whether the project now needs saving.
    pub fn apply(self, params: &HostParams, user_folder: Option<&Path>) -> bool {
        let (setup, before) = (&params.setup, params.setup.read());
        match self {
            Self::Learn(param) => setup.learn(param),
            Self::Forget(param) => setup.forget(param),
            Self::ForgetZones => setup.replace_zones(Zones::default()),
            Self::ChannelControllers(is_on) => setup.channel_controllers.store(is_on, Relaxed),
            Self::ExternalTuning(is_on) => setup.external_tuning.store(is_on, Relaxed),
            Self::Programs(source) => params.set_programs(source, user_folder),
            Self::ReadPrograms => params.set_programs(setup.program_change(), user_folder),
        }
        setup.read() != before
    }
}
