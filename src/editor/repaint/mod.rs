//! Decides when the window is drawn: often while something moves, and never while nothing does or it is hidden.

mod visibility;
mod watcher;

use egui::Context;

pub use self::visibility::WindowId;
pub use self::watcher::Watcher;

/// Frames go on for this long after the last change, so that whatever fades or waits can finish.
const SETTLING_S: f64 = 0.6;

/// How often the window needs a frame.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Pace {
    Still,
    /// About 30 a second.
    Half,
    /// As many as the screen shows.
    Full,
}

#[derive(Default)]
pub struct Pacer {
    last_input_s: f64,
    last_motion_s: f64,
}

impl Pacer {
    /// `motion` is what this frame's own content needs.
    pub fn next(&mut self, context: &Context, motion: Pace) -> Pace {
        let (now_s, has_input) =
            context.input(|input| (input.time, !input.raw.events.is_empty() || input.pointer.any_down()));
        if has_input {
            self.last_input_s = now_s;
        }
        if motion != Pace::Still {
            self.last_motion_s = now_s;
        }
        if motion == Pace::Full || now_s < self.last_input_s + SETTLING_S {
            Pace::Full
        } else if now_s < self.last_motion_s + SETTLING_S {
            Pace::Half
        } else {
            Pace::Still
        }
    }
}
