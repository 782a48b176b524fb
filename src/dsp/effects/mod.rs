//! The effects after the bank. A new one is a file, a line of [`chain`], and if it rings, a term of [`tail_s`].

mod chorus;
mod delay;
mod drive;
mod effect;
mod eq;
mod insert;
mod inserts;
mod level;
mod limiter;
mod line;
mod oversampling;
mod ramp;
mod reverb;

pub use self::effect::{AudioSlice, Effect, EffectContext};
use self::insert::Insert;
use crate::params::Globals;

/// Every effect, in the order in which the sound passes them.
pub fn chain(sample_rate_hz: f32, hop: usize) -> Vec<Box<dyn Effect>> {
    let inserts: Vec<Box<dyn Insert>> = vec![
        Box::new(drive::Drive::new(sample_rate_hz, hop)),
        Box::new(eq::Equaliser::new(sample_rate_hz)),
        Box::new(chorus::Chorus::new(sample_rate_hz)),
        Box::new(delay::Delay::new(sample_rate_hz)),
    ];
    vec![
        Box::new(inserts::Inserts::new(inserts, sample_rate_hz, hop)),
        Box::new(reverb::SendReverbs::new(sample_rate_hz)),
        Box::new(level::OutputLevel::new(hop)),
        Box::new(limiter::Limiter::new(sample_rate_hz)),
    ]
}

/// The longest that the effects can ring, if no value exceeds these. `has_send` says whether any layer can feed
/// the sends.
pub fn tail_s(values: &Globals, bpm: f64, has_send: bool) -> f32 {
    let inserts_s = [
        (drive::CONTROLS, drive::TAIL_S),
        (eq::CONTROLS, eq::TAIL_S),
        (chorus::CONTROLS, chorus::TAIL_S),
        (delay::CONTROLS, delay::tail_s(values, bpm)),
    ];
    let in_use =
        inserts_s.iter().filter(|(controls, _)| values.is_on(controls.on) && controls.has_amount(values));
    in_use.map(|(_, tail_s)| tail_s).sum::<f32>() + if has_send { reverb::tail_s(values) } else { 0.0 }
}
