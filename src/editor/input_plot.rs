//! Draws the sidechain input's spectrum.

use egui::{Mesh, Painter, Rect, pos2};

use super::theme::PLAYER;
use crate::dsp::input::{Bands, band_hz};

const RANGE_DB: f32 = 60.0;

/// Where in `rect` a `power` lies, with full scale at the top.
pub fn height_of(rect: Rect, power: f32) -> f32 {
    rect.top() + rect.height() * (-10.0 * power.max(1e-12).log10() / RANGE_DB).clamp(0.0, 1.0)
}

/// Fills the area under the `powers`. `x` places a frequency in hertz.
pub fn paint(painter: &Painter, rect: Rect, powers: &Bands, x: impl Fn(f32) -> f32) {
    let mut area = Mesh::default();
    for (band, &power) in (0_u8..).zip(powers) {
        let (x, first) = (x(band_hz(band.into())), area.vertices.len() as u32);
        area.colored_vertex(pos2(x, height_of(rect, power)), PLAYER.gamma_multiply(0.45));
        area.colored_vertex(pos2(x, rect.bottom()), PLAYER.gamma_multiply(0.12));
        if first > 0 {
            area.add_triangle(first - 2, first - 1, first);
            area.add_triangle(first - 1, first, first + 1);
        }
    }
    painter.add(area);
}
