//! What moves a layer's parameters besides their knobs: sources, measures, and the connections from them.

mod auto_range;
mod connection;
mod glide;
mod matrix;
mod measures;
mod note;
mod route;
mod sources;
mod voice_input;

pub use auto_range::RANGE_GENERATIONS;
pub use connection::{Connection, Connections, Signal};
pub use glide::{Glide, blend};
pub use matrix::Matrix;
pub use measures::MeasureFollower;
pub use note::{HeldPitches, NoteInput};
pub use route::{Offset, Route};
pub use sources::{ModulationSource, Source, SourceContext, Vibrato};
pub use voice_input::VoiceInput;
