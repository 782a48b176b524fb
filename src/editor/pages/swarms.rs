//! The controls of the three swarms.

use egui::Ui;

use crate::editor::desk::Desk;
use crate::editor::widgets::{control_row, heading};
use crate::params::Knob::*;

pub fn kuramoto(ui: &mut Ui, desk: &mut Desk) {
    heading(ui, "Kuramoto oscillators");
    control_row(ui, desk, &[KuramotoMode, KuramotoCount, KuramotoCoupling, KuramotoSpread]);
    heading(ui, "Tremolo");
    control_row(ui, desk, &[KuramotoRate, KuramotoLock, KuramotoPulse]);
}

pub fn flock(ui: &mut Ui, desk: &mut Desk) {
    heading(ui, "Flock");
    let forces = [FlockAvoidance, FlockCohesion, FlockContrary, FlockJitter];
    control_row(ui, desk, &[&[FlockCount, FlockStart], &forces[..], &[FlockSpeed, FlockWalls]].concat());
    heading(ui, "Pull and guide");
    control_row(
        ui,
        desk,
        &[FlockPull, FlockTowards, FlockGuide, FlockFollow, FlockGuidePitch, FlockGuidePan],
    );
}

pub fn listeners(ui: &mut Ui, desk: &mut Desk) {
    heading(ui, "Listeners");
    control_row(
        ui,
        desk,
        &[ListenersCount, ListenersEar, ListenersTarget, ListenersRestlessness, ListenersGlide],
    );
}
