//! How keys play the layer: its rhythm, its pitch, the voices and the tuning.

use egui::{Align2, Rect, Ui};

use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM};
use crate::editor::widgets::layout::{card, columns, rows};
use crate::editor::widgets::{Button, Section, section_row, toolbar};
use crate::engine::trigger_mode;
use crate::files::scala;
use crate::params::Global;
use crate::params::Knob::*;
use crate::params::choices::TriggerMode;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let [first, second, third, fourth] = rows(ui.max_rect(), [1.0; 4]);
    let accents = [TriggerGate, TriggerSwing, TriggerAccent, TriggerAccentMeasure, TriggerHold];
    let knobs = [&[Trigger, Arp, ArpOctaves, edit.speed_knob()][..], &accents].concat();
    Section::of_layer(edit, "Rhythm", &knobs).note(rhythm_in_words(edit)).show(ui, edit, first);

    let voices = [Global::Mode, Global::Glide, Global::MonoRise, Global::Voices, Global::Bend];
    let sections = [
        Section::of_layer(edit, "Strike", &[Strike, StrikeDecay]),
        Section::of_patch(edit, "Whole patch", &voices),
    ];
    section_row(ui, edit, second, &sections);
    let sections = [
        Section::of_layer(edit, "Pitch", &[Pitch, Scale, Fine, Keytrack, Frequency]),
        Section::of_layer(edit, "Vibrato", &[LfoOn, LfoDepth, LfoRate]),
    ];
    section_row(ui, edit, third, &sections);
    let [keys, scale] = columns(fourth, [1.0, 1.6]);
    Section::of_layer(edit, "Keys", &[Velocity, Hold, HoldKey]).show(ui, edit, keys);
    tuning(ui, edit, card(ui, scale, "Tuning", ""));
}

fn rhythm_in_words(edit: &EditContext) -> &'static str {
    match trigger_mode(edit.patch.values.knobs(edit.layer)) {
        TriggerMode::Key => "Each key plays once.",
        TriggerMode::Ended => "A note plays again when its envelopes have died away.",
        TriggerMode::Beat if edit.organism().is_alive() => "A note plays on each step whose Beat is alive.",
        TriggerMode::Beat => "With no organism there is no Beat, so a note plays on each step.",
        TriggerMode::Step => "A note plays on each step.",
    }
}

fn tuning(ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
    let [words, buttons] = rows(rect.shrink(4.0), [1.0; 2]);
    let name = edit.patch.design.tuning.as_ref().map_or("Equal temperament", |tuning| &tuning.description);
    let name = edit.live.snapshot.external_tuning.map_or(name, |tuning| super::midi::describe_tuning(tuning));
    theme::fitted_text(ui.painter(), words, Align2::LEFT_CENTER, name, BODY, DIM);
    toolbar(ui, "tuning", buttons, |ui| {
        for (kind, name) in
            [(scala::ScalaKind::Scale, "Load a scale"), (scala::ScalaKind::Map, "Load a key map")]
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
    });
}
