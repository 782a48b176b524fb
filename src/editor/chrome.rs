//! The top of the window: the header and the layer bar.

use egui::{Align, Align2, Layout, Popup, Rect, Sense, Ui, Vec2, vec2};

use super::browser::Browser;
use super::desk::{Desk, Request};
use super::dialogs::Dialog;
use super::footer::zoom_list;
use super::save_form::SaveForm;
use super::theme::{self, ALERT, DIM, HAND, LINE, RAISED, RULE, TEXT};
use super::widgets::{Button, DialStyle, param_dial, param_toggle, sense};
use crate::automata::rng::{SeededRng, Stream};
use crate::dice::{self, Roll};
use crate::params::{Global, Knob, LAYERS, MACROS, Param};
use crate::patch::Patch;

const METER_RANGE_DB: f32 = 48.0;

const ROLLS: [(Roll, &str, &str); 4] = [
    (Roll::Routes, "New routes", "Replaces this layer's routes with some that move."),
    (Roll::Organism, "New organism", "Finds lively settings for this layer's organism."),
    (Roll::Layer, "New layer", "Replaces this layer's sound and organism. The macros go on working."),
    (Roll::Mutate, "Mutate a little", "Nudges this layer's timbre, envelopes and routes."),
];

pub struct Chrome {
    /// A patch, and which of its layers was copied.
    clipboard: Option<(Patch, usize)>,
    rng: SeededRng,
}

/// It opens the zooms too, since this corner is on the screen however large the window is.
fn logo(ui: &mut Ui, desk: &mut Desk) {
    let (_, rect) = ui.allocate_space(vec2(160.0, 24.0));
    let response = sense(ui, desk, rect, Sense::click(), "Cytophone", "Click to scale the whole editor.");
    zoom_list(&response, desk, "Zoom ");
    theme::chevron(
        ui.painter(),
        rect.right_center() - vec2(10.0, 0.0),
        if response.hovered() { TEXT } else { DIM },
    );
    // The first rows of rule 30.
    for (y, row) in ["..#..", ".###.", "##..#"].into_iter().enumerate() {
        for (x, _) in row.match_indices('#') {
            let cell =
                Rect::from_min_size(rect.min + vec2(5.0 * x as f32, 5.0 + 5.0 * y as f32), Vec2::splat(4.0));
            ui.painter().rect_filled(cell, 1.0, theme::glow(0.6 + 0.15 * y as f32));
        }
    }
    theme::capitals(
        ui.painter(),
        rect.left_center() + vec2(33.0, 0.0),
        Align2::LEFT_CENTER,
        "Cytophone",
        15.0,
        TEXT,
    );
}

fn meter(ui: &mut Ui, desk: &mut Desk) {
    let (_, rect) = ui.allocate_space(vec2(64.0, 16.0));
    let peak = desk.live.meter[0].max(desk.live.meter[1]);
    let help =
        format!("Peak {:.1} dBFS, with {} voices sounding.", 20.0 * peak.log10(), desk.live.snapshot.voices);
    sense(ui, desk, rect, Sense::hover(), "Output meter", &help);
    for (side, peak) in desk.live.meter.into_iter().enumerate() {
        for segment in 0..16 {
            let floor_db = METER_RANGE_DB * (segment as f32 / 16.0 - 1.0);
            let lit = [RULE, HAND, ALERT][usize::from(segment >= 13) + usize::from(segment >= 15)];
            let corner = rect.min + vec2(4.0 * segment as f32, 9.0 * side as f32);
            let colour = if 20.0 * peak.log10() > floor_db { lit } else { RAISED };
            ui.painter().rect_filled(Rect::from_min_size(corner, vec2(3.0, 7.0)), 0.0, colour);
        }
    }
}

impl Chrome {
    pub fn new(dice_seed: u32) -> Self {
        Self { clipboard: None, rng: SeededRng::new(dice_seed, Stream::Organism) }
    }

    pub fn header(
        &mut self,
        ui: &mut Ui,
        desk: &mut Desk,
        browser: &mut Browser,
        (can_undo, can_redo): (bool, bool),
    ) {
        ui.horizontal_centered(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            logo(ui, desk);
            if Button::new("\u{2039}", "Loads the patch before this one.")
                .named("Previous patch")
                .show(ui, desk)
                .clicked()
            {
                browser.step(desk, -1);
            }
            let (_, field) = ui.allocate_space(vec2((ui.available_width() - 660.0).min(320.0), 28.0));
            theme::well(ui, field);
            theme::whole_text(
                ui.painter(),
                field.shrink(5.0),
                Align2::CENTER_CENTER,
                &desk.patch.about.name,
                15.0,
                TEXT,
            );
            let description = desk.patch.about.description.clone();
            let mut browses = sense(ui, desk, field, Sense::click(), "This patch", &description).clicked();
            if Button::new("\u{203a}", "Loads the patch after this one.")
                .named("Next patch")
                .show(ui, desk)
                .clicked()
            {
                browser.step(desk, 1);
            }
            ui.add_space(4.0);
            browses |= Button::new("Browse", "Lists the factory's patches and your own.")
                .lit(browser.is_open)
                .show(ui, desk)
                .clicked();
            if browses {
                browser.toggle();
            }
            if Button::new("Save", "Saves this patch among your own.").show(ui, desk).clicked() {
                desk.ask(Dialog::Save(SaveForm::new(&desk.patch.about)));
            }
            ui.add_space(4.0);
            if Button::new("Undo", "Takes back the last edit (Ctrl or Cmd, and Z).")
                .enabled(can_undo)
                .show(ui, desk)
                .clicked()
            {
                desk.requests.push(Request::Undo);
            }
            if Button::new("Redo", "Makes the undone edit again (with Shift).")
                .enabled(can_redo)
                .show(ui, desk)
                .clicked()
            {
                desk.requests.push(Request::Redo);
            }
            ui.add_space(4.0);
            Popup::menu(
                &Button::new("Dice", "Rolls a new sound for this layer.").opens_menu().show(ui, desk),
            )
            .show(|ui| {
                for (roll, name, help) in ROLLS {
                    let response = ui.button(name);
                    desk.explain(&response, name, help);
                    if response.clicked() {
                        dice::roll(desk.patch, desk.layer, roll, &mut self.rng);
                    }
                }
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                meter(ui, desk);
                ui.add_space(4.0);
                param_toggle(ui, desk, Param::Global(Global::Mute));
                for global in [Global::Level, Global::Manual] {
                    let (param, (_, rect)) = (Param::Global(global), ui.allocate_space(vec2(88.0, 36.0)));
                    param_dial(ui, desk, rect, param, None, DialStyle::Wide);
                }
            });
        });
    }

    pub fn layers(&mut self, ui: &mut Ui, desk: &mut Desk) {
        ui.painter().rect_filled(ui.max_rect(), theme::ROUND, theme::PANEL);
        ui.horizontal_centered(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.add_space(8.0);
            (0..LAYERS).for_each(|layer| layer_tab(ui, desk, layer));
            ui.add_space(6.0);
            param_toggle(ui, desk, desk.param(Knob::On));
            param_toggle(ui, desk, desk.param(Knob::Solo));
            if Button::new("Copy", "Copies this layer.").show(ui, desk).clicked() {
                self.clipboard = Some((desk.patch.clone(), desk.layer));
            }
            let paste = Button::new("Paste", "Replaces this layer with the copied one.")
                .enabled(self.clipboard.is_some());
            if let (true, Some((source, layer))) = (paste.show(ui, desk).clicked(), &self.clipboard) {
                desk.patch.copy_layer(source, *layer, desk.layer);
            }
            macros(ui, desk, ui.available_rect_before_wrap().shrink2(vec2(6.0, 0.0)));
        });
    }
}

fn layer_tab(ui: &mut Ui, desk: &mut Desk, layer: usize) {
    let (number, name) = ((layer + 1).to_string(), format!("Layer {}", layer + 1));
    let (_, rect) = ui.allocate_space(vec2(26.0, 32.0));
    let help = "Shows this layer. Its light is green while it plays, and amber while it is soloed.";
    if Button::new(&number, help)
        .named(&name)
        .lit(layer == desk.layer)
        .colour(TEXT)
        .show_at(ui, desk, rect)
        .clicked()
    {
        desk.layer = layer;
    }
    let knobs = desk.patch.values.knobs(layer);
    let light = match (desk.patch.values.audible_layers()[layer], knobs.is_on(Knob::On)) {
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

fn macros(ui: &mut Ui, desk: &mut Desk, rect: Rect) {
    let width = (rect.width() / MACROS as f32).min(104.0);
    for index in 0..MACROS {
        let cell = rect.with_min_x(rect.right() - (MACROS - index) as f32 * width);
        let cell = cell.with_max_x(cell.left() + width - 2.0);
        let param = Param::Global(Global::macro_knob(index));
        param_dial(ui, desk, cell.shrink2(vec2(0.0, 1.0)), param, None, DialStyle::Stacked);
    }
}
