//! A layer's filters: as gains for partials, and as the nearest audio filters for a circuit.

mod curve;
mod settings;

pub use self::curve::{FadingCurves, FilterCurve, FilterCurves};
pub use self::settings::{FilterSettings, TYPE_FADE_S};
