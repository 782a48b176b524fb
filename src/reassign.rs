//! Keeps the macros, the wheel and velocity working when a layer is given another sound.
//!
//! An offset can lose its effect: a circuit has no tilt, and Life has no boids. Whether it has is found by
//! playing a note with it and without. A source that is no longer heard gets a destination that is.

use crate::evolve::circuit_knob_name;
use crate::modulation::{Offset, Source};
use crate::params::{Knob, LAYERS};
use crate::patch::{LayerDesign, Patch};
use crate::probe::Probe;

/// The dB an octave of tilt that a circuit's brightest knob stands in for at its end.
const TILT_PER_KNOB: f32 = 4.0;

/// Destinations with their amounts.
type Moves = Vec<(Knob, f32)>;

pub fn keep_sources_working(patch: &mut Patch, layer: usize) {
    keep_sources_working_after(patch, layer, |_| true);
}

/// For a change that has replaced only some knobs. A source that moves any other keeps its job.
pub fn keep_sources_working_after(patch: &mut Patch, layer: usize, is_replaced: impl Fn(Knob) -> bool) {
    let mut probe = None;
    // The key and the input are no controls, and nobody misses their effect.
    for source in
        Source::all().filter(|source| source.is_played() && !matches!(source, Source::Key | Source::Input))
    {
        let moves = moves_of(&patch.design.layers[layer], source);
        if moves.is_empty() || !moves.iter().all(|&(knob, _)| is_replaced(knob)) {
            continue;
        }
        let probe = probe.get_or_insert_with(|| Probe::new(patch, layer));
        // Full velocity can open a filter so far that a control has nothing left to open.
        let at_full_velocity = moves_of(&patch.design.layers[layer], Source::Velocity);
        probe.set_base(if source == Source::Velocity { Vec::new() } else { at_full_velocity });
        if probe.hears(&moves) {
            continue;
        }
        let tilt = moves.iter().find(|(knob, _)| *knob == Knob::Tilt).map(|&(_, amount)| amount);
        if let Some((tilt, (knob, direction))) = tilt.and_then(|tilt| Some((tilt, probe.brightest_knob()?))) {
            let stand_in = (knob, (direction * tilt / TILT_PER_KNOB).clamp(-1.0, 1.0));
            if probe.hears(&[stand_in]) {
                add(&mut patch.design.layers[layer], source, &[stand_in]);
                continue;
            }
        }
        if is_macro_with_another_job(patch, layer, source) {
            continue;
        }
        let design = &mut patch.design.layers[layer];
        if let Some((name, new)) = substitutes(design, source).into_iter().find(|(_, new)| probe.hears(new)) {
            design.routing.retain_offsets(|offset| offset.source != source);
            add(design, source, &new);
            if let Source::Macro(index) = source {
                patch.about.macro_names[index] = name;
            }
        }
    }
}

/// Gives each of the first `count` macros that moves nothing a destination in `layer` that is heard, and its name.
pub fn give_macros_jobs(patch: &mut Patch, layer: usize, count: usize) {
    let mut probe = None;
    for index in 0..count {
        let source = Source::Macro(index);
        if patch.design.offsets().any(|offset| offset.source == source) {
            continue;
        }
        let probe = probe.get_or_insert_with(|| Probe::new(patch, layer));
        let design = &mut patch.design.layers[layer];
        probe.set_base(moves_of(design, Source::Velocity));
        if let Some((name, new)) = substitutes(design, source).into_iter().find(|(_, new)| probe.hears(new)) {
            add(design, source, &new);
            patch.about.macro_names[index] = name;
        }
    }
}

fn moves_of(design: &LayerDesign, source: Source) -> Moves {
    let own = design.routing.offsets().iter().filter(|offset| offset.source == source);
    own.map(|offset| (offset.destination, offset.amount)).collect()
}

fn add(design: &mut LayerDesign, source: Source, moves: &[(Knob, f32)]) {
    moves.iter().for_each(|&(destination, amount)| {
        _ = design.routing.set_offset(Offset::new(source, destination, amount))
    });
}

/// Such a macro still does what its name says, so it must not be given another job.
fn is_macro_with_another_job(patch: &Patch, layer: usize, source: Source) -> bool {
    let audible = patch.values.audible_layers();
    let uses_it = |other: usize| audible[other] && !moves_of(&patch.design.layers[other], source).is_empty();
    let moves_effect = patch.design.effects.offsets().iter().any(|offset| offset.source == source);
    matches!(source, Source::Macro(_))
        && (moves_effect || (0..LAYERS).any(|other| other != layer && uses_it(other)))
}

/// What `source` could do instead, the best first, each with a name for a macro.
fn substitutes(design: &LayerDesign, source: Source) -> Vec<(String, Moves)> {
    let named = |name: &str, moves: &[(Knob, f32)]| (name.to_owned(), moves.to_vec());
    let (vibrato, level) = (named("Vibrato", &[(Knob::LfoDepth, 0.4)]), named("Level", &[(Knob::Gain, 4.0)]));
    match source {
        Source::Wheel => return vec![vibrato, named("Brightness", &[(Knob::Tilt, 4.0)]), level],
        Source::Macro(_) => {}
        _ => return vec![named("Brightness", &[(Knob::Tilt, 2.0)]), level],
    }
    let envelopes = |stage: usize, amount_ms: f32| -> Moves {
        (0..Knob::ENVELOPES).map(|index| (Knob::envelope(index)[stage], amount_ms)).collect()
    };
    let circuit_knobs = Knob::CIRCUIT_KNOBS
        .into_iter()
        .filter_map(|knob| Some((circuit_knob_name(design, knob)?, vec![(knob, 1.0)])));
    let others = [
        named("Brightness", &[(Knob::Tilt, 4.0)]),
        named("Calm", &[(Knob::Imprint, -0.8)]),
        named("Metal", &[(Knob::Stretch, 0.12)]),
        named("Space", &[(Knob::Reverb, 0.55)]),
        named("Length", &envelopes(3, 4000.0)),
        named("Swell", &envelopes(0, 1500.0)),
        vibrato,
        named("Octave", &[(Knob::Pitch, 12.0)]),
        level,
    ];
    let has_macro = |knob: Knob| {
        design
            .routing
            .offsets()
            .iter()
            .any(|offset| matches!(offset.source, Source::Macro(_)) && offset.destination == knob)
    };
    circuit_knobs.chain(others).filter(|(_, moves)| !has_macro(moves[0].0)).collect()
}

#[cfg(test)]
mod tests {
    use testhost::audio::{Stereo, decibels};

    use super::*;
    use crate::automata::rng::{SeededRng, Stream};
    use crate::dice::{self, Roll};
    use crate::evolve::adopt_sound;
    use crate::testing::{Rig, patch, released, some_factory_names};

    /// A note after `prepare`, and its release. Velocity does nothing but its offsets.
    fn note(rig: &mut Rig, velocity: u8, prepare: impl FnOnce(&mut Rig) -> &mut Rig) -> Stereo {
        rig.0.reset();
        rig.set("macro1=0 macro2=0 macro3=0 macro4=0 macro5=0 l1.velocity=0")
            .midi([0xb0, 1, 0])
            .midi([0xd0, 0, 0]);
        let mut audio = prepare(rig).midi([0x90, 55, velocity]).run(2.2);
        audio.append(&rig.lift(55).run(0.5));
        audio
    }

    /// Those of the controls that `before` has which change a note of `after` by less than -26 dB.
    fn dead_controls(before: &Patch, after: &Patch) -> Vec<String> {
        let mut rig = Rig::new(after);
        let plain = note(&mut rig, 127, |rig| rig);
        let is_dead = |source: &Source| {
            let audio = match source {
                Source::Velocity => note(&mut rig, 1, |rig| rig),
                Source::Wheel => note(&mut rig, 127, |rig| rig.midi([0xb0, 1, 127])),
                Source::Pressure => note(&mut rig, 127, |rig| rig.midi([0xd0, 127, 0])),
                Source::Macro(_) => note(&mut rig, 127, |rig| rig.set(&format!("{}=1", source.id()))),
                _ => return false,
            };
            audio.difference_db(&plain) - decibels(plain.peak()) < -26.0
        };
        let used = Source::all().filter(|&source| !moves_of(&before.design.layers[0], source).is_empty());
        used.filter(is_dead).map(|source| format!("{} of {}", source.id(), before.about.name)).collect()
    }

    #[test]
    fn a_new_layer_leaves_inits_macros_as_they_are_and_every_factory_patchs_controls_working() {
        let (init, mut dead) = (patch("Init", ""), Vec::new());
        let factory = (0..).zip(some_factory_names().map(|name| patch(name, "")));
        for (seed, before) in factory.chain((79..91).map(|seed| (seed, init.clone()))) {
            let mut after = before.clone();
            dice::roll(&mut after, 0, Roll::Layer, &mut SeededRng::new(seed, Stream::Organism));
            dead.extend(dead_controls(&before, &after));
            assert!(
                before != init || after.about == init.about,
                "seed {seed}: {:?}",
                after.about.macro_names
            );
        }
        assert_eq!(dead, [""; 0]);
    }

    #[test]
    fn an_evolved_sound_leaves_the_organism_and_the_controls_working() {
        for name in ["Init", "Hawk", "Acorn Choir", "Spiral Reed", "Bred Gong"] {
            for evolved in ["Bred Brass", "Bred Tines", "Rosewood"] {
                let before = released(name, "");
                let mut after = before.clone();
                adopt_sound(&mut after, 0, &released(evolved, ""));
                keep_sources_working(&mut after, 0);
                assert_eq!(dead_controls(&before, &after), [""; 0], "with {evolved}");
                assert_eq!(after.values.knobs(0)[Knob::Organism], before.values.knobs(0)[Knob::Organism]);
                assert_eq!(after.design.layers[0].routing.routes(), before.design.layers[0].routing.routes());
            }
        }
    }

    #[test]
    fn a_brightness_macro_that_two_layers_share_brightens_a_circuit_in_either() {
        let mut after = patch("Init", "l1.imprint=0");
        after.copy_layer(&after.clone(), 0, 1);
        let before = after.clone();
        adopt_sound(&mut after, 0, &released("Bred Brass", ""));
        keep_sources_working(&mut after, 0);
        let moves = moves_of(&after.design.layers[0], Source::Macro(0));
        assert!(moves.iter().any(|(knob, _)| Knob::CIRCUIT_KNOBS.contains(knob)));
        assert_eq!((&after.about, &after.design.layers[1]), (&before.about, &before.design.layers[1]));
    }

    #[test]
    fn brightness_still_brightens_a_circuit_and_a_macro_with_a_new_job_has_its_name() {
        let mut after = patch("Init", "l1.imprint=0");
        adopt_sound(&mut after, 0, &released("Bred Brass", ""));
        keep_sources_working(&mut after, 0);
        let centroid_hz = |settings: &str| {
            let spectrum = note(&mut Rig::new(&after), 100, |rig| rig.set(settings)).spectrum();
            let sum = |weight: fn(f64) -> f64| {
                spectrum.iter().map(|&(hz, level)| weight(hz) * level * level).sum::<f64>()
            };
            sum(|hz| hz) / sum(|_| 1.0)
        };
        assert!(centroid_hz("macro1=1") > 1.1 * centroid_hz(""));
        assert_eq!(after.about.macro_names[0], "Brightness");
        let (design, calm) = (&after.design.layers[0], Source::Macro(1));
        assert_eq!(
            circuit_knob_name(design, moves_of(design, calm)[0].0).unwrap(),
            after.about.macro_names[1]
        );
        assert_ne!(after.about.macro_names[2], "Metal");
    }
}
