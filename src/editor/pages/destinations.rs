//! The destinations that the matrix and the offsets list, in their groups, and the layer that they read from.

use egui::{Rect, Ui};

use crate::editor::edit::EditContext;
use crate::editor::widgets::Menu;
use crate::organisms;
use crate::params::Group::{self, *};
use crate::params::{Global, Knob, LAYERS, Param};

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

/// Chooses the layer to read from, and returns it. `other` is `None` while that is whichever layer is selected.
pub fn layer_menu(ui: &Ui, edit: &mut EditContext, rect: Rect, other: &mut Option<usize>) -> usize {
    let name = |layer: usize| {
        if layer == edit.layer { "Of this layer".to_owned() } else { format!("Of layer {}", layer + 1) }
    };
    let (options, mut chosen): (Vec<_>, _) = ((0..LAYERS).map(name).collect(), other.unwrap_or(edit.layer));
    let help = "The layer to read from. One that is read keeps running while it is off.";
    Menu::new("Source layer", help, &options).show_at(ui, edit, rect, &mut chosen);
    *other = (chosen != edit.layer).then_some(chosen);
    chosen
}
