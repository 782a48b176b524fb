//! Makes a press land where the pointer was when the button went down.
//!
//! egui finds the control under a press at the pointer's last position in the frame. So a quick drag would miss
//! its control, or take the next one.

use egui::{Context, Event, Plugin, RawInput};

/// Keeps the pointer's moves after a press, and all that follows them, for the next frame.
#[derive(Default)]
pub struct PressesFirst {
    deferred: Vec<Event>,
}

impl Plugin for PressesFirst {
    fn debug_name(&self) -> &'static str {
        "presses first"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.splice(0..0, self.deferred.drain(..));
        let mut has_pressed = false;
        let first_move = input.events.iter().position(|event| {
            has_pressed |= matches!(event, Event::PointerButton { pressed: true, .. });
            has_pressed && matches!(event, Event::PointerMoved(_))
        });
        // A frame with a press in it is always followed by another.
        self.deferred = input.events.split_off(first_move.unwrap_or(input.events.len()));
    }
}
