//! The hodge podge machine's controls, and its grid with its occupied zone, over its histogram.

use egui::{Align2, CursorIcon, Painter, Rect, Sense, Ui, pos2};

use super::brush::{Brush, PENCIL, Tool, cell_at, full_board, outline, placed, tool_strip};
use super::cells::CellImage;
use super::grid::{draw_icon_grid, square};
use super::view::OrganismView;
use crate::automata::board::Board;
use crate::editor::edit::EditContext;
use crate::editor::request::Request;
use crate::editor::theme::{self, DIM, HAND, LINE, PLAYER, RULE, WELL, mix};
use crate::editor::widgets::layout::{card, columns, rows, take_bottom};
use crate::editor::widgets::{Button, Section, section_row, sense};
use crate::host::Command;
use crate::organisms::voicings::hodge::{self, Behaviour, HodgeVoicing};
use crate::organisms::{CellRun, Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::Zone;

const HISTOGRAM_HEIGHT: f32 = 40.0;

const TOOLS: [Tool; 3] = [
    ("Infect", PENCIL, "Click or drag to infect living cells. Waves spread from them."),
    ("Heal", "..O../..O../OOOOO/..O../..O..", "Click or drag to heal living cells."),
    ("Zone", ".OOO./OOOOO/OOOOO/OOOOO/.OOO.", "Click or drag to paint where the violet zone starts."),
];

#[derive(Default)]
pub struct HodgeView {
    /// A place in [`TOOLS`].
    tool: usize,
    image: CellImage,
    brush: Brush,
}

impl OrganismView for HodgeView {
    fn spec(&self) -> &'static OrganismSpec {
        &hodge::SPEC
    }

    fn summary(&self) -> &'static str {
        "Waves of infection, whose histogram is the spectrum. Reeds, breath and slow swells."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        draw_icon_grid(painter, rect, 21, |x, y| {
            let from_centre = egui::vec2(x as f32 - 10.0, y as f32 - 10.0);
            let phase = from_centre.length() / 6.0 + from_centre.angle() / std::f32::consts::TAU;
            Some(theme::glow(0.1 + 0.75 * phase.rem_euclid(1.0)))
        });
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism, glow: Option<f32>) {
        let Organism::Hodge(voicing) = organism else { return };
        let mut room = ui.max_rect();
        if glow.is_none() {
            histogram(ui, edit, take_bottom(&mut room, HISTOGRAM_HEIGHT), voicing);
            tool_strip(ui, edit, &mut room, &TOOLS, &mut self.tool);
        }
        let (rect, hodge) = (square(room), voicing.hodge());
        let (side, states) = (hodge.side(), hodge.histogram().len());
        let shade = |state: usize| 0.08 + 0.8 * state as f32 / states as f32;
        let palette: Vec<_> = (0..states)
            .map(shade)
            .map(|shade| [theme::glow(shade), mix(WELL, PLAYER, 0.15 + shade)])
            .collect();
        let colour = |x: usize, y: usize| {
            palette[usize::from(hodge.cells()[y * side + x])][usize::from(voicing.zone().get(x, y))]
        };
        // Without gaps, so that the waves read as one surface.
        self.image.update(ui, [side; 2], 3.0 / ui.pixels_per_point(), colour);
        if glow.is_some() {
            self.image.update_glow(ui, [side; 2], rect.width() / side as f32, colour);
        }
        self.image.paint_torus(ui, rect, glow.map(|glow| 0.6 * glow));
        self.paint(ui, edit, rect, side);
    }

    /// A patch holds no states of cells, so only the zone is kept.
    fn keep_as_start(&self, edit: &mut EditContext, organism: &Organism) {
        let Organism::Hodge(voicing) = organism else { return };
        set_zone(edit, voicing.zone().clone());
    }

    fn clearing(&self, organism: &Organism) -> Vec<CellRun> {
        let Organism::Hodge(voicing) = organism else { return Vec::new() };
        let side = voicing.hodge().side();
        CellRun::of_boards(&Board::empty(side, side), &full_board(side))
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        use Knob::*;
        let [machine, zone, sound] = rows(rect, [1.0; 3]);
        let [presets, rule] = columns(machine, [1.0, 3.4]);
        behaviours(ui, edit, card(ui, presets, "Behaviour", "").shrink(3.0));
        let sections = [
            Section::of_layer(edit, "Rule", &[HodgeEK, HodgeER1, HodgeER2]),
            Section::of_layer(edit, "Grid", &[HodgeSize, HodgeStates, HodgeSettle]),
        ];
        section_row(ui, edit, rule, &sections);
        let knobs = [HodgeZone, HodgeGrowth, HodgeVoter, HodgeOK, HodgeOR1, HodgeOR2];
        Section::of_layer(edit, "The growing zone", &knobs).show(ui, edit, zone);
        let knobs = [HodgeSmoothing, HodgeContrast, HodgeMapping, HodgeOffset];
        Section::of_layer(edit, "From histogram to harmonics", &knobs).show(ui, edit, sound);
    }
}

impl HodgeView {
    fn paint(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, side: usize) {
        let ((tool, _, help), Organism::Hodge(first)) = (TOOLS[self.tool], edit.live.first()) else { return };
        let response = sense(ui, edit, rect, Sense::click_and_drag(), "Hodge podge grid", help)
            .on_hover_cursor(CursorIcon::Crosshair);
        let (tip, zone) = (side / 16 + 1, first.zone());
        if let Some(at) = response.hover_pos().filter(|_| edit.live.is_pointer_in_use) {
            let shown = if tool == "Zone" {
                zone.clone()
            } else {
                placed(&full_board(tip), side, cell_at(rect, side, at))
            };
            outline(ui, rect, &shown, HAND);
        }
        let Some((cells, ink)) = self.brush.cells(&response, [side, tip], |x, y| zone.get(x, y)) else {
            return;
        };
        let none = Board::empty(side, side);
        let runs = match tool {
            "Infect" => CellRun::of_boards(&cells, &none),
            "Heal" => CellRun::of_boards(&none, &cells),
            _ => {
                set_zone(
                    edit,
                    Board::from_fn(side, side, |x, y| if cells.get(x, y) { ink } else { zone.get(x, y) }),
                );
                return edit.send(Command::Restart(edit.layer));
            }
        };
        edit.requests.push(Request::Paint { runs, wait_s: 0.0 });
    }
}

fn set_zone(edit: &mut EditContext, zone: Board) {
    edit.design().zone = Some(Box::new(zone));
    edit.set(Knob::HodgeZone, Zone::Drawn as u8 as f32);
}

fn behaviours(ui: &Ui, edit: &mut EditContext, rect: Rect) {
    let behaviours = [
        (Behaviour::QuasiSynchronic, "Pulses", "Quasi-synchronic: the whole grid falls ill almost together."),
        (Behaviour::Spirals, "Spirals", "Waves that wind round each other: a steadier spectrum."),
    ];
    for ((behaviour, name, help), rect) in behaviours.into_iter().zip(rows(rect, [1.0; 2])) {
        let settings = behaviour.settings(edit.get(Knob::HodgeStates) as usize);
        let is_set = settings.iter().all(|&(knob, value)| edit.get(knob) == value);
        if Button::new(name, help).lit(is_set).show_at(ui, edit, rect).clicked() {
            settings.into_iter().for_each(|(knob, value)| edit.set(knob, value));
        }
    }
}

fn histogram(ui: &Ui, edit: &mut EditContext, rect: Rect, voicing: &HodgeVoicing) {
    sense(
        ui,
        edit,
        rect,
        Sense::hover(),
        "Histogram",
        "How many cells are in each state. The green bins, from Infection up, are the harmonics.",
    );
    let (counts, k) = (voicing.smoothed(), voicing.harmonics_k(&edit.live.snapshot.values));
    let is_heard = |state: usize| state > k && state + 1 < counts.len();
    let tallest =
        (0..counts.len()).filter(|&state| is_heard(state)).map(|state| counts[state]).fold(1.0, f32::max);
    // The bars stay below the label.
    let (width, height) = (rect.width() / counts.len() as f32, (rect.height() - 13.0).max(0.0));
    for (state, count) in counts.iter().enumerate() {
        let (left, top) =
            (rect.left() + width * state as f32, rect.bottom() - height * (count / tallest).min(1.0));
        let bar = Rect::from_min_max(pos2(left, top), pos2(left + width, rect.bottom()));
        ui.painter().rect_filled(bar, 0.0, if is_heard(state) { RULE.gamma_multiply(0.8) } else { LINE });
    }
    theme::capitals(ui.painter(), rect.right_top(), Align2::RIGHT_TOP, "Histogram  ", 9.5, DIM);
}
