//! The partials as they sound, between the input and the drawable outline of the base spectrum.

use egui::{Align2, CursorIcon, Mesh, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::editor::edit::EditContext;
use crate::editor::input_plot;
use crate::editor::theme::{self, DEEP, DIM, HAND, PLAYER, RAISED, mix};
use crate::editor::widgets::{sense, stroke};
use crate::params::Knob;
use crate::params::choices::BaseSpectrum;
use crate::spectrum::{SourceKind, base_level};

const RANGE_DB: f32 = 60.0;

/// Places partial numbers and levels in the plot.
struct Axes {
    rect: Rect,
    highest: f32,
}

impl Axes {
    /// Nearly logarithmic, but with less of the room going to the first few partials.
    fn warp(ratio: f32) -> f32 {
        ((ratio + 3.0) / 3.0).ln()
    }

    fn x(&self, ratio: f32) -> f32 {
        self.rect.left() + self.rect.width() * Self::warp(ratio) / Self::warp(self.highest)
    }

    fn ratio(&self, x: f32) -> f32 {
        3.0 * ((x - self.rect.left()) / self.rect.width() * Self::warp(self.highest)).exp() - 3.0
    }

    fn y(&self, level: f32) -> f32 {
        self.rect.top() + self.rect.height() * (-20.0 * level.abs().log10() / RANGE_DB).clamp(0.0, 1.0)
    }

    fn level(&self, y: f32) -> f32 {
        match (y - self.rect.top()).max(0.0) / self.rect.height() {
            0.97.. => 0.0,
            depth => 10.0_f32.powf(-depth * RANGE_DB / 20.0),
        }
    }
}

pub fn show(ui: &Ui, edit: &mut EditContext, frame: Rect) {
    theme::well(ui, frame);
    let rect = frame.shrink(8.0).with_max_y(frame.bottom() - 18.0);
    let is_series =
        SourceKind::of(edit.patch.values.knobs(edit.layer), &edit.patch.design.layers[edit.layer])
            == SourceKind::Series;
    let count = edit.get(Knob::Partials) as usize;
    let axes = Axes { rect, highest: if is_series { count.max(16) } else { 64 } as f32 + 1.0 };
    let help = "The partials as they sound, violet to the right, with the input behind.";
    if is_series {
        let help = format!("{help} Drag to draw the base spectrum, which is the amber line.");
        let response = sense(ui, edit, frame, Sense::click_and_drag(), "Spectrum", &help);
        if let Some(ends) = stroke(&response.on_hover_cursor(CursorIcon::Crosshair)) {
            draw(edit, &axes, ends, count);
        }
    } else {
        sense(ui, edit, frame, Sense::hover(), "Spectrum", help);
    }

    let painter = ui.painter().with_clip_rect(frame.shrink(2.0));
    for number in (0..=10).map(|octave| 1 << octave).filter(|&number| (number as f32) < axes.highest) {
        let x = axes.x(number as f32);
        painter.vline(x, rect.y_range(), Stroke::new(1.0, mix(theme::WELL, RAISED, 0.7)));
        theme::text(
            &painter,
            pos2(x.min(frame.right() - 16.0), rect.bottom() + 2.0),
            Align2::CENTER_TOP,
            &number.to_string(),
            10.0,
            DIM,
        );
    }
    if let Some(powers) = &edit.live.snapshot.input {
        let fundamental_hz = edit.live.snapshot.fundamental_hz();
        input_plot::paint(&painter, rect, powers, |hz| axes.x(hz / fundamental_hz));
    }
    let brightness = if edit.live.snapshot.is_sounding { 0.87 } else { 0.62 };
    let mut bars = Mesh::default();
    for line in &edit.live.lines {
        let x = axes.x(line.ratio);
        let half = (0.3 * (axes.x(line.ratio + 1.0) - x)).clamp(0.4, 3.0);
        let top = mix(theme::glow(brightness), PLAYER, 0.7 * line.pan);
        let first = bars.vertices.len() as u32;
        for (y, colour) in [(axes.y(line.level), top), (rect.bottom(), DEEP.gamma_multiply(0.5))] {
            [-half, half]
                .into_iter()
                .for_each(|side| bars.colored_vertex(pos2(x, y) + vec2(side, 0.0), colour));
        }
        bars.add_triangle(first, first + 1, first + 2);
        bars.add_triangle(first + 1, first + 2, first + 3);
    }
    painter.add(bars);

    let spectrum = edit.get(Knob::Spectrum).into();
    let drawn = &edit.design().spectrum;
    for number in (1..=count).filter(|_| is_series) {
        let (x, y) = (axes.x(number as f32), axes.y(base_level(spectrum, drawn, number)));
        let half = (0.5 * (axes.x(number as f32 + 1.0) - x)).min(5.0);
        painter.rect_filled(
            Rect::from_center_size(pos2(x, y), vec2(2.0 * half, 1.5)),
            0.0,
            HAND.gamma_multiply(0.75),
        );
    }
}

/// Drawing starts from whatever base spectrum is showing.
fn draw(edit: &mut EditContext, axes: &Axes, [from, to]: [egui::Pos2; 2], count: usize) {
    let spectrum = edit.get(Knob::Spectrum).into();
    let drawn = &edit.design().spectrum;
    let length = if spectrum == BaseSpectrum::Drawn { count.max(drawn.len()) } else { count };
    let mut levels: Vec<f32> = (1..=length).map(|number| base_level(spectrum, drawn, number)).collect();
    let [first, last] = [from, to].map(|at| (axes.ratio(at.x).round() as usize).clamp(1, count));
    for number in first.min(last)..=first.max(last) {
        let share =
            if first == last { 1.0 } else { number.abs_diff(first) as f32 / last.abs_diff(first) as f32 };
        levels[number - 1] = axes.level(from.y + share * (to.y - from.y));
    }
    edit.design().spectrum = levels;
    edit.set(Knob::Spectrum, BaseSpectrum::Drawn as u8 as f32);
}
