//! The instrument as a host sees it, in terms that belong to no one plugin format.

mod automation;
mod changes;
mod instrument;
mod monitor;
mod mts_esp;
mod outbox;
mod param;
mod param_set;
mod params;
mod processor;
mod programs;
mod receiver;
pub mod remote;
mod setup;
pub mod state;
mod window;

pub use instrument::Instrument;
pub use monitor::{Command, Monitor, MonitorAudioEnd, MonitorHandle, connect};
pub use outbox::{Gesture, GestureSink, News};
pub use param::host_id;
pub use params::HostParams;
pub use processor::{Input, Processor, Reply};
pub use programs::MOST_PROGRAMS;
pub use receiver::{Receiver, params_and_receiver};
pub use setup::{ProgramSource, Setup, SharedSetup};
pub use window::Window;
