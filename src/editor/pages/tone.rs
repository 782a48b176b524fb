//! The spectrum, unison and noise, and the first eight partials.

use egui::{Rect, Ui, vec2};

use crate::editor::edit::EditContext;
use crate::editor::widgets::layout::{card, columns, rows, take_top};
use crate::editor::widgets::{Section, param_switch, section_row};
use crate::params::Knob::{self, *};

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let [first, second, third] = rows(ui.max_rect(), [1.0, 1.0, 2.1]);
    let sections = [
        Section::of_layer(edit, "Spectrum", &[Spectrum, Partials, Tilt, Stretch, Width, Scatter, Imprint]),
        Section::of_layer(edit, "Noise", &[NoiseLevel, NoiseColour]),
    ];
    section_row(ui, edit, first, &sections);
    let sections = [
        Section::of_layer(edit, "Character", &[Damping, Stiffness, Shift, Blur, AgentPartials]),
        Section::of_layer(edit, "Unison", &[UnisonCount, UnisonDetune, UnisonWidth, FreshPhases]),
    ];
    section_row(ui, edit, second, &sections);
    let partials = columns(card(ui, third, "The first eight partials", ""), [1.0; Knob::CONTROLLED_PARTIALS]);
    partials.into_iter().enumerate().for_each(|(index, rect)| partial(ui, edit, rect, index));
}

fn partial(ui: &mut Ui, edit: &mut EditContext, mut rect: Rect, index: usize) {
    let [on, level, phase] = Knob::partial(index).map(|knob| edit.param(knob));
    let switch = Rect::from_center_size(take_top(&mut rect, 24.0).center(), vec2(44.0, 22.0));
    param_switch(ui, edit, switch, on, &(index + 1).to_string());
    for (row, control) in rows(rect, [1.0; 2]).into_iter().zip([(level, "Level"), (phase, "Phase")]) {
        Section::labelled("", &[control]).show_controls(ui, edit, row);
    }
}
