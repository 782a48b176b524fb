//! Keys that play again, the arpeggio, and strikes.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::theme::DIM;
use crate::editor::widgets::{control_row, heading};
use crate::engine::trigger_mode;
use crate::params::Knob::*;
use crate::params::choices::TriggerMode;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let speed = edit.speed_knob();
    heading(ui, "Play again");
    control_row(ui, edit, &[Trigger, Arp, ArpOctaves, speed, TriggerHold]);
    control_row(ui, edit, &[TriggerGate, TriggerSwing, TriggerAccent, TriggerAccentMeasure]);
    let is_alive = edit.organism().is_alive();
    let advice = match trigger_mode(edit.patch.values.knobs(edit.layer)) {
        TriggerMode::Key => "Each key plays once. Gate, swing and accents need a trigger or an arpeggio.",
        TriggerMode::Ended => {
            "A note plays again when its envelopes, on the Sound page, have died away. Swing has no effect."
        }
        TriggerMode::Beat if is_alive => "A note plays on each step whose Beat is alive.",
        TriggerMode::Beat => "With no organism there is no Beat, so a note plays on each step.",
        TriggerMode::Step => "A note plays on each step.",
    };
    ui.colored_label(DIM, advice);
    heading(ui, "Strike");
    control_row(ui, edit, &[Strike, StrikeDecay]);
    if edit.live.snapshot.organism.voicing().strike_count() == 0 {
        ui.colored_label(DIM, "Nothing is born in this layer, so nothing is struck. See the Organism page.");
    }
}
