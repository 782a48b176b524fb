//! What the pictures of boids and listeners share.

use std::collections::VecDeque;

use egui::{Align2, Mesh, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};

use super::glow::{add_halo, light};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, RULE, SMALL};

/// Points in all trails together, and the most that one trail has.
const TRAIL_POINTS: usize = 6000;
const LONGEST_TRAIL: usize = 120;
const POINTS_PER_S: f32 = 60.0;

/// Where each agent has been, as shares of the view, the newest first.
#[derive(Default)]
pub struct Trails {
    past: VecDeque<Vec<Vec2>>,
    /// The share of the time to the next point that has passed.
    due: f32,
}

impl Trails {
    /// Takes the agents' places, and fills in their way since the last frame.
    pub fn record(&mut self, edit: &EditContext, places: Vec<Vec2>) {
        self.past.retain(|past| past.len() == places.len());
        let last = self.past.front().unwrap_or(&places).clone();
        if edit.live.is_paused && !self.past.is_empty() && last == places {
            return;
        }
        self.due += edit.live.elapsed_s * POINTS_PER_S;
        let steps = (self.due as u8).max(self.past.is_empty().into());
        self.due = self.due.fract();
        for share in (1..=steps).map(|step| f32::from(step) / f32::from(steps)) {
            self.past.push_front(
                last.iter().zip(&places).map(|(&from, &to)| from + share * (to - from)).collect(),
            );
        }
        self.past[0] = places;
        self.past.truncate(self.length());
    }

    fn length(&self) -> usize {
        (TRAIL_POINTS / self.past.front().map_or(0, Vec::len).max(1)).min(LONGEST_TRAIL)
    }

    /// Draws the agents with their past, the oldest of which has moved left by `drift`.
    pub fn show(&self, ui: &Ui, drift: f32, glow: Option<f32>) {
        let (rect, length, Some(places)) = (ui.max_rect(), self.length() as f32, self.past.front()) else {
            return;
        };
        let at = |place: Vec2, age: usize| rect.lerp_inside(place - vec2(drift * age as f32 / length, 0.0));
        let (mut mesh, scale) = (Mesh::default(), if glow.is_some() { 1.6 } else { 1.0 });
        mesh.reserve_vertices(4 * TRAIL_POINTS);
        mesh.reserve_triangles(2 * TRAIL_POINTS);
        for (age, past) in self.past.iter().enumerate().rev() {
            let colour = theme::glow(0.75 * (1.0 - age as f32 / length));
            let size = vec2(2.0 * scale + drift * rect.width() / length, 2.0 * scale);
            past.iter().for_each(|&place| {
                mesh.add_colored_rect(Rect::from_center_size(at(place, age), size), colour)
            });
        }
        let size = scale * (20.0 / (places.len() as f32).sqrt()).clamp(1.5, 4.0);
        if let Some(glow) = glow {
            places
                .iter()
                .for_each(|&place| add_halo(&mut mesh, at(place, 0), 8.0 * size, light(RULE, 0.4 * glow)));
        }
        // A small dot looks the same as a square, which takes far less to draw.
        for &place in places.iter().filter(|_| size <= 2.5) {
            mesh.add_colored_rect(
                Rect::from_center_size(at(place, 0), Vec2::splat(1.8 * size)),
                theme::glow(0.93),
            );
        }
        ui.painter().add(mesh);
        for &place in places.iter().filter(|_| size > 2.5) {
            ui.painter().circle_filled(at(place, 0), size, theme::glow(0.93));
        }
    }
}

/// A labelled line across the picture.
pub fn level_line(ui: &Ui, y: f32, name: &str, colour: egui::Color32) {
    let rect = ui.max_rect();
    let left: Pos2 = pos2(rect.left(), y - 2.0);
    ui.painter().hline(rect.x_range(), y, Stroke::new(1.0, colour));
    theme::text(ui.painter(), left, Align2::LEFT_BOTTOM, name, SMALL, DIM);
}
