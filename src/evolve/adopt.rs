//! Puts an evolved sound into a layer of the user's patch.

use crate::lanes::dot;
use crate::modulation::Source;
use crate::params::{Knob, Param};
use crate::patch::{LayerDesign, Patch};
use crate::probe::Probe;

/// The share of the bare match's amplitude that an organism must let through.
const LEAST_HEARD: f32 = 0.25;

/// What a match has a say in, beside the circuit's knobs, the envelopes and the first partials.
#[rustfmt::skip]
const MATCHED: [Knob; 29] = [
    Knob::Source, Knob::Spectrum, Knob::Partials, Knob::Tilt, Knob::Stretch, Knob::Width, Knob::Scatter,
    Knob::SampleEnding, Knob::SampleSpeed, Knob::Pitch, Knob::Scale, Knob::Fine, Knob::Keytrack, Knob::Frequency,
    Knob::HoldKey, Knob::EnvOn, Knob::EnvSplit, Knob::Filter1Type, Knob::Filter2Type, Knob::Damping,
    Knob::Stiffness, Knob::Shift, Knob::Blur, Knob::UnisonCount, Knob::NoiseLevel,
    Knob::SampleWander, Knob::SampleNoise, Knob::SampleOnset, Knob::FreshPhases,
];

/// Gives `layer` the sound of the first layer of `evolved`. The layer keeps its organism, routes and
/// offsets, and its place in the mix. One that is off has nothing to keep, and becomes the bare match.
pub fn adopt_sound(patch: &mut Patch, layer: usize, evolved: &Patch) {
    if !patch.values.knobs(layer).is_on(Knob::On) {
        patch.copy_layer(evolved, 0, layer);
        // Its offsets are those of its own macros, which mean something else in this patch.
        return patch.design.layers[layer].routing.set_offsets(&[]);
    }
    let envelopes = (0..Knob::ENVELOPES).flat_map(Knob::envelope);
    let partials = (0..Knob::CONTROLLED_PARTIALS).flat_map(Knob::partial);
    for knob in MATCHED.into_iter().chain(Knob::CIRCUIT_KNOBS).chain(envelopes).chain(partials) {
        patch.values.set(Param::Layer(layer, knob), evolved.values.knobs(0)[knob]);
    }
    let (own, new) = (&mut patch.design.layers[layer], &evolved.design.layers[0]);
    (own.analysis, own.instrument) = (new.analysis.clone(), new.instrument.clone());
}

/// Lowers Imprint if the layer's organism would all but silence the match, as when the cell of a circuit's
/// carrier is dead. Gives the new value. An Imprint that is routed stays as it is.
pub fn keep_match_audible(patch: &mut Patch, layer: usize) -> Option<f32> {
    let imprint = patch.values.knobs(layer)[Knob::Imprint];
    if imprint == 0.0 || patch.design.layers[layer].routing.route(Knob::Imprint).is_some() {
        return None;
    }
    let mut probe = Probe::new(patch, layer);
    let mut note_at = |share: f32| probe.play(&[(Knob::Imprint, imprint * (share - 1.0))]);
    let bare = note_at(0.0);
    // Projecting a note onto the bare one measures how much of the match it holds, whatever else it adds.
    let least = LEAST_HEARD * dot(&bare, &bare);
    let share =
        [1.0, 0.5, 0.25].into_iter().find(|&share| dot(&note_at(share), &bare) >= least).unwrap_or(0.0);
    patch.values.set(Param::Layer(layer, Knob::Imprint), imprint * share);
    (share < 1.0).then_some(imprint * share)
}

/// What the hardest key adds to `knob`.
pub fn by_velocity(design: &LayerDesign, knob: Knob) -> f32 {
    let offsets = design.routing.offsets().iter();
    offsets
        .filter(|own| (own.source, own.destination) == (Source::Velocity, knob))
        .map(|own| own.amount)
        .sum()
}

/// Lowers the timbre's knobs by what velocity adds to them, so that the hardest key plays the match itself.
pub fn match_at_full_velocity(patch: &mut Patch, layer: usize) {
    for knob in [Knob::Tilt].into_iter().chain(Knob::CIRCUIT_KNOBS) {
        let lowered = patch.values.knobs(layer)[knob] - by_velocity(&patch.design.layers[layer], knob);
        patch.values.set(Param::Layer(layer, knob), lowered);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Rig, patch, released};

    #[test]
    fn a_match_is_not_heard_through_the_old_sounds_voice() {
        let voice = "l1.filter2.type=band l1.unison.count=3 l1.noise.level=0 l1.shift=50 l1.damping=1";
        let [plain, shaped] = ["", voice].map(|settings| {
            let mut tried = patch("Init", settings);
            adopt_sound(&mut tried, 0, &released("Rosewood", ""));
            Rig::new(&tried).press(55).run(0.3)
        });
        assert!(plain == shaped);
    }

    #[test]
    fn no_organism_hides_a_match_and_one_that_lets_it_through_keeps_its_imprint() {
        let power = |patch: &Patch, settings: &str| -> f64 {
            let spectrum = Rig::new(patch).set(settings).press(55).run(2.0).spectrum();
            spectrum.iter().map(|&(_, level)| level * level).sum()
        };
        let mut lowered = Vec::new();
        for name in ["Init", "Fever Pad", "Hawk", "Acorn Choir", "Spiral Reed"] {
            for evolved in ["Bred Brass", "Bred Tines", "Rosewood"] {
                let mut tried = released(name, "");
                adopt_sound(&mut tried, 0, &released(evolved, ""));
                let before = tried.clone();
                let imprint = keep_match_audible(&mut tried, 0);
                assert_eq!(imprint.is_none(), tried == before);
                let loss_db = 10.0 * (power(&tried, "l1.imprint=0") / power(&tried, "l1.on=1")).log10();
                assert!(loss_db < 15.0, "{evolved} in {name} is {loss_db} dB down");
                lowered.push(imprint.is_some());
            }
        }
        assert!(lowered.contains(&true) && lowered.contains(&false), "{lowered:?}");
    }
}
