//! A hash of all that decides an organism's generations. Two runs with the same one need not both be worked out.

use std::hash::{DefaultHasher, Hasher};

use super::context::LayerContext;
use crate::automata::rng::{SeededRng, Stream};
use crate::modulation::{Action, Signal, VoiceInput};
use crate::params::Knob;

/// The knobs that every organism's runner reads.
const COMMON: [Knob; 7] =
    [Knob::Seed, Knob::Revive, Knob::Sync, Knob::Step, Knob::Rate, Knob::Cycle, Knob::Glide];

#[derive(Clone, Copy, PartialEq)]
pub struct InputsHash(u64);

impl InputsHash {
    pub fn of(context: &LayerContext, input: &VoiceInput) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write_u32(context.start_version);
        hasher.write_u8(context.clock.mode as u8);
        hasher.write_u64(context.clock.cycle_beats().unwrap_or(0.0).to_bits());
        let matrix = context.patch.matrix;
        for signal in &matrix.connections.outputs().signals {
            hasher.write(&[signal.measure as u8, signal.auto_range.into()]);
            hasher.write_u32(signal.glide_s.to_bits());
        }
        for connection in matrix.connections.all() {
            let Signal::Measure(signal) = connection.signal else { continue };
            hasher.write(&[connection.target as u8, signal.index as u8]);
            // Offsets from several measures could cancel below.
            if let Action::Add { amount } = connection.action {
                hasher.write_u32(amount.to_bits());
            }
        }
        // A routed knob moves evenly with its measure, so its value with none and at both ends tells all about it.
        let measures = if matrix.connections.outputs().measures.is_empty() {
            &[None][..]
        } else {
            &[None, Some(0.0), Some(1.0)]
        };
        let mut add = |value: f32| hasher.write_u32(value.to_bits());
        for &measure in measures {
            let knobs = matrix.resolve(input, |_| measure);
            let own = context.spec.knobs.iter().map(|&(knob, _)| knob);
            own.chain(COMMON).for_each(|knob| add(knobs[knob]));
            add(f32::from(knobs[Knob::Strike] > 0.0));
            let unused_rng = &mut SeededRng::new(0, Stream::Organism);
            (context.spec.other_inputs)(&context.step_context(input, &knobs, unused_rng), &mut add);
        }
        Self(hasher.finish())
    }
}
