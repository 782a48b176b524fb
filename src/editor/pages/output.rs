//! What leaves the instrument.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{Button, control_row, global_row, heading};
use crate::params::{Global, Knob};

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Whole patch");
    global_row(
        ui,
        edit,
        &[Global::ReverbDecay, Global::ReverbDamping, Global::Limiter, Global::Budget, Global::MidiThru],
    );
    heading(ui, "This layer's MIDI out");
    control_row(
        ui,
        edit,
        &[
            Knob::MidiOut,
            Knob::MidiChannel,
            Knob::MidiScale,
            Knob::MidiNotes,
            Knob::MidiVelocity,
            Knob::MidiController,
        ],
    );
    let help = "Numbers the controllers one after another from First CC, in every layer. Otherwise those that have a meaning in MIDI are passed over.";
    let is_on = edit.patch.design.consecutive_controllers;
    edit.patch.design.consecutive_controllers ^=
        Button::new("Consecutive CCs", help).lit(is_on).show(ui, edit).clicked();
}
