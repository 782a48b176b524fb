//! Puts an evolved sound into a layer of the user's patch.

use crate::params::{Knob, Param};
use crate::patch::{Patch, Source};

/// What a match has a say in, beside the circuit's knobs, the envelopes and the first partials.
#[rustfmt::skip]
const MATCHED: [Knob; 17] = [
    Knob::Source, Knob::Spectrum, Knob::Partials, Knob::Tilt, Knob::Stretch, Knob::Width, Knob::Scatter,
    Knob::SampleEnding, Knob::SampleSpeed, Knob::Pitch, Knob::Scale, Knob::Fine, Knob::Keytrack, Knob::Frequency,
    Knob::HoldKey, Knob::EnvOn, Knob::EnvSplit,
];

/// Gives `layer` the sound of the first layer of `evolved`. The layer keeps its organism, routes and
/// offsets, and its place in the mix. One that is off has nothing to keep, and becomes the bare match.
pub fn adopt_sound(patch: &mut Patch, layer: usize, evolved: &Patch) {
    if !patch.values.knobs(layer).is_on(Knob::On) {
        patch.copy_layer(evolved, 0, layer);
        // Its offsets are those of its own macros, which mean something else in this patch.
        return patch.design.layers[layer].set_offsets(&[]);
    }
    let envelopes = (0..Knob::ENVELOPES).flat_map(Knob::envelope);
    let partials = (0..Knob::CONTROLLED_PARTIALS).flat_map(Knob::partial);
    for knob in MATCHED.into_iter().chain(Knob::CIRCUIT_KNOBS).chain(envelopes).chain(partials) {
        patch.values.set(Param::Layer(layer, knob), evolved.values.knobs(0)[knob]);
    }
    let (own, new) = (&mut patch.design.layers[layer], &evolved.design.layers[0]);
    (own.analysis, own.instrument) = (new.analysis.clone(), new.instrument.clone());
}

/// Lowers the timbre's knobs by what velocity adds to them, so that the hardest key plays the match itself.
pub fn match_at_full_velocity(patch: &mut Patch, layer: usize) {
    for knob in [Knob::Tilt].into_iter().chain(Knob::CIRCUIT_KNOBS) {
        if let Some(offset) = patch.design.layers[layer].offset(Source::Velocity, knob) {
            patch.values.set(Param::Layer(layer, knob), patch.values.knobs(layer)[knob] - offset.amount);
        }
    }
}
