//! Unison, noise, and the stages that move and damp the partials.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::theme::DIM;
use crate::editor::widgets::{group_row, heading};
use crate::params::Knob::*;
use crate::spectrum::SourceKind;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    for (title, knobs) in [
        ("Unison", &[UnisonCount, UnisonDetune, UnisonWidth, FreshPhases][..]),
        ("Noise", &[NoiseLevel, NoiseColour]),
        ("Partials", &[Damping, Stiffness, Shift, Blur, AgentPartials]),
    ] {
        let params: Vec<_> = knobs.iter().map(|&knob| edit.param(knob)).collect();
        heading(ui, title);
        group_row(ui, edit, &params);
    }
    if SourceKind::of(edit.patch.values.knobs(edit.layer), &edit.patch.design.layers[edit.layer])
        == SourceKind::Circuit
    {
        ui.colored_label(DIM, "This layer plays a circuit, which has no partials. Only the noise applies.");
    }
}
