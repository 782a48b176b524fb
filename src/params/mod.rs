//! Every knob and switch, declared once for the host, matrix, editor, command line and manual.

pub mod choices;
mod declare;
mod global;
mod knob;
pub mod number;
mod param;
mod repeated;
mod spec;
#[cfg(test)]
mod tests;
mod text;
mod values;

pub use global::{Global, MACROS};
pub use knob::Knob;
pub use param::{LAYERS, Param};
pub use spec::{Group, Kind, Spec};
pub use values::{Globals, Knobs, Values};
