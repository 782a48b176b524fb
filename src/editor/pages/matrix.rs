//! The matrix: measures across, destinations down.

use std::collections::HashSet;
use std::f32::consts::FRAC_PI_2;

use egui::epaint::TextShape;
use egui::{Align2, Rect, ScrollArea, Sense, Shape, Stroke, Ui, Vec2, pos2, vec2};

use super::destinations::{groups, layer_menu};
use super::route_editor::{self, first_range};
use crate::automata::measure::{Measure, MeasureSet};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, HAND, LINE, RAISED, RULE, SMALL, TEXT, WELL, mix};
use crate::editor::widgets::{DialStyle, param_dial, region, scrolling, selectable, sense, strip};
use crate::modulation::Route;
use crate::params::{Group, Param};

const ROW_HEIGHT: f32 = 21.0;
const NAME_WIDTH: f32 = 122.0;
const RANGE_WIDTH: f32 = 140.0;
const HEADER_HEIGHT: f32 = 88.0;
const BAR_HEIGHT: f32 = 20.0;

pub struct MatrixPage {
    unfolded: HashSet<Group>,
    selected: Option<Param>,
    /// The layer whose measures are the columns, unless that is the selected one.
    other_layer: Option<usize>,
    /// The column under the pointer in the last frame.
    hovered: Option<Measure>,
}

impl Default for MatrixPage {
    fn default() -> Self {
        Self {
            unfolded: [Group::Output, Group::Filter1, Group::Spectrum, Group::Organism].into(),
            selected: None,
            other_layer: None,
            hovered: None,
        }
    }
}

/// The part of a row that belongs to column `index` of `count`.
fn column(row: Rect, index: usize, count: usize) -> Rect {
    let width = (row.width() - NAME_WIDTH - RANGE_WIDTH - 8.0) / count as f32;
    let left = row.left() + NAME_WIDTH + width * index as f32;
    row.with_min_x(left).with_max_x(left + width)
}

impl MatrixPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let (header, rest) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + HEADER_HEIGHT);
        let (rows, editor) = rest.split_top_bottom_at_y(rest.bottom() - route_editor::HEIGHT);
        let menu = Rect::from_min_size(header.min + vec2(0.0, 40.0), vec2(NAME_WIDTH - 12.0, 24.0));
        let layer = layer_menu(ui, edit, menu, &mut self.other_layer);
        // Only the selected layer's organism is shown live.
        let mut readings: Vec<(Measure, f32)> = match self.other_layer {
            None => edit.live.snapshot.organism.measures().collect(),
            Some(_) => edit.measures_of(Some(layer)).iter().map(|measure| (measure, 0.0)).collect(),
        };
        readings.sort_by_key(|(measure, _)| !MeasureSet::WATCHED.contains(*measure));
        self.header(ui, edit, header, &readings);

        self.hovered = None;
        let groups = groups(edit);
        let routes: Vec<Route<Param>> =
            groups.iter().flat_map(|(_, own)| own).filter_map(|&own| edit.patch.design.route(own)).collect();
        if readings.is_empty() && routes.is_empty() {
            let advice =
                format!("Layer {} has no organism to route. Choose one on its Organism page.", layer + 1);
            theme::text(ui.painter(), rest.center(), Align2::CENTER_CENTER, &advice, BODY, DIM);
            return;
        }
        region(ui, "rows", rows.shrink2(vec2(0.0, 4.0)), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            scrolling(ui, "Destinations", |ui| {
                let area = ScrollArea::vertical().auto_shrink(false);
                area.show(ui, |ui| groups.iter().for_each(|group| self.group(ui, edit, group, &readings)));
            });
        });
        let candidates = self.selected.into_iter().chain(routes.iter().map(|route| route.destination));
        let mut here = candidates.filter(|own| own.layer().is_none_or(|own| own == edit.layer));
        let shown = here.find_map(|own| edit.patch.design.route(own));
        self.selected = shown.map(|route| route.destination);
        region(ui, "route", editor, |ui| route_editor::show(ui, edit, shown));
    }

    /// Whether the columns are those of the layer that `route` reads.
    fn shows_layer_of(&self, edit: &EditContext, route: &Route<Param>) -> bool {
        route.layer.unwrap_or(edit.layer) == self.other_layer.unwrap_or(edit.layer)
    }

    fn header(&self, ui: &Ui, edit: &mut EditContext, rect: Rect, readings: &[(Measure, f32)]) {
        let routes = edit
            .patch
            .design
            .routes()
            .filter(|route| route.destination.layer().is_none_or(|own| own == edit.layer));
        let routed: MeasureSet =
            routes.filter(|route| self.shows_layer_of(edit, route)).map(|route| route.measure).collect();
        for (index, &(measure, value)) in readings.iter().enumerate() {
            let cell = column(rect, index, readings.len());
            let now = if self.other_layer.is_none() {
                format!(" Now {value:.2}.")
            } else {
                " Select its layer to watch it.".to_owned()
            };
            sense(ui, edit, cell, Sense::hover(), measure.label(), &format!("{}{now}", measure.help()));
            let bar = Rect::from_center_size(
                cell.center_bottom() - vec2(0.0, 0.5 * BAR_HEIGHT),
                vec2(7.0, BAR_HEIGHT),
            );
            if self.other_layer.is_none() {
                ui.painter().rect_filled(bar, 1.5, WELL);
            }
            let strength = if routed.contains(measure) { 1.0 } else { 0.5 };
            ui.painter().rect_filled(
                bar.with_min_y(bar.bottom() - value * BAR_HEIGHT),
                1.5,
                mix(WELL, RULE, strength),
            );

            let colour = match self.hovered {
                Some(hovered) if hovered == measure => TEXT,
                _ if routed.contains(measure) => RULE,
                _ => DIM,
            };
            let galley = ui.painter().layout_no_wrap(
                measure.label().to_owned(),
                theme::font(cell.width().clamp(9.0, 11.0)),
                colour,
            );
            let foot = pos2(cell.center().x - 0.5 * galley.size().y, bar.top() - 4.0);
            ui.painter().add(TextShape::new(foot, galley, colour).with_angle(-FRAC_PI_2));
        }
        let baseline = rect.bottom() - 2.0;
        theme::capitals(
            ui.painter(),
            pos2(rect.right() - RANGE_WIDTH, baseline),
            Align2::LEFT_BOTTOM,
            "Range",
            10.0,
            DIM,
        );
        theme::capitals(
            ui.painter(),
            pos2(rect.right(), baseline),
            Align2::RIGHT_BOTTOM,
            "Manual",
            10.0,
            DIM,
        );
        theme::capitals(
            ui.painter(),
            pos2(rect.left() + NAME_WIDTH - 8.0, baseline),
            Align2::RIGHT_BOTTOM,
            "Measures",
            10.0,
            DIM,
        );
    }

    /// A folded group still shows its routed rows.
    fn group(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        &(group, ref destinations): &(Group, Vec<Param>),
        readings: &[(Measure, f32)],
    ) {
        let rect = strip(ui, ROW_HEIGHT);
        let title = group.title();
        let name = format!("{title} group");
        let is_open = self.unfolded.contains(&group);
        let help = "Folds or unfolds these destinations. Routed ones stay in view.";
        if selectable(ui, edit, rect, is_open, &name, help).clicked() && !self.unfolded.remove(&group) {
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
            if is_open || edit.patch.design.route(destination).is_some() {
                let rect = strip(ui, ROW_HEIGHT);
                // One row beyond the edge is kept, so that Tab can scroll to it.
                if ui.is_rect_visible(rect.expand(2.0 * ROW_HEIGHT)) {
                    self.row(ui, edit, rect, destination, readings);
                }
            }
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        rect: Rect,
        destination: Param,
        readings: &[(Measure, f32)],
    ) {
        let (name, route) = (edit.label(destination), edit.patch.design.route(destination));
        let manual = edit.patch.values.manual(destination);
        let colour = if edit.working_route(destination).is_some() { mix(RULE, HAND, manual) } else { DIM };
        if route.is_some() && self.selected == Some(destination) || ui.rect_contains_pointer(rect) {
            ui.painter().rect_filled(rect, 3.0, RAISED);
        }
        let label = rect.with_min_x(rect.left() + 14.0).with_max_x(rect.left() + NAME_WIDTH - 2.0);
        theme::whole_text(
            ui.painter(),
            label,
            Align2::LEFT_CENTER,
            &name,
            SMALL + 0.5,
            if route.is_some() { TEXT } else { DIM },
        );
        let (row_name, help) = (format!("{name} row"), destination.spec().help);
        if route.is_none() {
            sense(ui, edit, label, Sense::hover(), &row_name, help);
        } else if selectable(ui, edit, label, self.selected == Some(destination), &row_name, help).clicked() {
            self.selected = Some(destination);
        }

        for (index, &(measure, value)) in readings.iter().enumerate() {
            let cell = column(rect, index, readings.len());
            let is_routed =
                route.is_some_and(|route| route.measure == measure && self.shows_layer_of(edit, &route));
            let response = selectable(
                ui,
                edit,
                cell,
                is_routed,
                &format!("{} to {name}", measure.label()),
                measure.help(),
            );
            if is_routed {
                ui.painter().hline(
                    cell.center().x..=rect.right() - RANGE_WIDTH,
                    cell.center().y,
                    Stroke::new(1.0, colour.gamma_multiply(0.45)),
                );
                ui.painter().circle_filled(cell.center(), 5.5 + 4.0 * value, colour.gamma_multiply(0.18));
                ui.painter().circle_filled(cell.center(), 4.5, colour);
            } else if response.hovered() {
                ui.painter().circle_stroke(cell.center(), 4.0, Stroke::new(1.0, RULE));
            } else {
                ui.painter().rect_filled(
                    Rect::from_center_size(cell.center(), Vec2::splat(3.0)),
                    0.0,
                    mix(LINE, DIM, 0.12),
                );
            }
            if response.hovered() {
                self.hovered = Some(measure);
            }
            if response.clicked() && is_routed {
                edit.patch.design.remove_route(destination);
            } else if response.clicked() {
                let [low, high] = first_range(edit, destination);
                let layer = Some(self.other_layer.unwrap_or(edit.layer));
                edit.patch.design.set_route(Route {
                    measure,
                    layer,
                    ..route.unwrap_or(Route::new(destination, measure, low, high))
                });
                self.selected = Some(destination);
            }
        }

        if let Some((route, manual)) = edit.patch.design.route(destination).zip(destination.manual()) {
            if !self.shows_layer_of(edit, &route) {
                let words = format!("L{} {}", route.layer.unwrap_or(edit.layer) + 1, route.measure.label());
                let end = pos2(rect.right() - RANGE_WIDTH - 10.0, rect.center().y);
                let backing = Rect::from_min_max(
                    end - vec2(theme::text_width(ui.painter(), &words, SMALL), 7.0),
                    end + vec2(0.0, 7.0),
                );
                ui.painter().rect_filled(backing.expand2(vec2(4.0, 0.0)), 3.0, WELL);
                theme::text(ui.painter(), end, Align2::RIGHT_CENTER, &words, SMALL, colour);
            }
            let (range, dial) = rect
                .with_min_x(rect.right() - RANGE_WIDTH)
                .split_left_right_at_x(rect.right() - ROW_HEIGHT - 10.0);
            if route_editor::range_bar(ui, edit, range, route, colour) {
                self.selected = Some(destination);
            }
            param_dial(ui, edit, dial.with_max_x(dial.left() + ROW_HEIGHT), manual, None, DialStyle::Bare);
        }
    }
}
