//! Generations scrolling up from the one that sounds, under the first row. Both can be painted.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use egui::{Color32, CursorIcon, Painter, Pos2, Rect, Response, Sense, Ui, vec2};

use super::brush::Brush;
use super::cells::CellImage;
use super::grid::draw_icon_grid;
use super::rule_gallery::RuleGallery;
use super::view::OrganismView;
use crate::automata::elementary::{WolframRule, single_cell};
use crate::automata::row::CellRow;
use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::request::Request;
use crate::editor::theme::{self, HAND, RAISED};
use crate::editor::widgets::sense;
use crate::organisms::voicings::elementary::{self, ElementaryVoicing};
use crate::organisms::{CellRun, Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::Start;

/// After a stroke, the row waits this long for another before it steps on.
const PAINT_WAIT_S: f32 = 0.3;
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
    /// The size of the image, and whether it has a glow.
    drawn: ([usize; 2], bool),
    first_row: CellImage,
    /// Those of the living row and of the first.
    brushes: [Brush; 2],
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
        draw_icon_grid(painter, rect, SIDE, |x, y| {
            rows[y].get(x + SIDE).then(|| theme::glow(0.45 + 0.4 * y as f32 / SIDE as f32))
        });
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>) {
        let Organism::Elementary(ElementaryVoicing { automaton, .. }) = organism else { return };
        let rect = ui.max_rect();
        let strip = rect.with_max_y(rect.top() + STRIP_HEIGHT);
        let history = if glow.is_some() { rect } else { rect.with_min_y(strip.bottom() + 4.0) };
        let (history, now) = history.split_top_bottom_at_y(history.bottom() - 10.0);
        let width = automaton.row().width();
        let cell_points = rect.width() / width as f32;
        let row_points = cell_points.clamp(MIN_ROW_POINTS, 24.0);
        let size = [width, ((history.height() / row_points) as usize + 2).min(MOST_ROWS)];

        let drawn = (size, glow.is_some());
        if self.record(edit, automaton.row()) | (std::mem::replace(&mut self.drawn, drawn) != drawn) {
            let colour = |x: usize, y: usize| {
                let is_alive = |age: usize| self.rows.get(age).is_some_and(|row| row.get(x));
                let age = size[1] - 1 - y;
                // A newborn cell is brighter than a survivor.
                Color32::from_white_alpha(match (is_alive(age), is_alive(age + 1)) {
                    (false, _) => 0,
                    (true, true) => 150,
                    (true, false) => 255,
                })
            };
            self.image.update(ui, size, cell_points, colour);
            if glow.is_some() {
                self.image.update_glow(ui, size, row_points, colour);
            }
        }
        let snapshot = &edit.live.snapshot;
        let progress = if edit.live.is_paused { 1.0 } else { snapshot.progress };
        let bottom = history.bottom() + (1.0 - progress) * row_points;
        let mut scrolling = ui.new_child(egui::UiBuilder::new().max_rect(history));
        scrolling.shrink_clip_rect(history);
        let brightness = if snapshot.is_sounding { 1.0 } else { 0.85 };
        let tints = [0.14, 0.35, 0.5, 0.68, 0.87].map(|intensity| theme::glow(intensity * brightness));
        self.image.paint(
            &scrolling,
            history.with_max_y(bottom).with_min_y(bottom - size[1] as f32 * row_points),
            &tints,
            glow,
        );

        for (cell, &level) in snapshot.levels.0[..width].iter().enumerate().filter(|(_, level)| **level > 0.0)
        {
            let lamp = Rect::from_min_size(
                now.min + vec2(cell as f32 * cell_points, 3.0),
                vec2(0.85 * cell_points, 7.0),
            );
            ui.painter().rect_filled(lamp, 0.0, theme::glow(level * brightness));
        }
        self.paint_living_row(ui, edit, history.union(now), automaton.row());
        if glow.is_none() {
            self.paint_first_row(ui, edit, strip);
        }
    }

    fn keep_as_start(&self, edit: &mut EditContext, organism: &Organism) {
        let Organism::Elementary(voicing) = organism else { return };
        set_start(edit, *voicing.automaton.row());
    }

    fn clearing(&self, organism: &Organism) -> Vec<CellRun> {
        let Organism::Elementary(voicing) = organism else { return Vec::new() };
        let width = voicing.automaton.row().width();
        CellRun::of_rows(&CellRow::white(width), &CellRow::from_fn(width, |_| true))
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
        if passed == 0 {
            // The generation has been painted.
            self.rows.pop_front();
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

    /// The pointer paints its column of the row that sounds, from anywhere in `rect`.
    fn paint_living_row(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, row: &CellRow) {
        let help =
            "The bottom row sounds: each live cell lets one partial through. Click or drag to paint it.";
        let response = sense(ui, edit, rect, Sense::click_and_drag(), "Generations", help);
        let Some((cells, ink)) = stroke_along(ui, edit, &mut self.brushes[0], response, row) else { return };
        // With no note sounding, the cells shown are a preview. Painting starts a note, whose organism may
        // differ from them, so every cell is sent and not only the painted ones.
        let is_changed = |cell: usize| edit.live.is_preview || cells.contains(&cell);
        let is_alive = |cell: usize| if cells.contains(&cell) { ink } else { row.get(cell) };
        let born = CellRow::from_fn(row.width(), |cell| is_changed(cell) && is_alive(cell));
        let runs = CellRun::of_rows(&born, &CellRow::from_fn(row.width(), is_changed));
        edit.requests.push(Request::Paint { runs, wait_s: PAINT_WAIT_S });
    }

    fn paint_first_row(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        let Organism::Elementary(first) = edit.live.first() else { return };
        let (mut row, help) = (*first.automaton.row(), "Generation 0. Click or drag to paint it.");
        let response = sense(ui, edit, rect, Sense::click_and_drag(), "First row", help);
        if let Some((cells, ink)) = stroke_along(ui, edit, &mut self.brushes[1], response, &row) {
            cells.for_each(|cell| row.set(cell, ink));
            set_start(edit, row);
            play_new_cells(edit, rect.center_bottom() + vec2(0.0, 12.0));
        }
        let colour = |x: usize, _| if row.get(x) { HAND } else { RAISED };
        self.first_row.update(ui, [row.width(), 1], rect.width() / row.width() as f32, colour);
        self.first_row.paint(ui, rect, &[Color32::WHITE; 2], None);
    }
}

fn set_start(edit: &mut EditContext, row: CellRow) {
    edit.design().row = Some(row);
    edit.set(Knob::ElementaryStart, Start::Drawn as u8 as f32);
}

/// Marks the column of `row` that is under the pointer, and gives the cells that a stroke has covered and its ink.
fn stroke_along(
    ui: &Ui,
    edit: &EditContext,
    brush: &mut Brush,
    response: Response,
    row: &CellRow,
) -> Option<(RangeInclusive<usize>, bool)> {
    let (rect, response) = (response.rect, response.on_hover_cursor(CursorIcon::Crosshair));
    let cell_points = rect.width() / row.width() as f32;
    let cell_at = |at: Pos2| (((at.x - rect.left()) / cell_points) as usize).min(row.width() - 1);
    if let Some(at) = response.hover_pos().filter(|_| edit.live.is_pointer_in_use) {
        let left = rect.left() + cell_at(at) as f32 * cell_points;
        let column = rect.with_min_x(left).with_max_x(left + cell_points.max(1.0));
        ui.painter().rect_filled(column, 0.0, HAND.gamma_multiply(0.25));
    }
    let (ends, ink) = brush.stretch(&response, |at| row.get(cell_at(at)))?;
    let [from, to] = ends.map(cell_at);
    Some((from.min(to)..=from.max(to), ink))
}
