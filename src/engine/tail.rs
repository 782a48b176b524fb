//! How long a patch goes on without being played.

use crate::dsp::effects;
use crate::dsp::envelope::Adsr;
use crate::organisms;
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs, LAYERS, Values};
use crate::patch::{Design, LayerDesign};

fn layers_on(values: &Values) -> impl Iterator<Item = usize> {
    (0..LAYERS).filter(|&layer| values.knobs(layer).is_on(Knob::On))
}

/// The most that routes and offsets can make of `knob`.
fn greatest(knobs: &Knobs, design: &LayerDesign, knob: Knob) -> f32 {
    let ruled = design.route(knob).map_or(knobs[knob], |route| route.low.max(route.high));
    let offsets = design.offsets().iter().filter(|offset| offset.destination == knob);
    knob.spec().constrain(ruled.max(knobs[knob]) + offsets.map(|offset| offset.amount.abs()).sum::<f32>())
}

/// The longest that a voice can sound after its key comes up.
fn longest_release_s(values: &Values, design: &Design) -> f32 {
    let releases_ms = layers_on(values).flat_map(|layer| {
        let release =
            move |index| greatest(values.knobs(layer), &design.layers[layer], Knob::envelope(index)[3]);
        (0..Knob::ENVELOPES).map(release)
    });
    0.001 * releases_ms.fold(0.0, f32::max) + Adsr::GATE.release_s
}

/// Whether any layer can send to the reverb.
fn has_send(values: &Values, design: &Design) -> bool {
    layers_on(values).any(|layer| greatest(values.knobs(layer), &design.layers[layer], Knob::Reverb) > 0.0)
}

/// The longest that sound can last after the last key comes up.
pub fn tail_s(values: &Values, design: &Design) -> f32 {
    longest_release_s(values, design) + effects::tail_s(values, has_send(values, design))
}

/// Whether a drone or a free organism needs the host to keep processing in silence.
pub fn runs_unplayed(values: &Values) -> bool {
    layers_on(values).map(|layer| values.knobs(layer)).any(|knobs| {
        let organism = organisms::chosen(knobs);
        knobs.is_on(Knob::Hold) || organism.is_alive() && organism.clock_mode(knobs) == ClockMode::Free
    })
}
