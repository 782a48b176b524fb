//! The effects after the bank. A new one is a file, and a line of [`chain`].

mod effect;
mod level;
mod limiter;
mod reverb;

pub use self::effect::{AudioSlice, Effect, EffectContext};

/// Every effect, in the order in which the sound passes them.
pub fn chain(sample_rate_hz: f32) -> Vec<Box<dyn Effect>> {
    vec![
        Box::new(reverb::SendReverbs::new(sample_rate_hz)),
        Box::new(level::OutputLevel::default()),
        Box::new(limiter::Limiter::new(sample_rate_hz)),
    ]
}
