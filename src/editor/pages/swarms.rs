//! The controls of the three swarms.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{control_row, heading};
use crate::params::Knob::*;

pub fn kuramoto(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Kuramoto oscillators");
    control_row(ui, edit, &[KuramotoMode, KuramotoCount, KuramotoCoupling, KuramotoSpread]);
    heading(ui, "Tremolo");
    control_row(ui, edit, &[KuramotoRate, KuramotoLock, KuramotoPulse]);
}

pub fn flock(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Flock");
    let forces = [FlockAvoidance, FlockCohesion, FlockContrary, FlockJitter];
    control_row(ui, edit, &[&[FlockCount, FlockStart], &forces[..], &[FlockSpeed, FlockWalls]].concat());
    heading(ui, "Pull and guide");
    control_row(
        ui,
        edit,
        &[FlockPull, FlockTowards, FlockGuide, FlockFollow, FlockGuidePitch, FlockGuidePan],
    );
}

pub fn listeners(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Listeners");
    control_row(
        ui,
        edit,
        &[ListenersCount, ListenersEar, ListenersTarget, ListenersRestlessness, ListenersGlide],
    );
}
