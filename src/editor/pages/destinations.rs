//! The destinations that the matrix and the offsets list, in their groups.

use crate::params::Knob;
use crate::params::choices::OrganismKind;

pub const GROUPS: [&str; 7] =
    ["Output", "Spectrum", "Pitch", "Organism", "Envelopes", "First partials", "Evolved"];

/// The places in [`GROUPS`] of those that have any destination.
pub fn groups(organism: OrganismKind) -> impl Iterator<Item = usize> {
    (0..GROUPS.len()).filter(move |&group| destinations(group, organism).next().is_some())
}

/// The destinations in one of [`GROUPS`], leaving out other organisms' controls.
pub fn destinations(group: usize, organism: OrganismKind) -> impl Iterator<Item = Knob> {
    let group_of = |knob: Knob| match knob {
        _ if knob.organism().is_some() => 3,
        _ if knob >= Knob::Partial1On => 5,
        _ if knob >= Knob::EnvOn => 4,
        _ if knob >= Knob::Source => 6,
        _ if knob >= Knob::Spectrum => 1,
        _ if knob >= Knob::Pitch => 2,
        _ => 0,
    };
    let applies =
        move |knob: &Knob| knob.spec().is_destination && knob.organism().is_none_or(|own| own == organism);
    Knob::ALL.iter().copied().filter(applies).filter(move |&knob| group_of(knob) == group)
}
