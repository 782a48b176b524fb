//! Passes requests for a size, and the window thread's identity, to the host's main thread.
//!
//! On X11 the framework resizes its own window first, and reports each new size to the host as a request.
//! JUCE hosts put the window back until they have that request, and the old size is then requested too.
//! The two sizes chase each other, and either may win. So here the host is asked, and the window follows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Context, ViewportCommand, vec2};
use nice_plug::editor::HostMainThreadCaller;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::WindowSize;

use super::window_thread::WindowThread;

/// A size before the system's scale factor, and that factor.
type WindowRequest = (LogicalSize<f32>, f64);

#[derive(Default)]
struct Shared {
    /// `None` unless the window is inside a host's on X11.
    main_thread: Mutex<Option<Box<dyn HostMainThreadCaller>>>,
    request: Mutex<Option<WindowRequest>>,
    thread: Mutex<Option<WindowThread>>,
}

#[derive(Clone, Default)]
pub struct Link(Arc<Shared>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    /// Call on the window's thread, as the window is built.
    pub fn announce_thread(&self) {
        if self.is_connected() {
            *lock(&self.0.thread) = WindowThread::current();
        }
    }

    /// Call at the end of a frame. If the frame asked for a size, the host is asked in the framework's place.
    pub fn redirect_resize(&mut self, context: &Context, window: WindowSize) {
        let asked = context.viewport(|viewport| {
            viewport.commands.iter().rev().find_map(|command| match command {
                ViewportCommand::InnerSize(points) => Some(*points),
                _ => None,
            })
        });
        let Some(points) = asked.filter(|_| self.is_connected()) else { return };
        let zoom = context.zoom_factor();
        // The last command counts, so this one leaves the window as it is.
        let present = vec2(window.logical.width as f32, window.logical.height as f32) / zoom;
        context.send_viewport_cmd(ViewportCommand::InnerSize(present));
        *lock(&self.0.request) =
            Some((LogicalSize::new(points.x * zoom, points.y * zoom), window.scale_factor));
        self.call_main_thread();
    }

    pub(super) fn connect(&self, main_thread: Box<dyn HostMainThreadCaller>) {
        *lock(&self.0.main_thread) = Some(main_thread);
        *lock(&self.0.request) = None;
    }

    pub(super) fn take_thread(&self) -> Option<WindowThread> {
        lock(&self.0.thread).take()
    }

    pub(super) fn take_request(&self) -> Option<WindowRequest> {
        lock(&self.0.request).take()
    }

    fn is_connected(&self) -> bool {
        lock(&self.0.main_thread).is_some()
    }
}

impl HostMainThreadCaller for Link {
    fn call_main_thread(&mut self) {
        if let Some(main_thread) = &mut *lock(&self.0.main_thread) {
            main_thread.call_main_thread();
        }
    }
}
