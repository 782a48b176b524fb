//! Buttons, tabs and toggles.

use egui::{Align2, Color32, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

use super::focus_ring;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, HAND, LINE, RAISED, ROUND, TEXT, mix};

const HEIGHT: f32 = 24.0;
const CHEVRON_WIDTH: f32 = 12.0;

pub struct Button<'a> {
    text: &'a str,
    name: &'a str,
    help: &'a str,
    is_lit: Option<bool>,
    is_enabled: bool,
    has_chevron: bool,
    colour: Color32,
}

impl<'a> Button<'a> {
    pub fn new(text: &'a str, help: &'a str) -> Self {
        Self { text, name: text, help, is_lit: None, is_enabled: true, has_chevron: false, colour: HAND }
    }

    /// For a button whose text does not say enough to a screen reader.
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn lit(self, is_lit: bool) -> Self {
        Self { is_lit: Some(is_lit), ..self }
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    pub fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    /// Marks it with a chevron.
    pub fn opens_menu(self) -> Self {
        Self { has_chevron: true, ..self }
    }

    fn chevron_width(&self) -> f32 {
        if self.has_chevron { CHEVRON_WIDTH } else { 0.0 }
    }

    /// The room that its text needs.
    pub fn size(&self, ui: &Ui) -> Vec2 {
        let width = theme::text_width(ui.painter(), self.text, BODY) + self.chevron_width();
        vec2((width + if self.text.is_empty() { 0.0 } else { 18.0 }).clamp(HEIGHT, 240.0), HEIGHT)
    }

    pub fn show(self, ui: &mut Ui, edit: &mut EditContext) -> Response {
        let (_, rect) = ui.allocate_space(self.size(ui));
        self.show_at(ui, edit, rect)
    }

    pub fn show_at(self, ui: &Ui, edit: &mut EditContext, rect: Rect) -> Response {
        let sense = if self.is_enabled { Sense::click() } else { Sense::hover() };
        let response = ui.interact(rect, ui.scope_id().with(self.name), sense);
        response.widget_info(|| match self.is_lit {
            Some(is_lit) => WidgetInfo::selected(Role::Button, self.is_enabled, is_lit, self.name),
            None => WidgetInfo::labeled(Role::Button, self.is_enabled, self.name),
        });
        edit.explain(&response, self.name, self.help);

        let rest = if response.hovered() && self.is_enabled { LINE } else { RAISED };
        let (fill, edge, ink) = match self.is_lit {
            _ if !self.is_enabled => (rest, rest, mix(RAISED, DIM, 0.5)),
            Some(true) => (mix(rest, self.colour, 0.16), mix(rest, self.colour, 0.7), self.colour),
            Some(false) => (rest, rest, mix(DIM, TEXT, 0.6)),
            None => (rest, rest, TEXT),
        };
        ui.painter().rect(rect, ROUND, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
        let (words, chevron) =
            rect.shrink2(vec2(3.0, 0.0)).split_left_right_at_x(rect.right() - 3.0 - self.chevron_width());
        theme::whole_text(ui.painter(), words, Align2::CENTER_CENTER, self.text, BODY, ink);
        if self.has_chevron {
            theme::chevron(
                ui.painter(),
                if self.text.is_empty() { rect.center() } else { chevron.center() - vec2(1.0, 0.0) },
                ink,
            );
        }
        focus_ring(ui, &response);
        response
    }
}

/// Shows a button that goes ahead and one that does not, and returns which was pressed.
pub fn answer(ui: &mut Ui, edit: &mut EditContext, verb: &str, is_possible: bool) -> Option<bool> {
    ui.add_space(4.0);
    let buttons = ui.horizontal(|ui| {
        let yes = Button::new(verb, "Goes ahead.").enabled(is_possible).show(ui, edit).clicked();
        let no = Button::new("Cancel", "Changes nothing.").show(ui, edit).clicked();
        (yes || no).then_some(yes)
    });
    buttons.inner
}
