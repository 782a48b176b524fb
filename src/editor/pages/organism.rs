//! What evolves, and how fast.

use egui::Ui;

use super::elementary::ElementaryPage;
use crate::editor::desk::Desk;
use crate::editor::widgets::{control_row, heading};
use crate::params::Knob;
use crate::params::choices::OrganismKind;

#[derive(Default)]
pub struct OrganismPage {
    elementary: ElementaryPage,
}

impl OrganismPage {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let speed = if desk.get(Knob::Sync) >= 0.5 { Knob::Step } else { Knob::Rate };
        let clock = [Knob::Organism, Knob::Clock, Knob::Sync, speed, Knob::Cycle];
        control_row(
            ui,
            desk,
            &[&clock[..], &[Knob::Seed, Knob::Revive, Knob::Imprint, Knob::Glide]].concat(),
        );
        match desk.organism() {
            OrganismKind::None => heading(ui, "No organism: a plain additive layer"),
            OrganismKind::Kuramoto => super::swarms::kuramoto(ui, desk),
            OrganismKind::Flock => super::swarms::flock(ui, desk),
            OrganismKind::Listeners => super::swarms::listeners(ui, desk),
            OrganismKind::Life => super::life::show(ui, desk),
            OrganismKind::Hodge => super::hodge::show(ui, desk),
            OrganismKind::Elementary => self.elementary.show(ui, desk),
        }
    }
}
