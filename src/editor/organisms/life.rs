//! Life's controls, and its grid, in which a cell glows as brightly as it sounds.

use egui::{Align2, Color32, Painter, Rect, Stroke, Ui, vec2};

use super::cells::CellImage;
use super::grid::{Brush, square, still};
use super::view::OrganismView;
use crate::automata::board::Board;
use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM, LINE, PANEL, RULE, SMALL};
use crate::editor::widgets::layout::{card, columns, rows};
use crate::editor::widgets::{Button, Section, attach_parameter, toolbar};
use crate::organisms::voicings::life;
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::LifeStart;

#[derive(Default)]
pub struct LifeView {
    image: CellImage,
    brush: Brush,
}

impl OrganismView for LifeView {
    fn spec(&self) -> &'static OrganismSpec {
        &life::SPEC
    }

    fn summary(&self) -> &'static str {
        "The Game of Life, in which every live cell sings. Shifting chords and chimes."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        let cells = Board::from_picture(".O...../..O..../OOO..../......./....OO./...O..O/....OO.");
        still(painter, rect, 7, |x, y| {
            Some(if cells.get(x, y) { theme::glow(0.85 - 0.04 * y as f32) } else { PANEL })
        });
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism) {
        let Organism::Life(voicing) = organism else { return };
        let (rect, life, time) = (square(ui.max_rect()), &voicing.life, edit.live.snapshot.time);
        let levels = voicing.cell_levels(time);
        let cell = rect.width() / life.side() as f32;
        self.image.update(ui, [life.side(); 2], cell, |x, y| match (life.get(x, y), levels[y][x]) {
            (true, level) => theme::glow(0.4 + 0.7 * level),
            (false, level) => theme::mix(PANEL, theme::glow(0.5), 1.3 * level),
        });
        self.image.paint(ui, rect, &[Color32::WHITE; 2]);

        let middle = rect.min + vec2(1.0, 1.0) * (cell * life.side().div_ceil(2) as f32 - 1.0);
        ui.painter().vline(middle.x, rect.y_range(), Stroke::new(1.0, LINE));
        ui.painter().hline(rect.x_range(), middle.y, Stroke::new(1.0, LINE));
        let corners = [Align2::LEFT_TOP, Align2::RIGHT_TOP, Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM];
        for (corner, knob) in corners.into_iter().zip(Knob::LIFE_INTERVALS) {
            let label = corner.align_size_within_rect(vec2(26.0, 15.0), rect);
            ui.painter().rect_filled(label, 3.0, theme::WELL.gamma_multiply(0.8));
            theme::text(
                ui.painter(),
                label.center(),
                Align2::CENTER_CENTER,
                &format!("{:+}", edit.get(knob)),
                SMALL,
                DIM,
            );
        }

        let Organism::Life(first) = edit.live.first() else { return };
        let words =
            ("Life grid", "Each quadrant is one note. Click or drag to paint generation 0, shown in amber.");
        if let Some(board) = self.brush.paint(ui, edit, rect, first.life.board(), 0, words) {
            edit.design().cells = Some(Box::new(board));
            edit.set(Knob::LifeStart, LifeStart::Drawn as u8 as f32);
            play_new_cells(edit, rect.center_bottom() + vec2(0.0, 12.0));
        }
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        let [grid, rule, notes] = rows(rect, [1.0; 3]);
        let knobs = [Knob::LifeSize, Knob::LifeStart, Knob::LifeDensity, Knob::LifePace, Knob::LifeSnap];
        Section::of_layer(edit, "Grid", &knobs).show(ui, edit, grid);

        let [switches, file] = columns(card(ui, rule, "Rule", "").shrink(4.0), [3.0, 1.0]);
        for (knob, row) in [Knob::LifeBirth, Knob::LifeSurvival].into_iter().zip(rows(switches, [1.0; 2])) {
            toolbar(ui, knob.spec().id, row, |ui| counts(ui, edit, knob));
        }
        let load =
            Button::new("Load a pattern", "Reads an RLE, .cells or Life 1.05 or 1.06 file, with its rule.");
        if toolbar(ui, "file", file, |ui| load.show(ui, edit)).clicked() {
            edit.ask(Dialog::Pick(Purpose::Pattern));
        }
        let knobs = [&Knob::LIFE_INTERVALS[..], &[Knob::LifeDetune, Knob::AgentPartials]].concat();
        Section::of_layer(edit, "The four notes", &knobs).show(ui, edit, notes);
    }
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
}
