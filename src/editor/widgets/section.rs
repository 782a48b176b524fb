//! A card of controls in a row, each as wide as its words need.

use egui::{Rect, Ui, vec2};

use super::Button;
use super::control::{control, option_labels};
use super::layout::{CARD_PADDING, card, weighted_columns};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, SMALL};
use crate::params::{Global, Kind, Knob, Param};

/// The least width of a knob's cell.
const NARROW: f32 = 48.0;

/// The height of a control with its words. It grows with the window, and is the same on every page.
pub fn control_height(ui: &Ui) -> f32 {
    let window = ui.ctx().content_rect();
    (32.0 + (0.062 * window.height()).min(0.04 * window.width()).clamp(40.0, 72.0)).round()
}

pub struct Section<'a> {
    title: &'a str,
    note: &'a str,
    controls: Vec<(Param, String)>,
}

impl<'a> Section<'a> {
    /// Labels that begin with the title leave it out.
    pub fn new(edit: &EditContext, title: &'a str, params: impl IntoIterator<Item = Param>) -> Self {
        let short_label = |param: Param| {
            let label = edit.label(param);
            match label.strip_prefix(title).map(str::trim) {
                Some("") if param.spec().kind == Kind::Int => "Count".to_owned(),
                Some("") | None => label,
                Some(rest) => theme::capitalised(rest),
            }
        };
        Self { title, note: "", controls: params.into_iter().map(|own| (own, short_label(own))).collect() }
    }

    pub fn of_layer(edit: &EditContext, title: &'a str, knobs: &[Knob]) -> Self {
        Self::new(edit, title, knobs.iter().map(|&knob| edit.param(knob)))
    }

    pub fn of_patch(edit: &EditContext, title: &'a str, globals: &[Global]) -> Self {
        Self::new(edit, title, globals.iter().map(|&global| Param::Global(global)))
    }

    /// With a label of its own for each control.
    pub fn labelled(title: &'a str, controls: &[(Param, &str)]) -> Self {
        Self {
            title,
            note: "",
            controls: controls.iter().map(|&(own, label)| (own, label.to_owned())).collect(),
        }
    }

    /// Changes the title, and leaves the labels as they are.
    pub fn titled(self, title: &'a str) -> Self {
        Self { title, ..self }
    }

    /// Adds a line of advice beside the title.
    pub fn note(self, note: &'a str) -> Self {
        Self { note, ..self }
    }

    fn widths(&self, ui: &Ui) -> Vec<f32> {
        let width = |(param, label): &(Param, String)| {
            let least = NARROW.max(theme::text_width(ui.painter(), label, SMALL) + 6.0);
            let Kind::Choice(options) = param.spec().kind else { return least };
            let buttons =
                option_labels(options).into_iter().map(|text| Button::new(&text, "").opens_menu().size(ui).x);
            buttons.fold(least, f32::max)
        };
        self.controls.iter().map(width).collect()
    }

    /// Shows the controls alone, spread over `rect`.
    pub fn show_controls(&self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        let (widths, height) = (self.widths(ui), rect.height().min(control_height(ui)));
        let (scale, mut left) = (rect.width() / widths.iter().sum::<f32>(), rect.left());
        for ((param, label), width) in self.controls.iter().zip(widths) {
            let centre = rect.left_center() + vec2(left - rect.left() + 0.5 * scale * width, 0.0);
            control(
                ui,
                edit,
                Rect::from_center_size(centre, vec2(scale.min(1.6) * width, height)),
                *param,
                label,
            );
            left += scale * width;
        }
    }

    pub fn show(&self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        self.show_controls(ui, edit, card(ui, rect, self.title, self.note));
    }
}

/// Shows `sections` side by side over `rect`.
pub fn section_row(ui: &mut Ui, edit: &mut EditContext, rect: Rect, sections: &[Section]) {
    let width = |section: &Section| section.widths(ui).iter().sum::<f32>() + 2.0 * CARD_PADDING;
    let cards = weighted_columns(rect, &sections.iter().map(width).collect::<Vec<_>>());
    sections.iter().zip(cards).for_each(|(section, rect)| section.show(ui, edit, rect));
}
