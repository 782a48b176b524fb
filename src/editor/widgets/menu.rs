//! Drop-down menus.

use egui::{
    Event, EventFilter, Key, MouseWheelUnit, Popup, PopupCloseBehavior, Rect, Response, Role, ScrollArea, Ui,
    vec2,
};

use super::{Button, scrolling};
use crate::editor::edit::EditContext;

const ROW_HEIGHT: f32 = 22.0;
/// The half row shows that a long list goes on.
const MOST_ROWS: f32 = 15.5;
/// How far a trackpad scrolls for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;

/// A button that shows one of several options, and opens the list of them.
pub struct Menu<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub options: &'a [String],
}

impl<'a> Menu<'a> {
    pub fn new(name: &'a str, help: &'a str, options: &'a [String]) -> Self {
        Self { name, help, options }
    }

    /// Takes the room that its longest option needs.
    pub fn show(&self, ui: &mut Ui, edit: &mut EditContext, chosen: &mut usize) -> Response {
        let sizes = self.options.iter().map(|option| Button::new(option, "").opens_menu().size(ui));
        let (_, rect) = ui.allocate_space(sizes.fold(egui::Vec2::ZERO, egui::Vec2::max));
        self.show_at(ui, edit, rect, chosen)
    }

    pub fn show_at(&self, ui: &Ui, edit: &mut EditContext, rect: Rect, chosen: &mut usize) -> Response {
        let text = &self.options[*chosen];
        let button = Button::new(text, self.help).named(self.name).opens_menu();
        let response = button.show_at(ui, edit, rect);
        ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_role(Role::ComboBox);
            node.set_value(text.as_str());
        });
        if !Popup::is_any_open(ui.ctx()) {
            let steps = wheel_steps(ui, &response) + arrow_steps(ui, &response);
            *chosen = chosen.saturating_add_signed(steps).min(self.options.len() - 1);
        }
        *chosen = option_list(&response, self.options, Some(*chosen)).unwrap_or(*chosen);
        response
    }
}

/// How far the wheel has turned over `response` in this frame, towards the user.
pub fn wheel_notches(ui: &Ui, response: &Response) -> f32 {
    let turn = |event: &Event| match event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => -delta.y / POINTS_PER_NOTCH,
        Event::MouseWheel { delta, .. } => -delta.y,
        _ => 0.0,
    };
    if response.hovered() { ui.input(|input| input.events.iter().map(turn).sum()) } else { 0.0 }
}

/// Likewise in whole notches, with the rest kept for the next frame.
pub fn wheel_steps(ui: &Ui, response: &Response) -> isize {
    let turned = wheel_notches(ui, response);
    if turned == 0.0 {
        return 0;
    }
    ui.data_mut(|data| {
        let remainder = data.get_temp_mut_or(response.id.with("wheel"), 0.0_f32);
        let total = *remainder + turned;
        *remainder = total.fract();
        total as isize
    })
}

fn arrow_steps(ui: &Ui, response: &Response) -> isize {
    if !response.has_focus() {
        return 0;
    }
    let filter = EventFilter { vertical_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    ui.input(|input| input.num_presses(Key::ArrowDown) as isize - input.num_presses(Key::ArrowUp) as isize)
}

/// The list that a click on `button` opens, with `chosen` in view. Returns the option that is picked.
pub fn option_list(button: &Response, options: &[String], chosen: Option<usize>) -> Option<usize> {
    let mut picked = None;
    // A click on the scroll bar must leave the list open.
    Popup::menu(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.set_min_width(button.rect.width() - 12.0);
        let height = ROW_HEIGHT * MOST_ROWS.min(options.len() as f32);
        let mut area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        if button.clicked() {
            let centred = ROW_HEIGHT * (chosen.unwrap_or(0) as f32 + 0.5) - 0.5 * height;
            area =
                area.vertical_scroll_offset(centred.clamp(0.0, ROW_HEIGHT * options.len() as f32 - height));
        }
        scrolling(ui, "Options", |ui| {
            area.show(ui, |ui| {
                for (index, option) in options.iter().enumerate() {
                    let row = egui::Button::selectable(chosen == Some(index), option);
                    let response = ui.add(row.min_size(vec2(0.0, ROW_HEIGHT)));
                    ui.ctx().accesskit_node_builder(response.id, |node| node.set_role(Role::ListBoxOption));
                    if response.gained_focus() {
                        response.scroll_to_me(None);
                    }
                    if response.clicked() {
                        picked = Some(index);
                        ui.close();
                    }
                }
            })
        });
    });
    picked
}

/// The menu that a right click on `response` opens.
pub fn context_menu(response: &Response, contents: impl FnOnce(&mut Ui)) {
    // Both kinds of menu take their ID from the response, and a left click closes the context menu.
    // With one ID for both, that click would also close the list that it has just opened.
    Popup::context_menu(response).id(response.id.with("context menu")).show(contents);
}
