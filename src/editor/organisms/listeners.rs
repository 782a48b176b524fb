//! The listeners' controls, and their pitches over time.

use egui::{Sense, Stroke, Ui, vec2};

use super::trails::{Trails, level_line};
use super::view::OrganismView;
use crate::automata::swarm::listeners::RANGE_HZ;
use crate::editor::edit::EditContext;
use crate::editor::theme::{LINE, RULE};
use crate::editor::widgets::{control_row, heading, sense};
use crate::organisms::voicings::listeners;
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;

#[derive(Default)]
pub struct ListenersView {
    trails: Trails,
}

impl OrganismView for ListenersView {
    fn spec(&self) -> &'static OrganismSpec {
        &listeners::SPEC
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism) {
        let Organism::Listeners(voicing) = organism else { return };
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
        self.trails.show(ui, octaves.map(|octaves| vec2(0.94, height(octaves))).collect(), 0.94);
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        use Knob::*;
        heading(ui, "Listeners");
        control_row(
            ui,
            edit,
            &[
                ListenersCount,
                ListenersEar,
                ListenersTarget,
                ListenersRestlessness,
                ListenersGlide,
                ListenersInput,
                AgentPartials,
            ],
        );
    }
}
