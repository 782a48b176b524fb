//! The destinations that the matrix lists, in their groups.

use crate::editor::edit::EditContext;
use crate::organisms;
use crate::params::Group::{self, *};
use crate::params::{Global, Knob, Param};

#[rustfmt::skip]
const GROUPS: [Group; 24] = [
    Output, Filter1, Filter2, Spectrum, Organism, Trigger, Strike, Input, Tone, Unison, Noise, Pitch,
    Envelopes, FirstPartials, Evolved, MidiOut, Lfo1, Lfo2, Env1, Env2, Drive, Eq, Chorus, Delay,
];

/// The groups that have any destination, with those of the selected layer and the effects. Other organisms'
/// controls are left out.
pub fn groups(edit: &EditContext) -> Vec<(Group, Vec<Param>)> {
    let applies = |knob: &&Knob| organisms::owner(**knob).is_none_or(|own| own == edit.organism());
    let knobs = Knob::ALL.iter().filter(applies).map(|&knob| edit.param(knob));
    let all: Vec<Param> =
        knobs.chain(Global::ALL.map(Param::Global)).filter(|param| param.spec().is_destination).collect();
    let own = |group: Group| {
        (group, all.iter().copied().filter(|param| param.group() == group).collect::<Vec<_>>())
    };
    GROUPS.into_iter().map(own).filter(|(_, destinations)| !destinations.is_empty()).collect()
}
