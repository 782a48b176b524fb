//! Chooses a layer's organism by its picture.

use egui::{Align2, Rect, Stroke, StrokeKind, Ui, vec2};

use super::OrganismViews;
use super::grid::square;
use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, LINE, RAISED, ROUND, RULE, SMALL, TEXT, WELL};
use crate::editor::widgets::layout::{columns, rows, weighted_columns};
use crate::editor::widgets::selectable;
use crate::organisms;

/// Makes `rect` the button that chooses `view`'s organism, and returns the colour for its name.
fn frame(ui: &Ui, edit: &mut EditContext, rect: Rect, view: &dyn OrganismView) -> egui::Color32 {
    let (is_chosen, name) = (view.spec() == edit.organism(), theme::capitalised(view.spec().id));
    let response = selectable(ui, edit, rect, is_chosen, &format!("Organism: {name}"), view.summary());
    if response.clicked() {
        organisms::choose(view.spec(), &mut edit.patch.values, edit.layer);
    }
    let (edge, ink) = match (is_chosen, response.hovered()) {
        (true, _) => (RULE, RULE),
        (false, true) => (theme::mix(LINE, DIM, 0.5), TEXT),
        (false, false) => (RAISED, DIM),
    };
    ui.painter().rect(rect, ROUND, WELL, Stroke::new(1.0, edge), StrokeKind::Inside);
    ink
}

impl OrganismViews {
    /// All of them in a row.
    pub fn picker(&self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        let weights: Vec<f32> =
            self.0.iter().map(|view| if view.spec().is_alive() { 1.0 } else { 0.7 }).collect();
        for (view, rect) in self.0.iter().zip(weighted_columns(rect, &weights)) {
            let ink = frame(ui, edit, rect, view.as_ref());
            let (picture, label) = rect.shrink(2.0).split_top_bottom_at_y(rect.bottom() - 20.0);
            let mut painter = ui.painter().clone();
            painter.multiply_opacity(if ink == DIM { 0.6 } else { 1.0 });
            view.icon(&painter, square(picture.shrink(3.0)));
            theme::whole_text(
                ui.painter(),
                label,
                Align2::CENTER_CENTER,
                &theme::capitalised(view.spec().id),
                SMALL,
                ink,
            );
        }
    }

    /// The living ones, each with its summary.
    pub fn catalogue(&self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        let places = rows(rect, [1.0; 3]).into_iter().flat_map(|row| columns(row, [1.0; 2]));
        for (view, rect) in self.0.iter().filter(|view| view.spec().is_alive()).zip(places) {
            frame(ui, edit, rect, view.as_ref());
            let (picture, words) = rect.shrink(8.0).split_left_right_at_fraction(0.3);
            view.icon(ui.painter(), square(picture));
            let (title, summary) = words.shrink2(vec2(6.0, 0.0)).split_top_bottom_at_fraction(0.3);
            theme::text(
                ui.painter(),
                title.left_bottom(),
                Align2::LEFT_BOTTOM,
                &theme::capitalised(view.spec().id),
                BODY,
                RULE,
            );
            theme::wrapped_text(ui.painter(), summary, view.summary(), (SMALL + 0.5, 4), DIM);
        }
    }
}
