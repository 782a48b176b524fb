//! A whole new sound, but for the parts that are locked, and only so far from the old one.

use super::{Dice, Roll, limit_gain_offsets, roll};
use crate::automata::rng::SeededRng;
use crate::modulation::{Route, Source};
use crate::organisms;
use crate::params::{Group, Knob, Param};
use crate::patch::Patch;
use crate::reassign::{give_macros_jobs, keep_sources_working};

/// The share of new sounds that get an arpeggio, a repeating chord or strikes.
const RHYTHMIC_SHARE: f32 = 0.3;
/// So many macros are given something to do.
const WORKING_MACROS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Organism,
    Routes,
    Tone,
    Filters,
    Envelopes,
    Rhythm,
    Effects,
}

impl Part {
    const ALL: [Self; 7] = [
        Self::Organism,
        Self::Routes,
        Self::Tone,
        Self::Filters,
        Self::Envelopes,
        Self::Rhythm,
        Self::Effects,
    ];

    /// The part that `param` belongs to, unless it is how the layer is played or connected, which is never rolled.
    fn of(param: Param) -> Option<Self> {
        use Knob::*;
        Some(match (param, param.group()) {
            (Param::Manual(..) | Param::EffectManual(_), _) => return None,
            (Param::Layer(_, On | Solo | Manual | Hold | HoldKey), _)
            | (_, Group::Input | Group::MidiOut) => return None,
            (_, Group::Drive | Group::Eq | Group::Chorus | Group::Delay) => Self::Effects,
            (Param::Global(_), _) => return None,
            (Param::Layer(_, Imprint | Glide), _) | (_, Group::Organism) => Self::Organism,
            (_, Group::Envelopes) => Self::Envelopes,
            (_, Group::Trigger | Group::Strike) => Self::Rhythm,
            (_, group) if group.is_modulator() || matches!(group, Group::Filter1 | Group::Filter2) => {
                Self::Filters
            }
            _ => Self::Tone,
        })
    }
}

/// Rolls a new sound for `layer`. Each part that is not `locked` is replaced with a chance of `amount` squared, and
/// otherwise its knobs go that amount of the way to the new ones.
pub fn roll_unlocked(patch: &mut Patch, layer: usize, locked: &[Part], amount: f32, rng: &mut SeededRng) {
    let mut rolled = patch.clone();
    roll(&mut rolled, layer, Roll::Layer, rng);
    roll(&mut rolled, layer, Roll::Effects, rng);
    if rng.unit() < RHYTHMIC_SHARE {
        roll(&mut rolled, layer, Roll::Rhythm, rng);
    }
    let is_free = |part: &Part| !locked.contains(part);
    let replaced: Vec<Part> =
        Part::ALL.into_iter().filter(|part| is_free(part) && rng.unit() < amount * amount).collect();
    let is_replaced = |param: Param| Part::of(param).is_some_and(|part| replaced.contains(&part));

    let changed: Vec<_> = patch.values.differences(&rolled.values).collect();
    for param in changed.into_iter().filter(|&param| Part::of(param).is_some_and(|part| is_free(&part))) {
        let (spec, [old, new]) = (param.spec(), [&*patch, &rolled].map(|own| own.values.get(param)));
        if is_replaced(param) {
            patch.values.set(param, new);
        } else if !spec.is_stepped() && !matches!(param.group(), Group::Pitch | Group::Organism) {
            // A pitch between two good ones is out of tune, and an organism between two lively ones may die out.
            patch.values.set(
                param,
                spec.at_travel(spec.travel(old) + amount * (spec.travel(new) - spec.travel(old))),
            );
        }
    }
    let mut dice = Dice { patch, layer, rng };
    dice.take_design(&rolled, &replaced);
    dice.roller().set(Knob::On, 1.0);
    if is_free(&Part::Routes) {
        dice.follow_with_routes(&replaced, amount);
    }
    if !replaced.is_empty() {
        keep_sources_working(patch, layer);
    }
    give_macros_jobs(patch, layer, WORKING_MACROS);
}

impl Dice<'_> {
    /// Takes from `rolled` what the `replaced` parts have besides parameters.
    fn take_design(&mut self, rolled: &Patch, replaced: &[Part]) {
        let new = &rolled.design.layers[self.layer];
        let own = self.design();
        let mut offsets = own.routing.offsets().to_vec();
        if replaced.contains(&Part::Tone) {
            (own.spectrum, own.analysis, own.instrument) = Default::default();
            limit_gain_offsets(&mut offsets);
        }
        if replaced.contains(&Part::Filters) {
            offsets.retain(|offset| !offset.source.is_modulator());
            offsets.extend(new.routing.offsets().iter().filter(|offset| offset.source.is_modulator()));
        }
        for source in [Source::Velocity, Source::Wheel] {
            if !offsets.iter().any(|offset| offset.source == source) {
                offsets.extend(new.routing.offsets().iter().filter(|offset| offset.source == source));
            }
        }
        own.routing.set_offsets(&offsets);
    }

    /// Gives the layer routes that suit what it has become.
    fn follow_with_routes(&mut self, replaced: &[Part], amount: f32) {
        let stale: Vec<Route<Param>> = self.patch.design.routes().collect();
        for destination in stale.into_iter().map(|route| route.destination) {
            let is_overriding = match destination {
                Param::Layer(layer, knob) => {
                    layer == self.layer
                        && replaced.contains(&Part::Organism)
                        && organisms::affects_generations(knob)
                }
                _ => replaced.contains(&Part::Effects),
            };
            if is_overriding {
                self.patch.design.remove_route(destination);
            }
        }
        let moving = self.moving_measures();
        if replaced.contains(&Part::Routes) {
            self.roller().set(Knob::Manual, 0.0);
            return self.roll_routes(&moving);
        }
        for route in self.design().routing.routes().to_vec() {
            let spec = route.destination.spec();
            if !spec.is_stepped() && !matches!(spec.group, Group::Pitch | Group::Organism) {
                let reach = 0.15 * amount;
                let ends =
                    [route.low, route.high].map(|end| spec.travel(end) + self.rng.between(-reach, reach));
                let [low, high] = ends.map(|travel| spec.at_travel(travel));
                self.design().routing.set_route(Route { low, high, ..route });
            }
        }
        self.rewire(&moving);
    }
}

#[cfg(test)]
mod tests {
    use testhost::audio::decibels;

    use super::*;
    use crate::automata::rng::Stream;
    use crate::testing::{Rig, patch, released};

    fn rolled(start: &Patch, locked: &[Part], amount: f32, seed: u32) -> Patch {
        let mut rolled = start.clone();
        roll_unlocked(&mut rolled, 0, locked, amount, &mut SeededRng::new(seed, Stream::Organism));
        rolled
    }

    #[test]
    fn a_locked_part_stays_as_it_is_and_the_rest_changes() {
        let start = patch("Init", "l1.filter1.type=low_12 l1.strike=0.3 delay.mix=0.2 l2.on=on");
        for (seed, part) in (0..).zip(Part::ALL) {
            let after = rolled(&start, &[part], 1.0, seed);
            let changed: Vec<_> = start.values.differences(&after.values).map(Part::of).collect();
            let has_new_routes = !after.design.routes().eq(start.design.routes());
            for other in Part::ALL {
                let is_changed =
                    if other == Part::Routes { has_new_routes } else { changed.contains(&Some(other)) };
                assert_eq!(is_changed, other != part, "{other:?} with {part:?} locked");
            }
            assert!(!changed.contains(&None) && after.values.knobs(1) == start.values.knobs(1));
        }
    }

    #[test]
    fn a_small_amount_stays_nearer_than_a_large_one() {
        let start = patch("Init", "");
        let distance = |amount: f32| -> f32 {
            let moved = |after: Patch| -> f32 {
                let travel = |patch: &Patch, param: Param| param.spec().travel(patch.values.get(param));
                Param::all().map(|param| (travel(&after, param) - travel(&start, param)).abs()).sum()
            };
            (0..4).map(|seed| moved(rolled(&start, &[], amount, seed))).sum()
        };
        let (little, all) = (distance(0.1), distance(1.0));
        assert!(little > 0.0 && little < 0.4 * all, "{little} and {all}");
    }

    #[test]
    fn every_roll_is_heard_at_a_sane_level_and_four_named_macros_change_it() {
        for (seed, name) in
            (0..).zip(["Init", "Sine", "Saw", "Hawk", "Bred Brass", "Rosewood", "Sine", "Init"])
        {
            let after = rolled(&released(name, ""), &[], if seed < 6 { 1.0 } else { 0.5 }, seed);
            let play = |settings: &str| {
                let mut rig = Rig::offline(&after);
                let mut audio =
                    rig.set(&format!("macro1=0 macro2=0 macro3=0 macro4=0 {settings}")).press(55).run(2.0);
                audio.append(&rig.lift(55).run(0.5));
                audio
            };
            let plain = play("");
            assert!((-36.0..-3.0).contains(&decibels(plain.peak())), "{name}: {}", plain.peak());
            for (index, label) in after.about.macro_names[..WORKING_MACROS].iter().enumerate() {
                let change_db =
                    play(&format!("macro{}=1", index + 1)).difference_db(&plain) - decibels(plain.peak());
                assert!(
                    !label.is_empty() && change_db > -26.0,
                    "macro {index} of {name}, {label}: {change_db} dB"
                );
            }
        }
    }
}
