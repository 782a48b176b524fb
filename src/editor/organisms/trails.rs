//! What the pictures of boids and listeners share.

use std::collections::VecDeque;

use egui::{Align2, Mesh, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};

use crate::editor::theme::{self, DIM, SMALL};

/// Points in all trails together, and the most frames that a trail lasts.
const TRAIL_POINTS: usize = 6000;
const TRAIL_FRAMES: usize = 120;

/// Where each agent has been, as shares of the view, the newest first.
#[derive(Default)]
pub struct Trails(VecDeque<Vec<Vec2>>);

impl Trails {
    /// Adds the agents' places, and draws them with their past moving left by `drift` a frame.
    pub fn show(&mut self, ui: &Ui, places: Vec<Vec2>, drift: f32) {
        let (rect, count) = (ui.max_rect(), places.len());
        self.0.retain(|past| past.len() == count);
        self.0.push_front(places);
        let frames = (TRAIL_POINTS / count.max(1)).min(TRAIL_FRAMES);
        self.0.truncate(frames);
        let at =
            |place: Vec2, age: usize| rect.lerp_inside(place - vec2(drift * age as f32 / frames as f32, 0.0));
        let mut mesh = Mesh::default();
        for (age, past) in self.0.iter().enumerate().rev() {
            let colour = theme::glow(0.75 * (1.0 - age as f32 / frames as f32));
            let size = vec2(2.0 + drift * rect.width() / frames as f32, 2.0);
            past.iter().for_each(|&place| {
                mesh.add_colored_rect(Rect::from_center_size(at(place, age), size), colour)
            });
        }
        ui.painter().add(mesh);
        let size = (20.0 / (count as f32).sqrt()).clamp(1.5, 4.0);
        self.0[0]
            .iter()
            .for_each(|&place| _ = ui.painter().circle_filled(at(place, 0), size, theme::glow(0.93)));
    }
}

/// A labelled line across the picture.
pub fn level_line(ui: &Ui, y: f32, name: &str, colour: egui::Color32) {
    let rect = ui.max_rect();
    let left: Pos2 = pos2(rect.left(), y - 2.0);
    ui.painter().hline(rect.x_range(), y, Stroke::new(1.0, colour));
    theme::text(ui.painter(), left, Align2::LEFT_BOTTOM, name, SMALL, DIM);
}
