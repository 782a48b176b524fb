//! How long a patch goes on without being played.

use crate::dsp::effects;
use crate::dsp::envelope::Adsr;
use crate::organisms;
use crate::params::choices::ClockMode;
use crate::params::{Global, Knob, LAYERS, Values};
use crate::patch::Design;

fn layers_on(values: &Values) -> impl Iterator<Item = usize> {
    (0..LAYERS).filter(|&layer| values.knobs(layer).is_on(Knob::On))
}

/// The most that routes and offsets can make of `knob`.
fn greatest(values: &Values, design: &Design, layer: usize, knob: Knob) -> f32 {
    design.layers[layer].routing.greatest(knob, values.knobs(layer)[knob])
}

/// The longest that a voice can sound after its key comes up.
fn longest_release_s(values: &Values, design: &Design) -> f32 {
    let releases_ms = layers_on(values).flat_map(|layer| {
        let release = move |index| greatest(values, design, layer, Knob::envelope(index)[3]);
        (0..Knob::ENVELOPES).map(release)
    });
    0.001 * releases_ms.fold(0.0, f32::max) + Adsr::GATE.release_s
}

/// Whether any layer can send to the reverb.
fn has_send(values: &Values, design: &Design) -> bool {
    layers_on(values).any(|layer| greatest(values, design, layer, Knob::Reverb) > 0.0)
}

/// The longest that sound can last after the last key comes up.
pub fn tail_s(values: &Values, design: &Design, bpm: f64) -> f32 {
    let mut globals = *values.globals();
    Global::ALL.iter().for_each(|&global| globals[global] = design.effects.greatest(global, globals[global]));
    longest_release_s(values, design) + effects::tail_s(&globals, bpm, has_send(values, design))
}

/// Whether a drone or a free organism needs the host to keep processing in silence.
pub fn runs_unplayed(values: &Values) -> bool {
    layers_on(values).map(|layer| values.knobs(layer)).any(|knobs| {
        let organism = organisms::chosen(knobs);
        knobs.is_on(Knob::Hold) || organism.is_alive() && organism.clock_mode(knobs) == ClockMode::Free
    })
}
