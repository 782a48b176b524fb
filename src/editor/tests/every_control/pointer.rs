//! What the walk sees of the editor, which is its accessibility tree, and how it points at things.

use egui::accesskit::{NodeId, Role, Toggled};
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Shape, Vec2};
use egui_kittest::Node;
use egui_kittest::kittest::NodeT;

use crate::editor::tests::{TestEditor, wheel_event};
use crate::params::Param;

/// A node that the pointer can work.
#[derive(Clone, Debug)]
pub struct Control {
    pub id: NodeId,
    pub role: Role,
    pub name: String,
    pub param: Option<Param>,
    pub is_enabled: bool,
    pub is_selected: bool,
    pub text: Option<String>,
    pub number: Option<f64>,
    pub rect: Rect,
    /// What is in view of the list that it scrolls in.
    pub list: Option<Rect>,
    pub is_in_dialog: bool,
    /// Whether it stands among controls that say that they move all four envelopes.
    pub is_linked: bool,
}

impl Control {
    pub fn key(&self) -> (NodeId, String) {
        (self.id, self.name.clone())
    }

    pub fn is_in_view(&self) -> bool {
        self.list.is_none_or(|list| list.shrink(3.0).contains(self.rect.center()))
    }

    /// Whether both are the same control in the same place and state.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.id, self.is_selected, &self.text, self.number)
            == (other.id, other.is_selected, &other.text, other.number)
            && self.rect.center().distance(other.rect.center()) < 1.0
    }
}

fn collect(
    node: Node,
    list: Option<Rect>,
    [is_in_dialog, is_linked]: [bool; 2],
    controls: &mut Vec<Control>,
) {
    let own = node.accesskit_node();
    let role = own.role();
    let is_in_dialog = is_in_dialog || role == Role::Dialog;
    let is_linked = is_linked || own.label().is_some_and(|label| label == "All four envelopes");
    let takes_pointer = own.data().supports_action(egui::accesskit::Action::Click) || role == Role::Canvas;
    if let Some(name) =
        own.label().filter(|_| (takes_pointer || own.is_disabled()) && role != Role::ScrollView)
    {
        controls.push(Control {
            id: own.locate().0,
            role,
            name,
            param: own.author_id().map(|id| Param::from_id(id).unwrap()),
            is_enabled: !own.is_disabled(),
            is_selected: own.toggled() == Some(Toggled::True),
            text: own.value(),
            number: own.numeric_value(),
            rect: node.rect(),
            list,
            is_in_dialog,
            is_linked,
        });
    }
    let list = if role == Role::ScrollView { Some(node.rect()) } else { list };
    node.children().for_each(|child| collect(child, list, [is_in_dialog, is_linked], controls));
}

pub struct Pointer(pub TestEditor);

impl Pointer {
    pub fn controls(&self) -> Vec<Control> {
        let mut controls = Vec::new();
        collect(self.0.harness.root(), None, [false; 2], &mut controls);
        controls
    }

    /// Each piece of text on the screen, and whether it has been cut short.
    pub fn texts(&self) -> impl Iterator<Item = (&str, bool)> {
        self.0.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) => Some((text.galley.text(), text.galley.elided)),
            _ => None,
        })
    }

    pub fn frame(&mut self, events: impl IntoIterator<Item = Event>) {
        self.0.harness.input_mut().events.extend(events);
        self.0.harness.step();
    }

    /// A frame a second after the last, so that two clicks do not make a double one.
    fn move_to(&mut self, pos: Pos2) {
        self.frame_after(1.0, [Event::PointerMoved(pos)]);
    }

    fn frame_after(&mut self, seconds: f64, events: impl IntoIterator<Item = Event>) {
        self.0.harness.input_mut().time = Some(self.0.harness.ctx.input(|input| input.time) + seconds);
        self.frame(events);
    }

    fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.frame([Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE }]);
    }

    /// A menu or dialog is measured in one frame, and shown in the next.
    fn finish(&mut self) {
        self.frame([]);
        if self.0.harness.ctx.memory(|memory| memory.areas().visible_layer_ids().len() > 1) {
            self.frame([]);
            self.frame([]);
        }
    }

    pub fn click(&mut self, pos: Pos2, button: PointerButton, times: usize) {
        self.move_to(pos);
        for pressed in [true, false].repeat(times) {
            self.button(pos, button, pressed);
        }
        self.finish();
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.move_to(from);
        self.button(from, PointerButton::Primary, true);
        for share in [0.5, 1.0] {
            self.frame([Event::PointerMoved(from + share * by)]);
        }
        self.button(from + by, PointerButton::Primary, false);
        self.finish();
    }

    /// Moves a list on by about half of what is in view, down if `direction` is 1 and up if it is -1.
    pub fn scroll(&mut self, list: Rect, direction: f32) {
        // Near its edge, where no row has a control of its own that the wheel would turn.
        self.move_to(list.left_center() + Vec2::new(4.0, 0.0));
        self.frame([wheel_event(direction * (list.height() / 80.0).floor().max(1.0))]);
        // The scrolling is smoothed over about a tenth of a second.
        (0..5).for_each(|_| self.frame_after(0.1, []));
    }

    pub fn type_and_enter(&mut self, text: &str) {
        self.frame([Event::Text(text.to_owned())]);
        self.0.harness.key_press(Key::Enter);
        self.finish();
    }
}
