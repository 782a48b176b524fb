//! Level, pitch and envelopes.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{Button, control_row, envelopes, heading, labelled_row, region};
use crate::params::Knob;

const ENVELOPES: [&str; Knob::ENVELOPES] = ["Low odd", "Low even", "High odd", "High even"];

#[derive(Default)]
pub struct SoundPage {
    envelope: usize,
    is_linked: bool,
}

impl SoundPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        heading(ui, "Output");
        control_row(
            ui,
            edit,
            &[Knob::Gain, Knob::Pan, Knob::Reverb, Knob::Velocity, Knob::Hold, Knob::HoldKey],
        );
        heading(ui, "Pitch");
        let pitch = [Knob::Pitch, Knob::Scale, Knob::Fine, Knob::Keytrack, Knob::Frequency];
        control_row(ui, edit, &[&pitch[..], &[Knob::LfoOn, Knob::LfoDepth, Knob::LfoRate]].concat());

        heading(ui, "Envelopes");
        ui.horizontal(|ui| {
            for (index, name) in ENVELOPES.into_iter().enumerate() {
                if Button::new(name, "Edits the envelope of these partials.")
                    .lit(index == self.envelope)
                    .show(ui, edit)
                    .clicked()
                {
                    self.envelope = index;
                }
            }
            self.is_linked ^= Button::new("Edit all", "Makes each change to all four envelopes.")
                .lit(self.is_linked)
                .show(ui, edit)
                .clicked();
        });
        let rest = ui.available_rect_before_wrap();
        let (graph, knobs) = rest.split_left_right_at_x(rest.right() - 196.0);
        let stages = Knob::envelope(self.envelope);
        let before = stages.map(|knob| edit.get(knob));
        envelopes(ui, edit, graph, self.envelope);
        region(ui, "stages", knobs.with_min_x(knobs.left() + 6.0), |ui| {
            // The lit button above says which envelope these are.
            for row in [
                [(stages[0], "Attack"), (stages[1], "Decay"), (Knob::EnvOn, &Knob::EnvOn.label())],
                [(stages[2], "Sustain"), (stages[3], "Release"), (Knob::EnvSplit, &Knob::EnvSplit.label())],
            ] {
                labelled_row(ui, edit, &row.map(|(knob, label)| (edit.param(knob), label.to_owned())));
            }
        });
        for (stage, (knob, before)) in stages.into_iter().zip(before).enumerate() {
            let value = edit.get(knob);
            if self.is_linked && value != before {
                (0..Knob::ENVELOPES).for_each(|index| edit.set(Knob::envelope(index)[stage], value));
            }
        }
    }
}
