//! Square grids.

use egui::{Color32, Mesh, Painter, Rect, Vec2, vec2};

/// The largest square in the middle of `rect`.
pub fn square(rect: Rect) -> Rect {
    Rect::from_center_size(rect.center(), Vec2::splat(rect.size().min_elem()))
}

/// Fills `rect` with a small grid, whose cells have these colours.
pub fn draw_icon_grid(
    painter: &Painter,
    rect: Rect,
    side: usize,
    colour: impl Fn(usize, usize) -> Option<Color32>,
) {
    let (cell, mut mesh) = (rect.width() / side as f32, Mesh::default());
    let solid = Vec2::splat(if cell > 4.0 { cell - 1.0 } else { cell });
    for (x, y) in (0..side * side).map(|index| (index % side, index / side)) {
        let place = Rect::from_min_size(rect.min + cell * vec2(x as f32, y as f32), solid);
        colour(x, y).into_iter().for_each(|colour| mesh.add_colored_rect(place, colour));
    }
    painter.add(mesh);
}
