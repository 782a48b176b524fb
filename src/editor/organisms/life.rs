//! Life's controls, and its grid, in which a cell glows as brightly as it sounds.

use egui::{Align2, CursorIcon, Painter, Rect, Sense, Stroke, Ui, vec2};

use super::brush::{Brush, PENCIL, Tool, cell_at, full_board, outline, placed, tool_strip};
use super::cells::CellImage;
use super::grid::{draw_icon_grid, square};
use super::view::OrganismView;
use crate::automata::board::Board;
use crate::automata::life::{Life, patterns};
use crate::editor::edit::EditContext;
use crate::editor::request::Request;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM, HAND, LINE, PANEL, RULE, SMALL};
use crate::editor::widgets::layout::{card, columns, rows};
use crate::editor::widgets::{Button, Section, attach_parameter, sense, toolbar};
use crate::organisms::voicings::life;
use crate::organisms::{CellRun, Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::LifeStart;

/// The generations wait so long for the next stroke, or a pattern would die before it was drawn.
const PENCIL_WAIT_S: f32 = 10.0;

/// All but the first are stamps.
const TOOLS: [Tool; 6] = [
    (
        "Pencil",
        PENCIL,
        "Click or drag to draw living cells, or to rub them out. They wait until the pointer leaves.",
    ),
    ("Glider", patterns::GLIDER, "Click on the grid to stamp a glider, which flies through all four notes."),
    ("Ship", patterns::SPACESHIP, "Click on the grid to stamp a spaceship, which flies straight across."),
    ("Blinker", ".../OOO/...", "Click on the grid to stamp a blinker, which ticks for ever."),
    (
        "Octagon",
        patterns::OCTAGON,
        "Click on the grid to stamp an octagon, which repeats every five generations.",
    ),
    ("Acorn", patterns::ACORN, "Click on the grid to stamp an acorn, which grows into a crowd."),
];

#[derive(Default)]
pub struct LifeView {
    /// A place in [`TOOLS`].
    tool: usize,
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
        draw_icon_grid(painter, rect, 7, |x, y| {
            Some(if cells.get(x, y) { theme::glow(0.85 - 0.04 * y as f32) } else { PANEL })
        });
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>) {
        let Organism::Life(voicing) = organism else { return };
        let mut room = ui.max_rect();
        if glow.is_none() {
            tool_strip(ui, edit, &mut room, &TOOLS, &mut self.tool);
        }
        let (rect, life) = (square(room), &voicing.life);
        let (levels, cell) =
            (voicing.cell_levels(edit.live.snapshot.time), rect.width() / life.side() as f32);
        let dead = if glow.is_some() { theme::INK } else { PANEL };
        let colour = |x: usize, y: usize| match (life.get(x, y), levels[y][x]) {
            (true, level) => theme::glow((0.45 + 0.7 * level).min(0.98)),
            (false, level) => theme::mix(dead, theme::glow(0.35), 1.3 * level),
        };
        self.image.update(ui, [life.side(); 2], cell, colour);
        if glow.is_some() {
            self.image.update_glow(ui, [life.side(); 2], cell, colour);
        }
        self.image.paint_torus(ui, rect, glow);
        if glow.is_none() {
            quadrants(ui, edit, rect, life.side());
        }
        self.paint(ui, edit, rect, life);
    }

    fn keep_as_start(&self, edit: &mut EditContext, organism: &Organism) {
        let Organism::Life(voicing) = organism else { return };
        edit.design().cells = Some(Box::new(voicing.life.board()));
        edit.set(Knob::LifeStart, LifeStart::Drawn as u8 as f32);
    }

    fn clearing(&self, organism: &Organism) -> Vec<CellRun> {
        let Organism::Life(voicing) = organism else { return Vec::new() };
        let side = voicing.life.side();
        CellRun::of_boards(&Board::empty(side, side), &full_board(side))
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

impl LifeView {
    fn paint(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, life: &Life) {
        let ((_, picture, advice), side, is_pencil) = (TOOLS[self.tool], life.side(), self.tool == 0);
        let help = format!("Each quadrant is one note. {advice}");
        let response = sense(ui, edit, rect, Sense::click_and_drag(), "Life grid", &help)
            .on_hover_cursor(CursorIcon::Crosshair);
        let pattern = if is_pencil { full_board(1) } else { Board::from_picture(picture) };
        let under_pointer =
            response.interact_pointer_pos().or(response.hover_pos()).map(|at| cell_at(rect, side, at));
        if let Some(cell) = under_pointer.filter(|_| edit.live.is_pointer_in_use) {
            outline(ui, rect, &placed(&pattern, side, cell), HAND);
        }
        let (mut born, mut killed) = match under_pointer {
            _ if is_pencil => match self.brush.cells(&response, [side, 1], |x, y| life.get(x, y)) {
                Some((cells, true)) => (cells, Board::empty(side, side)),
                Some((cells, false)) => (Board::empty(side, side), cells),
                None => return,
            },
            // A stamp clears the cells around it, which would otherwise spoil it.
            Some(cell) if response.clicked() || response.drag_stopped() => {
                let margin = Board::from_fn(pattern.width() + 4, pattern.height() + 4, |_, _| true);
                (placed(&pattern, side, cell), placed(&margin, side, cell))
            }
            _ => return,
        };
        // With no note sounding, the cells shown are a preview. Painting starts a note, whose organism may
        // differ from them, so every cell is sent and not only the painted ones.
        if edit.live.is_preview {
            born = Board::from_fn(side, side, |x, y| born.get(x, y) || life.get(x, y) && !killed.get(x, y));
            killed = full_board(side);
        }
        let wait_s = if is_pencil { PENCIL_WAIT_S } else { 0.0 };
        edit.requests.push(Request::Paint { runs: CellRun::of_boards(&born, &killed), wait_s });
    }
}

/// Divides the grid, and names each quadrant's interval.
fn quadrants(ui: &Ui, edit: &EditContext, rect: Rect, side: usize) {
    let middle = rect.min + vec2(1.0, 1.0) * (rect.width() * side.div_ceil(2) as f32 / side as f32 - 1.0);
    ui.painter().vline(middle.x, rect.y_range(), Stroke::new(1.0, LINE));
    ui.painter().hline(rect.x_range(), middle.y, Stroke::new(1.0, LINE));
    let corners = [Align2::LEFT_TOP, Align2::RIGHT_TOP, Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM];
    for (corner, knob) in corners.into_iter().zip(Knob::LIFE_INTERVALS) {
        let label = corner.align_size_within_rect(vec2(26.0, 15.0), rect);
        ui.painter().rect_filled(label, 3.0, theme::WELL.gamma_multiply(0.8));
        let interval = format!("{:+}", edit.get(knob));
        theme::text(ui.painter(), label.center(), Align2::CENTER_CENTER, &interval, SMALL, DIM);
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
