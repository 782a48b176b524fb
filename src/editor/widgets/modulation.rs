//! What a control does about modulation: it takes a dropped source, has handles on its ring, and lists what moves it.

use egui::{CursorIcon, DragAndDrop, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2};

use super::dial::{dragged_travel, on_ring};
use super::sense;
use crate::editor::assignment::{Assignment, source_colour};
use crate::editor::connecting::connect;
use crate::editor::edit::EditContext;
use crate::editor::request::Request;
use crate::editor::theme::{DIM, ROUND, TEXT, WELL};
use crate::modulation::Source;
use crate::params::Param;

/// Lets a source be dropped on `response`, and outlines it while one could be, or while the marked one moves it.
pub fn take_drop(response: &Response, edit: &mut EditContext, param: Param) {
    // Its own painter would be dimmed with the control.
    let painter = response.ctx.layer_painter(response.layer_id).with_clip_rect(response.interact_rect);
    let outline = |source: Source, strength: f32| {
        let colour = source_colour(source).gamma_multiply(strength);
        painter.rect(
            response.rect,
            ROUND,
            colour.gamma_multiply(0.1),
            Stroke::new(1.0, colour),
            StrokeKind::Inside,
        );
    };
    let Some(source) = DragAndDrop::payload::<Source>(&response.ctx).map(|source| *source) else {
        let moves_it = |&source: &Source| {
            Assignment::all_to(&edit.patch.design, param).iter().any(|own| own.reads(source, edit.layer))
        };
        return edit.marked.filter(moves_it).into_iter().for_each(|source| outline(source, 0.45));
    };
    let (is_destination, name) = (param.spec().is_destination, edit.label(param));
    if is_destination {
        outline(source, if response.contains_pointer() { 1.0 } else { 0.3 });
    }
    if is_destination && response.contains_pointer() {
        let advice = if source.is_measure() { " With Shift it adds to the knob instead." } else { "" };
        edit.help = Some((
            format!("{} to {name}", edit.source_label(source)),
            format!("Let go to connect them.{advice}"),
        ));
    }
    // A macro's own knob lies beside the name by which it is dragged.
    if response.dnd_release_payload::<Source>().is_none() || param.group() == crate::params::Group::Macros {
        return;
    }
    let anchor = response.rect.center_bottom();
    if is_destination {
        let is_offset = response.ctx.input(|input| input.modifiers.shift);
        connect(edit, (source, edit.layer), param, is_offset, anchor);
        edit.marked = Some(source);
    } else {
        edit.notify(
            format!("{name} cannot be modulated. Those that can are outlined while you drag."),
            anchor,
        );
    }
}

/// The connection whose depth the ring of `param` shows: that of the marked source, or else the first.
pub fn on_the_ring(edit: &EditContext, param: Param) -> Option<Assignment> {
    let mut all = Assignment::all_to(&edit.patch.design, param);
    all.retain(|own| matches!(own, Assignment::Offset(_)) || edit.working_route(param).is_some());
    let marked = all.iter().find(|own| edit.marked.is_some_and(|source| own.reads(source, edit.layer)));
    marked.or(all.first()).copied()
}

/// Puts a handle on each end of `assignment` that can move, on the ring of the knob at `face`.
pub fn ring_handles(ui: &Ui, edit: &mut EditContext, face: Rect, assignment: Assignment) {
    let (spec, ends) = (assignment.destination().spec(), assignment.ends(edit.patch));
    let (destination, source) = (edit.label(assignment.destination()), edit.source_in_words(assignment));
    for end in assignment.free_ends() {
        let which = if assignment.free_ends().len() == 1 { "depth" } else { ["low end", "high end"][end] };
        let centre = on_ring(face, spec.travel(ends[end]));
        let help = format!("{source}: {}. Drag up or down to set it.", assignment.depth_in_words());
        let area = Rect::from_center_size(centre, Vec2::splat(13.0));
        let response =
            sense(ui, edit, area, Sense::click_and_drag(), &format!("{destination} {which}"), &help)
                .on_hover_and_drag_cursor(CursorIcon::Grab);
        if let Some(travel) = dragged_travel(&response, spec.travel(ends[end])) {
            assignment.with_end(edit.patch, end, spec.at_travel(travel)).store(&mut edit.patch.design);
        } else if response.double_clicked() {
            assignment.with_first_depth(edit.patch).store(&mut edit.patch.design);
        }
        let is_hot = response.hovered() || response.dragged();
        let colour = if is_hot { TEXT } else { source_colour(assignment.source()) };
        ui.painter().circle(centre, if is_hot { 4.5 } else { 3.2 }, WELL, Stroke::new(1.6, colour));
    }
}

/// The part of a context menu that lists what moves `param`.
pub fn assignment_items(ui: &mut Ui, edit: &mut EditContext, param: Param) {
    let all = Assignment::all_to(&edit.patch.design, param);
    if !param.spec().is_destination {
        return;
    }
    ui.separator();
    ui.colored_label(
        DIM,
        if all.is_empty() { "Nothing moves it: drag a source onto it" } else { "Moved by" },
    );
    for assignment in all {
        let source = edit.source_in_words(assignment);
        ui.horizontal(|ui| {
            if ui.button("Remove").accessible_name(format!("Remove {source}")).clicked() {
                assignment.remove(&mut edit.patch.design);
            }
            let words = egui::RichText::new(format!("{source}: {}", assignment.depth_in_words()));
            let row = ui.button(words.color(source_colour(assignment.source())));
            edit.explain(&row, &source, "Click to edit it in the matrix.");
            if row.clicked() {
                edit.requests.push(Request::ShowInMatrix(assignment));
            }
        });
    }
    if let Some(manual) = edit.working_route(param).and(param.manual()) {
        let is_taken = edit.patch.values.get(manual) >= 0.5;
        if ui.button(if is_taken { "Give back to the organism" } else { "Take over by hand" }).clicked() {
            edit.patch.values.set(manual, if is_taken { 0.0 } else { 1.0 });
        }
        edit.held_by_wider_manual(param).into_iter().for_each(|reason| _ = ui.colored_label(DIM, reason));
        ui.colored_label(DIM, format!("The host takes it over with {}", manual.name()));
    }
    ui.separator();
}
