//! Brings the window to the size and zoom that are wanted, and saves those that the user chooses.
//!
//! A resize is only a request. The host may answer it late, with another size, or not at all, and a
//! new zoom takes effect before the size that goes with it. So the window is not judged while a request
//! is under way.

use std::sync::Arc;

use egui::{Context, ViewportCommand};

use crate::host::{HostParams, Window};

/// How long the host may take to give the size, before we make do with the one that there is.
const TIMEOUT_S: f64 = 2.0;
const REPEAT_S: f64 = 0.5;
/// A size may be lost again just after it has come: the host takes it back, or an earlier request is answered.
const CONFIRM_S: f64 = 0.4;

struct Resize {
    wanted: Window,
    /// `None` until the size has been asked for.
    first_asked_s: Option<f64>,
    last_asked_s: f64,
    /// When the window last differed from `wanted`.
    differed_s: f64,
}

pub struct Sizing {
    params: Arc<HostParams>,
    /// The screen in pixels, if the system tells.
    screen: Option<[f32; 2]>,
    /// The saved window as we last saw it. It differs once the host has loaded another.
    saved: Option<Window>,
    /// The window as it was when it last stood still. It may be smaller than the saved one, to fit.
    shown: Window,
    resize: Option<Resize>,
}

impl Sizing {
    pub fn new(params: Arc<HostParams>) -> Self {
        Self { params, screen: None, saved: None, shown: Window::default(), resize: None }
    }

    /// Prepares for a newly opened window.
    pub fn open(&mut self, screen: Option<[f32; 2]>) {
        if std::mem::replace(&mut self.screen, screen) != screen {
            self.saved = None;
        }
        self.ask(self.shown);
    }

    /// The user's choice of zoom stands even if the screen is too small for it.
    pub fn zoom(&mut self, context: &Context, zoom: f32) {
        let window = Window { zoom, ..self.params.window() };
        self.save(window);
        self.ask(self.screen_points(context).map_or(window, |screen| window.shrunk_to(screen)));
    }

    pub fn is_pending(&self) -> bool {
        self.resize.is_some()
    }

    pub fn resize(&mut self, size: [f32; 2]) {
        let window = Window { size, ..self.shown }.constrained();
        if self.resize.as_ref().is_none_or(|resize| resize.wanted != window) {
            self.save(window);
            self.ask(window);
        }
    }

    /// Call at the start of each frame. The framework has fixed the size before any state is loaded,
    /// so this is also where the saved one is asked for.
    pub fn update(&mut self, context: &Context) {
        let actual = Window { size: context.content_rect().size().into(), zoom: context.zoom_factor() };
        let saved = self.params.window();
        if self.saved.replace(saved) != Some(saved) {
            self.ask(self.screen_points(context).map_or(saved, |screen| saved.fitted_to(screen)));
        } else if self.resize.is_none() && !actual.matches(self.shown) {
            // The user has dragged the frame of the host's window.
            if actual.holds_layout() {
                self.shown = actual;
                self.save(actual);
            } else {
                self.ask(self.shown);
            }
        }
        self.pursue(context, actual);
    }

    fn pursue(&mut self, context: &Context, actual: Window) {
        let (Some(resize), now_s) = (&mut self.resize, context.input(|input| input.time)) else { return };
        if actual.zoom != resize.wanted.zoom {
            return context.set_zoom_factor(resize.wanted.zoom);
        }
        let is_first = resize.first_asked_s.is_none();
        let has_timed_out = now_s > *resize.first_asked_s.get_or_insert(now_s) + TIMEOUT_S;
        let has_arrived = actual.matches(resize.wanted);
        if is_first || !has_arrived {
            resize.differed_s = now_s;
        }
        if has_arrived && now_s > resize.differed_s + CONFIRM_S {
            (self.shown, self.resize) = (actual, None);
        } else if !has_arrived && has_timed_out {
            self.make_do(actual);
        } else if is_first || !has_arrived && now_s > resize.last_asked_s + REPEAT_S {
            // In the frame in which the zoom changes, this replaces the size that the framework would ask for.
            resize.last_asked_s = now_s;
            context.send_viewport_cmd(ViewportCommand::InnerSize(resize.wanted.size.into()));
        }
    }

    /// Keeps the pixels that the host gives, and zooms out until the layout fits in them.
    fn make_do(&mut self, actual: Window) {
        let fitting = actual.zoomed_out_to_hold_layout();
        (self.shown, self.resize) = (actual, None);
        if fitting.zoom != actual.zoom {
            self.ask(fitting);
        }
    }

    fn ask(&mut self, wanted: Window) {
        self.shown = wanted;
        self.resize = Some(Resize { wanted, first_asked_s: None, last_asked_s: 0.0, differed_s: 0.0 });
    }

    fn save(&mut self, window: Window) {
        self.params.set_window(window);
        self.saved = Some(window.constrained());
    }

    fn screen_points(&self, context: &Context) -> Option<[f32; 2]> {
        let scale = context.native_pixels_per_point().unwrap_or(1.0);
        self.screen.map(|screen| screen.map(|pixels| pixels / scale))
    }
}
