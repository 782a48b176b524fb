//! The destinations that the matrix and the offsets list, in their groups.

use crate::organisms::{self, OrganismSpec};
use crate::params::{Group, Knob};

const GROUPS: [(Group, &str); 7] = [
    (Group::Output, "Output"),
    (Group::Spectrum, "Spectrum"),
    (Group::Pitch, "Pitch"),
    (Group::Organism, "Organism"),
    (Group::Envelopes, "Envelopes"),
    (Group::FirstPartials, "First partials"),
    (Group::Evolved, "Evolved"),
];

/// The groups that have any destination, with their titles.
pub fn groups(organism: &'static OrganismSpec) -> impl Iterator<Item = (Group, &'static str)> {
    GROUPS.into_iter().filter(move |&(group, _)| destinations(group, organism).next().is_some())
}

/// The destinations in `group`, leaving out other organisms' controls.
pub fn destinations(group: Group, organism: &'static OrganismSpec) -> impl Iterator<Item = Knob> {
    let applies = move |knob: &Knob| organisms::owner(*knob).is_none_or(|own| own == organism);
    let is_listed = move |knob: &Knob| knob.spec().is_destination && knob.spec().group == group;
    Knob::ALL.iter().copied().filter(is_listed).filter(applies)
}
