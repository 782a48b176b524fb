//! The right control for any parameter, showing whatever else drives it.

use egui::{Align2, Rect, Response, Ui, vec2};

use super::dial::{Dial, DialModulation, DialStyle};
use super::{Button, Menu, menu};
use crate::editor::edit::EditContext;
use crate::editor::setup::SetupChange;
use crate::editor::theme::{self, DIM, HAND, PLAYER, RULE, SMALL, mix};
use crate::params::{Kind, Param, Spec};

fn modulation(edit: &EditContext, param: Param) -> Option<DialModulation> {
    let rule =
        edit.working_route(param).map(|route| ([route.low, route.high], edit.patch.values.manual(param)));
    edit.patch.design.drives(param).then(|| DialModulation { rule, value: edit.sounding(param) })
}

/// The parameter's description, and who is in charge of it.
fn help(param: Param, modulation: Option<DialModulation>) -> String {
    let charge = match modulation.and_then(|modulation| modulation.rule) {
        None => "",
        Some((_, 0.0)) => " A rule is in charge: right-click to take over.",
        Some((_, 1.0)) => " You have taken this over from its rule.",
        Some(_) => " You share this with a rule.",
    };
    format!("{}{charge}", param.spec().help)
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

/// The end of a parameter's context menu: its route, its controller, and where to find it in the host.
fn parameter_items(ui: &mut Ui, edit: &mut EditContext, param: Param) {
    if let Some(manual) = edit.working_route(param).and(param.manual()) {
        let is_taken = edit.patch.values.get(manual) >= 0.5;
        if ui.button(if is_taken { "Give back to the rule" } else { "Take over by hand" }).clicked() {
            edit.patch.values.set(manual, if is_taken { 0.0 } else { 1.0 });
        }
        if ui.button("Remove the route").clicked() {
            edit.patch.design.remove_route(param);
        }
        ui.colored_label(DIM, format!("The host takes it over with {}", manual.name()));
    }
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
    ui.separator();
    ui.colored_label(DIM, format!("Automate it as {}", param.name()));
}

/// Finishes a switch or a menu as the control for `param`.
pub fn attach_parameter(response: &Response, edit: &mut EditContext, param: Param) {
    identify(response, edit, param);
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
) {
    let (name, modulation) = (edit.label(param), modulation(edit, param));
    let (help, spec) = (help(param, modulation), Spec { default: param.default_value(), ..*param.spec() });
    let is_macro = matches!(param, Param::Global(global) if global.macro_index().is_some());
    let dial = Dial {
        help: &help,
        modulation,
        colour: if is_macro { PLAYER } else { HAND },
        ..Dial::new(&name, short_label.unwrap_or(&name), &spec, style)
    };
    let mut value = edit.patch.values.get(param);
    // Two macros may have one name, and a name may change during a drag.
    let mut own = ui.new_child(egui::UiBuilder::new().id_salt(param).max_rect(rect));
    let response =
        dial.show_with_menu(&mut own, edit, rect, &mut value, |ui, edit| parameter_items(ui, edit, param));
    // A macro's area is much wider than its knob. Narrowing it keeps the MIDI learn mark beside that knob.
    let width = if style == DialStyle::Stacked { rect.height() } else { rect.width() };
    identify(
        &response.with_new_rect(Rect::from_center_size(rect.center(), vec2(width, rect.height()))),
        edit,
        param,
    );
    edit.patch.values.set(param, value);
}

fn switch(ui: &Ui, edit: &mut EditContext, rect: Rect, param: Param, text: &str) -> Response {
    let (name, help) = (edit.label(param), help(param, modulation(edit, param)));
    let is_on = edit.patch.values.get(param) >= 0.5;
    let response = Button::new(text, &help).named(&name).lit(is_on).show_at(ui, edit, rect);
    if response.clicked() {
        edit.patch.values.set(param, if is_on { 0.0 } else { 1.0 });
    }
    attach_parameter(&response, edit, param);
    response
}

/// A switch that bears its own name.
pub fn param_toggle(ui: &mut Ui, edit: &mut EditContext, param: Param) {
    let name = edit.label(param);
    let (_, rect) = ui.allocate_space(Button::new(&name, "").size(ui));
    switch(ui, edit, rect, param, &name);
}

/// A choice's options as its menu lists them.
pub fn option_labels(options: &[&str]) -> Vec<String> {
    options.iter().map(|option| option.replace('_', " ")).collect()
}

fn choice(ui: &Ui, edit: &mut EditContext, rect: Rect, param: Param, options: &[&str]) -> Response {
    let (name, help) = (edit.label(param), help(param, modulation(edit, param)));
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
        return param_dial(ui, edit, rect, param, Some(label), DialStyle::Tall);
    }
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
        Kind::Choice(options) => choice(ui, edit, centred(rect.width() - 6.0), param, options),
        _ => switch(ui, edit, centred(40.0), param, &spec.display(edit.patch.values.get(param))),
    };
    if let Some(modulation) = modulation(edit, param) {
        let (who, colour) = modulation.rule.map_or(("now", PLAYER), |(_, manual)| {
            (if manual < 0.5 { "rule" } else { "hand" }, mix(RULE, HAND, manual))
        });
        let state = format!("{who}: {}", spec.display(modulation.value));
        let below = response.rect.center_bottom() + vec2(0.0, 1.0);
        theme::text(ui.painter(), below, Align2::CENTER_TOP, &state, SMALL, colour);
    }
}
