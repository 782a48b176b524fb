//! The four envelopes in one graph, with handles on the selected one.

use egui::{Align2, Pos2, Rect, Sense, Stroke, Ui, Vec2, pos2};

use super::sense;
use crate::dsp::envelope::{Adsr, Envelope};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, LINE, RULE, SMALL, TEXT, WELL, mix};
use crate::params::{Knob, Knobs};

/// The shares of the graph's width that the longest time, and the sustain, take.
const STAGE: f32 = 0.3;
const PLATEAU: f32 = 0.1;

/// How much of its room a stage takes, from 0 to 1. Short times get more than their knobs' travel would give them.
fn extent(knob: Knob, knobs: &Knobs) -> f32 {
    knob.spec().travel(knobs[knob]).powf(exponent(knob).recip())
}

fn exponent(knob: Knob) -> f32 {
    if knob.spec().unit == "ms" { 2.0 } else { 1.0 }
}

/// The start, the peak, the two ends of the sustain, and the end.
fn corners(rect: Rect, knobs: &Knobs, index: usize) -> [Pos2; 5] {
    let [attack, decay, sustain, release] = Knob::envelope(index).map(|knob| extent(knob, knobs));
    let mut x = 0.0;
    [(0.0, 0.0), (STAGE * attack, 1.0), (STAGE * decay, sustain), (PLATEAU, sustain), (STAGE * release, 0.0)]
        .map(|(width, level)| {
            x += width;
            pos2(rect.left() + x * rect.width(), rect.bottom() - level * rect.height())
        })
}

fn rows(corners: [Pos2; 5]) -> Vec<Pos2> {
    let fall = |from: Pos2, to: Pos2| {
        let unit = Adsr { attack_s: 0.0, decay_s: 1.0, sustain: 0.0, release_s: 1.0 };
        (0..=24).map(move |step| {
            let time = step as f32 / 24.0;
            pos2(
                from.x + time * (to.x - from.x),
                to.y + Envelope::default().advance(&unit, time) * (from.y - to.y),
            )
        })
    };
    [corners[0]].into_iter().chain(fall(corners[1], corners[2])).chain(fall(corners[3], corners[4])).collect()
}

pub fn envelopes(ui: &mut Ui, edit: &mut EditContext, frame: Rect, selected: usize) {
    theme::well(ui, frame);
    let rect = frame.shrink(12.0);
    let knobs = *edit.patch.values.knobs(edit.layer);
    for index in (0..Knob::ENVELOPES).filter(|&index| index != selected) {
        ui.painter().line(rows(corners(rect, &knobs, index)), Stroke::new(1.0, mix(LINE, DIM, 0.3)));
    }
    if Knob::envelope(selected).iter().any(|&knob| edit.working_route(edit.param(knob)).is_some()) {
        ui.painter().line(rows(corners(rect, &edit.live.snapshot.values, selected)), Stroke::new(1.5, RULE));
    }
    let points = corners(rect, &knobs, selected);
    let is_on = knobs.is_on(Knob::EnvOn);
    let colour = if is_on { HAND } else { DIM };
    let curve = rows(points);
    theme::fill_under(ui.painter(), &curve, rect.bottom(), colour.gamma_multiply(0.16));
    ui.painter().line(curve, Stroke::new(2.0, colour));
    if !is_on {
        theme::text(
            ui.painter(),
            rect.right_top(),
            Align2::RIGHT_TOP,
            "Off: notes are plain gates",
            SMALL,
            DIM,
        );
    }

    let handles = [
        (1, 0, None, "Attack handle"),
        (2, 1, Some(2), "Decay and sustain handle"),
        (4, 3, None, "Release handle"),
    ];
    for (corner, across, up, name) in handles {
        let area = Rect::from_center_size(points[corner], Vec2::splat(18.0));
        let response = sense(
            ui,
            edit,
            area,
            Sense::click_and_drag(),
            name,
            "Drag to shape the envelope. Shift is fine, and a double click resets.",
        );
        ui.painter().circle(
            points[corner],
            4.5,
            WELL,
            Stroke::new(2.0, if response.hovered() { TEXT } else { colour }),
        );
        let delta = response.drag_delta() * if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
        for (stage, travel) in
            [(Some(across), delta.x / (STAGE * rect.width())), (up, -delta.y / rect.height())]
        {
            let Some(stage) = stage.filter(|_| travel != 0.0 || response.double_clicked()) else { continue };
            let knob = Knob::envelope(selected)[stage];
            let moved = knob.spec().at_travel((extent(knob, &knobs) + travel).max(0.0).powf(exponent(knob)));
            let value = if response.double_clicked() { knob.spec().default } else { moved };
            edit.turn(edit.param(knob), value, frame.center_bottom());
        }
    }
}
