//! The sources as chips that show their values, and that are dragged onto knobs.

use egui::{
    Align2, Context, CursorIcon, DragAndDrop, Id, LayerId, Order, Rect, Response, Role, Sense, Stroke,
};
use egui::{StrokeKind, Ui, UiBuilder, WidgetInfo, vec2};

use super::assignment::source_colour;
use super::edit::EditContext;
use super::theme::{self, DIM, RAISED, ROUND, SMALL, TEXT, WELL, mix};
use super::widgets::layout::{rows, weighted_columns};
use super::widgets::{Button, focus_ring, option_list};
use crate::automata::measure::{Measure, MeasureSet};
use crate::modulation::Source;

/// The measures that every organism has, and whose names are everyday words.
const PLAIN: [Measure; 5] =
    [Measure::Hamming, Measure::Density, Measure::Beat, Measure::Melody, Measure::Centroid];

/// The plain ones among the `offered` measures, and then the organism's own.
pub fn first_measures(offered: MeasureSet) -> Vec<Source> {
    let plain = PLAIN.into_iter().filter(|&measure| offered.contains(measure));
    plain.chain(offered.without(MeasureSet::COMMON).iter()).map(Source::Measure).collect()
}

/// All that are neither measures nor macros, the LFOs and envelopes first.
pub fn modulators_and_playing() -> Vec<Source> {
    let mut sources: Vec<_> = Source::all().filter(|own| !matches!(own, Source::Macro(_))).collect();
    sources.sort_by_key(|source| !source.is_modulator());
    sources
}

/// Shows `source` under `text`, filled as far as its value. A click marks it, and a drag picks it up.
pub fn chip(ui: &mut Ui, edit: &mut EditContext, rect: Rect, source: Source, text: &str) -> Response {
    // Two macros may have one name.
    let ui = ui.new_child(UiBuilder::new().id_salt(source).max_rect(rect));
    let (label, is_marked) = (edit.source_label(source), edit.marked == Some(source));
    let response = ui.interact(rect, ui.scope_id().with("chip"), Sense::click_and_drag());
    let response = response.on_hover_and_drag_cursor(CursorIcon::Grab);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_marked, format!("{label} source")));
    edit.explain(
        &response,
        &label,
        &format!("{} Drag it onto a knob, or click to see what it moves.", source.words().1),
    );
    response.dnd_set_drag_payload(source);
    if response.clicked() {
        edit.marked = (!is_marked).then_some(source);
    }

    let is_used = match source {
        // A macro belongs to the whole patch, whichever layer is shown.
        Source::Macro(index) => edit.patch.design.uses_macro(index),
        _ => edit.assignments().any(|own| own.reads(source, edit.layer)),
    };
    let (colour, painter) = (source_colour(source), ui.painter());
    painter.rect_filled(rect, ROUND, mix(WELL, colour, if response.hovered() { 0.2 } else { 0.09 }));
    let value = edit.live.source_value(source, edit.patch).abs().min(1.0);
    let bar = rect.shrink2(vec2(4.0, 1.0)).with_min_y(rect.bottom() - 3.0);
    painter.rect_filled(bar.with_max_x(bar.left() + value * bar.width()), 1.0, colour.gamma_multiply(0.8));
    let edge = mix(RAISED, colour, if is_marked { 1.0 } else { 0.35 * f32::from(is_used) });
    painter.rect_stroke(rect, ROUND, Stroke::new(1.0, edge), StrokeKind::Inside);
    let (room, ink) =
        (rect.shrink2(vec2(2.0, 0.0)).translate(vec2(0.0, -1.0)), if is_used { colour } else { DIM });
    theme::whole_text(painter, room, Align2::CENTER_CENTER, text, SMALL, ink);
    focus_ring(&ui, &response);
    response
}

/// Draws a cable from where a source was picked up to the pointer.
pub fn show_cable(context: &Context, edit: &EditContext) {
    let ends = context.input(|input| input.pointer.press_origin().zip(input.pointer.latest_pos()));
    let Some((source, (from, to))) = DragAndDrop::payload::<Source>(context).zip(ends) else { return };
    let (painter, colour) =
        (context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("cable"))), source_colour(*source));
    painter.line_segment([from, to], Stroke::new(2.0, colour.gamma_multiply(0.6)));
    painter.circle_filled(to, 4.0, colour);
    let label = edit.source_label(*source);
    let tag = Rect::from_min_size(
        to + vec2(12.0, 14.0),
        vec2(theme::text_width(&painter, &label, SMALL) + 12.0, 18.0),
    );
    painter.rect(tag, ROUND, WELL, Stroke::new(1.0, colour), StrokeKind::Inside);
    theme::text(&painter, tag.center(), Align2::CENTER_CENTER, &label, SMALL, TEXT);
}

#[derive(Default)]
pub struct SourceStrip {
    /// One of the paper's measures, which the user has picked to stand beside the plain ones.
    extra: Option<Measure>,
}

impl SourceStrip {
    pub const HEIGHT: f32 = 64.0;

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let (caption, rest) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + 15.0);
        let title = theme::capitals(
            ui.painter(),
            caption.left_top() + vec2(8.0, 0.0),
            Align2::LEFT_TOP,
            "Sources",
            10.0,
            DIM,
        );
        let advice = "Drag one onto a knob, and then drag the handles on that knob's ring.";
        theme::text(
            ui.painter(),
            title.right_center() + vec2(10.0, 0.0),
            Align2::LEFT_CENTER,
            advice,
            SMALL,
            DIM,
        );
        let [upper, lower] = rows(rest.with_max_y(rest.bottom() - 2.0), [1.0; 2]);
        chips(ui, edit, lower, &modulators_and_playing());

        let mut measures = first_measures(edit.measures_of(None));
        if measures.is_empty() {
            let advice = "Choose an organism, and what it does can move any knob too.";
            theme::text(ui.painter(), upper.center(), Align2::CENTER_CENTER, advice, SMALL, DIM);
            return;
        }
        let extra = self.extra.map(Source::Measure).filter(|extra| !measures.contains(extra));
        measures.extend(extra);
        let (upper, more) = upper.split_left_right_at_x(upper.right() - 56.0);
        chips(ui, edit, upper.with_max_x(upper.right() - 5.0), &measures);
        let all: Vec<Measure> = MeasureSet::ROWS.iter().filter(|own| !PLAIN.contains(own)).collect();
        let button =
            Button::new("More", "Adds one of 19 further statistics of the cells to this row.").opens_menu();
        let options: Vec<String> = all.iter().map(|measure| measure.label().to_owned()).collect();
        let chosen = all.iter().position(|&own| Some(own) == self.extra);
        if let Some(picked) = option_list(&button.show_at(ui, edit, more), &options, chosen) {
            self.extra = Some(all[picked]);
        }
    }
}

fn chips(ui: &mut Ui, edit: &mut EditContext, rect: Rect, sources: &[Source]) {
    let width = |source: &Source| theme::text_width(ui.painter(), source.words().0, SMALL) + 10.0;
    let places = weighted_columns(rect, &sources.iter().map(width).collect::<Vec<_>>());
    places
        .into_iter()
        .zip(sources)
        .for_each(|(rect, &source)| _ = chip(ui, edit, rect, source, source.words().0));
}
