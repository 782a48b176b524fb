//! Makes a new route or offset, and whatever else it needs to be heard.

use egui::Pos2;

use super::assignment::{Assignment, first_amount, first_range};
use super::edit::EditContext;
use crate::modulation::{Offset, Route, Source};
use crate::params::choices::FilterType;
use crate::params::{Group, Knob, Param};

/// Connects a `source` of `layer`: a measure by a route, unless it is to be an offset. A route that is replaced
/// leaves its range to the new one. What else had to change is said below `anchor`.
pub fn connect(
    edit: &mut EditContext,
    (source, layer): (Source, usize),
    destination: Param,
    is_offset: bool,
    anchor: Pos2,
) -> Assignment {
    let layer = Some(layer);
    let new = match source {
        Source::Measure(measure) if !is_offset => {
            let [low, high] = first_range(edit.patch, destination);
            let old = edit.patch.design.route(destination);
            destination.manual().into_iter().for_each(|manual| edit.patch.values.set(manual, 0.0));
            Assignment::Route(Route {
                measure,
                layer,
                ..old.unwrap_or(Route::new(destination, measure, low, high))
            })
        }
        _ => Assignment::Offset(Offset {
            layer,
            ..Offset::new(source, destination, first_amount(edit.patch, destination))
        }),
    };
    if let Some(old) = new.find(&edit.patch.design).filter(|old| matches!(old, Assignment::Offset(_))) {
        return old;
    }
    new.store(&mut edit.patch.design);
    name_macro(edit, source, destination);
    switch_filter_on(edit, destination, anchor);
    if let (Assignment::Route(_), Some(reason)) = (new, edit.held_by_wider_manual(destination)) {
        edit.notify(reason.to_owned(), anchor);
    }
    new
}

/// A macro that has no name takes that of its first destination.
fn name_macro(edit: &mut EditContext, source: Source, destination: Param) {
    let Source::Macro(index) = source else { return };
    if edit.patch.about.macro_names[index].trim().is_empty() {
        let label = edit.label(destination);
        let is_repeated = matches!(destination.group(), Group::Envelopes | Group::Filter1 | Group::Filter2);
        let name = label.rsplit(' ').next().filter(|_| is_repeated).unwrap_or(&label);
        edit.patch.about.macro_names[index] = super::theme::capitalised(name);
    }
}

fn switch_filter_on(edit: &mut EditContext, destination: Param, anchor: Pos2) {
    for [kind, others @ ..] in (0..Knob::FILTERS).map(Knob::filter) {
        if others.map(|knob| edit.param(knob)).contains(&destination)
            && FilterType::Off == edit.get(kind).into()
        {
            edit.set(kind, FilterType::Low24 as u8 as f32);
            edit.notify("The filter was off, and is now a low pass.".to_owned(), anchor);
        }
    }
}
