//! Generations scrolling up from the one that sounds, under the paintable first row.

use std::collections::VecDeque;

use egui::{Color32, CursorIcon, Painter, Pos2, Rect, Sense, Ui, vec2};

use super::cells::CellImage;
use super::grid::still;
use super::rule_gallery::RuleGallery;
use super::view::OrganismView;
use crate::automata::elementary::{WolframRule, single_cell};
use crate::automata::row::CellRow;
use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, HAND, RAISED};
use crate::editor::widgets::{sense, stroke};
use crate::organisms::voicings::elementary::{self, ElementaryVoicing};
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::Start;

const STRIP_HEIGHT: f32 = 14.0;
const MOST_ROWS: usize = 512;
/// A wide ring still scrolls by at least this many points a generation.
const MIN_ROW_POINTS: f32 = 2.0;

#[derive(Default)]
pub struct ElementaryView {
    /// The newest first.
    rows: VecDeque<CellRow>,
    /// The layer and generation of the newest.
    latest: (usize, i64),
    image: CellImage,
    drawn_size: [usize; 2],
    first_row: CellImage,
    /// What the stroke under way turns cells into.
    brush: Option<bool>,
    gallery: RuleGallery,
}

impl OrganismView for ElementaryView {
    fn spec(&self) -> &'static OrganismSpec {
        &elementary::SPEC
    }

    fn summary(&self) -> &'static str {
        "A row of cells that gates the harmonics, in time with the song. Crisp and rhythmic."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        const SIDE: usize = 19;
        let next = |row: &CellRow| Some(WolframRule::new(30, false).apply(row));
        let rows: Vec<_> = std::iter::successors(Some(single_cell(3 * SIDE)), next).take(SIDE).collect();
        still(painter, rect, SIDE, |x, y| {
            rows[y].get(x + SIDE).then(|| theme::glow(0.45 + 0.4 * y as f32 / SIDE as f32))
        });
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism) {
        let Organism::Elementary(ElementaryVoicing { automaton, .. }) = organism else { return };
        let rect = ui.max_rect();
        let (strip, history) = rect.split_top_bottom_at_y(rect.top() + STRIP_HEIGHT + 4.0);
        let (history, now) = history.split_top_bottom_at_y(history.bottom() - 10.0);
        let width = automaton.row().width();
        let cell_points = rect.width() / width as f32;
        let row_points = cell_points.clamp(MIN_ROW_POINTS, 24.0);
        let size = [width, ((history.height() / row_points) as usize + 2).min(MOST_ROWS)];

        if self.record(edit, automaton.row()) | (std::mem::replace(&mut self.drawn_size, size) != size) {
            let rows = &self.rows;
            self.image.update(ui, size, cell_points, |x, y| {
                let is_alive = |age: usize| rows.get(age).is_some_and(|row| row.get(x));
                let age = size[1] - 1 - y;
                // A newborn cell is brighter than a survivor.
                Color32::from_white_alpha(if !is_alive(age) {
                    0
                } else if is_alive(age + 1) {
                    150
                } else {
                    255
                })
            });
        }
        let snapshot = &edit.live.snapshot;
        let bottom = history.bottom() + (1.0 - snapshot.progress) * row_points;
        let mut scrolling = ui.new_child(egui::UiBuilder::new().max_rect(history));
        scrolling.shrink_clip_rect(history);
        let brightness = if snapshot.is_sounding { 1.0 } else { 0.85 };
        let tints = [0.14, 0.35, 0.5, 0.68, 0.87].map(|intensity| theme::glow(intensity * brightness));
        self.image.paint(
            &scrolling,
            history.with_max_y(bottom).with_min_y(bottom - size[1] as f32 * row_points),
            &tints,
        );

        for (cell, &level) in snapshot.levels.0[..width].iter().enumerate().filter(|(_, level)| **level > 0.0)
        {
            let lamp = Rect::from_min_size(
                now.min + vec2(cell as f32 * cell_points, 3.0),
                vec2(0.85 * cell_points, 7.0),
            );
            ui.painter().rect_filled(lamp, 0.0, theme::glow(level * brightness));
        }
        self.paint_first_row(ui, edit, rect, strip.with_max_y(strip.top() + STRIP_HEIGHT));
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        self.gallery.show(ui, edit, rect);
    }
}

impl ElementaryView {
    /// Adds the generations that have passed, and returns whether there were any.
    fn record(&mut self, edit: &EditContext, row: &CellRow) -> bool {
        let snapshot = &edit.live.snapshot;
        let passed = snapshot.generation - self.latest.1;
        if self.rows.front().is_some_and(|front| front.width() != row.width())
            || snapshot.layer != self.latest.0
        {
            self.rows.clear();
        }
        if passed == 0 && self.rows.front() == Some(row) {
            return false;
        }
        // Snapshots come once a frame. The rule gives back the generations between two of them.
        let rule = WolframRule::new(
            snapshot.values.count(Knob::ElementaryRule) as u8,
            snapshot.values.is_on(Knob::ElementaryTotalistic),
        );
        let between = std::iter::successors(self.rows.front().copied(), |row| Some(rule.apply(row)));
        let missed = if passed < 64 { (passed - 1).max(0) as usize } else { 0 };
        between.skip(1).take(missed).chain([*row]).for_each(|row| self.rows.push_front(row));
        self.rows.truncate(MOST_ROWS);
        self.latest = (snapshot.layer, snapshot.generation);
        true
    }

    /// The pointer paints its column of the first row from anywhere in `picture`.
    fn paint_first_row(&mut self, ui: &Ui, edit: &mut EditContext, picture: Rect, rect: Rect) {
        let Organism::Elementary(ElementaryVoicing { automaton: first, .. }) = edit.live.first() else {
            return;
        };
        let mut row = *first.row();
        let help = "The bottom row sounds: each live cell lets one partial through. Click or drag to paint generation 0, in amber.";
        let response = sense(ui, edit, picture, Sense::click_and_drag(), "Generations", help)
            .on_hover_cursor(CursorIcon::Crosshair);
        let (width, cell_points) = (row.width(), rect.width() / row.width() as f32);
        let cell_at = |at: Pos2| (((at.x - rect.left()) / cell_points) as usize).min(width - 1);
        match stroke(&response) {
            None => self.brush = None,
            Some(ends) => {
                let [from, to] = ends.map(cell_at);
                let brush = *self.brush.get_or_insert(!row.get(from));
                (from.min(to)..=from.max(to)).for_each(|cell| row.set(cell, brush));
            }
        }
        if row != *first.row() {
            edit.design().row = Some(row);
            edit.set(Knob::ElementaryStart, Start::Drawn as u8 as f32);
            play_new_cells(edit, picture.center_bottom() + vec2(0.0, 12.0));
        }
        if let Some(at) = response.hover_pos() {
            let left = rect.left() + cell_at(at) as f32 * cell_points;
            let column = picture.with_min_x(left).with_max_x(left + cell_points.max(1.0));
            ui.painter().rect_filled(column, 0.0, HAND.gamma_multiply(0.25));
        }
        self.first_row.update(ui, [row.width(), 1], rect.width() / row.width() as f32, |x, _| {
            if row.get(x) { HAND } else { RAISED }
        });
        self.first_row.paint(ui, rect, &[Color32::WHITE; 2]);
    }
}
