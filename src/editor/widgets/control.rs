//! The right control for any parameter, showing whatever else drives it.

use egui::{Align2, Rect, Ui, vec2};

use super::dial::{Dial, DialStyle, Drive};
use super::{Button, Menu, menu, strip};
use crate::editor::desk::Desk;
use crate::editor::theme::{self, DIM, HAND, PLAYER, RULE, SMALL, mix};
use crate::params::{Global, Kind, Knob, Param, Spec};

/// Knobs grow with the window.
pub fn cell_height(ui: &Ui) -> f32 {
    (0.106 * ui.ctx().content_rect().height()).clamp(70.0, 84.0).round()
}

fn drive(desk: &Desk, param: Param) -> Option<Drive> {
    let Param::Layer(layer, knob) = param else { return None };
    let rule = desk
        .working_route(knob)
        .map(|route| ([route.low, route.high], desk.patch.values.manual(layer, knob)));
    desk.patch.design.layers[layer]
        .drives(knob)
        .then_some(Drive { rule, value: desk.live.snapshot.values[knob] })
}

/// The parameter's description, and who is in charge of it.
fn help(param: Param, drive: Option<Drive>) -> String {
    let charge = match drive.and_then(|drive| drive.rule) {
        None => "",
        Some((_, 0.0)) => " A rule is in charge: right-click to take over.",
        Some((_, 1.0)) => " You have taken this over from its rule.",
        Some(_) => " You share this with a rule.",
    };
    format!("{}{charge}", param.spec().help)
}

/// The context menu's items for a routed parameter.
fn route_items(ui: &mut Ui, desk: &mut Desk, param: Param) {
    let Param::Layer(layer, knob) = param else { return };
    if desk.working_route(knob).is_some() {
        let manual = Param::Manual(layer, knob);
        let is_taken = desk.patch.values.get(manual) >= 0.5;
        if ui.button(if is_taken { "Give back to the rule" } else { "Take over by hand" }).clicked() {
            desk.patch.values.set(manual, if is_taken { 0.0 } else { 1.0 });
        }
        if ui.button("Remove the route").clicked() {
            desk.design().remove_route(knob);
        }
    }
}

pub fn param_dial(ui: &mut Ui, desk: &mut Desk, rect: Rect, param: Param, label: &str, style: DialStyle) {
    let (name, drive) = (param.name(), drive(desk, param));
    let (help, spec) = (help(param, drive), Spec { default: param.default_value(), ..*param.spec() });
    let is_macro = matches!(param, Param::Global(global) if global <= Global::Macro8);
    let dial = Dial {
        help: &help,
        drive,
        colour: if is_macro { PLAYER } else { HAND },
        ..Dial::new(&name, label, &spec, style)
    };
    let mut value = desk.patch.values.get(param);
    dial.show_with_menu(ui, desk, rect, &mut value, |ui, desk| route_items(ui, desk, param));
    desk.patch.values.set(param, value);
}

/// A knob, switch or menu under its label.
fn control(ui: &mut Ui, desk: &mut Desk, rect: Rect, param: Param, label: &str) {
    let spec = param.spec();
    let value = desk.patch.values.get(param);
    let Some(option) = spec.option_name(value) else {
        return param_dial(ui, desk, rect, param, label, DialStyle::Tall);
    };
    let (name, drive) = (param.name(), drive(desk, param));
    let help = help(param, drive);
    theme::fitted_text(
        ui.painter(),
        rect.with_max_y(rect.top() + 14.0),
        Align2::CENTER_CENTER,
        label,
        SMALL,
        DIM,
    );
    let response = if let Kind::Choice(options) = spec.kind {
        let options: Vec<String> = options.iter().map(|option| option.replace('_', " ")).collect();
        let (area, mut chosen) =
            (Rect::from_center_size(rect.center(), vec2(rect.width() - 6.0, 24.0)), value as usize);
        let response = Menu::new(&name, &help, &options).show_at(ui, desk, area, &mut chosen);
        desk.patch.values.set(param, chosen as f32);
        response
    } else {
        let response = Button::new(option, &help).named(&name).lit(value >= 0.5).show_at(
            ui,
            desk,
            Rect::from_center_size(rect.center(), vec2(40.0, 24.0)),
        );
        if response.clicked() {
            desk.patch.values.set(param, 1.0 - value);
        }
        response
    };
    if let Some(drive) = drive {
        let (who, colour) = drive.rule.map_or(("now", PLAYER), |(_, manual)| {
            (if manual < 0.5 { "rule" } else { "hand" }, mix(RULE, HAND, manual))
        });
        let state = format!("{who}: {}", spec.display(drive.value));
        theme::text(
            ui.painter(),
            response.rect.center_bottom() + vec2(0.0, 1.0),
            Align2::CENTER_TOP,
            &state,
            SMALL,
            colour,
        );
    }
    menu::context_menu(&response, |ui| {
        if ui.button("Reset").clicked() {
            desk.patch.values.set(param, param.default_value());
        }
        route_items(ui, desk, param);
    });
}

/// A row of the selected layer's controls, each under its label.
pub fn control_row(ui: &mut Ui, desk: &mut Desk, controls: &[(Knob, &str)]) {
    let controls: Vec<_> = controls.iter().map(|&(knob, label)| (desk.param(knob), label)).collect();
    row(ui, desk, &controls);
}

pub fn global_row(ui: &mut Ui, desk: &mut Desk, controls: &[(Global, &str)]) {
    let controls: Vec<_> = controls.iter().map(|&(global, label)| (Param::Global(global), label)).collect();
    row(ui, desk, &controls);
}

fn row(ui: &mut Ui, desk: &mut Desk, controls: &[(Param, &str)]) {
    let rect = strip(ui, cell_height(ui));
    let weight = |param: Param| if matches!(param.spec().kind, Kind::Choice(_)) { 1.5 } else { 1.0 };
    let unit = (rect.width() / controls.iter().map(|&(param, _)| weight(param)).sum::<f32>()).min(76.0);
    let mut left = rect.left();
    for &(param, label) in controls {
        let cell = rect.with_min_x(left).with_max_x(left + unit * weight(param));
        control(ui, desk, cell, param, label);
        left = cell.right();
    }
}
