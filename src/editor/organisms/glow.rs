//! Light that is added around whatever lives, in the full view.

use egui::{Color32, ColorImage, Mesh, Pos2, Vec2};

/// A colour that adds to what lies under it. egui's colours are premultiplied, so that takes an alpha of 0.
pub fn light(colour: Color32, strength: f32) -> Color32 {
    let [red, green, blue] =
        [colour.r(), colour.g(), colour.b()].map(|own| (f32::from(own) * strength) as u8);
    Color32::from_rgb_additive(red, green, blue)
}

/// Adds a disc of `colour` that fades out to its edge.
pub fn add_halo(mesh: &mut Mesh, centre: Pos2, radius: f32, colour: Color32) {
    const SPOKES: u32 = 16;
    let first = mesh.vertices.len() as u32;
    mesh.colored_vertex(centre, colour);
    for spoke in 0..SPOKES {
        let direction = Vec2::angled(std::f32::consts::TAU * spoke as f32 / SPOKES as f32);
        mesh.colored_vertex(centre + 0.35 * radius * direction, light(colour, 0.3));
        mesh.colored_vertex(centre + radius * direction, Color32::TRANSPARENT);
        let [inner, next] = [spoke, (spoke + 1) % SPOKES].map(|own| first + 1 + 2 * own);
        mesh.add_triangle(first, inner, next);
        mesh.add_triangle(inner, inner + 1, next + 1);
        mesh.add_triangle(inner, next + 1, next);
    }
}

/// The light of a grid whose cells are `cell_points` across, as a small blurred image. Only bright cells give much.
pub fn blurred(size: [usize; 2], cell_points: f32, colour: impl Fn(usize, usize) -> Color32) -> ColorImage {
    // The light reaches about two pixels, and so at least a cell.
    let pixel_points = (0.5 * cell_points).max(16.0);
    let pixels = size.map(|cells| ((cells as f32 * cell_points / pixel_points) as usize).clamp(1, 160));
    // Each pixel is the mean of a few cells within it.
    let samples = (size[0] / pixels[0]).clamp(1, 3);
    let [across, down] = pixels;
    let pixel = |index: usize| {
        let mut sum = [0.0_f32; 3];
        for sample in 0..samples * samples {
            let cell = |axis: usize, pixel: usize, part: usize| {
                (2 * (pixel * samples + part) + 1) * size[axis] / (2 * pixels[axis] * samples)
            };
            let own =
                colour(cell(0, index % across, sample % samples), cell(1, index / across, sample / samples));
            let weight = f32::from(own.g()) / (255 * samples * samples) as f32;
            sum.iter_mut().zip(own.to_array()).for_each(|(sum, channel)| *sum += weight * f32::from(channel));
        }
        sum
    };
    let mut image: Vec<[f32; 3]> = (0..across * down).map(pixel).collect();
    for (stride, length) in [(1, across), (across, down)].repeat(2) {
        let smooth = |index: usize| {
            let place = index / stride % length;
            let before = if place > 0 { index - stride } else { index };
            let after = if place + 1 < length { index + stride } else { index };
            std::array::from_fn(|channel| {
                (image[before][channel] + image[index][channel] + image[after][channel]) / 3.0
            })
        };
        image = (0..across * down).map(smooth).collect();
    }
    let colours =
        image.into_iter().map(|[red, green, blue]| Color32::from_rgb(red as u8, green as u8, blue as u8));
    ColorImage::new(pixels, colours.collect())
}
