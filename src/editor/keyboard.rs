//! A small keyboard for trying sounds.

use egui::{Align2, Color32, Key, Rect, Sense, Ui, vec2};

use super::edit::EditContext;
use super::theme::{self, HAND, INK, LINE, TEXT, mix};
use super::widgets::sense;
use crate::engine::{Address, Event};
use crate::host::Command;

const LOWEST: u8 = 24;
const HIGHEST: u8 = 108;
/// For each semitone of an octave, its left edge in white keys.
const EDGES: [f32; 12] = [0.0, 0.68, 1.0, 1.72, 2.0, 3.0, 3.66, 4.0, 4.7, 5.0, 5.74, 6.0];
const WHITE_KEYS: f32 = 50.0;

#[derive(Default)]
pub struct Keyboard {
    held: Option<u8>,
}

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

impl Keyboard {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let rect = ui.max_rect();
        let help = "Click to play, nearer the front for louder. Enter plays middle C.";
        let response = sense(ui, edit, rect, Sense::click_and_drag(), "Keyboard", help);
        // The white keys first, because the black ones lie on top.
        let keys = || {
            (LOWEST..=HIGHEST)
                .filter(|&key| !is_black(key))
                .chain((LOWEST..=HIGHEST).filter(|&key| is_black(key)))
        };

        let pointer = response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on());
        let under_pointer =
            pointer.and_then(|at| keys().rfind(|&key| key_rect(rect, key).expand(0.5).contains(at)));
        let wanted = under_pointer
            .or((response.has_focus() && ui.input(|input| input.key_down(Key::Enter))).then_some(60));
        if wanted != self.held {
            let velocity = pointer.map_or(0.8, |at| 0.5 + 0.5 * (at.y - rect.top()) / rect.height());
            let lift = self.held.map(|key| Event::NoteOff { note: Address::new(0, key) });
            let press = wanted.map(|key| Event::NoteOn { note: Address::new(0, key), velocity });
            lift.into_iter().chain(press).for_each(|event| edit.send(Command::Play(event)));
            self.held = wanted;
        }

        for key in keys() {
            let is_down = edit.live.snapshot.keys >> key & 1 == 1 || self.held == Some(key);
            let rest: Color32 = if is_black(key) { INK } else { mix(LINE, TEXT, 0.12) };
            let rect = key_rect(rect, key);
            ui.painter().rect_filled(rect, 2.0, if is_down { HAND } else { rest });
            if key % 12 == 0 {
                let name = format!("C{}", key / 12 - 1);
                theme::text(
                    ui.painter(),
                    rect.center_bottom(),
                    Align2::CENTER_BOTTOM,
                    &name,
                    10.0,
                    if is_down { INK } else { TEXT },
                );
            }
        }
    }
}
