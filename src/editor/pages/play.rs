//! Voices and tuning.

use egui::{Align2, Ui};

use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM};
use crate::editor::widgets::{Button, global_row, heading};
use crate::files::scala;
use crate::params::Global;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Whole patch");
    global_row(ui, edit, &[Global::Mode, Global::Glide, Global::MonoRise, Global::Voices, Global::Bend]);
    ui.horizontal(|ui| tuning(ui, edit));
}

fn tuning(ui: &mut Ui, edit: &mut EditContext) {
    for (kind, name) in [(scala::ScalaKind::Scale, "Load a scale"), (scala::ScalaKind::Map, "Load a key map")]
    {
        if Button::new(name, "Retunes the patch from a Scala file, which is then kept inside it.")
            .show(ui, edit)
            .clicked()
        {
            edit.ask(Dialog::Pick(Purpose::Tuning(kind)));
        }
    }
    let is_tuned = edit.patch.design.tuning.is_some();
    if Button::new("Reset tuning", "Goes back to equal temperament.")
        .enabled(is_tuned)
        .show(ui, edit)
        .clicked()
    {
        edit.patch.design.tuning = None;
    }
    let name = edit.patch.design.tuning.as_ref().map_or("Equal temperament", |tuning| &tuning.description);
    let name = edit.live.snapshot.external_tuning.map_or(name, |tuning| super::midi::describe_tuning(tuning));
    theme::fitted_text(ui.painter(), ui.available_rect_before_wrap(), Align2::LEFT_CENTER, name, BODY, DIM);
}
