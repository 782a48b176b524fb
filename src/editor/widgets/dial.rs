//! The knob. An amber arc is the hand's value, and the ring outside it is the depth of a route or an offset.

use std::f32::consts::PI;

use egui::accesskit::Action;
use egui::{
    Align2, Color32, CursorIcon, EventFilter, Key, Painter, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2,
    WidgetInfo, vec2,
};

use super::value_field::ValueField;
use super::{focus_ring, menu};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, LINE, PLAYER, RAISED, RULE, SMALL, TEXT, mix};
use crate::params::Spec;

/// Points of dragging from one end of the range to the other.
const TRAVEL: f32 = 220.0;
const FINE: f32 = 0.1;
const TRAVEL_PER_NOTCH: f32 = 0.02;

#[derive(Clone, Copy, PartialEq)]
pub enum DialStyle {
    /// The label above and the value below.
    Tall,
    /// The label and value to the right.
    Wide,
    /// The knob alone.
    Bare,
    /// Likewise, but in a list, to which it leaves the wheel.
    InList,
}

impl DialStyle {
    /// Where the knob itself stands in its `rect`.
    pub fn face(self, rect: Rect) -> Rect {
        let side = match self {
            Self::Tall => (rect.height() - 32.0).min(rect.width() - 2.0),
            Self::Wide => return rect.with_max_x(rect.left() + rect.height()),
            Self::Bare | Self::InList => rect.height(),
        };
        Rect::from_center_size(rect.center(), Vec2::splat(side))
    }
}

/// What moves a parameter besides its knob.
#[derive(Clone, Copy)]
pub struct DialModulation {
    /// How far Manual has taken over its route, if it has one.
    pub manual: Option<f32>,
    /// The ends and the colour of the arc on its ring.
    pub ring: Option<([f32; 2], Color32)>,
    pub value: f32,
}

pub struct Dial<'a> {
    pub name: &'a str,
    pub label: &'a str,
    pub help: &'a str,
    pub spec: &'a Spec,
    pub style: DialStyle,
    pub colour: Color32,
    pub modulation: Option<DialModulation>,
}

fn direction(travel: f32) -> Vec2 {
    Vec2::angled(PI * (0.75 + 1.5 * travel))
}

fn ring_radius(face: Rect) -> f32 {
    0.5 * face.height() - 1.5
}

/// The point of the ring that stands for `travel`.
pub fn on_ring(face: Rect, travel: f32) -> Pos2 {
    face.center() + ring_radius(face) * direction(travel)
}

fn fineness(response: &Response) -> f32 {
    if response.ctx.input(|input| input.modifiers.shift) { FINE } else { 1.0 }
}

/// Where a drag up or to the right has taken something that stands at `travel`, if it has moved in this frame.
pub fn dragged_travel(response: &Response, travel: f32) -> Option<f32> {
    if response.drag_started() {
        response.ctx.data_mut(|data| data.insert_temp(response.id, travel));
    }
    let (delta, scale) = (response.drag_delta(), fineness(response));
    // The travel is kept apart from the value, or a stepped knob would never leave its step.
    (response.dragged_by(egui::PointerButton::Primary) && delta != Vec2::ZERO).then(|| {
        response.ctx.data_mut(|data| {
            let travel = data.get_temp_mut_or(response.id, travel);
            *travel = (*travel + (delta.x - delta.y) * scale / TRAVEL).clamp(0.0, 1.0);
            *travel
        })
    })
}

fn arc(painter: &Painter, centre: Pos2, radius: f32, [from, to]: [f32; 2], stroke: Stroke) {
    let steps = ((to - from).abs() * 32.0).ceil() as usize;
    if (to - from).abs() > 0.002 {
        let point =
            |step: usize| centre + radius * direction(from + (to - from) * step as f32 / steps as f32);
        painter.line((0..=steps).map(point).collect(), stroke);
    }
}

impl<'a> Dial<'a> {
    pub fn new(name: &'a str, label: &'a str, spec: &'a Spec, style: DialStyle) -> Self {
        Self { name, label, help: spec.help, spec, style, colour: HAND, modulation: None }
    }

    pub fn show(&self, ui: &mut Ui, edit: &mut EditContext, rect: Rect, value: &mut f32) -> Response {
        self.show_with_menu(ui, edit, rect, value, |_, _| {})
    }

    /// `more_items` adds to the knob's context menu.
    pub fn show_with_menu(
        &self,
        ui: &mut Ui,
        edit: &mut EditContext,
        rect: Rect,
        value: &mut f32,
        more_items: impl FnOnce(&mut Ui, &mut EditContext),
    ) -> Response {
        let face = self.style.face(rect);
        let (label, number, anchor) = if self.style == DialStyle::Wide {
            let words = rect.with_min_x(face.right() + 3.0).shrink2(vec2(0.0, 2.0));
            let (label, number) = words.split_top_bottom_at_fraction(0.5);
            (label, number, Align2::LEFT_CENTER)
        } else {
            (rect.with_max_y(rect.top() + 14.0), rect.with_min_y(rect.bottom() - 14.0), Align2::CENTER_CENTER)
        };
        let response = ui.interact(rect, ui.scope_id().with(self.name), Sense::click_and_drag());
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
        self.turn(ui, &response, value);
        response.widget_info(|| WidgetInfo::slider(true, f64::from(*value), self.name));
        if response.hovered() || response.dragged() || response.has_focus() {
            edit.explain(
                &response,
                &format!("{}: {}", self.name, self.spec.display_in_editor(*value)),
                self.help,
            );
        }

        self.paint(ui.painter(), face, *value, response.hovered() || response.dragged());
        let (shown, colour) = match self.modulation {
            Some(DialModulation { manual: Some(manual), value, .. })
                if manual < 1.0 && !response.dragged() =>
            {
                (value, mix(RULE, HAND, manual))
            }
            Some(DialModulation { manual: Some(_), .. }) => (*value, HAND),
            _ => (*value, TEXT),
        };
        let has_number = matches!(self.style, DialStyle::Tall | DialStyle::Wide);
        if has_number {
            let mut text = self.spec.display_in_editor(shown);
            if theme::text_width(ui.painter(), &text, SMALL) > number.width() {
                text = text.replace("/oct", "");
            }
            theme::whole_text(ui.painter(), label, anchor, self.label, SMALL, DIM);
            theme::whole_text(ui.painter(), number, anchor, &text, SMALL, colour);
        }
        focus_ring(ui, &response);

        let clicked_number =
            response.interact_pointer_pos().is_none_or(|at| has_number && number.contains(at));
        let mut starts_typing = response.clicked() && !response.double_clicked() && clicked_number;
        menu::context_menu(&response, |ui| {
            starts_typing |= ui.button("Type a value").clicked();
            if ui.button("Reset").clicked() {
                *value = self.spec.default;
            }
            more_items(ui, edit);
        });
        let size = vec2(62.0, 18.0);
        let rect = match self.style {
            DialStyle::InList => Align2::RIGHT_CENTER.anchor_size(rect.right_center(), size),
            _ => anchor.align_size_within_rect(size, number),
        };
        let field = ValueField { id: response.id.with("typed"), name: self.name, spec: self.spec, rect };
        field.show(ui, edit, starts_typing, value);
        response
    }

    fn turn(&self, ui: &Ui, response: &Response, value: &mut f32) {
        let (spec, scale) = (self.spec, fineness(response));
        if let Some(travel) = dragged_travel(response, spec.travel(*value)) {
            *value = spec.at_travel(travel);
        }
        if self.style != DialStyle::InList && !response.dragged() {
            if spec.is_stepped() {
                *value = spec.constrain(*value - menu::wheel_steps(ui, response) as f32);
            } else if menu::wheel_notches(ui, response) != 0.0 {
                let notches = menu::wheel_notches(ui, response);
                *value = spec.at_travel(spec.travel(*value) - TRAVEL_PER_NOTCH * scale * notches);
            }
        }

        let mut steps = ui.input(|input| {
            let requests = |action| input.num_accesskit_action_requests(response.id, action) as f32;
            requests(Action::Increment) - requests(Action::Decrement)
        });
        let mut resets = response.double_clicked();
        if response.has_focus() {
            let filter = EventFilter { vertical_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            steps += ui.input(|input| {
                input.num_presses(Key::ArrowUp) as f32 - input.num_presses(Key::ArrowDown) as f32
            });
            resets |= ui.input(|input| input.key_pressed(Key::Delete));
        }
        if resets {
            *value = spec.default;
        } else if steps != 0.0 && spec.is_stepped() {
            *value = spec.constrain(*value + steps);
        } else if steps != 0.0 {
            *value = spec.at_travel(spec.travel(*value) + 0.01 * scale * steps);
        }
    }

    fn paint(&self, painter: &Painter, face: Rect, value: f32, is_hot: bool) {
        let (spec, centre, outer) = (self.spec, face.center(), ring_radius(face));
        let is_small = outer < 13.0;
        let (radius, weight) = if is_small { (outer, 2.0) } else { (outer - 4.0, 2.5) };
        let hand = self.modulation.and_then(|modulation| modulation.manual).unwrap_or(1.0);
        // A level whose foot is silence fills from there.
        let is_level = spec.unit == "dB" && (spec.min != -spec.max || spec.default != 0.0);
        let origin = if spec.min < 0.0 && !is_level { spec.travel(0.0) } else { 0.0 };
        let travel = spec.travel(value);

        arc(painter, centre, radius, [0.0, 1.0], Stroke::new(weight, LINE));
        arc(
            painter,
            centre,
            radius,
            [origin, travel],
            Stroke::new(weight, mix(LINE, self.colour, 0.2 + 0.8 * hand)),
        );
        let body = radius - weight - 1.0;
        painter.circle_filled(centre, body, if is_hot { LINE } else { mix(RAISED, LINE, 0.35) });
        let pointer = [0.3, 0.95].map(|share| centre + share * body * direction(travel));
        painter.line_segment(pointer, Stroke::new(1.8, mix(mix(LINE, DIM, 0.5), TEXT, hand)));

        let Some(modulation) = self.modulation else { return };
        if let Some((ends, colour)) = modulation.ring {
            let colour =
                if colour == RULE && modulation.manual.is_some() { mix(RULE, DIM, hand) } else { colour };
            arc(painter, centre, outer, ends.map(|end| spec.travel(end)), Stroke::new(1.8, colour));
        }
        let dot = modulation.manual.map_or(PLAYER, |manual| mix(RULE, HAND, manual));
        painter.circle(
            on_ring(face, spec.travel(modulation.value)),
            3.0,
            dot,
            Stroke::new(1.0, theme::PANEL),
        );
    }
}
