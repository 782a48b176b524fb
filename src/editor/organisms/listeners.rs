//! The listeners' controls, and their pitches over time.

use egui::{Painter, Rect, Sense, Stroke, Ui, vec2};

use super::scope::Scope;
use super::trails::{Trails, level_line};
use super::view::OrganismView;
use crate::automata::swarm::listeners::RANGE_HZ;
use crate::dsp::smoothstep;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, LINE, RULE};
use crate::editor::widgets::layout::rows;
use crate::editor::widgets::{Section, sense};
use crate::organisms::voicings::listeners;
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;

#[derive(Default)]
pub struct ListenersView {
    trails: Trails,
    scope: Scope,
}

impl OrganismView for ListenersView {
    fn spec(&self) -> &'static OrganismSpec {
        &listeners::SPEC
    }

    fn summary(&self) -> &'static str {
        "Singers who listen to each other and agree on a harmony. Choirs that tune themselves."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        for (from, to) in [(0.9, 0.92), (0.45, 0.62), (0.72, 0.42), (0.05, 0.27), (0.3, 0.14)] {
            let point = |time: f32| {
                rect.lerp_inside([0.92 * time, from + (to - from) * smoothstep((1.5 * time).min(1.0))])
            };
            painter.line(
                (0..=10_u8).map(|step| point(f32::from(step) / 10.0)).collect(),
                (1.3, theme::glow(0.55)),
            );
            painter.circle_filled(point(1.0), 0.04 * rect.width(), theme::glow(0.88));
        }
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>) {
        let Organism::Listeners(voicing) = organism else { return };
        self.scope.record(ui, edit);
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
        if glow.is_none() {
            level_line(ui, y(1).min(rect.bottom() - 1.0), &format!("they hear {fundamental_hz:.1} Hz"), RULE);
        }
        let octaves = voicing.octaves(RANGE_HZ[0], snapshot.values[Knob::ListenersGlide], snapshot.time);
        self.trails.record(edit, octaves.map(|octaves| vec2(0.94, height(octaves))).collect());
        self.trails.show(ui, 0.94, glow);
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        use Knob::*;
        let [row, scope] = rows(rect, [1.0, 2.05]);
        let hearing = [ListenersCount, ListenersEar, ListenersInput, ListenersTarget];
        let knobs = [&hearing[..], &[ListenersRestlessness, ListenersGlide, AgentPartials]].concat();
        Section::of_layer(edit, "Listeners", &knobs).show(ui, edit, row);
        self.scope.show(ui, edit, scope);
    }
}
