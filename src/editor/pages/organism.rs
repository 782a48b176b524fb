//! What evolves, and how fast.

use egui::Ui;

use super::elementary::ElementaryPage;
use crate::editor::edit::EditContext;
use crate::editor::widgets::{control_row, heading};
use crate::params::Knob;
use crate::params::choices::OrganismKind;

#[derive(Default)]
pub struct OrganismPage {
    elementary: ElementaryPage,
}

impl OrganismPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let speed = if edit.get(Knob::Sync) >= 0.5 { Knob::Step } else { Knob::Rate };
        let clock = [Knob::Organism, Knob::Clock, Knob::Sync, speed, Knob::Cycle];
        control_row(
            ui,
            edit,
            &[&clock[..], &[Knob::Seed, Knob::Revive, Knob::Imprint, Knob::Glide]].concat(),
        );
        match edit.organism() {
            OrganismKind::None => heading(ui, "No organism: a plain additive layer"),
            OrganismKind::Kuramoto => super::swarms::kuramoto(ui, edit),
            OrganismKind::Flock => super::swarms::flock(ui, edit),
            OrganismKind::Listeners => super::swarms::listeners(ui, edit),
            OrganismKind::Life => super::life::show(ui, edit),
            OrganismKind::Hodge => super::hodge::show(ui, edit),
            OrganismKind::Elementary => self.elementary.show(ui, edit),
        }
    }
}
