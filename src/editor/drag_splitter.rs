//! Makes a quick drag begin and end where the pointer did.
//!
//! egui finds the control under a press at the pointer's last position in the frame, and drags nothing in the
//! frame of the release. So a drag's moves must not share a frame with its press or its release.

use egui::{Context, Event, Plugin, RawInput};

/// Ends a frame's events before a move that follows a press, or a release that follows a move, and keeps the rest
/// for the next frame.
#[derive(Default)]
pub struct DragSplitter {
    deferred: Vec<Event>,
}

impl Plugin for DragSplitter {
    fn debug_name(&self) -> &'static str {
        "drag splitter"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.splice(0..0, self.deferred.drain(..));
        let (mut has_pressed, mut has_moved) = (false, false);
        let first_deferred = input.events.iter().position(|event| match event {
            Event::PointerButton { pressed: true, .. } => {
                has_pressed = true;
                false
            }
            Event::PointerButton { pressed: false, .. } => has_moved && !has_pressed,
            Event::PointerMoved(_) => {
                has_moved = true;
                has_pressed
            }
            _ => false,
        });
        // A frame with any event in it is always followed by another.
        self.deferred = input.events.split_off(first_deferred.unwrap_or(input.events.len()));
    }
}
