//! A grid of cells as one texture.

use egui::{Color32, ColorImage, Mesh, Rect, TextureHandle, TextureOptions, Ui, pos2};

/// Within what every graphics card takes.
const LARGEST_SIDE: usize = 2048;

#[derive(Default)]
pub struct CellImage {
    texture: Option<TextureHandle>,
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
        match &mut self.texture {
            Some(texture) => texture.set(image, TextureOptions::LINEAR),
            None => self.texture = Some(ui.ctx().load_texture("cells", image, TextureOptions::LINEAR)),
        }
    }

    /// Paints the texture, with tints spread evenly from its top to its bottom.
    pub fn paint(&self, ui: &Ui, rect: Rect, tints: &[Color32]) {
        let Some(texture) = &self.texture else { return };
        let mut mesh = Mesh::with_texture(texture.id());
        for (index, &color) in (0..).zip(tints) {
            let v = index as f32 / (tints.len() - 1) as f32;
            for u in [0.0, 1.0] {
                mesh.vertices.push(egui::epaint::Vertex {
                    pos: rect.lerp_inside([u, v]),
                    uv: pos2(u, v),
                    color,
                });
            }
            if index > 0 {
                mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        ui.painter().add(mesh);
    }
}
