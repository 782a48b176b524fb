//! The bottom line: help, the load, the standalone's settings, the zoom and the grip.

use egui::{Align2, CursorIcon, Rect, Response, Sense, Stroke, Ui, pos2, vec2};

use super::edit::EditContext;
use super::request::{Dialog, Request};
use super::theme::{self, ALERT, BODY, DIM, RAISED, RULE, SMALL, TEXT};
use super::widgets::{Button, option_list, sense};
use crate::host::Window;
use crate::params::Global;

pub fn show(ui: &mut Ui, edit: &mut EditContext, has_settings: bool) {
    let rect = ui.max_rect();
    let grip_rect = rect.with_min_x(rect.right() - 16.0);
    grip(ui, edit, grip_rect);

    let zoom_rect = Rect::from_center_size(pos2(grip_rect.left() - 34.0, rect.center().y), vec2(60.0, 18.0));
    let zoom = percent(ui.ctx().zoom_factor());
    let button = Button::new(&zoom, "Scales the whole editor.").named("Zoom").opens_menu();
    zoom_list(&button.show_at(ui, edit, zoom_rect), edit, "");

    let mut next = zoom_rect;
    if has_settings {
        next = next.with_min_x(next.left() - 132.0).with_max_x(next.left() - 4.0);
        let text = format!("Settings \u{b7} {:.0} BPM", edit.live.snapshot.bpm);
        if Button::new(&text, "The tempo, and the audio and MIDI devices.")
            .named("Settings")
            .show_at(ui, edit, next)
            .clicked()
        {
            edit.ask(Dialog::Settings);
        }
    }
    let load_rect = next.with_min_x(next.left() - 90.0).with_max_x(next.left() - 10.0);
    load(ui, edit, load_rect);
    help_line(ui, edit, rect.with_max_x(load_rect.left() - 8.0));
}

fn percent(zoom: f32) -> String {
    format!("{:.0}%", 100.0 * zoom)
}

/// The list of zooms that `button` opens, each after `prefix`.
pub fn zoom_list(button: &Response, edit: &mut EditContext, prefix: &str) {
    let chosen = Window::ZOOMS.iter().position(|&zoom| zoom == button.ctx.zoom_factor());
    let options = Window::ZOOMS.map(|zoom| format!("{prefix}{}", percent(zoom)));
    edit.requests
        .extend(option_list(button, &options, chosen).map(|picked| Request::Zoom(Window::ZOOMS[picked])));
}

fn grip(ui: &Ui, edit: &mut EditContext, rect: Rect) {
    let response = sense(ui, edit, rect, Sense::drag(), "Resize", "Drag to resize the window.");
    if let (true, Some(pointer)) = (response.dragged(), response.interact_pointer_pos()) {
        edit.requests.push(Request::Resize((pointer.to_vec2() + vec2(18.0, 13.0)).into()));
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    for reach in [4.0, 8.0, 12.0] {
        let corner = rect.right_bottom() - vec2(0.0, 6.0);
        ui.painter()
            .line_segment([corner - vec2(reach, 0.0), corner - vec2(0.0, reach)], Stroke::new(1.0, DIM));
    }
}

/// The sounding partials, over a bar of the budget.
fn load(ui: &Ui, edit: &mut EditContext, rect: Rect) {
    let (partials, budget) = (edit.live.snapshot.partials, edit.patch.values.global(Global::Budget));
    let help =
        format!("{partials} of the budget's {budget} partials are sounding. Past it the quietest fade out.");
    sense(ui, edit, rect, Sense::hover(), "Load", &help);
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

fn help_line(ui: &Ui, edit: &mut EditContext, line: Rect) {
    let idle = || {
        (
            "Green is the organism, amber is you".to_owned(),
            "Point at anything to read about it. To start from a sample, open Evolve.".to_owned(),
        )
    };
    let learning = edit.live.learning.map(|param| {
        (
            format!("Move a MIDI controller for {}", edit.label(param)),
            "To cancel, right-click the control again.".to_owned(),
        )
    });
    let (name, text) = learning.or(edit.help.take()).unwrap_or_else(idle);
    let name = theme::fitted_text(ui.painter(), line, Align2::LEFT_CENTER, &name, BODY, TEXT);
    let room = line.with_min_x(name.right() + 10.0);
    let fits = theme::text_width(ui.painter(), &text, SMALL + 1.0) <= room.width();
    theme::wrapped_text(ui.painter(), room, &text, if fits { (SMALL + 1.0, 1) } else { (10.0, 2) }, DIM);
}
