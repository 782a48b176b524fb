//! Divides a page into cards, which fill it at any size.

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::editor::theme::{self, CARD, DIM, ROUND, SMALL};

pub const CARD_GAP: f32 = 5.0;
const TITLE_HEIGHT: f32 = 18.0;
pub const CARD_PADDING: f32 = 4.0;

/// The start and the end of each part of a line from `start`, with a gap between them.
fn parts(start: f32, length: f32, weights: &[f32]) -> impl Iterator<Item = (f32, f32)> {
    let unit = (length - CARD_GAP * (weights.len() as f32 - 1.0)) / weights.iter().sum::<f32>();
    weights.iter().scan(start, move |next, weight| {
        let part = (next.round(), (*next + unit * weight).round());
        *next += unit * weight + CARD_GAP;
        Some(part)
    })
}

/// `rect` in rows whose heights are as the `weights`.
pub fn rows<const N: usize>(rect: Rect, weights: [f32; N]) -> [Rect; N] {
    let parts: Vec<_> = parts(rect.top(), rect.height(), &weights).collect();
    std::array::from_fn(|index| rect.with_min_y(parts[index].0).with_max_y(parts[index].1))
}

pub fn columns<const N: usize>(rect: Rect, weights: [f32; N]) -> [Rect; N] {
    let columns = weighted_columns(rect, &weights);
    std::array::from_fn(|index| columns[index])
}

pub fn weighted_columns(rect: Rect, weights: &[f32]) -> Vec<Rect> {
    parts(rect.left(), rect.width(), weights)
        .map(|(left, right)| rect.with_min_x(left).with_max_x(right))
        .collect()
}

/// Cuts a band of this `height`, and a gap, off the top of `rect`.
pub fn take_top(rect: &mut Rect, height: f32) -> Rect {
    let band = rect.with_max_y(rect.top() + height);
    rect.min.y = band.bottom() + CARD_GAP;
    band
}

pub fn take_bottom(rect: &mut Rect, height: f32) -> Rect {
    let band = rect.with_min_y(rect.bottom() - height);
    rect.max.y = band.top() - CARD_GAP;
    band
}

/// Draws a card with a `title` and a `note` beside it, and returns the room inside.
pub fn card(ui: &Ui, rect: Rect, title: &str, note: &str) -> Rect {
    ui.painter().rect_filled(rect, ROUND, CARD);
    let line = rect.with_max_y(rect.top() + TITLE_HEIGHT).shrink2(vec2(8.0, 0.0)).translate(vec2(0.0, 1.0));
    let words = theme::capitals(ui.painter(), line.left_center(), Align2::LEFT_CENTER, title, 10.0, DIM);
    if !note.is_empty() {
        let room = line.with_min_x(words.right() + 10.0);
        theme::whole_text(ui.painter(), room, Align2::RIGHT_CENTER, note, SMALL, DIM);
        let label = ui.interact(room, ui.scope_id().with((title, "note")), Sense::hover());
        label.widget_info(|| WidgetInfo::labeled(Role::Label, true, note));
    }
    rect.shrink(CARD_PADDING).with_min_y(rect.top() + TITLE_HEIGHT)
}
