//! The controls that the pages are made of.

mod button;
mod control;
mod dial;
mod envelope;
mod filter_graph;
pub mod layout;
mod linked;
mod menu;
mod modulation;
mod section;
mod value_field;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, TextEdit, Ui, UiBuilder, WidgetInfo, pos2,
    vec2,
};

pub use self::button::{Button, answer};
pub use self::control::{attach_parameter, param_dial, param_switch, param_toggle};
pub use self::dial::{Dial, DialStyle};
pub use self::envelope::envelopes;
pub use self::filter_graph::filter_graph;
pub use self::linked::linked_envelopes;
pub use self::menu::{Menu, option_list, wheel_notches};
pub use self::section::{Section, control_height, section_row};
use super::edit::EditContext;
use super::theme::{self, BODY, DIM, RAISED, ROUND, TEXT};

/// Whether the user has just finished typing in `field` with Enter.
pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}

/// Makes `rect` a control: named for screen readers, in the help line, and reachable by Tab.
pub fn sense(ui: &Ui, edit: &mut EditContext, rect: Rect, sense: Sense, name: &str, help: &str) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), sense);
    let role = match (sense.senses_drag(), sense.senses_click()) {
        (true, _) => Role::Canvas,
        (false, true) => Role::Button,
        (false, false) => Role::Image,
    };
    response.widget_info(|| WidgetInfo::labeled(role, ui.is_enabled(), name));
    edit.explain(&response, name, help);
    focus_ring(ui, &response);
    response
}

/// A [`sense`] that is clicked to select it, or to switch it on and off.
pub fn selectable(
    ui: &Ui,
    edit: &mut EditContext,
    rect: Rect,
    is_selected: bool,
    name: &str,
    help: &str,
) -> Response {
    let response = sense(ui, edit, rect, Sense::click(), name, help);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_toggled(is_selected.into()));
    response
}

pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, ROUND, Stroke::new(1.0, TEXT), StrokeKind::Outside);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
}

/// Tells screen readers that `contents` is a list that scrolls.
pub fn scrolling<R>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let list =
        ui.scope_builder(UiBuilder::new().id_salt(name).accessibility_role(Role::ScrollView), contents);
    list.response.widget_info(|| WidgetInfo::labeled(Role::ScrollView, true, name));
    list.inner
}

/// Takes the next `height` of the page, over its whole width.
pub fn strip(ui: &mut Ui, height: f32) -> Rect {
    ui.allocate_space(vec2(ui.available_width(), height)).1
}

pub fn heading(ui: &mut Ui, title: &str) {
    let rect = strip(ui, 18.0);
    let words = theme::capitals(ui.painter(), rect.left_center(), Align2::LEFT_CENTER, title, 10.5, DIM);
    ui.painter().line_segment(
        [pos2(words.right() + 8.0, rect.center().y), rect.right_center()],
        Stroke::new(1.0, RAISED),
    );
}

/// Gives a text field the keyboard, so that what is typed replaces its `text`.
pub fn focus_and_select(field: &Response, text: &str) {
    field.request_focus();
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(&field.ctx, field.id);
}

fn line_edit<'t>(text: &'t mut String, name: &str, width: f32) -> TextEdit<'t> {
    TextEdit::singleline(text).id_salt(name).desired_width(width).margin(vec2(6.0, 4.0))
}

/// One line of text, which shows its name while it is empty.
pub fn text_field(
    ui: &mut Ui,
    edit: &mut EditContext,
    text: &mut String,
    width: f32,
    (name, help): (&str, &str),
) -> Response {
    let response = ui.add(line_edit(text, name, width).hint_text(name)).accessible_name(name);
    edit.explain(&response, name, help);
    response
}

/// One line of text beside its name, over the whole width of a dialog.
pub fn labelled_field(ui: &mut Ui, text: &mut String, (name, help): (&str, &str)) -> Response {
    let row = ui.horizontal(|ui| {
        let (_, label) = ui.allocate_space(vec2(72.0, 24.0));
        theme::text(ui.painter(), label.left_center(), Align2::LEFT_CENTER, name, BODY, TEXT);
        ui.add(line_edit(text, name, ui.available_width()).hint_text(help)).accessible_name(name)
    });
    row.inner
}

/// Draws `contents` in a region of its own, and clips it there.
pub fn region<R>(ui: &mut Ui, name: &str, rect: Rect, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let mut child = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    child.shrink_clip_rect(rect.expand(3.0));
    contents(&mut child)
}

/// Lays `contents` out from left to right, along the middle of `rect`.
pub fn toolbar<R>(ui: &mut Ui, name: &str, rect: Rect, contents: impl FnOnce(&mut Ui) -> R) -> R {
    region(ui, name, rect, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.horizontal_centered(contents).inner
    })
}

/// The stretch that the pointer has just painted over, so that a quick stroke leaves no gaps.
pub fn stroke(response: &Response) -> Option<[Pos2; 2]> {
    let is_painting = response.is_pointer_button_down_on() || response.clicked();
    response.interact_pointer_pos().filter(|_| is_painting).map(|at| [at - response.drag_delta(), at])
}
