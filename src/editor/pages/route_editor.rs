//! One route's range, glide and Manual.

use egui::{Align2, Color32, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, HAND, RULE, SMALL, TEXT, WELL};
use crate::editor::widgets::{Button, Dial, DialStyle, param_dial, sense};
use crate::modulation::{Route, USUAL_GLIDE_MS};
use crate::params::{Kind, Knob, Param, Spec};

pub const HEIGHT: f32 = 48.0;

/// That of a measure in a route or an offset.
pub fn glide_spec() -> Spec {
    Spec {
        default: USUAL_GLIDE_MS,
        help: "Time for each generation's value to arrive.",
        ..*Knob::Glide.spec()
    }
}

pub fn auto_range_button(is_on: bool) -> Button<'static> {
    Button::new("Auto-range", "Stretches the measure's last 64 generations over the whole range.")
        .lit(is_on)
        .colour(RULE)
}

/// The ends that a new route starts with: wide enough to hear, and centred on the knob.
pub fn first_range(edit: &EditContext, destination: Param) -> [f32; 2] {
    let (spec, value) = (destination.spec(), edit.patch.values.get(destination));
    let around = |below: f32, above: f32| [value - below, value + above].map(|end| spec.constrain(end));
    match destination {
        Param::Layer(_, Knob::Pitch) => around(0.0, 12.0),
        Param::Layer(_, Knob::Gain) => around(12.0, 0.0),
        Param::Layer(_, Knob::Tilt) => around(5.0, 2.0),
        Param::Layer(_, Knob::Stretch) => around(0.02, 0.02),
        Param::Layer(_, Knob::Shift) => around(50.0, 50.0),
        Param::Layer(_, Knob::NoiseLevel) if value == spec.min => [-36.0, -6.0],
        Param::Layer(_, Knob::Partials) => around(0.9 * value, 0.0),
        _ if spec.is_in_octaves => [-2.0, 2.0].map(|octaves| spec.constrain(spec.offset(value, octaves))),
        _ if spec.kind == Kind::Switch => [0.0, 1.0],
        _ => [-0.3, 0.3].map(|reach| spec.at_travel(spec.travel(value) + reach)),
    }
}

/// A route's range and moving value, with ends that can be dragged. Returns whether it was touched.
pub fn range_bar(
    ui: &Ui,
    edit: &mut EditContext,
    rect: Rect,
    mut route: Route<Param>,
    colour: Color32,
) -> bool {
    let (destination, spec) = (route.destination, route.destination.spec());
    let track = Rect::from_min_max(
        pos2(rect.left(), rect.center().y - 3.0),
        pos2(rect.right() - 54.0, rect.center().y + 3.0),
    );
    let x = |value: f32| track.left() + spec.travel(value) * track.width();
    let help = format!("From {} to {}. Drag either end.", spec.display(route.low), spec.display(route.high));
    let response =
        sense(ui, edit, rect, Sense::click_and_drag(), &format!("{} range", edit.label(destination)), &help);
    if let (true, Some(at)) = (response.drag_started(), ui.input(|input| input.pointer.press_origin())) {
        let is_low = (at.x - x(route.low)).abs() < (at.x - x(route.high)).abs();
        ui.data_mut(|data| {
            data.insert_temp(response.id, (is_low, spec.travel(if is_low { route.low } else { route.high })))
        });
    }
    if let (true, Some((is_low, travel))) =
        (response.dragged(), ui.data(|data| data.get_temp::<(bool, f32)>(response.id)))
    {
        let scale = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
        let travel = (travel + scale * response.drag_delta().x / track.width()).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(response.id, (is_low, travel)));
        *(if is_low { &mut route.low } else { &mut route.high }) = spec.at_travel(travel);
    }
    if response.double_clicked() {
        [route.low, route.high] = first_range(edit, destination);
    }
    edit.patch.design.set_route(route);

    let now = edit.sounding(destination);
    let (low, high) = (x(route.low), x(route.high));
    ui.painter().rect_filled(track, 3.0, WELL);
    ui.painter().rect_filled(
        track.with_min_x(low.min(high)).with_max_x(low.max(high)),
        2.0,
        RULE.gamma_multiply(0.4),
    );
    ui.painter().vline(
        x(edit.patch.values.get(destination)),
        track.expand(2.0).y_range(),
        Stroke::new(1.5, HAND),
    );
    ui.painter().circle_filled(pos2(x(now), track.center().y), 4.0, colour);
    theme::whole_text(
        ui.painter(),
        rect.with_min_x(track.right() + 5.0),
        Align2::LEFT_CENTER,
        &spec.display(now).replace("/oct", ""),
        SMALL,
        colour,
    );
    response.clicked() || response.dragged()
}

pub fn show(ui: &mut Ui, edit: &mut EditContext, route: Option<Route<Param>>) {
    let rect = ui.max_rect();
    theme::well(ui, rect);
    let Some(mut route) = route else {
        theme::text(
            ui.painter(),
            rect.center(),
            Align2::CENTER_CENTER,
            "Click where a measure meets a destination to route it.",
            BODY,
            DIM,
        );
        return;
    };
    let destination = route.destination;
    ui.horizontal_centered(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.add_space(8.0);
        let (_, words) = ui.allocate_space(vec2((rect.width() - 510.0).min(170.0), 32.0));
        let (top, bottom) = words.split_top_bottom_at_fraction(0.5);
        theme::whole_text(ui.painter(), top, Align2::LEFT_CENTER, &edit.label(destination), BODY, TEXT);
        let measure = edit.in_layer(route.layer, route.measure.label());
        theme::whole_text(ui.painter(), bottom, Align2::LEFT_CENTER, &measure, SMALL, RULE);

        let [low, high] = first_range(edit, destination);
        let end = |default, help| Spec { default, help, ..*destination.spec() };
        for (label, spec, value, width) in [
            ("Low", end(low, "The value when the measure is least."), &mut route.low, 94.0),
            ("High", end(high, "The value when the measure is greatest."), &mut route.high, 94.0),
            ("Glide", glide_spec(), &mut route.glide_ms, 78.0),
        ] {
            let (name, (_, cell)) =
                (format!("Route {}", label.to_lowercase()), ui.allocate_space(vec2(width, 32.0)));
            Dial { colour: RULE, ..Dial::new(&name, label, &spec, DialStyle::Wide) }
                .show(ui, edit, cell, value);
        }
        let (_, cell) = ui.allocate_space(vec2(76.0, 32.0));
        if let Some(manual) = destination.manual() {
            ui.push_id("selected", |ui| param_dial(ui, edit, cell, manual, Some("Manual"), DialStyle::Wide));
        }
        route.auto_range ^= auto_range_button(route.auto_range).show(ui, edit).clicked();
        if Button::new("Invert", "Swaps low and high.").show(ui, edit).clicked() {
            std::mem::swap(&mut route.low, &mut route.high);
        }
    });
    edit.patch.design.set_route(route);
}
