//! The few controls that are enough for most sounds.

use egui::{Rect, Ui};

use crate::editor::edit::EditContext;
use crate::editor::organisms::OrganismViews;
use crate::editor::widgets::layout::{card, columns, rows, take_bottom};
use crate::editor::widgets::{
    Section, control_height, envelopes, filter_graph, linked_envelopes, region, section_row,
};
use crate::params::{Global, Knob, Param};

pub fn show(ui: &mut Ui, edit: &mut EditContext, organisms: &OrganismViews) {
    let [top, middle, bottom] = rows(ui.max_rect(), [1.0, 2.2, 1.0]);
    let [pictures, motion] = columns(top, [2.2, 1.0]);
    organisms.picker(ui, edit, pictures);
    Section::of_layer(edit, "Motion", &[edit.speed_knob(), Knob::Imprint, Knob::Strike])
        .show(ui, edit, motion);

    let ([left, right], knobs_height) = (columns(middle, [1.0, 1.0]), control_height(ui));
    filter(ui, edit, left, knobs_height);
    region(ui, "all envelopes", right, |ui| envelope(ui, edit, right, knobs_height));

    let [spectrum, tilt, unison, detune, noise, reverb, gain, pan] = {
        use Knob::*;
        [Spectrum, Tilt, UnisonCount, UnisonDetune, NoiseLevel, Reverb, Gain, Pan]
            .map(|knob| edit.param(knob))
    };
    let [drive, chorus, delay] =
        [Global::DriveAmount, Global::ChorusMix, Global::DelayMix].map(Param::Global);
    let tone = [(spectrum, "Wave"), (tilt, "Tilt"), (unison, "Unison"), (detune, "Detune"), (noise, "Noise")];
    let sections = [
        Section::labelled("Tone", &tone),
        Section::labelled(
            "Effects",
            &[(drive, "Drive"), (chorus, "Chorus"), (delay, "Delay"), (reverb, "Reverb")],
        ),
        Section::labelled("Output", &[(gain, "Gain"), (pan, "Pan")]),
    ];
    section_row(ui, edit, bottom, &sections);
}

fn filter(ui: &mut Ui, edit: &mut EditContext, rect: Rect, knobs_height: f32) {
    let mut graph = card(ui, rect, "Filter", "");
    let knobs = take_bottom(&mut graph, knobs_height);
    filter_graph(ui, edit, graph, 0);
    Section::of_layer(edit, "Filter 1", &Knob::filter(0)[..3]).show_controls(ui, edit, knobs);
}

fn envelope(ui: &mut Ui, edit: &mut EditContext, rect: Rect, knobs_height: f32) {
    let mut graph = card(ui, rect, "Envelope", "");
    let knobs = take_bottom(&mut graph, knobs_height);
    linked_envelopes(ui, edit, 0, |ui, edit| {
        envelopes(ui, edit, graph, 0);
        Section::of_layer(edit, "Low odd", &Knob::envelope(0)).show_controls(ui, edit, knobs);
    });
}
