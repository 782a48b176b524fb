//! What every effect is.

use crate::params::{Global, Globals};

/// What an effect is told at the start of a hop.
#[derive(Clone, Copy)]
pub struct EffectContext<'a> {
    /// After routes and offsets.
    pub values: &'a Globals,
    /// Those that a route or an offset leads to.
    pub driven: &'a [Global],
    pub bpm: f64,
    pub hop_samples: usize,
    /// The share of its remaining distance that a smoothed value moves in a hop.
    pub smoothing: f32,
    /// Whether nothing sounds or rings. A value may then jump without a click.
    pub is_silent: bool,
}

/// Some or all of one hop. The host's blocks and new notes can divide a hop.
pub struct AudioSlice<'a> {
    /// Samples from the start of the hop to these.
    pub offset: usize,
    pub left: &'a mut [f32],
    pub right: &'a mut [f32],
    /// What the layers send to the hall, and to the small room.
    pub sends: [&'a mut [f32]; 2],
}

/// No method may allocate or panic.
pub trait Effect: Send {
    /// Takes up its parameters.
    fn begin_hop(&mut self, context: EffectContext);

    /// Works in place. It is not called while nothing sounds or rings.
    fn process(&mut self, audio: &mut AudioSlice);

    /// Forgets all sound.
    fn reset(&mut self);

    /// Fades out whatever rings in it, for All Sound Off.
    fn silence(&mut self) {}

    /// Whether it would go on sounding if its input stopped now.
    fn is_ringing(&self) -> bool {
        false
    }
}
