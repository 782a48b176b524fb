//! From a voice's values to the partials that the bank sounds.
//!
//! A source writes a [`Spectrum`], the stages change it in turn, and panning makes left and right of it.

mod base;
mod between;
mod builder;
mod context;
mod culling;
mod health;
mod noise;
mod pan;
mod rows;
mod series;
mod source_switch;
mod stages;
mod strike;
mod timbre;
mod tracks;
mod wander;

pub use base::{BaseLevels, base_level};
pub use between::WRITTEN_HARMONICS;
pub use builder::{NoiseState, SpectrumBuilder};
pub use context::{SpectrumContext, fundamental_hz};
pub use culling::{Culling, Extent};
pub use health::Health;
pub use noise::{NOISE_BANDS, NoiseImprint};
pub use rows::{Partial, Spectrum};
pub use series::{DB_PER_DOUBLING, Imprint, Imprinting, SeriesSource, pulse_power};
pub use source_switch::{SourceKind, SourceSwitch};
pub use stages::Stages;
pub use strike::{Strike, StrikeAges};
pub use timbre::Timbre;
pub use tracks::{Stretch, Tracks};
