//! A row of controls, each as wide as its words need.

use egui::Ui;

use super::control::{control, option_labels};
use super::{Button, strip};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, SMALL};
use crate::params::{Global, Kind, Knob, Param};

/// The widths of a knob's cell when room is scarce, and when it is plenty. A menu's is half as much again.
const NARROW: f32 = 52.0;
const WIDE: f32 = 76.0;

/// Knobs grow with the window.
pub fn cell_height(ui: &Ui) -> f32 {
    (0.106 * ui.ctx().content_rect().height()).clamp(70.0, 84.0).round()
}

/// Controls of the selected layer.
pub fn control_row(ui: &mut Ui, edit: &mut EditContext, knobs: &[Knob]) {
    let controls: Vec<_> = knobs.iter().map(|&knob| (edit.param(knob), edit.knob_label(knob))).collect();
    labelled_row(ui, edit, &controls);
}

pub fn global_row(ui: &mut Ui, edit: &mut EditContext, globals: &[Global]) {
    let controls: Vec<_> = globals.iter().map(|&global| (Param::Global(global), global.label())).collect();
    labelled_row(ui, edit, &controls);
}

/// Controls of one group, under something that names it. Their labels leave that name out.
pub fn group_row(ui: &mut Ui, edit: &mut EditContext, params: &[Param]) {
    let short_label = |param: Param| {
        let label = edit.label(param);
        match label.strip_prefix(param.group().title()).map(str::trim) {
            Some("") if param.spec().kind == Kind::Switch => "On".to_owned(),
            Some("") => "Count".to_owned(),
            Some(rest) => rest[..1].to_uppercase() + &rest[1..],
            None => label,
        }
    };
    let controls: Vec<_> = params.iter().map(|&param| (param, short_label(param))).collect();
    labelled_row(ui, edit, &controls);
}

/// The least and the most room that a control takes.
fn widths(ui: &Ui, param: Param, label: &str) -> [f32; 2] {
    let least = NARROW.max(theme::text_width(ui.painter(), label, SMALL) + 8.0);
    let Kind::Choice(options) = param.spec().kind else { return [least, least.max(WIDE)] };
    let buttons =
        option_labels(options).into_iter().map(|text| Button::new(&text, "").opens_menu().size(ui).x);
    let least = buttons.fold(least, f32::max);
    [least, least.max(1.5 * WIDE)]
}

pub fn labelled_row(ui: &mut Ui, edit: &mut EditContext, controls: &[(Param, String)]) {
    let rect = strip(ui, cell_height(ui));
    let widths: Vec<[f32; 2]> = controls.iter().map(|(param, label)| widths(ui, *param, label)).collect();
    let [least, most] = [0, 1].map(|end| widths.iter().map(|own| own[end]).sum::<f32>());
    let slack = ((rect.width() - least) / (most - least).max(1.0)).clamp(0.0, 1.0);
    let squeeze = (rect.width() / least).min(1.0);
    let mut left = rect.left();
    for ((param, label), [least, most]) in controls.iter().zip(widths) {
        let cell = rect.with_min_x(left).with_max_x(left + squeeze * (least + slack * (most - least)));
        control(ui, edit, cell, *param, label);
        left = cell.right();
    }
}
