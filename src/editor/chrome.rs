//! The frame around the pages: the header, the layer bar and the help line.

use std::hash::{BuildHasher, RandomState};

use egui::{
    Align, Align2, CursorIcon, Layout, Popup, Rect, Sense, Stroke, Ui, Vec2, ViewportCommand, pos2, vec2,
};

use super::browser::Browser;
use super::desk::{Desk, Request};
use super::dialogs::Dialog;
use super::save_form::SaveForm;
use super::theme::{self, ALERT, BODY, DIM, HAND, LINE, RAISED, RULE, SMALL, TEXT};
use super::widgets::{Button, DialStyle, option_list, param_dial, param_toggle, sense};
use crate::automata::chance::{Chance, Stream};
use crate::dice::{self, Roll};
use crate::host::Window;
use crate::params::{Global, Knob, LAYERS, MACROS, Param};
use crate::patch::Patch;

const METER_RANGE_DB: f32 = 48.0;

const ROLLS: [(Roll, &str, &str); 4] = [
    (Roll::Routes, "New routes", "Replaces this layer's routes with some that move."),
    (Roll::Organism, "New organism", "Finds lively settings for this layer's organism."),
    (Roll::Layer, "New layer", "Replaces everything in this layer."),
    (Roll::Mutate, "Mutate a little", "Nudges this layer's timbre, envelopes and routes."),
];

pub struct Chrome {
    /// A patch, and which of its layers was copied.
    clipboard: Option<(Patch, usize)>,
    chance: Chance,
}

impl Default for Chrome {
    fn default() -> Self {
        Self { clipboard: None, chance: Chance::new(RandomState::new().hash_one(0) as u32, Stream::Organism) }
    }
}

fn logo(ui: &mut Ui) {
    let (_, rect) = ui.allocate_space(vec2(152.0, 24.0));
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
    pub fn header(
        &mut self,
        ui: &mut Ui,
        desk: &mut Desk,
        browser: &mut Browser,
        (can_undo, can_redo): (bool, bool),
    ) {
        ui.horizontal_centered(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            logo(ui);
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
                        dice::roll(desk.patch, desk.layer, roll, &mut self.chance);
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

/// The sounding partials, over a bar of the budget.
fn load(ui: &Ui, desk: &mut Desk, rect: Rect) {
    let (partials, budget) = (desk.live.snapshot.partials, desk.patch.values.global(Global::Budget));
    let help =
        format!("{partials} of the budget's {budget} partials are sounding. Past it the quietest fade out.");
    sense(ui, desk, rect, Sense::hover(), "Load", &help);
    let (share, bar) = ((partials as f32 / budget).min(1.0), rect.with_min_y(rect.bottom() - 2.0));
    ui.painter().rect_filled(bar, 1.0, RAISED);
    ui.painter().rect_filled(
        bar.with_max_x(bar.left() + share * bar.width()),
        1.0,
        if share > 0.98 { ALERT } else { RULE },
    );
    theme::text(
        ui.painter(),
        rect.right_top(),
        Align2::RIGHT_TOP,
        &format!("{partials} partials"),
        SMALL,
        DIM,
    );
}

pub fn footer(ui: &mut Ui, desk: &mut Desk) {
    let rect = ui.max_rect();
    let grip = rect.with_min_x(rect.right() - 16.0);
    let response = sense(ui, desk, grip, Sense::drag(), "Resize", "Drag to resize the window.");
    if let (true, Some(pointer)) = (response.dragged(), response.interact_pointer_pos()) {
        let wanted = Window { size: (pointer.to_vec2() + vec2(18.0, 12.0)).into(), zoom: 1.0 };
        ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(wanted.constrained().size.into()));
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    for reach in [4.0, 8.0, 12.0] {
        let corner = grip.right_bottom() - vec2(0.0, 6.0);
        ui.painter()
            .line_segment([corner - vec2(reach, 0.0), corner - vec2(0.0, reach)], Stroke::new(1.0, DIM));
    }

    let percent = |zoom: f32| format!("{:.0}%", 100.0 * zoom);
    let zoom_rect = Rect::from_center_size(pos2(grip.left() - 34.0, rect.center().y), vec2(60.0, 18.0));
    let zoom = ui.ctx().zoom_factor();
    let button = Button::new(&percent(zoom), "Scales the whole editor.")
        .named("Zoom")
        .opens_menu()
        .show_at(ui, desk, zoom_rect);
    let chosen = Window::ZOOMS.iter().position(|&own| own == zoom);
    if let Some(picked) = option_list(&button, &Window::ZOOMS.map(percent), chosen) {
        ui.ctx().set_zoom_factor(Window::ZOOMS[picked]);
    }

    let load_rect = zoom_rect.with_min_x(zoom_rect.left() - 100.0).with_max_x(zoom_rect.left() - 10.0);
    load(ui, desk, load_rect);

    let idle = || {
        ("Green is the organism, amber is you".to_owned(), "Point at anything to read about it.".to_owned())
    };
    let (name, text) = desk.help.take().unwrap_or_else(idle);
    let line = rect.with_max_x(load_rect.left() - 8.0);
    let name = theme::fitted_text(ui.painter(), line, Align2::LEFT_CENTER, &name, BODY, TEXT);
    let room = line.with_min_x(name.right() + 10.0);
    let fits = theme::text_width(ui.painter(), &text, SMALL + 1.0) <= room.width();
    theme::wrapped_text(ui.painter(), room, &text, if fits { (SMALL + 1.0, 1) } else { (10.0, 2) }, DIM);
}
