//! The spectrum, and its first eight partials.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{control_row, heading, labelled_row};
use crate::params::Knob;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Spectrum");
    let shape = [
        Knob::Spectrum,
        Knob::Partials,
        Knob::Tilt,
        Knob::Stretch,
        Knob::Width,
        Knob::Scatter,
        Knob::Imprint,
    ];
    control_row(ui, edit, &shape);

    heading(ui, "The first eight partials");
    // Each column stands under its partial's name.
    for (control, short_label) in [None, Some("Level"), Some("Phase")].into_iter().enumerate() {
        let knobs = (0..Knob::CONTROLLED_PARTIALS).map(|index| Knob::partial(index)[control]);
        let row: Vec<_> = knobs
            .map(|knob| (edit.param(knob), short_label.map_or_else(|| knob.label(), str::to_owned)))
            .collect();
        labelled_row(ui, edit, &row);
    }
}
