//! A grid of cells as one texture, and its glow as another.

use egui::{Color32, ColorImage, Mesh, Rect, TextureHandle, TextureOptions, Ui, pos2, vec2};

use super::glow::{blurred, light};

/// Within what every graphics card takes.
const LARGEST_SIDE: usize = 2048;

#[derive(Default)]
pub struct CellImage {
    cells: Option<TextureHandle>,
    glow: Option<TextureHandle>,
}

fn upload(ui: &Ui, texture: &mut Option<TextureHandle>, image: ColorImage) {
    match texture {
        Some(texture) => texture.set(image, TextureOptions::LINEAR),
        None => *texture = Some(ui.ctx().load_texture("cells", image, TextureOptions::LINEAR)),
    }
}

/// The `tints` are spread evenly from the top to the bottom.
fn paint_texture(ui: &Ui, texture: &TextureHandle, rect: Rect, tints: &[Color32]) {
    let mut mesh = Mesh::with_texture(texture.id());
    for (index, &color) in (0..).zip(tints) {
        let v = index as f32 / (tints.len() - 1) as f32;
        for u in [0.0, 1.0] {
            mesh.vertices.push(egui::epaint::Vertex { pos: rect.lerp_inside([u, v]), uv: pos2(u, v), color });
        }
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    ui.painter().add(mesh);
}

impl CellImage {
    /// Redraws the texture for cells that are `cell_points` across on the screen. Large ones get
    /// a gap between them.
    pub fn update(
        &mut self,
        ui: &Ui,
        [across, down]: [usize; 2],
        cell_points: f32,
        colour: impl Fn(usize, usize) -> Color32,
    ) {
        let most = (LARGEST_SIDE / across.max(down)).clamp(1, 24);
        let scale = ((cell_points * ui.pixels_per_point()).round() as usize).clamp(1, most);
        let solid = scale - if scale >= 5 { 1 + scale / 12 } else { 0 };
        let width = across * scale;
        let mut image = ColorImage::filled([width, down * scale], Color32::TRANSPARENT);
        for (y, band) in image.pixels.chunks_exact_mut(width * scale).enumerate() {
            for (x, cell) in band[..width].chunks_exact_mut(scale).enumerate() {
                cell[..solid].fill(colour(x, y));
            }
            (1..solid).for_each(|line| band.copy_within(..width, line * width));
        }
        upload(ui, &mut self.cells, image);
    }

    pub fn update_glow(
        &mut self,
        ui: &Ui,
        size: [usize; 2],
        cell_points: f32,
        colour: impl Fn(usize, usize) -> Color32,
    ) {
        upload(ui, &mut self.glow, blurred(size, cell_points, colour));
    }

    /// Paints the cells, with tints spread evenly from their top to their bottom, and adds their `glow`.
    pub fn paint(&self, ui: &Ui, rect: Rect, tints: &[Color32], glow: Option<f32>) {
        self.cells.iter().for_each(|cells| paint_texture(ui, cells, rect, tints));
        if let Some((texture, strength)) = self.glow.as_ref().zip(glow) {
            let lights: Vec<_> = tints.iter().map(|&tint| light(tint, 0.5 * strength)).collect();
            paint_texture(ui, texture, rect, &lights);
        }
    }

    /// Paints a torus. In the full view it goes on to both sides.
    pub fn paint_torus(&self, ui: &Ui, rect: Rect, glow: Option<f32>) {
        let copies = if glow.is_some() { (0.5 * ui.max_rect().aspect_ratio() + 0.5) as i8 } else { 0 };
        for copy in -copies..=copies {
            self.paint(
                ui,
                rect.translate(vec2(f32::from(copy) * rect.width(), 0.0)),
                &[Color32::WHITE; 2],
                glow,
            );
        }
    }
}
