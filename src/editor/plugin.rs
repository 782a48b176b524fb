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
use super::repaint::{Watcher, WindowId};
use super::{Editor, Environment, screen};
use crate::host::{HostParams, Monitor, MonitorHandle, Window};
use crate::standalone::Standalone;

/// In effect never. On X11 a repaint that this poll asks for before the host shows the window leaves the window
/// blank for good. A [`Watcher`], which starts with the first frame, does its work.
const REPAINT_POLL: Duration = Duration::from_secs(24 * 60 * 60);

pub type PluginEditor = Embedded<EguiEditor<App>>;

pub struct App {
    params: Arc<HostParams>,
    /// The editor is built when it is first opened.
    monitor: Option<Monitor>,
    editor: Option<Editor>,
    link: Link,
    engine: MonitorHandle,
    standalone: Option<Arc<Standalone>>,
    helpers: Arc<Mutex<WindowHelpers>>,
}

/// What lasts as long as one window.
#[derive(Default)]
struct WindowHelpers {
    keys: Option<Box<dyn KeyRouter>>,
    watcher: Option<Watcher>,
}

pub fn create(
    params: Arc<HostParams>,
    monitor: Monitor,
    standalone: Option<Arc<Standalone>>,
) -> Option<PluginEditor> {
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
    let (engine, helpers) = (monitor.handle(), Arc::<Mutex<WindowHelpers>>::default());
    let (own_params, own_engine, own_helpers) = (params.clone(), engine.clone(), helpers.clone());
    let on_leave = Arc::new(move |has_closed: bool| {
        own_params.setup.learn(None);
        own_params.outbox.let_go();
        own_engine.let_go();
        // If the window closes from inside its own frame, the next window replaces them.
        if let (true, Ok(mut helpers)) = (has_closed, own_helpers.try_lock()) {
            *helpers = WindowHelpers::default();
        }
    });
    let app =
        App { params, monitor: Some(monitor), editor: None, link: link.clone(), engine, helpers, standalone };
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
        if let Ok(mut helpers) = self.helpers.lock() {
            let keys = keys::router(frame.baseview_window(), host.plugin_api() != PluginApi::Standalone);
            *helpers = WindowHelpers { keys: Some(keys), watcher: None };
        }
        if let Some(monitor) = self.monitor.take() {
            self.editor =
                Some(Editor::new(self.params.clone(), monitor, Environment::of_user(self.standalone.take())));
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
        let Some(editor) = &mut self.editor else { return };
        let pace = editor.show(ui);
        self.link.redirect_resize(ui.ctx(), frame.baseview_window().size());
        let wanted = Wanted::by(ui.ctx(), editor.is_navigating());
        frame.set_key_capture(wanted.capture(ui.ctx()));

        let (window, Ok(mut helpers)) = (frame.baseview_window(), self.helpers.try_lock()) else {
            return ui.ctx().request_repaint();
        };
        if let Some(keys) = &mut helpers.keys {
            keys.route(window, wanted, ui.input(|input| input.pointer.any_pressed()));
        }
        let watcher = helpers.watcher.get_or_insert_with(|| {
            let (params, engine, waker) = (self.params.clone(), self.engine.clone(), window.waker());
            Watcher::start(params, engine, WindowId::of(window), move || waker.request_redraw())
        });
        editor.panels.dropped_file = watcher.take_dropped_file();
        if watcher.follow(pace) {
            ui.ctx().request_repaint();
        }
    }
}
