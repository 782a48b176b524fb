//! Designs a sound from a sample. Never on the audio thread.

mod adopt;
mod analysis;
mod bands;
mod genetic;
mod outcome;
mod run;
mod spectrogram;
#[cfg(test)]
mod tests;
mod vary;

pub use self::adopt::{adopt_sound, keep_match_audible, match_at_full_velocity};
pub use self::analysis::{RATE_HZ, Target, parse_pitch, resample};
pub use self::genetic::{Fitness, Palette, Part, Rules, graphviz};
pub use self::outcome::{Outcome, circuit_knob_name, name_knob_macros};
pub use self::run::{Method, Settings, run};
pub use self::spectrogram::{BINS, Spectrogram};
pub use self::vary::{circuit_of, vary};
