//! The matrix: sources across, destinations down, and under each destination its offsets.

mod columns;
mod depth;
mod destinations;

use std::collections::HashSet;
use std::f32::consts::FRAC_PI_2;

use egui::{Align, Align2, Color32, Rect, ScrollArea, Sense, Shape, Stroke, Ui, UiBuilder, Vec2, pos2, vec2};

use self::columns::{Columns, DEPTH_WIDTH, NAME_WIDTH};
use crate::editor::assignment::{Assignment, source_colour};
use crate::editor::connecting::connect;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, LINE, RAISED, RULE, SMALL, TEXT, WELL, mix};
use crate::editor::widgets::layout::{take_bottom, take_top};
use crate::editor::widgets::{DialStyle, param_dial, region, scrolling, selectable, sense, strip, toolbar};
use crate::modulation::Source;
use crate::params::{Group, Param};

const ROW_HEIGHT: f32 = 21.0;

pub struct MatrixPage {
    columns: Columns,
    unfolded: HashSet<Group>,
    selected: Option<Assignment>,
    /// Whether the selected one is to be scrolled into view.
    is_revealing: bool,
}

impl Default for MatrixPage {
    fn default() -> Self {
        Self {
            columns: Columns::default(),
            unfolded: [Group::Output, Group::Filter1, Group::Spectrum, Group::Organism].into(),
            selected: None,
            is_revealing: false,
        }
    }
}

/// Green for a route, turning amber as Manual takes over, and grey if its organism lacks the measure.
fn colour_of(edit: &EditContext, assignment: Assignment) -> Color32 {
    match (assignment, assignment.source()) {
        (_, Source::Measure(measure)) if !edit.measures_of(assignment.layer()).contains(measure) => DIM,
        (Assignment::Route(route), _) => mix(RULE, HAND, edit.patch.values.manual(route.destination)),
        (Assignment::Offset(_), source) => source_colour(source),
    }
}

impl MatrixPage {
    pub fn reveal(&mut self, assignment: Assignment) {
        (self.selected, self.is_revealing) = (Some(assignment), true);
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let mut rows = ui.max_rect();
        toolbar(ui, "columns", take_top(&mut rows, 30.0), |ui| self.columns.choose(ui, edit));
        self.columns.header(ui, edit, take_top(&mut rows, self.columns.header_height()));
        let editor = take_bottom(&mut rows, depth::EDITOR_HEIGHT);

        self.columns.hovered = None;
        self.keep_selection(edit);
        let groups = destinations::groups(edit);
        region(ui, "rows", rows, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            scrolling(ui, "Destinations", |ui| {
                let area = ScrollArea::vertical().auto_shrink(false);
                area.show(ui, |ui| groups.iter().for_each(|(group, own)| self.group(ui, edit, *group, own)));
            });
        });
        self.is_revealing = false;
        self.keep_selection(edit);
        self.selected = region(ui, "selected", editor, |ui| depth::editor(ui, edit, self.selected));
    }

    /// Brings the selected connection up to date, or takes the first if it has gone.
    fn keep_selection(&mut self, edit: &EditContext) {
        let is_here = |own: &Assignment| own.destination().layer().is_none_or(|layer| layer == edit.layer);
        self.selected = self
            .selected
            .filter(is_here)
            .and_then(|own| own.find(&edit.patch.design))
            .or(edit.assignments().next());
    }

    /// A folded group still shows the destinations that something moves.
    fn group(&mut self, ui: &mut Ui, edit: &mut EditContext, group: Group, destinations: &[Param]) {
        let (rect, title, is_open) = (strip(ui, ROW_HEIGHT), group.title(), self.unfolded.contains(&group));
        let help = "Folds or unfolds these destinations. Those that something moves stay in view.";
        let response = selectable(ui, edit, rect, is_open, &format!("{title} group"), help);
        if response.clicked() && !self.unfolded.remove(&group) {
            self.unfolded.insert(group);
        }
        let centre = rect.left_center() + vec2(5.0, 0.0);
        let turn = if is_open { FRAC_PI_2 } else { 0.0 };
        let arrow = [0.0, 2.1, -2.1].map(|angle| centre + 3.5 * Vec2::angled(angle + turn));
        ui.painter().add(Shape::convex_polygon(arrow.to_vec(), DIM, Stroke::NONE));
        let words =
            theme::capitals(ui.painter(), centre + vec2(9.0, 0.0), Align2::LEFT_CENTER, title, 10.0, DIM);
        ui.painter().hline(words.right() + 8.0..=rect.right(), rect.center().y, Stroke::new(1.0, RAISED));

        for &destination in destinations {
            let is_driven = edit.patch.design.drives(destination);
            let all =
                if is_driven { Assignment::all_to(&edit.patch.design, destination) } else { Vec::new() };
            let route = all.first().copied().filter(|own| matches!(own, Assignment::Route(_)));
            if (is_open || is_driven)
                && let Some(rect) = self.next_row(ui, route)
            {
                self.destination_row(ui, edit, rect, destination, route);
                self.cells(ui, edit, rect, destination, &all);
            }
            for &offset in &all[usize::from(route.is_some())..] {
                if let Some(rect) = self.next_row(ui, Some(offset)) {
                    self.offset_row(ui, edit, rect, offset);
                }
            }
        }
    }

    /// Takes the room of a row, and gives it unless it is out of view.
    fn next_row(&self, ui: &mut Ui, assignment: Option<Assignment>) -> Option<Rect> {
        let (rect, is_selected) =
            (strip(ui, ROW_HEIGHT), assignment.is_some() && assignment == self.selected);
        if is_selected && self.is_revealing {
            ui.scroll_to_rect(rect, Some(Align::Center));
        }
        if is_selected || ui.rect_contains_pointer(rect) {
            ui.painter().rect_filled(rect, 3.0, RAISED);
        }
        // One row beyond the edge is kept, so that Tab can scroll to it.
        ui.is_rect_visible(rect.expand(2.0 * ROW_HEIGHT)).then_some(rect)
    }

    fn destination_row(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        rect: Rect,
        destination: Param,
        route: Option<Assignment>,
    ) {
        let (name, help) = (edit.label(destination), destination.spec().help);
        let label = rect.with_min_x(rect.left() + 14.0).with_max_x(rect.left() + NAME_WIDTH - 2.0);
        let ink = if edit.patch.design.drives(destination) { TEXT } else { DIM };
        theme::whole_text(ui.painter(), label, Align2::LEFT_CENTER, &name, SMALL + 0.5, ink);
        let Some((route, manual)) = route.zip(destination.manual()) else {
            sense(ui, edit, label, Sense::hover(), &format!("{name} row"), help);
            return;
        };
        if selectable(ui, edit, label, self.selected == Some(route), &format!("{name} row"), help).clicked() {
            self.selected = Some(route);
        }
        self.depth(ui, edit, rect, route);
        let dial = rect.with_min_x(rect.right() - ROW_HEIGHT - 10.0).with_max_x(rect.right() - 10.0);
        param_dial(ui, edit, dial, manual, None, DialStyle::InList);
    }

    fn offset_row(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect, offset: Assignment) {
        let id = (offset.source(), offset.layer(), offset.destination());
        let ui = &ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect));
        let (source, colour) = (edit.source_in_words(offset), colour_of(edit, offset));
        let label = rect.with_min_x(rect.left() + 24.0).with_max_x(rect.right() - DEPTH_WIDTH - 8.0);
        theme::fitted_text(ui.painter(), label, Align2::LEFT_CENTER, &format!("+ {source}"), SMALL, colour);
        let name = format!("{} offset from {source}", edit.label(offset.destination()));
        let help = "This source adds to the knob. Click to edit it below.";
        if selectable(ui, edit, label, self.selected == Some(offset), &name, help).clicked() {
            self.selected = Some(offset);
        }
        self.depth(ui, edit, rect, offset);
    }

    fn depth(&mut self, ui: &Ui, edit: &mut EditContext, row: Rect, assignment: Assignment) {
        let rect = row.with_min_x(row.right() - DEPTH_WIDTH);
        let rect = if matches!(assignment, Assignment::Route(_)) {
            rect.with_max_x(row.right() - 31.0)
        } else {
            rect
        };
        if depth::bar(ui, edit, rect, assignment, colour_of(edit, assignment)) {
            self.selected = Some(assignment);
        }
    }

    /// A route is a dot, and an offset a plus.
    fn cells(&mut self, ui: &Ui, edit: &mut EditContext, row: Rect, destination: Param, all: &[Assignment]) {
        let (name, layer, painter) = (edit.label(destination), self.columns.layer(edit), ui.painter());
        for index in 0..self.columns.sources.len() {
            let (source, cell) = (self.columns.sources[index], self.columns.cell(row, index));
            let own = all.iter().copied().find(|own| own.reads(source, layer));
            // Two macros may have one name, and a macro is renamed as it is connected.
            let column = if let Source::Macro(index) = source {
                format!("Macro {}", index + 1)
            } else {
                edit.source_label(source)
            };
            let response =
                selectable(ui, edit, cell, own.is_some(), &format!("{column} to {name}"), source.words().1);
            let (centre, colour) =
                (cell.center(), own.map_or(source_colour(source), |own| colour_of(edit, own)));
            match own {
                Some(Assignment::Route(_)) => {
                    let wire = Stroke::new(1.0, colour.gamma_multiply(0.45));
                    painter.hline(centre.x..=row.right() - DEPTH_WIDTH, centre.y, wire);
                    let value =
                        if layer == edit.layer { edit.live.source_value(source, edit.patch) } else { 0.0 };
                    painter.circle_filled(centre, 5.5 + 4.0 * value, colour.gamma_multiply(0.18));
                    painter.circle_filled(centre, 4.5, colour);
                }
                Some(Assignment::Offset(_)) => {
                    for size in [vec2(11.0, 3.0), vec2(3.0, 11.0)] {
                        painter.rect_filled(Rect::from_center_size(centre, size), 1.0, colour);
                    }
                }
                None if response.hovered() => {
                    _ = painter.circle_stroke(centre, 4.0, Stroke::new(1.0, colour))
                }
                None => {
                    _ = painter.rect_filled(
                        Rect::from_center_size(centre, Vec2::splat(3.0)),
                        0.0,
                        mix(LINE, DIM, 0.12),
                    )
                }
            }
            if response.hovered() {
                self.columns.hovered = Some(source);
            }
            match own {
                Some(own) if response.clicked() => own.remove(&mut edit.patch.design),
                None if response.clicked() => {
                    let (is_offset, anchor) = (ui.input(|input| input.modifiers.shift), cell.center_bottom());
                    self.selected = Some(connect(edit, (source, layer), destination, is_offset, anchor));
                }
                _ => {}
            }
        }
        // A route from a measure that has no column here is named instead.
        if let Some(&route @ Assignment::Route(_)) = all.first()
            && !self.columns.sources.iter().any(|&source| route.reads(source, layer))
        {
            let (words, end) =
                (edit.source_in_words(route), pos2(row.right() - DEPTH_WIDTH - 6.0, row.center().y));
            let size = vec2(theme::text_width(painter, &words, SMALL) + 8.0, 15.0);
            let tag = Align2::RIGHT_CENTER.anchor_size(end, size);
            painter.rect_filled(tag, 3.0, WELL);
            theme::text(painter, tag.center(), Align2::CENTER_CENTER, &words, SMALL, colour_of(edit, route));
        }
    }
}
