//! One random value for each note.

use super::source::{ModulationSource, SourceContext};
use crate::automata::rng::Stream;

#[derive(Clone, Copy, Default)]
pub struct Random;

impl ModulationSource for Random {
    fn advance(&mut self, context: SourceContext, _: Option<&Self>) -> f32 {
        context.frame.random(Stream::Random, 0, context.note.stamp)
    }
}
