//! The flock's controls, and its boids over pitch and pan.

use egui::{Align2, CursorIcon, Painter, Rect, Sense, Stroke, Ui, vec2};

use super::trails::{Trails, level_line};
use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, ALERT, BODY, DIM, HAND, RAISED};
use crate::editor::widgets::layout::rows;
use crate::editor::widgets::{Section, section_row, sense, stroke};
use crate::organisms::voicings::flock;
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::{FlockBirths, FlockGuide};

/// The octaves that are shown above and below the middle, and the lines that are drawn.
type PitchAxis = (f32, [(f32, &'static str); 3]);
const AROUND_KEY: PitchAxis = (2.0, [(-1.0, "-1 octave"), (0.0, "key"), (1.0, "+1 octave")]);
/// Boids that are born have pitches of their own.
const AROUND_MIDDLE_C: PitchAxis = (4.0, [(-2.0, "C2"), (0.0, "C4"), (2.0, "C6")]);

#[derive(Default)]
pub struct FlockView {
    trails: Trails,
}

impl OrganismView for FlockView {
    fn spec(&self) -> &'static OrganismSpec {
        &flock::SPEC
    }

    fn summary(&self) -> &'static str {
        "Birds that fly through pitch and pan, each with a tone. Swarms and sliding clusters."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        for index in (0..9_u8).map(f32::from) {
            let head = vec2(0.65 + 0.28 * (2.4 * index).cos(), 0.36 + 0.3 * (3.7 * index).sin());
            let tail = (0..5_u8)
                .map(|age| f32::from(age) / 4.0)
                .map(|age| head + vec2(-0.36 * age, 0.3 * age * age));
            painter.line(tail.map(|share| rect.lerp_inside(share)).collect(), (1.2, theme::glow(0.42)));
            painter.circle_filled(rect.lerp_inside(head), 0.04 * rect.width(), theme::glow(0.88));
        }
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>) {
        let Organism::Flock(voicing) = organism else { return };
        let rect = ui.max_rect();
        let (octaves, lines) = if organism.voicing().ignores_key() { AROUND_MIDDLE_C } else { AROUND_KEY };
        let share = |pitch: f32, pan: f32| vec2(0.5 + 0.48 * pan, 0.5 - 0.48 * pitch / octaves);
        for (octave, name) in lines.into_iter().filter(|_| glow.is_none()) {
            level_line(ui, rect.lerp_inside(share(octave, 0.0)).y, name, RAISED);
        }
        let boids = voicing.flock.pitches().iter().zip(voicing.flock.pans());
        self.trails.record(edit, boids.map(|(&pitch, &pan)| share(pitch, pan)).collect());
        self.trails.show(ui, 0.0, glow);
        if voicing.flock.pitches().is_empty() {
            let is_of_keys = FlockBirths::Keys == edit.get(Knob::FlockBirths).into();
            let advice = if is_of_keys {
                "Boids are born when you play a key."
            } else {
                "Boids are born of onsets at the sidechain input."
            };
            theme::text(
                ui.painter(),
                rect.lerp_inside(vec2(0.5, 0.4)),
                Align2::CENTER_CENTER,
                advice,
                BODY,
                DIM,
            );
        }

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
            edit.set(Knob::FlockGuidePitch, -12.0 * octaves * offset.y);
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

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        use Knob::*;
        let flight =
            [FlockAvoidance, FlockCohesion, FlockContrary, FlockJitter, FlockDrive, FlockSpeed, FlockWalls];
        let lines = [
            vec![("Flight", flight.to_vec())],
            vec![
                ("Boids", vec![FlockCount, FlockStart, Knob::FlockBirths, FlockLifespan]),
                ("Sound", vec![FlockPulse, FlockPulseRate, AgentPartials]),
            ],
            vec![
                ("Harmony", vec![FlockPull, FlockTowards]),
                ("Guide", vec![Knob::FlockGuide, FlockFollow, FlockGuidePitch, FlockGuidePan]),
            ],
        ];
        for (row, line) in rows(rect, [1.0; 3]).into_iter().zip(lines) {
            let sections: Vec<_> =
                line.iter().map(|(title, knobs)| Section::of_layer(edit, title, knobs)).collect();
            section_row(ui, edit, row, &sections);
        }
    }
}
