//! The patch's drive, EQ, chorus and delay, in the order in which the sound passes them.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{group_row, heading};
use crate::params::{Global, Group, Param};

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let unused =
        if edit.patch.values.is_on(Global::DelaySync) { Global::DelayTime } else { Global::DelayStep };
    for group in [Group::Drive, Group::Eq, Group::Chorus, Group::Delay] {
        let globals = Global::ALL.iter().filter(|&&global| global.spec().group == group && global != unused);
        heading(ui, group.title());
        group_row(ui, edit, &globals.map(|&global| Param::Global(global)).collect::<Vec<_>>());
    }
}
