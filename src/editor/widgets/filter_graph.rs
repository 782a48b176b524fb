//! A graph of the filters' gain that can be dragged or drawn on.

use egui::{Align2, CursorIcon, Pos2, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::modulation::take_drop;
use super::{sense, stroke};
use crate::dsp::filter::{FilterCurve, FilterCurves, FilterSettings, Response};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, LINE, RAISED, RULE, SMALL, WELL, mix};
use crate::params::choices::FilterType;
use crate::params::{Knob, Knobs};
use crate::spectrum::fundamental_hz;

const LOWEST_HZ: f32 = 20.0;
const OCTAVES: f32 = 10.0;
const TOP_DB: f32 = 24.0;
const RANGE_DB: f32 = 84.0;
/// The drag that takes resonance from 0 to 1.
const RESONANCE_POINTS: f32 = 150.0;

/// Places frequencies and gains in the graph.
struct Axes(Rect);

impl Axes {
    fn x(&self, frequency_hz: f32) -> f32 {
        self.0.left() + self.0.width() * (frequency_hz / LOWEST_HZ).log2() / OCTAVES
    }

    fn hz(&self, x: f32) -> f32 {
        LOWEST_HZ * (OCTAVES * (x - self.0.left()) / self.0.width()).exp2()
    }

    fn y(&self, gain_db: f32) -> f32 {
        self.0.top() + self.0.height() * ((TOP_DB - gain_db) / RANGE_DB).clamp(0.0, 1.0)
    }

    fn db(&self, y: f32) -> f32 {
        TOP_DB - RANGE_DB * (y - self.0.top()) / self.0.height()
    }

    /// The gain of `filters` in series.
    fn curve(&self, filters: &[FilterSettings]) -> Vec<Pos2> {
        let responses: Vec<Response> = filters.iter().map(|settings| Response::new(settings, 0.0)).collect();
        let point = |x: f32| {
            let gain: f32 = responses.iter().map(|response| response.gain(self.hz(x))).product();
            pos2(x, self.y(20.0 * gain.log10()))
        };
        (0..=self.0.width() as u32).map(|step| point(self.0.left() + step as f32)).collect()
    }

    fn grid(&self, ui: &Ui) {
        let faint = Stroke::new(1.0, mix(WELL, RAISED, 0.7));
        for (frequency_hz, name) in [(100.0, "100"), (1000.0, "1 k"), (10_000.0, "10 k")] {
            ui.painter().vline(self.x(frequency_hz), self.0.y_range(), faint);
            theme::text(
                ui.painter(),
                pos2(self.x(frequency_hz), self.0.bottom() + 2.0),
                Align2::CENTER_TOP,
                name,
                10.0,
                DIM,
            );
        }
        let lines = if self.0.height() > 100.0 { 3 } else { 1 };
        for gain_db in [0.0, -24.0, -48.0].into_iter().take(lines) {
            ui.painter().hline(self.0.x_range(), self.y(gain_db), faint);
            let end = pos2(self.0.right(), self.y(gain_db));
            theme::text(ui.painter(), end, Align2::RIGHT_BOTTOM, &format!("{gain_db} dB"), 10.0, DIM);
        }
    }
}

fn settings<'a>(values: &Knobs, key: f32, curves: &'a FilterCurves) -> [FilterSettings<'a>; Knob::FILTERS] {
    let fundamental_hz = fundamental_hz(values, key, values[Knob::Pitch]);
    std::array::from_fn(|index| FilterSettings::new(values, index, fundamental_hz, &curves[index]))
}

/// Shows both filters, and edits the `selected` one.
pub fn filter_graph(ui: &mut Ui, edit: &mut EditContext, frame: Rect, selected: usize) {
    theme::well(ui, frame);
    let axes = Axes(frame.shrink(8.0).with_max_y(frame.bottom() - 18.0));
    let curves = edit.design().filters.each_ref().map(|gains_db| FilterCurve::through(gains_db));
    let (knobs, snapshot) = (*edit.patch.values.knobs(edit.layer), &edit.live.snapshot);
    let (by_hand, sounding) =
        (settings(&knobs, snapshot.key, &curves), settings(&snapshot.values, snapshot.key, &curves));
    let own = by_hand[selected];
    let (help, cursor) = match own.kind {
        FilterType::Drawn => {
            ("Drag to draw the filter. Cutoff slides the drawing along.", CursorIcon::Crosshair)
        }
        _ => ("Drag across for the cutoff, and up for resonance.", CursorIcon::Move),
    };
    let response =
        sense(ui, edit, frame, Sense::click_and_drag(), "Filter graph", help).on_hover_cursor(cursor);
    take_drop(&response, edit, edit.param(Knob::filter(selected)[1]));
    match stroke(&response) {
        Some(ends) if own.kind == FilterType::Drawn => draw(edit, selected, &axes, &own, ends),
        Some([from, to]) if from != to => drag(edit, selected, &axes, to - from),
        _ => {}
    }

    axes.grid(ui);
    ui.painter().line(axes.curve(&by_hand), Stroke::new(1.0, mix(LINE, DIM, 0.6)));
    let curve = axes.curve(&[own]);
    let colour = if own.kind == FilterType::Off { DIM } else { HAND };
    theme::fill_under(ui.painter(), &curve, axes.0.bottom(), colour.gamma_multiply(0.12));
    ui.painter().line(curve, Stroke::new(2.0, colour));
    let is_on = |index: &usize| by_hand[*index].kind != FilterType::Off;
    if (0..Knob::FILTERS).filter(is_on).flat_map(Knob::filter).any(|knob| edit.design().routing.drives(knob))
    {
        ui.painter().line(axes.curve(&sounding), Stroke::new(1.5, RULE));
    }
    if own.kind == FilterType::Off {
        let place = axes.0.center() + vec2(0.0, 12.0);
        theme::text(ui.painter(), place, Align2::CENTER_CENTER, "Off. Drag here for a low pass.", SMALL, DIM);
    }
}

fn drag(edit: &mut EditContext, selected: usize, axes: &Axes, by: egui::Vec2) {
    let [kind, cutoff, resonance, ..] = Knob::filter(selected);
    if FilterType::Off == edit.get(kind).into() {
        edit.set(kind, FilterType::Low24 as u8 as f32);
    }
    let anchor = axes.0.center_bottom();
    if by.x != 0.0 {
        edit.turn(edit.param(cutoff), axes.hz(axes.x(edit.get(cutoff)) + by.x), anchor);
    }
    edit.turn(edit.param(resonance), edit.get(resonance) - by.y / RESONANCE_POINTS, anchor);
}

fn draw(edit: &mut EditContext, selected: usize, axes: &Axes, own: &FilterSettings, [from, to]: [Pos2; 2]) {
    let last = FilterCurve::POINTS - 1;
    let octaves = |point: usize| (2.0 * point as f32 / last as f32 - 1.0) * FilterCurve::OCTAVES;
    let mut gains_db: Vec<f32> = (0..=last).map(|point| own.curve.gain_db(octaves(point))).collect();
    let [first, end] = [from, to].map(|at| {
        let octaves = (axes.hz(at.x) / own.cutoff_hz).log2() * own.drawing_scale();
        ((0.5 * (octaves / FilterCurve::OCTAVES + 1.0) * last as f32).round() as usize).min(last)
    });
    for (point, gain_db) in gains_db.iter_mut().enumerate().take(first.max(end) + 1).skip(first.min(end)) {
        let share =
            if first == end { 1.0 } else { point.abs_diff(first) as f32 / end.abs_diff(first) as f32 };
        let drawn_db = axes.db(from.y + share * (to.y - from.y)) / own.drawing_depth();
        *gain_db = drawn_db.clamp(*FilterCurve::GAINS_DB.start(), *FilterCurve::GAINS_DB.end());
    }
    edit.design().filters[selected] =
        gains_db.iter().map(|gain_db| (10.0 * gain_db).round() / 10.0).collect();
}
