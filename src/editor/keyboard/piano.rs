//! The keys on the screen.

use egui::{Align2, Color32, Key, Rect, Sense, Ui, vec2};

use crate::editor::edit::EditContext;
use crate::editor::theme::{self, HAND, INK, LINE, TEXT, mix};
use crate::editor::widgets::sense;
use crate::note_name;

const LOWEST: u8 = 24;
const HIGHEST: u8 = 108;
/// For each semitone of an octave, its left edge in white keys.
const EDGES: [f32; 12] = [0.0, 0.68, 1.0, 1.72, 2.0, 3.0, 3.66, 4.0, 4.7, 5.0, 5.74, 6.0];
const WHITE_KEYS: f32 = 50.0;

fn is_black(key: u8) -> bool {
    EDGES[usize::from(key % 12)].fract() != 0.0
}

fn key_rect(rect: Rect, key: u8) -> Rect {
    let white = rect.width() / WHITE_KEYS;
    let left = f32::from((key - LOWEST) / 12 * 7) + EDGES[usize::from(key % 12)];
    let size =
        if is_black(key) { vec2(0.6 * white, 0.6 * rect.height()) } else { vec2(white - 1.0, rect.height()) };
    Rect::from_min_size(rect.min + vec2(left * white, 0.0), size)
}

/// Shows the keys with those of `down` lit. Returns the one that is being pressed, and its velocity.
pub fn show(ui: &Ui, edit: &mut EditContext, rect: Rect, down: u128, advice: &str) -> Option<(u8, f32)> {
    let response = sense(ui, edit, rect, Sense::click_and_drag(), "Keyboard", advice);
    // The white keys first, because the black ones lie on top.
    let keys = || {
        (LOWEST..=HIGHEST)
            .filter(|&key| !is_black(key))
            .chain((LOWEST..=HIGHEST).filter(|&key| is_black(key)))
    };
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let under_pointer =
        pointer.and_then(|at| keys().rfind(|&key| key_rect(rect, key).expand(0.5).contains(at)));
    if let Some(key) = under_pointer {
        edit.explain(&response, &format!("Key {}", note_name::of(key)), advice);
    }

    for key in keys() {
        let (is_down, rect) = (down >> key & 1 == 1, key_rect(rect, key));
        let rest: Color32 = if is_black(key) { INK } else { mix(LINE, TEXT, 0.12) };
        ui.painter().rect_filled(rect, 2.0, if is_down { HAND } else { rest });
        if key % 12 == 0 {
            let ink = if is_down { INK } else { TEXT };
            theme::text(
                ui.painter(),
                rect.center_bottom(),
                Align2::CENTER_BOTTOM,
                &note_name::of(key),
                10.0,
                ink,
            );
        }
    }
    let velocity = pointer.map(|at| 0.5 + 0.5 * ((at.y - rect.top()) / rect.height()).clamp(0.0, 1.0));
    // A quick tap is down and up again within one frame.
    let is_tapped = response.clicked() && ui.input(|input| input.pointer.any_pressed());
    let pressed = under_pointer.zip(velocity).filter(|_| response.is_pointer_button_down_on() || is_tapped);
    pressed.or((response.has_focus() && ui.input(|input| input.key_down(Key::Enter)))
        .then_some((60, super::VELOCITY)))
}
