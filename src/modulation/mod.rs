//! What moves a layer's parameters besides their knobs: sources, measures, and the connections from them.

mod auto_range;
mod compile;
mod connection;
mod glide;
mod links;
mod matrix;
mod measures;
mod note;
mod route;
mod routing;
mod sources;
mod voice_input;
pub mod words;

pub use auto_range::RANGE_GENERATIONS;
pub use compile::PatchConnections;
pub use connection::{Action, Connection, Connections, MeasureSignal, Selection, Signal};
pub use glide::{Glide, blend};
pub use links::Gathered;
pub use matrix::Matrix;
pub use measures::{HeldMeasures, MOST_SIGNALS, MeasureFollower};
pub use note::{HeldPitches, NoteInput};
pub use route::{Offset, Route, USUAL_GLIDE_MS};
pub use routing::Routing;
pub use sources::{Source, SourceFrame, Sources, Vibrato};
pub use voice_input::VoiceInput;
