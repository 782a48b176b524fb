//! The Mod page: the four envelopes of the partials, and the LFOs and envelopes that offsets read.

use egui::{Rect, Ui};

use crate::editor::edit::EditContext;
use crate::editor::widgets::layout::{card, columns, rows, take_top};
use crate::editor::widgets::{Button, Section, envelopes, linked_envelopes, section_row, toolbar};
use crate::params::Knob;

const ENVELOPES: [&str; Knob::ENVELOPES] = ["Low odd", "Low even", "High odd", "High even"];

#[derive(Default)]
pub struct ModulatorsPage {
    envelope: usize,
    is_linked: bool,
}

impl ModulatorsPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let [top, first, second] = rows(ui.max_rect(), [2.1, 1.0, 1.0]);
        let mut inside = card(ui, top, "Envelopes of the partials", "");
        toolbar(ui, "envelopes", take_top(&mut inside, 24.0), |ui| self.buttons(ui, edit));
        if self.is_linked {
            linked_envelopes(ui, edit, self.envelope, |ui, edit| self.envelope(ui, edit, inside));
        } else {
            self.envelope(ui, edit, inside);
        }
        for (index, row) in [first, second].into_iter().enumerate() {
            let [shape, sync, step, rate, clock, phase] = Knob::lfo(index);
            let lfo = [shape, sync, if edit.get(sync) >= 0.5 { step } else { rate }, clock, phase];
            let sections = [&lfo[..], &Knob::mod_envelope(index)]
                .map(|knobs| Section::of_layer(edit, knobs[0].spec().group.title(), knobs));
            section_row(ui, edit, row, &sections);
        }
    }

    fn buttons(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        for (index, name) in ENVELOPES.into_iter().enumerate() {
            let button =
                Button::new(name, "Edits the envelope of these partials.").lit(index == self.envelope);
            if button.show(ui, edit).clicked() {
                self.envelope = index;
            }
        }
        let button = Button::new("Edit all", "Moves the other three envelopes along with this one.");
        self.is_linked ^= button.lit(self.is_linked).show(ui, edit).clicked();
    }

    fn envelope(&self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        let [graph, knobs] = columns(rect, [2.0, 1.0]);
        envelopes(ui, edit, graph, self.envelope);
        let [attack, decay, sustain, release] = Knob::envelope(self.envelope);
        let stages = [[attack, decay, Knob::EnvOn], [sustain, release, Knob::EnvSplit]];
        for (row, knobs) in rows(knobs, [1.0; 2]).into_iter().zip(stages) {
            Section::of_layer(edit, ENVELOPES[self.envelope], &knobs).show_controls(ui, edit, row);
        }
    }
}
