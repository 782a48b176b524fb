//! The controls of Life.

use egui::{Align2, Ui, vec2};

use crate::automata::board::Board;
use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM, RULE};
use crate::editor::widgets::{Button, attach_parameter, control_row, heading};
use crate::params::Knob;
use crate::params::choices::LifeStart;

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    heading(ui, "Life");
    control_row(
        ui,
        edit,
        &[Knob::LifeSize, Knob::LifeStart, Knob::LifeDensity, Knob::LifePace, Knob::LifeSnap],
    );
    ui.horizontal(|ui| {
        counts(ui, edit, Knob::LifeBirth);
        if Button::new("Load a pattern", "Reads an RLE, .cells or Life 1.05 or 1.06 file, with its rule.")
            .show(ui, edit)
            .clicked()
        {
            edit.ask(Dialog::Pick(Purpose::Pattern));
        }
    });
    ui.horizontal(|ui| {
        counts(ui, edit, Knob::LifeSurvival);
        let clear = Button::new("Clear the grid", "Empties generation 0, for you to paint.").show(ui, edit);
        if clear.clicked() {
            edit.design().cells = Some(Box::new(Board::empty(1, 1)));
            edit.set(Knob::LifeStart, LifeStart::Drawn as u8 as f32);
            play_new_cells(edit, clear.rect.center_bottom() + vec2(0.0, 6.0));
        }
    });
    heading(ui, "The four notes");
    control_row(ui, edit, &[&Knob::LIFE_INTERVALS[..], &[Knob::LifeDetune]].concat());
}

/// A switch for each count of neighbours.
fn counts(ui: &mut Ui, edit: &mut EditContext, knob: Knob) {
    let title = knob.label();
    let (_, label) = ui.allocate_space(vec2(88.0, 24.0));
    theme::text(ui.painter(), label.left_center(), Align2::LEFT_CENTER, &title, BODY, DIM);
    let set = edit.get(knob) as u16;
    for count in 0..=8 {
        let (text, name) = (count.to_string(), format!("{title} {count}"));
        let button = Button::new(&text, knob.spec().help).named(&name).lit(set >> count & 1 == 1);
        let response = button.colour(RULE).show(ui, edit);
        attach_parameter(&response, edit, edit.param(knob));
        if response.clicked() {
            edit.set(knob, f32::from(set ^ 1 << count));
        }
    }
    ui.add_space(16.0);
}
