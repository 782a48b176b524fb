//! Painting on a square grid: strokes, and the strip of tools beside it.

use egui::{Align2, Color32, Pos2, Rect, Response, Stroke, StrokeKind, Ui, vec2};

use super::grid::{draw_icon_grid, square};
use crate::automata::board::{Board, set_bits};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, RAISED, ROUND, TEXT};
use crate::editor::widgets::{selectable, stroke};

const STRIP_WIDTH: f32 = 46.0;

/// Its name, its picture as for [`Board::from_picture`], and its help.
pub type Tool = (&'static str, &'static str, &'static str);
pub const PENCIL: &str = "....O/...O./..O../OO.../OO...";

/// Shows `tools` down the left of `rect`, and takes their room from it.
pub fn tool_strip(ui: &Ui, edit: &mut EditContext, rect: &mut Rect, tools: &[Tool], chosen: &mut usize) {
    let pitch = (rect.height() / tools.len() as f32).min(52.0);
    for (index, &(name, picture, help)) in tools.iter().enumerate() {
        let place =
            Rect::from_min_size(rect.min + vec2(0.0, pitch * index as f32), vec2(STRIP_WIDTH, pitch - 3.0));
        let response = selectable(ui, edit, place, index == *chosen, &format!("{name} tool"), help);
        if response.clicked() {
            *chosen = index;
        }
        let (edge, ink) = match (index == *chosen, response.hovered()) {
            (true, _) => (HAND, HAND),
            (false, is_hovered) => (RAISED, if is_hovered { TEXT } else { DIM }),
        };
        ui.painter().rect(place, ROUND, theme::PANEL, Stroke::new(1.0, edge), StrokeKind::Inside);
        let (icon, label) = place.shrink(2.0).split_top_bottom_at_y(place.bottom() - 15.0);
        let cells = Board::from_picture(picture);
        let side = cells.width().max(cells.height()).max(5);
        let cells = cells.centred(side);
        draw_icon_grid(ui.painter(), square(icon.shrink(2.0)), side, |x, y| cells.get(x, y).then_some(ink));
        theme::whole_text(ui.painter(), label, Align2::CENTER_CENTER, name, 10.5, ink);
    }
    rect.min.x += STRIP_WIDTH + 6.0;
}

/// The cell at a point, of a grid that fills `rect` with so many on each `side`.
pub fn cell_at(rect: Rect, side: usize, at: Pos2) -> [usize; 2] {
    let shares = (at - rect.min) / rect.size();
    [shares.x, shares.y].map(|share| ((share * side as f32) as usize).min(side - 1))
}

/// `pattern` with its middle at a cell of a torus.
pub fn placed(pattern: &Board, side: usize, [x, y]: [usize; 2]) -> Board {
    let from_corner = |cell: usize, middle: usize, length: usize| (cell + side + length / 2 - middle) % side;
    Board::from_fn(side, side, |column, row| {
        pattern.get(from_corner(column, x, pattern.width()), from_corner(row, y, pattern.height()))
    })
}

pub fn full_board(side: usize) -> Board {
    Board::from_fn(side, side, |_, _| true)
}

/// Outlines the cells of `board` over `rect`.
pub fn outline(ui: &Ui, rect: Rect, board: &Board, colour: Color32) {
    let cell = rect.width() / board.width() as f32;
    for (y, &row) in board.rows().iter().enumerate() {
        // One outline for each run of cells.
        let mut edges = set_bits(row ^ row << 1);
        while let Some(start) = edges.next() {
            let length = edges.next().unwrap_or(board.width()) - start;
            let run = Rect::from_min_size(
                rect.min + cell * vec2(start as f32, y as f32),
                cell * vec2(length as f32, 1.0),
            );
            // Outlines would fill small cells, and stripe a block of them.
            let edge = if board.width() <= 32 { Stroke::new(1.5, colour) } else { Stroke::NONE };
            ui.painter().rect(run, 0.0, colour.gamma_multiply(0.4), edge, StrokeKind::Inside);
        }
    }
}

#[derive(Default)]
pub struct Brush {
    /// What the stroke under way turns cells into.
    ink: Option<bool>,
}

impl Brush {
    /// The stretch that a stroke has newly covered, and its ink: the opposite of what `is_on` says where it began.
    pub fn stretch(
        &mut self,
        response: &Response,
        is_on: impl FnOnce(Pos2) -> bool,
    ) -> Option<([Pos2; 2], bool)> {
        let (old_ink, [from, to]) = (self.ink.take(), stroke(response)?);
        let ink = *self.ink.insert(old_ink.unwrap_or_else(|| !is_on(from)));
        (old_ink.is_none() || from != to).then_some(([from, to], ink))
    }

    /// Likewise, as the cells that a square `tip` has covered on the torus that `response` shows.
    pub fn cells(
        &mut self,
        response: &Response,
        [side, tip]: [usize; 2],
        is_on: impl FnOnce(usize, usize) -> bool,
    ) -> Option<(Board, bool)> {
        let cell = |at: Pos2| cell_at(response.rect, side, at);
        let ([from, to], ink) = self.stretch(response, |at| is_on(cell(at)[0], cell(at)[1]))?;
        let steps = (2.0 * from.distance(to) * side as f32 / response.rect.width()) as usize + 1;
        let mut covered = Board::empty(side, side);
        for step in 0..=steps {
            let [x, y] = cell(from.lerp(to, step as f32 / steps as f32)).map(|own| own + side - tip / 2);
            (0..tip * tip)
                .for_each(|index| covered.set((x + index % tip) % side, (y + index / tip) % side, true));
        }
        Some((covered, ink))
    }
}
