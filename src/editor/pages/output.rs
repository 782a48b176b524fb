//! What leaves the instrument.

use egui::Ui;

use crate::editor::desk::Desk;
use crate::editor::widgets::{control_row, global_row, heading};
use crate::params::{Global, Knob};

pub fn show(ui: &mut Ui, desk: &mut Desk) {
    heading(ui, "Whole patch");
    global_row(ui, desk, &[Global::ReverbDecay, Global::ReverbDamping, Global::Limiter, Global::Budget]);
    heading(ui, "This layer's MIDI out");
    control_row(
        ui,
        desk,
        &[Knob::MidiOut, Knob::MidiChannel, Knob::MidiScale, Knob::MidiNotes, Knob::MidiController],
    );
}
