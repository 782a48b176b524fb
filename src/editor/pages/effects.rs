//! The patch's effects, its reverb and its limiter.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::layout::rows;
use crate::editor::widgets::{Section, section_row};
use crate::params::{Global, Group, Knob, Param};

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let unused =
        if edit.patch.values.is_on(Global::DelaySync) { Global::DelayTime } else { Global::DelayStep };
    let [drive, eq, chorus, delay] = [Group::Drive, Group::Eq, Group::Chorus, Group::Delay].map(|group| {
        let globals =
            Global::ALL.iter().copied().filter(|&global| global.spec().group == group && global != unused);
        Section::new(edit, group.title(), globals.map(Param::Global))
    });
    let reverb = [
        (edit.param(Knob::Reverb), "This layer"),
        (Param::Global(Global::ReverbDecay), "Time"),
        (Param::Global(Global::ReverbDamping), "Damping"),
    ];
    let output = Section::of_patch(edit, "Output", &[Global::Limiter, Global::Budget]);
    let lines =
        [vec![drive, output], vec![eq], vec![chorus, Section::labelled("Reverb", &reverb)], vec![delay]];
    for (row, sections) in rows(ui.max_rect(), [1.0; 4]).into_iter().zip(lines) {
        section_row(ui, edit, row, &sections);
    }
}
