//! How far a route or an offset moves its destination: a bar in its row, and knobs for the selected one.

use egui::{Align2, Color32, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::editor::assignment::{Assignment, first_amount, first_range, source_colour};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, HAND, RULE, SMALL, TEXT, WELL};
use crate::editor::widgets::layout::{columns, rows};
use crate::editor::widgets::{Button, Dial, DialStyle, param_dial, sense};
use crate::modulation::{Offset, Route, Source, USUAL_GLIDE_MS};
use crate::params::{Knob, Spec};

pub const EDITOR_HEIGHT: f32 = 52.0;
const TRACK_WIDTH: f32 = 55.0;

/// Its ends, which can be dragged, and the destination's moving value. Returns whether it was touched.
pub fn bar(ui: &Ui, edit: &mut EditContext, rect: Rect, assignment: Assignment, colour: Color32) -> bool {
    let (destination, ends) = (assignment.destination(), assignment.ends(edit.patch));
    let (spec, track) =
        (destination.spec(), Align2::LEFT_CENTER.align_size_within_rect(vec2(TRACK_WIDTH, 6.0), rect));
    let x = |value: f32| track.left() + spec.travel(value) * track.width();
    let (name, words) = match assignment {
        Assignment::Route(_) => ("range", spec.display(edit.sounding(destination)).replace("/oct", "")),
        Assignment::Offset(_) => ("amount", assignment.depth_in_words()),
    };
    let (name, help) = (
        format!("{} {name}", edit.label(destination)),
        format!("{}. Drag to set it.", assignment.depth_in_words()),
    );
    let response = sense(ui, edit, rect, Sense::click_and_drag(), &name, &help);
    if let (true, Some(at)) = (response.drag_started(), ui.input(|input| input.pointer.press_origin())) {
        let distance = |&end: &usize| (at.x - x(ends[end])).abs();
        let end = assignment.free_ends().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(1);
        ui.data_mut(|data| data.insert_temp(response.id, (end, spec.travel(ends[end]))));
    }
    let held = ui.data(|data| data.get_temp::<(usize, f32)>(response.id));
    if let Some((end, travel)) = held.filter(|_| response.drag_delta().x != 0.0) {
        let scale = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
        let travel = (travel + scale * response.drag_delta().x / track.width()).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(response.id, (end, travel)));
        assignment.with_end(edit.patch, end, spec.at_travel(travel)).store(&mut edit.patch.design);
    } else if response.double_clicked() {
        assignment.with_first_depth(edit.patch).store(&mut edit.patch.design);
    }

    let ([low, high], painter) = (ends.map(x), ui.painter());
    painter.rect_filled(track, 3.0, WELL);
    let span = track.with_min_x(low.min(high)).with_max_x(low.max(high));
    painter.rect_filled(span, 2.0, source_colour(assignment.source()).gamma_multiply(0.5));
    painter.vline(x(edit.patch.values.get(destination)), track.expand(2.0).y_range(), Stroke::new(1.5, HAND));
    if let Assignment::Route(_) = assignment {
        painter.circle_filled(pos2(x(edit.sounding(destination)), track.center().y), 4.0, colour);
    }
    theme::whole_text(
        painter,
        rect.with_min_x(track.right() + 5.0),
        Align2::LEFT_CENTER,
        &words,
        SMALL,
        colour,
    );
    response.clicked() || response.dragged()
}

/// Edits the `selected` connection, and returns what has become of it.
pub fn editor(ui: &mut Ui, edit: &mut EditContext, selected: Option<Assignment>) -> Option<Assignment> {
    let rect = ui.max_rect();
    theme::well(ui, rect);
    let Some(old) = selected else {
        let advice = "Click where a source meets a destination to connect them.";
        theme::text(ui.painter(), rect.center(), Align2::CENTER_CENTER, advice, BODY, DIM);
        return None;
    };
    let [words, dials, buttons] = columns(rect.shrink2(vec2(8.0, 3.0)), [96.0, 360.0, 150.0]);
    let [top, bottom] = rows(words.shrink2(vec2(0.0, 5.0)), [1.0; 2]);
    theme::whole_text(ui.painter(), top, Align2::LEFT_CENTER, &edit.label(old.destination()), BODY, TEXT);
    let (source, colour) = (edit.source_in_words(old), source_colour(old.source()));
    theme::whole_text(ui.painter(), bottom, Align2::LEFT_CENTER, &source, SMALL, colour);

    let new = knobs(ui, edit, dials.shrink2(vec2(0.0, 7.0)), old);
    let new = switches(ui, edit, buttons, new);
    if new != selected {
        old.remove(&mut edit.patch.design);
        new.into_iter().for_each(|new| new.store(&mut edit.patch.design));
    }
    new
}

fn knobs(ui: &mut Ui, edit: &mut EditContext, rect: Rect, mut assignment: Assignment) -> Assignment {
    let (destination, colour) = (assignment.destination(), source_colour(assignment.source()));
    let [first, second, third, fourth] = columns(rect, [1.25, 1.25, 1.0, 1.0]);
    let help = "Time for each generation's value to arrive.";
    let glide = Spec { default: USUAL_GLIDE_MS, help, ..*Knob::Glide.spec() };
    let [low, high] = first_range(edit.patch, destination);
    let end = |default, help| Spec { default, help, ..*destination.spec() };
    let (kind, dials) = match &mut assignment {
        Assignment::Route(route) => {
            if let Some(manual) = destination.manual() {
                param_dial(ui, edit, fourth, manual, Some("Manual"), DialStyle::Wide);
            }
            let low = ("Low", end(low, "The value when the measure is least."), &mut route.low, first);
            let high =
                ("High", end(high, "The value when the measure is greatest."), &mut route.high, second);
            ("Route", vec![low, high, ("Glide", glide, &mut route.glide_ms, third)])
        }
        Assignment::Offset(offset) => {
            let spec =
                Spec { default: first_amount(edit.patch, destination), ..destination.spec().of_offset() };
            let mut dials = vec![("Amount", spec, &mut offset.amount, first.union(second))];
            dials.extend(offset.source.is_measure().then_some(("Glide", glide, &mut offset.glide_ms, third)));
            ("Offset", dials)
        }
    };
    for (label, spec, value, cell) in dials {
        let name = format!("{kind} {}", label.to_lowercase());
        Dial { colour, ..Dial::new(&name, label, &spec, DialStyle::Wide) }.show(ui, edit, cell, value);
    }
    assignment
}

fn switches(ui: &Ui, edit: &mut EditContext, rect: Rect, mut assignment: Assignment) -> Option<Assignment> {
    let [[stretch, invert], [convert, remove]] = rows(rect, [1.0; 2]).map(|row| columns(row, [1.25, 1.0]));
    let (Assignment::Route(Route { auto_range: is_on, .. })
    | Assignment::Offset(Offset { auto_range: is_on, .. })) = assignment;
    let button =
        Button::new("Auto-range", "Stretches the measure's last 64 generations over the whole range.");
    if let Source::Measure(measure) = assignment.source() {
        let auto_range = is_on ^ button.lit(is_on).colour(RULE).show_at(ui, edit, stretch).clicked();
        let (destination, layer) = (assignment.destination(), assignment.layer());
        assignment = match assignment {
            Assignment::Route(route) => {
                let help = "Adds the measure to the knob, in place of replacing it.";
                let offset =
                    Offset::new(assignment.source(), destination, first_amount(edit.patch, destination));
                match Button::new("As offset", help).show_at(ui, edit, convert).clicked() {
                    true => {
                        Assignment::Offset(Offset { layer, glide_ms: route.glide_ms, auto_range, ..offset })
                    }
                    false => Assignment::Route(Route { auto_range, ..route }),
                }
            }
            Assignment::Offset(offset) => {
                let button = Button::new(
                    "As route",
                    "Lets the measure replace the knob. A knob has one route at most.",
                );
                let [low, high] = first_range(edit.patch, destination);
                let route = Route::new(destination, measure, low, high);
                match button
                    .enabled(edit.patch.design.route(destination).is_none())
                    .show_at(ui, edit, convert)
                    .clicked()
                {
                    true => {
                        Assignment::Route(Route { layer, glide_ms: offset.glide_ms, auto_range, ..route })
                    }
                    false => Assignment::Offset(Offset { auto_range, ..offset }),
                }
            }
        };
    }
    if Button::new("Invert", "Turns its direction round.").show_at(ui, edit, invert).clicked() {
        match &mut assignment {
            Assignment::Route(route) => std::mem::swap(&mut route.low, &mut route.high),
            Assignment::Offset(offset) => offset.amount = -offset.amount,
        }
    }
    (!Button::new("Remove", "Removes this connection.").show_at(ui, edit, remove).clicked())
        .then_some(assignment)
}
