//! The controls of the hodge podge machine.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{Button, control_row, heading};
use crate::params::Knob::*;
use crate::params::choices::Behaviour;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Hodge podge machine");
    ui.horizontal(|ui| {
        for (behaviour, name, help) in [
            (
                Behaviour::QuasiSynchronic,
                "Quasi-synchronic",
                "The whole grid falls ill almost together: a pulse with clear peaks.",
            ),
            (Behaviour::Spirals, "Spirals", "Waves that wind round each other: a steadier spectrum."),
        ] {
            let settings = behaviour.settings(edit.get(HodgeStates) as usize);
            let is_set = settings.iter().all(|&(knob, value)| edit.get(knob) == value);
            if Button::new(name, help).lit(is_set).show(ui, edit).clicked() {
                settings.into_iter().for_each(|(knob, value)| edit.set(knob, value));
            }
        }
    });
    let grid =
        [HodgeSize, HodgeStates, HodgeSettle, HodgeEK, HodgeER1, HodgeER2, HodgeSmoothing, HodgeContrast];
    control_row(ui, edit, &grid);
    heading(ui, "The growing zone");
    control_row(ui, edit, &[HodgeZone, HodgeGrowth, HodgeVoter, HodgeOK, HodgeOR1, HodgeOR2]);
}
