//! The Life grid. A cell glows as loudly as it sings.

use egui::{Align2, Color32, Stroke, Ui, vec2};

use super::cells::CellImage;
use super::grid::{Brush, square};
use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, LINE, PANEL, SMALL};
use crate::engine::{LifeVoicing, Organism};
use crate::params::Knob;
use crate::params::choices::LifeStart;

#[derive(Default)]
pub struct LifeView {
    image: CellImage,
    brush: Brush,
}

impl LifeView {
    pub fn show(&mut self, ui: &Ui, edit: &mut EditContext, voicing: &LifeVoicing) {
        let (rect, life, time) = (square(ui.max_rect()), voicing.life(), edit.live.snapshot.time);
        let cell = rect.width() / life.side() as f32;
        self.image.update(ui, [life.side(); 2], cell, |x, y| {
            match (life.get(x, y), voicing.level(x, y, time)) {
                (true, level) => theme::glow(0.4 + 0.7 * level),
                (false, level) => theme::mix(PANEL, theme::glow(0.5), 1.3 * level),
            }
        });
        self.image.paint(ui, rect, &[Color32::WHITE; 2]);

        let middle = rect.min + vec2(1.0, 1.0) * (cell * life.side().div_ceil(2) as f32 - 1.0);
        ui.painter().vline(middle.x, rect.y_range(), Stroke::new(1.0, LINE));
        ui.painter().hline(rect.x_range(), middle.y, Stroke::new(1.0, LINE));
        let corners = [Align2::LEFT_TOP, Align2::RIGHT_TOP, Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM];
        for (corner, knob) in corners.into_iter().zip(Knob::LIFE_INTERVALS) {
            let label = corner.align_size_within_rect(vec2(26.0, 15.0), rect);
            ui.painter().rect_filled(label, 3.0, theme::WELL.gamma_multiply(0.8));
            theme::text(
                ui.painter(),
                label.center(),
                Align2::CENTER_CENTER,
                &format!("{:+}", edit.get(knob)),
                SMALL,
                DIM,
            );
        }

        let Organism::Life(first) = edit.live.first() else { return };
        let words =
            ("Life grid", "Each quadrant is one note. Click or drag to paint generation 0, shown in amber.");
        if let Some(board) = self.brush.paint(ui, edit, rect, first.life().board(), 0, words) {
            edit.design().cells = Some(Box::new(board));
            edit.set(Knob::LifeStart, LifeStart::Drawn as u8 as f32);
            play_new_cells(edit, rect.center_bottom() + vec2(0.0, 12.0));
        }
    }
}
