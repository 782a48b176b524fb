//! The layers' tabs and switches, and the macros.

use egui::{Rect, Ui, vec2};

use super::edit::EditContext;
use super::request::Dialog;
use super::sources::chip;
use super::theme::{self, DIM, HAND, LINE, RULE, TEXT};
use super::widgets::{Button, DialStyle, param_dial, param_toggle};
use crate::modulation::Source;
use crate::params::{Global, Knob, LAYERS, MACROS, Param};
use crate::patch::Patch;

#[derive(Default)]
pub struct LayerBar {
    /// A patch, and which of its layers was copied.
    clipboard: Option<(Patch, usize)>,
}

impl LayerBar {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        ui.painter().rect_filled(ui.max_rect(), theme::ROUND, theme::PANEL);
        ui.horizontal_centered(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.add_space(8.0);
            (0..LAYERS).for_each(|layer| layer_tab(ui, edit, layer));
            ui.add_space(6.0);
            param_toggle(ui, edit, edit.param(Knob::On));
            param_toggle(ui, edit, edit.param(Knob::Solo));
            if Button::new("Copy", "Copies this layer.").show(ui, edit).clicked() {
                self.clipboard = Some((edit.patch.clone(), edit.layer));
            }
            let paste = Button::new("Paste", "Replaces this layer with the copied one.")
                .enabled(self.clipboard.is_some());
            if let (true, Some((source, layer))) = (paste.show(ui, edit).clicked(), &self.clipboard) {
                edit.patch.copy_layer(source, *layer, edit.layer);
            }
            macros(ui, edit, ui.available_rect_before_wrap().shrink2(vec2(6.0, 0.0)));
        });
    }
}

fn layer_tab(ui: &mut Ui, edit: &mut EditContext, layer: usize) {
    let (number, name) = ((layer + 1).to_string(), format!("Layer {}", layer + 1));
    let (_, rect) = ui.allocate_space(vec2(26.0, 32.0));
    let help = "Shows this layer. Its light is green while it plays, and amber while it is soloed.";
    if Button::new(&number, help)
        .named(&name)
        .lit(layer == edit.layer)
        .colour(TEXT)
        .show_at(ui, edit, rect)
        .clicked()
    {
        edit.layer = layer;
    }
    let knobs = edit.patch.values.knobs(layer);
    let light = match (edit.patch.values.audible_layers()[layer], knobs.is_on(Knob::On)) {
        (true, _) if knobs.is_on(Knob::Solo) => HAND,
        (true, _) => RULE,
        (false, true) => DIM,
        (false, false) => LINE,
    };
    ui.painter().rect_filled(
        Rect::from_center_size(rect.center_bottom() - vec2(0.0, 5.0), vec2(12.0, 2.5)),
        1.0,
        light,
    );
}

/// Each is a knob over its name, which is dragged like any other source.
fn macros(ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
    let width = (rect.width() / MACROS as f32).min(104.0);
    for index in 0..MACROS {
        let cell = rect.with_min_x(rect.right() - (MACROS - index) as f32 * width);
        let cell = cell.with_max_x(cell.left() + width - 3.0).shrink2(vec2(0.0, 2.0));
        let (knob, name) = cell.split_top_bottom_at_y(cell.bottom() - 17.0);
        let (param, knob) =
            (Param::Global(Global::macro_knob(index)), knob.shrink2(vec2(0.25 * width - 4.0, 0.0)));
        let dial = param_dial(ui, edit, knob, param, None, DialStyle::Bare);
        let is_turned = dial.hovered() || dial.dragged();
        let text =
            if is_turned { param.spec().display(edit.patch.values.get(param)) } else { edit.label(param) };
        let name = chip(ui, edit, name, Source::Macro(index), &text);
        if name.double_clicked() || name.secondary_clicked() {
            edit.ask(Dialog::RenameMacro(index));
        }
    }
}
