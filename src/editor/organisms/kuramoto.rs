//! The Kuramoto oscillators' controls, and their phases on a circle.

use std::f32::consts::TAU;

use egui::{Align2, Sense, Stroke, Ui, Vec2};

use super::grid::square;
use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, RAISED, SMALL, TEXT};
use crate::editor::widgets::{control_row, heading, sense};
use crate::organisms::voicings::kuramoto;
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;

pub struct KuramotoView;

impl OrganismView for KuramotoView {
    fn spec(&self) -> &'static OrganismSpec {
        &kuramoto::SPEC
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism) {
        let Organism::Kuramoto(voicing) = organism else { return };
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
        [1.0, 0.5].into_iter().for_each(|share| {
            _ = ui.painter().circle_stroke(centre, share * radius, Stroke::new(1.0, RAISED))
        });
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

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        use Knob::*;
        heading(ui, "Kuramoto oscillators");
        control_row(ui, edit, &[KuramotoMode, KuramotoCount, KuramotoCoupling, KuramotoSpread]);
        heading(ui, "Tremolo");
        control_row(ui, edit, &[KuramotoRate, KuramotoLock, KuramotoPulse]);
    }
}
