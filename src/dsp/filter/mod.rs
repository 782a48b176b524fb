//! A layer's filters: as gains for partials, and as the nearest audio filters for a circuit.

mod audio;
mod comb;
mod curve;
mod response;
mod settings;

pub use self::audio::AudioFilter;
pub use self::curve::{FadingCurves, FilterCurve, FilterCurves};
pub use self::response::Response;
pub use self::settings::{FilterSettings, TYPE_FADE_S, has_filter};
