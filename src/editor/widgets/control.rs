//! The right control for any parameter, showing whatever else drives it.

use egui::{Align2, Rect, Response, Ui, vec2};

use super::dial::{Dial, DialModulation, DialStyle};
use super::modulation::{assignment_items, on_the_ring, ring_handles, take_drop};
use super::{Button, Menu, menu};
use crate::editor::assignment::source_colour;
use crate::editor::edit::EditContext;
use crate::editor::relevance::why_unused;
use crate::editor::request::Dialog;
use crate::editor::setup::SetupChange;
use crate::editor::theme::{self, DIM, HAND, PLAYER, RULE, SMALL, mix};
use crate::params::{Kind, Param, Spec};

const UNUSED_OPACITY: f32 = 0.4;

fn macro_index(param: Param) -> Option<usize> {
    let Param::Global(global) = param else { return None };
    global.macro_index()
}

fn modulation(edit: &EditContext, param: Param) -> Option<DialModulation> {
    edit.patch.design.drives(param).then(|| DialModulation {
        manual: edit.working_route(param).map(|_| edit.patch.values.manual(param)),
        ring: on_the_ring(edit, param).map(|own| (own.ends(edit.patch), source_colour(own.source()))),
        value: edit.sounding(param),
    })
}

/// Why the parameter has no effect or who is in charge of it, and its description.
fn help(edit: &EditContext, param: Param) -> String {
    let charge = match edit.working_route(param).map(|_| edit.patch.values.manual(param)) {
        None => "",
        Some(_) if let Some(reason) = edit.held_by_wider_manual(param) => reason,
        Some(0.0) => "The organism is in charge: turn it to take over.",
        Some(1.0) => "You have taken this over: right-click to give it back.",
        Some(_) => "You share this with the organism.",
    };
    format!("{} {}", why_unused(edit.patch, param).unwrap_or(charge), param.spec().help).trim().to_owned()
}

/// The place of one control, which is dimmed while `param` has no effect.
fn own_ui(ui: &mut Ui, edit: &EditContext, rect: Rect, param: Param) -> Ui {
    // Two macros may have one name, and a name may change during a drag.
    let mut own = ui.new_child(egui::UiBuilder::new().id_salt(param).max_rect(rect));
    if why_unused(edit.patch, param).is_some() {
        own.multiply_opacity(UNUSED_OPACITY);
    }
    own
}

/// Marks a control as the one for `param` in the accessibility tree, and on the screen if it has a controller
/// or waits for one.
fn identify(response: &Response, edit: &EditContext, param: Param) {
    let painter = response.ctx.layer_painter(response.layer_id).with_clip_rect(response.interact_rect);
    if edit.live.learning == Some(param) {
        painter.rect_stroke(response.rect, theme::ROUND, (1.5, PLAYER), egui::StrokeKind::Inside);
    } else if edit.live.controller_of(param).is_some() {
        painter.circle_filled(response.rect.right_top() + egui::vec2(-5.0, 5.0), 2.5, PLAYER);
    }
    response.ctx.accesskit_node_builder(response.id, |node| node.set_author_id(param.id()));
}

/// The end of a parameter's context menu: what moves it, its controller, and where to find it in the host.
fn parameter_items(ui: &mut Ui, edit: &mut EditContext, param: Param) {
    if let Some(index) = macro_index(param)
        && ui.button("Rename").clicked()
    {
        edit.ask(Dialog::RenameMacro(index));
    }
    assignment_items(ui, edit, param);
    if edit.live.learning == Some(param) {
        if ui.button("Cancel MIDI learn").clicked() {
            edit.change_setup(SetupChange::Learn(None));
        }
    } else if let Some(number) = edit.live.controller_of(param) {
        if ui.button(format!("Forget CC {number}")).clicked() {
            edit.change_setup(SetupChange::Forget(param));
        }
    } else if ui.button("MIDI learn").clicked() {
        edit.change_setup(SetupChange::Learn(Some(param)));
    }
    ui.colored_label(DIM, format!("Automate it as {}", param.name()));
}

/// Finishes a switch or a menu as the control for `param`.
pub fn attach_parameter(response: &Response, edit: &mut EditContext, param: Param) {
    identify(response, edit, param);
    take_drop(response, edit, param);
    menu::context_menu(response, |ui| {
        if ui.button("Reset").clicked() {
            edit.patch.values.set(param, param.default_value());
        }
        parameter_items(ui, edit, param);
    });
}

/// `short_label` is for a knob that stands under the rest of its name, such as an envelope's Attack.
pub fn param_dial(
    ui: &mut Ui,
    edit: &mut EditContext,
    rect: Rect,
    param: Param,
    short_label: Option<&str>,
    style: DialStyle,
) -> Response {
    let (name, modulation) = (edit.label(param), modulation(edit, param));
    let (help, spec) = (help(edit, param), Spec { default: param.default_value(), ..*param.spec() });
    let dial = Dial {
        help: &help,
        modulation,
        colour: if macro_index(param).is_some() { PLAYER } else { HAND },
        ..Dial::new(&name, short_label.unwrap_or(&name), &spec, style)
    };
    let mut value = edit.patch.values.get(param);
    let mut own = own_ui(ui, edit, rect, param);
    let response =
        dial.show_with_menu(&mut own, edit, rect, &mut value, |ui, edit| parameter_items(ui, edit, param));
    identify(&response, edit, param);
    edit.turn(param, value, rect.center_bottom());
    take_drop(&response, edit, param);
    if let Some(assignment) = modulation.and_then(|_| on_the_ring(edit, param)) {
        ring_handles(&own, edit, style.face(rect), assignment);
    }
    response
}

fn switch(ui: &Ui, edit: &mut EditContext, rect: Rect, param: Param, text: &str) -> Response {
    let (name, help) = (edit.label(param), help(edit, param));
    let is_on = edit.patch.values.get(param) >= 0.5;
    let response = Button::new(text, &help).named(&name).lit(is_on).show_at(ui, edit, rect);
    if response.clicked() {
        edit.turn(param, if is_on { 0.0 } else { 1.0 }, rect.center_bottom());
    }
    attach_parameter(&response, edit, param);
    response
}

/// A switch that bears its own name.
pub fn param_toggle(ui: &mut Ui, edit: &mut EditContext, param: Param) {
    let name = edit.label(param);
    let (_, rect) = ui.allocate_space(Button::new(&name, "").size(ui));
    param_switch(ui, edit, rect, param, &name);
}

pub fn param_switch(ui: &mut Ui, edit: &mut EditContext, rect: Rect, param: Param, text: &str) {
    switch(&own_ui(ui, edit, rect, param), edit, rect, param, text);
}

/// A choice's options as its menu lists them.
pub fn option_labels(options: &[&str]) -> Vec<String> {
    options.iter().map(|option| theme::capitalised(&option.replace('_', " "))).collect()
}

fn choice(ui: &Ui, edit: &mut EditContext, rect: Rect, param: Param, options: &[&str]) -> Response {
    let (name, help) = (edit.label(param), help(edit, param));
    // A host can choose a spare place, which acts as the first option.
    let shown =
        Some(edit.patch.values.get(param) as usize).filter(|&place| place < options.len()).unwrap_or(0);
    let mut chosen = shown;
    let response = Menu::new(&name, &help, &option_labels(options)).show_at(ui, edit, rect, &mut chosen);
    if chosen != shown {
        edit.patch.values.set(param, chosen as f32);
    }
    attach_parameter(&response, edit, param);
    response
}

/// A knob, switch or menu under its label.
pub fn control(ui: &mut Ui, edit: &mut EditContext, rect: Rect, param: Param, label: &str) {
    let spec = param.spec();
    if !matches!(spec.kind, Kind::Switch | Kind::Choice(_)) {
        param_dial(ui, edit, rect, param, Some(label), DialStyle::Tall);
        return;
    }
    let ui = &own_ui(ui, edit, rect, param);
    theme::whole_text(
        ui.painter(),
        rect.with_max_y(rect.top() + 14.0),
        Align2::CENTER_CENTER,
        label,
        SMALL,
        DIM,
    );
    let centred = |width: f32| Rect::from_center_size(rect.center(), vec2(width, 24.0));
    let response = match spec.kind {
        Kind::Choice(options) => choice(ui, edit, centred(rect.width() - 4.0), param, options),
        _ => switch(
            ui,
            edit,
            centred(40.0),
            param,
            &theme::capitalised(&spec.display(edit.patch.values.get(param))),
        ),
    };
    if let Some(modulation) = modulation(edit, param) {
        let (who, colour) = modulation.manual.map_or(("now", PLAYER), |manual| {
            (if manual < 0.5 { "rule" } else { "hand" }, mix(RULE, HAND, manual))
        });
        let state = format!("{who}: {}", spec.display(modulation.value));
        let below = response.rect.center_bottom() + vec2(0.0, 1.0);
        theme::text(ui.painter(), below, Align2::CENTER_TOP, &state, SMALL, colour);
    }
}
