//! What evolves, and how fast.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::organisms::OrganismViews;
use crate::editor::widgets::control_row;
use crate::organisms::SPECS;
use crate::params::Knob;

pub fn show(ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews) {
    let mut knobs: Vec<Knob> = SPECS.iter().map(|spec| spec.chosen_by).collect();
    knobs.dedup();
    let speed = edit.speed_knob();
    knobs.extend([Knob::Clock, Knob::Sync, speed, Knob::Cycle, Knob::CycleBars]);
    knobs.extend([Knob::Seed, Knob::Revive, Knob::Imprint, Knob::Glide]);
    control_row(ui, edit, &knobs);
    organisms.of(edit.organism()).controls(ui, edit);
}
