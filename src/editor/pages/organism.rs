//! What evolves, and how fast.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::organisms::OrganismViews;
use crate::editor::widgets::Section;
use crate::editor::widgets::layout::rows;
use crate::organisms::SPECS;
use crate::params::Knob;

pub fn show(ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews) {
    let mut knobs: Vec<Knob> = SPECS.iter().map(|spec| spec.chosen_by).collect();
    knobs.dedup();
    let speed = edit.speed_knob();
    knobs.extend([Knob::Clock, Knob::Sync, speed, Knob::Cycle, Knob::CycleBars]);
    knobs.extend([Knob::Seed, Knob::Revive, Knob::Imprint, Knob::Glide]);
    let [common, own] = rows(ui.max_rect(), [1.0, 3.1]);
    Section::of_layer(edit, "Generations", &knobs).show(ui, edit, common);
    if edit.organism().is_alive() {
        organisms.of(edit.organism()).controls(ui, edit, own);
    } else {
        organisms.catalogue(ui, edit, own);
    }
}
