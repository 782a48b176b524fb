//! Whether a patch makes any use of the sidechain input.

use crate::modulation::Source;
use crate::organisms;
use crate::params::{Knob, LAYERS, Param};
use crate::patch::Patch;

pub fn hears_input(patch: &Patch) -> bool {
    let layer_hears = |layer: usize| {
        let knobs = patch.values.knobs(layer);
        let harms_partials =
            knobs[Knob::Input] != 0.0 || patch.design.drives(Param::Layer(layer, Knob::Input));
        knobs.is_on(Knob::On) && (harms_partials || (organisms::chosen(knobs).hears_input)(knobs))
    };
    (0..LAYERS).any(layer_hears) || patch.design.offsets().any(|offset| offset.source == Source::Input)
}
