//! The sources across the top of the matrix.

use std::f32::consts::FRAC_PI_2;

use egui::epaint::TextShape;
use egui::{Align2, Rect, Sense, Ui, pos2, vec2};

use crate::automata::measure::MeasureSet;
use crate::editor::assignment::source_colour;
use crate::editor::edit::EditContext;
use crate::editor::sources::{first_measures, modulators_and_playing};
use crate::editor::theme::{self, DIM, SMALL, TEXT, WELL, mix};
use crate::editor::widgets::{Button, DialStyle, Menu, param_dial, sense};
use crate::modulation::Source;
use crate::params::{Knob, LAYERS, MACROS};

pub const NAME_WIDTH: f32 = 116.0;
pub const DEPTH_WIDTH: f32 = 140.0;
const BAR_HEIGHT: f32 = 14.0;
const LINE_HEIGHT: f32 = 13.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum ColumnSet {
    #[default]
    Organism,
    Paper,
    Playing,
    Macros,
}

const SETS: [(ColumnSet, &str, &str); 4] = [
    (ColumnSet::Organism, "Measures", "What every organism does, and this one's own measures."),
    (
        ColumnSet::Paper,
        "20 statistics",
        "The paper's measures: counts of runs and blocks of cells, and likenesses between generations.",
    ),
    (ColumnSet::Playing, "LFOs and playing", "The LFOs, the free envelopes, your playing and the input."),
    (ColumnSet::Macros, "Macros", "The eight macro knobs."),
];

#[derive(Default)]
pub struct Columns {
    set: ColumnSet,
    /// The layer whose sources they are, unless that is the selected one.
    other_layer: Option<usize>,
    pub sources: Vec<Source>,
    /// The one under the pointer in the last frame.
    pub hovered: Option<Source>,
}

impl Columns {
    pub fn layer(&self, edit: &EditContext) -> usize {
        self.other_layer.unwrap_or(edit.layer)
    }

    /// The part of a row that belongs to column `index`.
    pub fn cell(&self, row: Rect, index: usize) -> Rect {
        let width = (row.width() - NAME_WIDTH - DEPTH_WIDTH - 8.0) / self.sources.len() as f32;
        let left = row.left() + NAME_WIDTH + width * index as f32;
        row.with_min_x(left).with_max_x(left + width)
    }

    /// Shows the buttons that choose the columns.
    pub fn choose(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        for (set, name, help) in SETS {
            if Button::new(name, help).lit(set == self.set).colour(TEXT).show(ui, edit).clicked() {
                self.set = set;
            }
        }
        let name = |own| {
            if own == edit.layer { "Of this layer".to_owned() } else { format!("Of layer {}", own + 1) }
        };
        let (options, mut chosen): (Vec<_>, _) = ((0..LAYERS).map(name).collect(), self.layer(edit));
        let help = "The layer to read from. One that is read keeps running while it is off.";
        Menu::new("Source layer", help, &options).show(ui, edit, &mut chosen);
        self.other_layer = (chosen != edit.layer).then_some(chosen);
        let manual = ui.max_rect().with_min_x(ui.max_rect().right() - 100.0);
        param_dial(ui, edit, manual, edit.param(Knob::Manual), None, DialStyle::Wide);

        let offered = edit.measures_of(Some(chosen));
        self.sources = match self.set {
            ColumnSet::Organism => first_measures(offered),
            ColumnSet::Paper => offered.and(MeasureSet::ROWS).iter().map(Source::Measure).collect(),
            ColumnSet::Playing => modulators_and_playing(),
            ColumnSet::Macros => (0..MACROS).map(Source::Macro).collect(),
        };
    }

    pub fn header_height(&self) -> f32 {
        BAR_HEIGHT + if self.set == ColumnSet::Paper { 60.0 } else { 2.0 * LINE_HEIGHT + 4.0 }
    }

    pub fn header(&self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        if self.sources.is_empty() {
            let advice = format!("Layer {} has no organism to measure.", self.layer(edit) + 1);
            theme::text(ui.painter(), rect.center(), Align2::CENTER_CENTER, &advice, SMALL, DIM);
        }
        let labels: Vec<String> = self.sources.iter().map(|&source| edit.source_label(source)).collect();
        let widest =
            labels.iter().map(|label| theme::text_width(ui.painter(), label, SMALL)).fold(0.0, f32::max);
        for (index, (&source, label)) in self.sources.iter().zip(&labels).enumerate() {
            let cell = self.cell(rect, index);
            sense(
                ui,
                edit,
                cell,
                Sense::hover(),
                &format!("Column {}: {label}", index + 1),
                source.words().1,
            );
            let is_used = edit.assignments().any(|own| own.reads(source, self.layer(edit)));
            let bar = Align2::CENTER_BOTTOM.align_size_within_rect(vec2(7.0, BAR_HEIGHT), cell);
            ui.painter().rect_filled(bar, 1.5, WELL);
            // Only the selected layer is shown live.
            let value =
                if self.other_layer.is_some() { 0.0 } else { edit.live.source_value(source, edit.patch) };
            let fill = mix(WELL, source_colour(source), if is_used { 1.0 } else { 0.5 });
            ui.painter().rect_filled(
                bar.with_min_y(bar.bottom() - value.abs().min(1.0) * BAR_HEIGHT),
                1.5,
                fill,
            );

            let colour = match self.hovered {
                Some(hovered) if hovered == source => TEXT,
                _ if is_used => source_colour(source),
                _ => DIM,
            };
            if self.set == ColumnSet::Paper {
                let galley = ui.painter().layout_no_wrap(label.clone(), theme::font(11.0), colour);
                let foot = pos2(cell.center().x - 0.5 * galley.size().y, bar.top() - 4.0);
                ui.painter().add(TextShape::new(foot, galley, colour).with_angle(-FRAC_PI_2));
            } else {
                // Names that are wider than their columns take turns on two lines.
                let is_raised = widest > cell.width() - 4.0 && index % 2 == 1;
                let centre = bar.center_top() - vec2(0.0, 2.0 + LINE_HEIGHT * (0.5 + f32::from(is_raised)));
                let room = Rect::from_center_size(centre, vec2(2.0 * cell.width() - 2.0, LINE_HEIGHT));
                theme::whole_text(ui.painter(), room, Align2::CENTER_CENTER, label, SMALL, colour);
            }
        }
        let foot = rect.right_bottom() - vec2(0.0, 2.0);
        theme::capitals(ui.painter(), foot - vec2(DEPTH_WIDTH, 0.0), Align2::LEFT_BOTTOM, "Depth", 10.0, DIM);
        theme::capitals(ui.painter(), foot, Align2::RIGHT_BOTTOM, "Manual", 10.0, DIM);
    }
}
