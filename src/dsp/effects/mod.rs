//! The effects after the bank. A new one is a file, a line of [`chain`], and if it rings, a term of [`tail_s`].

mod effect;
mod level;
mod limiter;
mod ramp;
mod reverb;

pub use self::effect::{AudioSlice, Effect, EffectContext};
use crate::params::Globals;

/// Every effect, in the order in which the sound passes them.
pub fn chain(sample_rate_hz: f32, hop: usize) -> Vec<Box<dyn Effect>> {
    vec![
        Box::new(reverb::SendReverbs::new(sample_rate_hz)),
        Box::new(level::OutputLevel::new(hop)),
        Box::new(limiter::Limiter::new(sample_rate_hz)),
    ]
}

/// The longest that the effects can ring, if no value exceeds these. `has_send` says whether any layer can feed
/// the sends.
pub fn tail_s(values: &Globals, _bpm: f64, has_send: bool) -> f32 {
    if has_send { reverb::tail_s(values) } else { 0.0 }
}
