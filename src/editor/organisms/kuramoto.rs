//! The Kuramoto oscillators' controls, and their phases on a circle.

use std::f32::consts::TAU;

use egui::{Align2, Mesh, Painter, Rect, Sense, Stroke, Ui, Vec2};

use super::glow::{add_halo, light};
use super::grid::square;
use super::scope::Scope;
use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, RAISED, SMALL, TEXT};
use crate::editor::widgets::layout::rows;
use crate::editor::widgets::{Section, section_row, sense};
use crate::organisms::voicings::kuramoto;
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;

#[derive(Default)]
pub struct KuramotoView {
    scope: Scope,
}

impl OrganismView for KuramotoView {
    fn spec(&self) -> &'static OrganismSpec {
        &kuramoto::SPEC
    }

    fn summary(&self) -> &'static str {
        "Oscillators that fall in and out of step. Shimmer that gathers into a pulse."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        let radius = 0.42 * rect.width();
        painter.circle_stroke(rect.center(), radius, Stroke::new(1.0, theme::LINE));
        for spread in (-6..=6_i8).map(|index| f32::from(index) / 6.0) {
            let place = rect.center() + radius * Vec2::angled(-0.8 + spread + 1.8 * spread.powi(3));
            painter.circle_filled(place, 0.05 * rect.width(), theme::glow(0.88 - 0.4 * spread.abs()));
        }
        painter.line_segment([rect.center(), rect.center() + 0.7 * radius * Vec2::angled(-0.8)], (1.5, TEXT));
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>) {
        let Organism::Kuramoto(voicing) = organism else { return };
        self.scope.record(ui, edit);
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
        let size = (40.0 / (swarm.phases().len() as f32).sqrt()).clamp(2.0, 7.0) * rect.width() / 380.0;
        let mut halos = Mesh::default();
        for (phase, deviation) in swarm.phases().iter().zip(swarm.deviations()) {
            let angle = TAU * phase + turn;
            let place = centre + radius * (1.0 + 0.08 * deviation) * Vec2::angled(-angle);
            let colour = theme::glow(0.65 + 0.3 * angle.sin());
            ui.painter().circle_filled(place, size, colour);
            glow.into_iter()
                .for_each(|glow| add_halo(&mut halos, place, 6.0 * size, light(colour, 0.25 * glow)));
        }
        ui.painter().add(halos);
        let tip = centre + radius * swarm.order() * Vec2::angled(-sin.atan2(cos) - turn);
        ui.painter().line_segment([centre, tip], Stroke::new(2.0, TEXT));
        ui.painter().circle_filled(tip, 4.0, TEXT);
        if glow.is_some() {
            return;
        }
        theme::text(
            ui.painter(),
            ui.max_rect().left_bottom(),
            Align2::LEFT_BOTTOM,
            &format!("order {:.2}", swarm.order()),
            SMALL,
            DIM,
        );
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        use Knob::*;
        let [knobs, scope] = rows(rect, [1.0, 2.05]);
        let sections = [
            Section::of_layer(
                edit,
                "Oscillators",
                &[KuramotoMode, KuramotoCount, KuramotoCoupling, KuramotoSpread],
            ),
            Section::of_layer(edit, "Tremolo", &[KuramotoRate, KuramotoLock, KuramotoPulse]),
        ];
        section_row(ui, edit, knobs, &sections);
        self.scope.show(ui, edit, scope);
    }
}
