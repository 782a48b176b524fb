//! Small CLAP and VST3 hosts, and measurements of what comes out of them.

pub mod audio;
mod handlers;
mod host;
pub mod matching;
pub mod notes;
pub mod phrases;
pub mod presets;
mod processor;
mod sidechain;
pub mod song;
pub mod spectrogram;
pub mod vst3;
#[cfg(target_os = "linux")]
pub mod window;

pub use clack_host::events::event_types::NoteExpressionType as Expression;
pub use handlers::Told;
pub use host::{Host, Plugin, state_of};
pub use processor::{Message, ParamReply, Processor};
pub use sidechain::Sidechain;
