//! The field in which a knob's value is typed.

use egui::{Id, Key, Rect, TextEdit, Ui, UiBuilder, vec2};

use super::focus_and_select;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, SMALL};
use crate::params::Spec;

/// An open field, kept in egui's memory from one frame to the next.
#[derive(Clone, Default)]
struct Typing {
    text: String,
    /// The value when the field opened. The host may move the knob meanwhile.
    shown: f32,
    last_frame: u64,
}

pub struct ValueField<'a> {
    pub id: Id,
    pub name: &'a str,
    pub spec: &'a Spec,
    pub rect: Rect,
}

impl ValueField<'_> {
    /// Shows the field if it `opens` now or is open. Enter or a click elsewhere takes the text.
    pub fn show(&self, ui: &mut Ui, edit: &mut EditContext, opens: bool, value: &mut f32) {
        let frame = ui.ctx().cumulative_frame_nr();
        let open = ui.data_mut(|data| data.remove_temp::<Typing>(self.id));
        let mut typing = match open {
            _ if opens => {
                Typing { text: self.spec.display_in_editor(*value), shown: *value, last_frame: frame }
            }
            // A field that was hidden for a frame, with its page or layer, has been abandoned.
            Some(typing) if typing.last_frame + 1 >= frame => typing,
            _ => return,
        };
        let field = TextEdit::singleline(&mut typing.text).id(self.id).char_limit(40);
        let field = field.font(theme::font(SMALL)).desired_width(self.rect.width());
        let response = ui.new_child(UiBuilder::new().max_rect(self.rect)).add(field);
        let response = response.accessible_name(format!("Type {}", self.name));

        let (is_entered, is_cancelled, is_pressed) = ui.input(|input| {
            (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape), input.pointer.any_pressed())
        });
        // The press, and not the click, ends the typing: the click may go on to hide this page.
        let has_ended = !response.has_focus() || is_pressed && !response.contains_pointer();
        if opens {
            focus_and_select(&response, &typing.text);
        } else if has_ended {
            response.surrender_focus();
            if is_cancelled || self.take(edit, &typing, value) || !is_entered {
                return;
            }
            focus_and_select(&response, &typing.text);
        }
        typing.last_frame = frame;
        ui.data_mut(|data| data.insert_temp(self.id, typing));
    }

    /// Sets `value` from the text, or says why not and returns false.
    fn take(&self, edit: &mut EditContext, Typing { text, shown, .. }: &Typing, value: &mut f32) -> bool {
        let (spec, text) = (self.spec, text.trim());
        if text.is_empty() || text == spec.display_in_editor(*shown) {
            return true;
        }
        let range = format!("{} takes {}", self.name, spec.range_in_words());
        let anchor = self.rect.center_bottom() + vec2(0.0, 6.0);
        let Some(typed) = spec.read_over(text, *shown) else {
            edit.notify(format!("\"{text}\" is not understood. {range}."), anchor);
            return false;
        };
        *value = spec.constrain(typed);
        if *value != typed {
            edit.notify(format!("{range}, so it is now {}.", spec.display_in_editor(*value)), anchor);
        }
        true
    }
}
