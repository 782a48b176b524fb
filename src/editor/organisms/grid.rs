//! What the two-dimensional views share: a square that can be painted.

use egui::{Color32, CursorIcon, Mesh, Painter, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};

use crate::automata::board::Board;
use crate::editor::edit::EditContext;
use crate::editor::theme::HAND;
use crate::editor::widgets::{sense, stroke};

/// The largest square in the middle of `rect`.
pub fn square(rect: Rect) -> Rect {
    Rect::from_center_size(rect.center(), Vec2::splat(rect.size().min_elem()))
}

/// Fills `rect` with a small grid, whose cells have these colours.
pub fn still(painter: &Painter, rect: Rect, side: usize, colour: impl Fn(usize, usize) -> Option<Color32>) {
    let (cell, mut mesh) = (rect.width() / side as f32, Mesh::default());
    let solid = Vec2::splat(if cell > 4.0 { cell - 1.0 } else { cell });
    for (x, y) in (0..side * side).map(|index| (index % side, index / side)) {
        let place = Rect::from_min_size(rect.min + cell * vec2(x as f32, y as f32), solid);
        colour(x, y).into_iter().for_each(|colour| mesh.add_colored_rect(place, colour));
    }
    painter.add(mesh);
}

/// Paints on generation 0, which it shows while the pointer is there.
#[derive(Default)]
pub struct Brush {
    /// What the stroke under way turns cells into.
    ink: Option<bool>,
}

impl Brush {
    /// Returns the board if the pointer has changed it. A stroke is `radius` cells to either side.
    pub fn paint(
        &mut self,
        ui: &Ui,
        edit: &mut EditContext,
        rect: Rect,
        mut board: Board,
        radius: usize,
        (name, help): (&str, &str),
    ) -> Option<Board> {
        let response =
            sense(ui, edit, rect, Sense::click_and_drag(), name, help).on_hover_cursor(CursorIcon::Crosshair);
        let (side, cell) = (board.width(), rect.width() / board.width() as f32);
        let unpainted = board.clone();
        match stroke(&response) {
            None => self.ink = None,
            Some([from, to]) => {
                let steps = (2.0 * from.distance(to) / cell) as usize + 1;
                for step in 0..=steps {
                    let at = (from.lerp(to, step as f32 / steps as f32) - rect.min) / cell;
                    let [x, y] = [at.x, at.y].map(|place| (place as usize).min(side - 1));
                    let ink = *self.ink.get_or_insert(!board.get(x, y));
                    let reach = |centre: usize| centre.saturating_sub(radius)..=centre + radius;
                    reach(y).for_each(|y| reach(x).for_each(|x| board.set(x, y, ink)));
                }
            }
        }
        if response.hovered() || response.dragged() {
            for (y, &row) in board.rows().iter().enumerate() {
                // One outline for each run of cells.
                let mut edges = crate::automata::board::set_bits(row ^ row << 1);
                while let Some(start) = edges.next() {
                    let length = edges.next().unwrap_or(side) - start;
                    let run = Rect::from_min_size(
                        rect.min + cell * vec2(start as f32, y as f32),
                        cell * vec2(length as f32, 1.0),
                    );
                    ui.painter().rect(
                        run,
                        0.0,
                        HAND.gamma_multiply(0.3),
                        Stroke::new((0.12 * cell).min(1.5), HAND),
                        StrokeKind::Inside,
                    );
                }
            }
        }
        (board != unpainted).then_some(board)
    }
}
