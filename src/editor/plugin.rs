//! The editor in the framework's window.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::Ui;
use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};

use super::embedded::{Embedded, Link};
use super::keys::{self, KeyRouter, Wanted};
use super::{Editor, Environment, screen};
use crate::host::{HostParams, Monitor, Window};

/// In effect never. On X11 a repaint that this poll asks for before the host shows the window leaves the window
/// blank for good. The editor needs no poll, since each frame asks for the next.
const REPAINT_POLL: Duration = Duration::from_secs(24 * 60 * 60);

pub type PluginEditor = Embedded<EguiEditor<App>>;

pub struct App {
    params: Arc<HostParams>,
    /// The editor is built when it is first opened.
    monitor: Option<Monitor>,
    editor: Option<Editor>,
    link: Link,
    keys: SharedRouter,
}

type SharedRouter = Arc<Mutex<Option<Box<dyn KeyRouter>>>>;

pub fn create(params: Arc<HostParams>, monitor: Monitor) -> Option<PluginEditor> {
    let size = |[width, height]: [f32; 2]| LogicalSize::new(width, height);
    // The host's own lower limit has to allow for the smallest zoom.
    let smallest = Window::SMALLEST.map(|side| side * Window::ZOOMS[0]);
    let hint = ResizeHint::resizable().with_min_logical_size(size(smallest));
    let settings = EguiNiceSettings::new()
        .with_tile("Cytophone")
        .with_resize_hint(hint)
        .with_repaint_poll_interval(REPAINT_POLL);
    let state = EguiEditorState::from_size(size(Window::default().size), 1.0);
    let link = Link::default();
    let keys = SharedRouter::default();
    let (own_params, own_keys, engine) = (params.clone(), keys.clone(), monitor.handle());
    let on_leave = Arc::new(move |has_closed: bool| {
        own_params.setup.learn(None);
        own_params.outbox.let_go();
        engine.let_go();
        // If the window closes from inside its own frame, the next one replaces the router.
        if let (true, Ok(mut router)) = (has_closed, own_keys.try_lock()) {
            *router = None;
        }
    });
    let app = App { params, monitor: Some(monitor), editor: None, link: link.clone(), keys };
    Some(Embedded {
        editor: create_egui_editor(state, RepaintNotifier::new(), settings, app)?,
        link,
        on_leave,
    })
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.link.announce_thread();
        if let Ok(mut router) = self.keys.lock() {
            *router = Some(keys::router(frame.baseview_window(), host.plugin_api() != PluginApi::Standalone));
        }
        if let Some(monitor) = self.monitor.take() {
            self.editor = Some(Editor::new(self.params.clone(), monitor, Environment::of_user()));
        }
        if let Some(editor) = &mut self.editor {
            let params = self.params.clone();
            editor.open(&context, Box::new(move |gesture| params.outbox.post(gesture)), screen::size());
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        // Shortcuts arrive without the system's focus, and egui would show and move none of its own.
        ui.ctx().input_mut(|input| input.focused = true);
        if let Some(editor) = &mut self.editor {
            editor.show(ui);
        }
        self.link.redirect_resize(ui.ctx(), frame.baseview_window().size());
        let wanted = Wanted::by(ui.ctx());
        frame.set_key_capture(wanted.capture(ui.ctx()));
        if let Ok(Some(router)) = self.keys.try_lock().as_deref_mut() {
            router.route(frame.baseview_window(), wanted, ui.input(|input| input.pointer.any_pressed()));
        }
        // In a VST3 the audio thread cannot call the host's main thread, so its news goes out from here.
        if self.params.outbox.has_news() {
            self.params.outbox.wake_host();
        }
    }
}
