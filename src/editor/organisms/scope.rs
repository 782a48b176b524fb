//! The last few seconds of an organism's own measures.

use std::collections::VecDeque;

use egui::{Align2, Rect, Sense, Stroke, Ui, pos2};

use crate::automata::measure::{Measure, MeasureSet};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DEEP, DIM, RULE, SMALL};
use crate::editor::widgets::layout::{card, weighted_columns};
use crate::editor::widgets::sense;
use crate::modulation::Source;

const SPAN_S: f64 = 8.0;

/// When each frame was drawn, and the measures in it. The newest is last.
#[derive(Default)]
pub struct Scope(VecDeque<(f64, Vec<f32>)>);

fn own_measures(edit: &EditContext) -> impl Iterator<Item = Measure> + use<> {
    edit.measures_of(None).without(MeasureSet::COMMON).iter()
}

impl Scope {
    /// Call in every frame that shows the organism, so that the past is there when the page is opened.
    pub fn record(&mut self, ui: &Ui, edit: &EditContext) {
        let now_s = ui.input(|input| input.time);
        let values = own_measures(edit).map(|own| edit.live.source_value(Source::Measure(own), edit.patch));
        self.0.push_back((now_s, values.collect()));
        self.0.retain(|(time_s, _)| *time_s > now_s - SPAN_S);
    }

    pub fn show(&self, ui: &Ui, edit: &mut EditContext, rect: Rect) {
        let (measures, now_s) = (own_measures(edit).collect::<Vec<_>>(), ui.input(|input| input.time));
        let inside = card(ui, rect, "Its own measures", "The last eight seconds");
        let frames = weighted_columns(inside, &vec![1.0; measures.len()]);
        for (index, (measure, frame)) in measures.into_iter().zip(frames).enumerate() {
            theme::well(ui, frame);
            sense(ui, edit, frame, Sense::hover(), &format!("{} over time", measure.label()), measure.help());
            let plot = frame.shrink(6.0).with_min_y(frame.top() + 22.0);
            let point = |(time_s, values): &(f64, Vec<f32>)| {
                let age = ((now_s - time_s) / SPAN_S) as f32;
                pos2(
                    plot.right() - age * plot.width(),
                    plot.bottom() - values.get(index).unwrap_or(&0.0) * plot.height(),
                )
            };
            let curve: Vec<_> =
                self.0.iter().filter(|(time_s, _)| *time_s > now_s - SPAN_S).map(point).collect();
            theme::fill_under(ui.painter(), &curve, plot.bottom(), DEEP.gamma_multiply(0.35));
            ui.painter().line(curve, Stroke::new(1.5, RULE));
            theme::text(
                ui.painter(),
                frame.shrink(6.0).left_top(),
                Align2::LEFT_TOP,
                measure.label(),
                SMALL,
                DIM,
            );
        }
    }
}
