//! A small CLAP host, and measurements of what comes out of it.

pub mod audio;
mod handlers;
mod host;
pub mod matching;
mod processor;
pub mod song;
#[cfg(target_os = "linux")]
pub mod window;

pub use clack_host::events::event_types::NoteExpressionType as Expression;
pub use host::{Host, Plugin, state_of};
pub use processor::{Message, Processor};
