//! Spectrograms, the error curve and a circuit's graph.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, ColorImage, Painter, Pos2, Rect, Stroke, TextureHandle, pos2, vec2};

use crate::dsp::circuit::{BlockKind, Circuit, Wire};
use crate::editor::theme::{self, DEEP, DIM, HAND, LINE, PLAYER, RAISED, RULE, SMALL, TEXT, mix};
use crate::evolve::{BINS, Spectrogram};

const SIZE: [usize; 2] = [256, 128];
const RANGE_DB: f32 = 70.0;

/// An image, and its texture for as long as the window lasts.
pub struct Picture {
    image: ColorImage,
    texture: Option<TextureHandle>,
}

impl Picture {
    pub fn new(image: ColorImage) -> Self {
        Self { image, texture: None }
    }

    pub fn forget_texture(&mut self) {
        self.texture = None;
    }

    pub fn paint(&mut self, painter: &Painter, rect: Rect) {
        let load = || painter.ctx().load_texture("spectrogram", self.image.clone(), Default::default());
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        painter.image(self.texture.get_or_insert_with(load).id(), rect, whole, Color32::WHITE);
    }
}

/// Time across, and frequency upwards with the most room for the low end.
pub fn spectrogram(samples: &[f32]) -> ColorImage {
    let spectrogram = Spectrogram::new(samples);
    let frames = spectrogram.frames();
    let loudest = frames.as_flattened().iter().copied().fold(1e-9, f32::max);
    let bin = |row: usize| (12.0 * ((BINS as f32 / 12.0).powf(row as f32 / SIZE[1] as f32) - 1.0)) as usize;
    let pixel = |index: usize| {
        let (frame, row) = (&frames[index % SIZE[0] * frames.len() / SIZE[0]], SIZE[1] - 1 - index / SIZE[0]);
        let level = frame[bin(row)..=bin(row + 1)].iter().copied().fold(1e-12, f32::max);
        theme::glow(1.0 + 20.0 * (level / loudest).log10() / RANGE_DB)
    };
    ColorImage::new(SIZE, (0..SIZE[0] * SIZE[1]).map(pixel).collect())
}

pub fn error_curve(painter: &Painter, rect: Rect, errors: &[f32]) {
    let y = |error: f32| rect.top() - rect.height() * error.clamp(0.01, 1.0).log10() / 2.0;
    for error in [1.0, 0.1, 0.01] {
        painter.hline(rect.x_range(), y(error), Stroke::new(1.0, RAISED));
        theme::text(
            painter,
            pos2(rect.right(), y(error)),
            Align2::RIGHT_BOTTOM,
            &error.to_string(),
            10.0,
            DIM,
        );
    }
    let point = |(index, &error): (usize, &f32)| {
        pos2(rect.left() + rect.width() * index as f32 / errors.len().max(16) as f32, y(error))
    };
    let curve: Vec<Pos2> = errors.iter().enumerate().step_by(1 + errors.len() / 400).map(point).collect();
    theme::fill_under(painter, &curve, rect.bottom(), DEEP.gamma_multiply(0.35));
    painter.line(curve, Stroke::new(1.5, RULE));
}

/// Signals run from left to right. Each block stands one column before the first that reads it.
pub fn graph(painter: &Painter, rect: Rect, circuit: &Circuit) {
    let blocks = circuit.blocks();
    let mut from_end = vec![0; blocks.len()];
    for (index, block) in blocks.iter().enumerate().rev() {
        for input in block.inputs {
            if let Wire::Output(source, _) = input {
                from_end[usize::from(source)] = from_end[usize::from(source)].max(from_end[index] + 1);
            }
        }
    }
    let columns = from_end.iter().max().map_or(1, |most| most + 1);
    let pitch = (rect.width() - 44.0) / columns as f32;
    let place = |index: usize| {
        let peers =
            |until: usize| from_end[..until].iter().filter(|&&own| own == from_end[index]).count() as f32;
        // Lone blocks take turns above and below the middle, so that long wires pass between them.
        let stagger =
            if peers(blocks.len()) == 1.0 { 0.12 - 0.24 * (from_end[index] % 2) as f32 } else { 0.0 };
        pos2(
            rect.right() - pitch * (from_end[index] as f32 + 0.4),
            rect.top() + rect.height() * ((peers(index) + 0.5) / peers(blocks.len()) + stagger),
        )
    };
    let [envelope, pitch_input] = [("env", 0.12), ("pitch", 0.88)].map(|(name, height)| {
        theme::text(painter, rect.lerp_inside([0.0, height]), Align2::LEFT_CENTER, name, SMALL, DIM)
            .right_center()
    });
    for (index, block) in blocks.iter().enumerate() {
        for (port, wire) in block.inputs[..block.kind.inputs()].iter().enumerate() {
            let (from, side) = match *wire {
                Wire::Envelope => (envelope, 0.0),
                Wire::Pitch => (pitch_input, 0.0),
                Wire::Output(source, output) => (place(source.into()), f32::from(output) - 0.5),
            };
            let (to, bend) = (place(index), vec2(0.5 * pitch, 0.0));
            let points = [
                from,
                from + bend + vec2(0.0, 14.0 * side),
                to - bend + vec2(0.0, 14.0 * (port as f32 - 0.5)),
                to,
            ];
            painter.add(CubicBezierShape::from_points_stroke(
                points,
                false,
                Color32::TRANSPARENT,
                Stroke::new(1.0, mix(LINE, DIM, 0.4)),
            ));
        }
    }
    let radius = (0.42 * pitch).clamp(3.0, 10.0);
    for (index, block) in blocks.iter().enumerate() {
        let (sign, colour) = match block.kind {
            BlockKind::Split => {
                painter.circle_filled(place(index), 2.0, DIM);
                continue;
            }
            BlockKind::Add => ("+".to_owned(), TEXT),
            BlockKind::Mult => ("\u{d7}".to_owned(), TEXT),
            BlockKind::Koscil => ((index + 1).to_string(), RULE),
            BlockKind::Noise => ("N".to_owned(), RULE),
            BlockKind::String => ("S".to_owned(), RULE),
            BlockKind::Filt => ((index + 1).to_string(), HAND),
            BlockKind::Delay => ((index + 1).to_string(), PLAYER),
        };
        painter.circle(
            place(index),
            radius,
            mix(RAISED, colour, 0.12),
            Stroke::new(1.0, mix(RAISED, colour, 0.7)),
        );
        theme::text(painter, place(index), Align2::CENTER_CENTER, &sign, (1.2 * radius).round(), colour);
    }
}
