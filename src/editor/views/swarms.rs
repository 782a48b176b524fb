//! The phase circle, the flock's trails, and the listeners around their fundamental.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use egui::{Align2, CursorIcon, Mesh, Pos2, Rect, Sense, Stroke, Ui, Vec2, pos2, vec2};

use super::grid::square;
use crate::automata::swarm::listeners::RANGE_HZ;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, ALERT, DIM, HAND, LINE, RAISED, RULE, SMALL, TEXT};
use crate::editor::widgets::{sense, stroke};
use crate::engine::{FlockVoicing, KuramotoVoicing, ListenersVoicing};
use crate::params::Knob;
use crate::params::choices::FlockGuide;

/// Octaves shown above and below the key.
const FLOCK_OCTAVES: f32 = 2.0;
/// Points in all trails together, and the most frames that a trail lasts.
const TRAIL_POINTS: usize = 6000;
const TRAIL_FRAMES: usize = 120;

pub fn phase_circle(ui: &Ui, edit: &mut EditContext, voicing: &KuramotoVoicing) {
    let (rect, swarm) = (square(ui.max_rect()), voicing.swarm());
    sense(
        ui,
        edit,
        rect,
        Sense::hover(),
        "Phase circle",
        "Each dot is an oscillator, the faster ones further out. The line is their order.",
    );
    let (centre, radius) = (rect.center(), 0.38 * rect.width());
    [1.0, 0.5]
        .into_iter()
        .for_each(|share| _ = ui.painter().circle_stroke(centre, share * radius, Stroke::new(1.0, RAISED)));
    // Audio-rate phases would be a blur, so those are drawn from their mean.
    let [cos, sin] = swarm.field();
    let turn = if voicing.is_audio() { 0.25 * TAU - sin.atan2(cos) } else { 0.0 };
    let size = (40.0 / (swarm.phases().len() as f32).sqrt()).clamp(2.0, 7.0);
    for (phase, deviation) in swarm.phases().iter().zip(swarm.deviations()) {
        let angle = TAU * phase + turn;
        ui.painter().circle_filled(
            centre + radius * (1.0 + 0.08 * deviation) * Vec2::angled(-angle),
            size,
            theme::glow(0.65 + 0.3 * angle.sin()),
        );
    }
    let tip = centre + radius * swarm.order() * Vec2::angled(-sin.atan2(cos) - turn);
    ui.painter().line_segment([centre, tip], Stroke::new(2.0, TEXT));
    ui.painter().circle_filled(tip, 4.0, TEXT);
    theme::text(
        ui.painter(),
        ui.max_rect().left_bottom(),
        Align2::LEFT_BOTTOM,
        &format!("order {:.2}", swarm.order()),
        SMALL,
        DIM,
    );
}

/// Where each agent has been, as shares of the view, the newest first.
#[derive(Default)]
pub struct Trails(VecDeque<Vec<Vec2>>);

impl Trails {
    /// Adds the agents' places, and draws them with their past moving left by `drift` a frame.
    fn show(&mut self, ui: &Ui, places: Vec<Vec2>, drift: f32) {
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

    pub fn flock(&mut self, ui: &Ui, edit: &mut EditContext, voicing: &FlockVoicing) {
        let rect = ui.max_rect();
        let share = |pitch: f32, pan: f32| vec2(0.5 + 0.48 * pan, 0.5 - 0.48 * pitch / FLOCK_OCTAVES);
        for (octave, name) in [(-1.0, "-1 octave"), (0.0, "key"), (1.0, "+1 octave")] {
            level_line(ui, rect.lerp_inside(share(octave, 0.0)).y, name, RAISED);
        }
        self.show(
            ui,
            voicing
                .flock
                .pitches()
                .iter()
                .zip(voicing.flock.pans())
                .map(|(&pitch, &pan)| share(pitch, pan))
                .collect(),
            0.0,
        );

        let response = sense(
            ui,
            edit,
            rect,
            Sense::click_and_drag(),
            "Flock",
            "Pitch is up and pan across. Drag to move the leader or predator.",
        );
        let guide: FlockGuide = edit.get(Knob::FlockGuide).into();
        if let Some([_, at]) = stroke(&response.on_hover_cursor(CursorIcon::Crosshair)) {
            let offset = (at - rect.center()) / (0.48 * rect.size());
            edit.set(Knob::FlockGuidePitch, -12.0 * FLOCK_OCTAVES * offset.y);
            edit.set(Knob::FlockGuidePan, offset.x);
            edit.set(
                Knob::FlockGuide,
                if guide == FlockGuide::None { FlockGuide::Leader } else { guide } as u8 as f32,
            );
        }
        if let Some([pitch, pan]) = voicing.guide {
            let colour = if guide == FlockGuide::Predator { ALERT } else { HAND };
            ui.painter().circle_stroke(rect.lerp_inside(share(pitch, pan)), 8.0, Stroke::new(2.0, colour));
        }
    }

    pub fn listeners(&mut self, ui: &Ui, edit: &mut EditContext, voicing: &ListenersVoicing) {
        let (rect, snapshot) = (ui.max_rect(), &edit.live.snapshot);
        sense(
            ui,
            edit,
            rect,
            Sense::hover(),
            "Listeners",
            "The agents' pitches over time, among the harmonics of the fundamental that they hear.",
        );
        let height = |octaves: f32| 0.96 - 0.94 * octaves / (RANGE_HZ[1] / RANGE_HZ[0]).log2();
        let fundamental_hz = voicing.listeners.fundamental_hz();
        let y = |number: u8| {
            rect.top() + rect.height() * height((f32::from(number) * fundamental_hz / RANGE_HZ[0]).log2())
        };
        (2..=16).for_each(|number| {
            _ = ui.painter().hline(rect.right() - 40.0..=rect.right(), y(number), Stroke::new(1.0, LINE))
        });
        level_line(ui, y(1).min(rect.bottom() - 1.0), &format!("they hear {fundamental_hz:.1} Hz"), RULE);
        let octaves = voicing.octaves(RANGE_HZ[0], snapshot.values[Knob::ListenersGlide], snapshot.time);
        self.show(ui, octaves.map(|octaves| vec2(0.94, height(octaves))).collect(), 0.94);
    }
}

fn level_line(ui: &Ui, y: f32, name: &str, colour: egui::Color32) {
    let rect = ui.max_rect();
    let left: Pos2 = pos2(rect.left(), y - 2.0);
    ui.painter().hline(rect.x_range(), y, Stroke::new(1.0, colour));
    theme::text(ui.painter(), left, Align2::LEFT_BOTTOM, name, SMALL, DIM);
}
