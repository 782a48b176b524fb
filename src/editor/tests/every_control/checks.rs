//! What must follow when each kind of control is worked.

use egui::PointerButton::{Primary, Secondary};
use egui::accesskit::Role;
use egui::{Pos2, vec2};

use super::pointer::{Control, Pointer};
use crate::params::{Kind, Knob, Param, Values};
use crate::patch::Design;

/// Far enough to take a knob across the middle of its range.
const DRAG_POINTS: f32 = 130.0;

/// A point on a knob that is clear of its number, whether that is below it or beside it.
fn knob_face(control: &Control) -> Pos2 {
    control.rect.left_center() + vec2(0.5 * control.rect.size().min_elem(), 0.0)
}

/// The same stage of the other envelopes, if the control says that it moves them too.
fn followers(control: &Control) -> Vec<Param> {
    let Some(Param::Layer(layer, knob)) = control.param.filter(|_| control.is_linked) else {
        return Vec::new();
    };
    let envelopes = || (0..Knob::ENVELOPES).map(Knob::envelope);
    let stage = envelopes().find_map(|stages| stages.iter().position(|&own| own == knob));
    let others = envelopes().filter_map(|stages| Some(stages[stage?])).filter(|&own| own != knob);
    others.map(|own| Param::Layer(layer, own)).collect()
}

impl Pointer {
    /// How many notes, strokes and the like the editor has sent to the engine.
    fn commands(&self) -> usize {
        self.0.harness.state().live.commands
    }

    /// What the audio thread has after its next block.
    pub fn engine(&mut self) -> (Values, Design) {
        let editor = &mut self.0;
        editor.receiver.deliver(&mut editor.rig.0);
        (editor.rig.0.values().clone(), editor.rig.0.design().clone())
    }

    fn engine_value(&mut self, param: Param) -> f32 {
        self.engine().0.get(param)
    }

    fn find(&self, is_wanted: impl Fn(&Control) -> bool) -> Option<Control> {
        self.controls().into_iter().find(is_wanted)
    }

    fn again(&self, control: &Control) -> Control {
        self.find(|own| own.id == control.id).unwrap_or_else(|| panic!("{} has gone", control.name))
    }

    fn pick_from_context_menu(&mut self, control: &Control, item: &str) {
        self.click(control.rect.center(), Secondary, 1);
        let item =
            self.find(|own| own.name == item).unwrap_or_else(|| panic!("{} has no {item}", control.name));
        self.click(item.rect.center(), Primary, 1);
    }

    /// Asserts that the engine has `value` for the control's parameter, and all else as `before`.
    #[track_caller]
    fn assert_followed(&mut self, before: &Values, control: &Control, value: f32, action: &str) {
        let (param, mut expected, (values, design)) = (control.param.unwrap(), before.clone(), self.engine());
        expected.set(param, value);
        let mut moved = followers(control);
        moved.iter().for_each(|&follower| expected.set(follower, values.get(follower)));
        moved.push(param);
        // Turning a knob takes it over from its route.
        for manual in moved.into_iter().filter(|&own| design.route(own).is_some()).filter_map(Param::manual) {
            expected.set(manual, values.get(manual));
        }
        let wrong: Vec<_> = expected.differences(&values).map(|own| (own.id(), values.get(own))).collect();
        assert!(
            wrong.is_empty(),
            "{action} {} should give {value}, but the engine has {wrong:?}",
            param.id()
        );
    }

    pub fn check_parameter(&mut self, control: &Control, param: Param) {
        let before = self.engine().0;
        match (control.role, param.spec().kind) {
            (Role::Slider, _) => self.check_knob(control, param, &before),
            (Role::ComboBox, Kind::Choice(options)) => self.check_menu(control, param, options, &before),
            (Role::Button, Kind::Switch) => {
                self.click(control.rect.center(), Primary, 1);
                self.assert_followed(&before, control, 1.0 - before.get(param), "clicking");
            }
            (Role::Button, Kind::Counts) => {
                let count: u16 = control.name.rsplit(' ').next().unwrap().parse().unwrap();
                self.click(control.rect.center(), Primary, 1);
                self.assert_followed(
                    &before,
                    control,
                    f32::from(before.get(param) as u16 ^ 1 << count),
                    "clicking",
                );
            }
            other => panic!("{} is a {other:?}, which this test cannot work yet", control.name),
        }
        self.pick_from_context_menu(control, "Reset");
        self.assert_followed(&before, control, param.default_value(), "resetting");
    }

    fn check_knob(&mut self, control: &Control, param: Param, before: &Values) {
        let (spec, centre) = (param.spec(), knob_face(control));
        let direction = if spec.travel(before.get(param)) < 0.5 { 1.0 } else { -1.0 };
        self.drag(centre, vec2(0.0, -direction * DRAG_POINTS));
        for own in followers(control).into_iter().chain([param]) {
            assert!(
                direction * (self.engine_value(own) - before.get(own)) > 0.0,
                "dragging did not move {}",
                own.id()
            );
        }
        self.assert_followed(before, control, self.again(control).number.unwrap() as f32, "dragging");

        self.click(centre, Primary, 2);
        self.assert_followed(before, control, param.default_value(), "double-clicking");

        let share = if spec.travel(param.default_value()) < 0.5 { 0.8 } else { 0.2 };
        let typed = spec.at_travel(share).round_ties_even().clamp(spec.min, spec.max);
        let typed = if typed == param.default_value() { spec.at_travel(share) } else { typed };
        self.pick_from_context_menu(control, "Type a value");
        self.type_and_enter(&format!("{typed} {}", spec.unit));
        self.assert_followed(before, control, typed, "typing into");
    }

    fn check_menu(&mut self, control: &Control, param: Param, options: &[&str], before: &Values) {
        let listed = |pointer: &Self, index: usize| {
            let name = crate::editor::theme::capitalised(&options[index].replace('_', " "));
            let option = pointer.find(|own| own.role == Role::ListBoxOption && own.name == name);
            option.unwrap_or_else(|| panic!("a click on {} does not open a list with {name}", control.name))
        };
        // The option after the default comes last, so that Reset has something to do.
        for turn in (1..=options.len()).rev() {
            let (index, present) =
                ((param.default_value() as usize + turn) % options.len(), self.engine_value(param));
            self.click(self.again(control).rect.center(), Primary, 1);
            let marked = listed(self, present as usize);
            assert!(marked.is_selected && marked.is_in_view(), "{} does not open at its value", control.name);
            for _ in 0..options.len() {
                let option = listed(self, index);
                let Some(list) = option.list.filter(|_| !option.is_in_view()) else { break };
                self.scroll(list, (option.rect.center().y - list.center().y).signum());
            }
            self.click(listed(self, index).rect.center(), Primary, 1);
            self.assert_followed(before, control, index as f32, "picking from");
        }
    }

    /// The knob of a route or an offset.
    pub fn check_design_knob(&mut self, control: &Control) {
        let (name, centre) = (&control.name, knob_face(control));
        self.click(centre, Primary, 2);
        let reset = self.engine();
        let is_moved = [1.0, -1.0].into_iter().any(|direction| {
            self.drag(centre, vec2(0.0, -direction * DRAG_POINTS));
            self.engine().1 != reset.1
        });
        assert!(is_moved, "dragging {name} does not reach the engine");
        let dragged = self.again(control).number.unwrap();
        self.click(centre, Primary, 2);
        assert!(self.engine() == reset, "a double click does not reset {name}");
        self.pick_from_context_menu(control, "Type a value");
        self.type_and_enter(&dragged.to_string());
        assert!(self.engine().1 != reset.1, "typing into {name} does not reach the engine");
        self.pick_from_context_menu(control, "Reset");
        assert!(self.engine() == reset, "Reset does not reset {name}");
    }

    pub fn check_text_field(&mut self, control: &Control) {
        self.click(control.rect.center(), Primary, 1);
        self.frame([egui::Event::Text("qq".to_owned())]);
        self.frame([]);
        assert!(self.again(control).text.unwrap().contains("qq"), "{} takes no typing", control.name);
    }

    /// Something that is dragged or painted on must change the patch, tell the engine something or resize the window.
    pub fn check_canvas(&mut self, control: &Control) {
        let state =
            |pointer: &mut Self| (pointer.engine(), pointer.commands(), pointer.0.harness.ctx.content_rect());
        let before = state(self);
        let has_effect = [1.0, -1.0].into_iter().any(|direction| {
            self.drag(control.rect.center(), direction * vec2(60.0, 8.0));
            state(self) != before
        });
        assert!(has_effect, "dragging on {} does nothing", control.name);
    }

    /// Returns whether a click changes the patch or what is on the screen, or tells the engine something.
    pub fn click_has_effect(&mut self, control: &Control) -> bool {
        let (before, controls, zoom) = (self.engine(), self.controls(), self.0.harness.ctx.zoom_factor());
        let commands = self.commands();
        self.click(control.rect.center(), Primary, 1);
        if self.engine() != before || self.commands() != commands {
            return true;
        }
        self.frame([]);
        let after = self.controls();
        let is_old =
            |own: &Control| controls.iter().any(|old| old.is_like(own) && old.is_enabled == own.is_enabled);
        // A menu closes after any click, so only a dialog's closing counts.
        let has_closed_dialog = control.is_in_dialog && after.len() != controls.len();
        !after.iter().all(is_old) || has_closed_dialog || self.0.harness.ctx.zoom_factor() != zoom
    }
}
