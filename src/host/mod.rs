//! The edge between the plugin framework and the instrument.

mod changes;
pub mod events;
mod gestures;
mod monitor;
mod param;
mod params;
mod receiver;
pub mod remote;
mod setup;
pub mod state;
mod transport;
mod window;

pub use gestures::{Gesture, GestureSink, to_host as gestures_to};
pub use monitor::{Monitor, MonitorAudioEnd, connect};
pub use params::HostParams;
pub use receiver::{Receiver, params_and_receiver};
pub use setup::{ProgramSource, Setup, SharedSetup};
pub use transport::TransportReader;
pub use window::Window;
