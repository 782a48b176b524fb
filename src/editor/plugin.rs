//! The editor in the framework's window.

use std::sync::Arc;
use std::time::Duration;

use egui::Ui;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};

use super::embedded::{Embedded, Link};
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
}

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
    let app = App { params, monitor: Some(monitor), editor: None, link: link.clone() };
    Some(Embedded { editor: create_egui_editor(state, RepaintNotifier::new(), settings, app)?, link })
}

/// Every key goes to the host, the space bar above all, unless the editor has a use for it now.
fn key_capture(context: &egui::Context) -> KeyCapture {
    if context.text_edit_focused() {
        return KeyCapture::CaptureAll;
    }
    let mut names = vec!["Tab"];
    if context.memory(|memory| memory.focused().is_some() || memory.top_modal_layer().is_some()) {
        names.extend(["Enter", "Escape", "Delete", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"]);
    }
    if context.input(|input| input.modifiers.command) {
        names.extend(["z", "Z", "y"]);
    }
    KeyCapture::CaptureKeys(names.into_iter().filter_map(|name| name.parse::<Key>().ok()).collect())
}

impl NiceEguiApp for App {
    fn build(&mut self, context: egui::Context, _: GuiContext, _: &mut Frame) -> Result<(), HandlerError> {
        self.link.announce_thread();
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
        if let Some(editor) = &mut self.editor {
            editor.show(ui);
        }
        self.link.redirect_resize(ui.ctx(), frame.baseview_window().size());
        frame.set_key_capture(key_capture(ui.ctx()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_space_bar_is_left_to_the_host_unless_text_is_being_typed() {
        let context = egui::Context::default();
        let mut text = String::new();
        let mut capture_after = |focus_text: bool| {
            for _ in 0..2 {
                let mut output = context.run_ui(egui::RawInput::default(), |ui| {
                    let (button, field) = (ui.button("Save"), ui.text_edit_singleline(&mut text));
                    if focus_text { field } else { button }.request_focus();
                });
                output.textures_delta.clear();
            }
            key_capture(&context)
        };
        let KeyCapture::CaptureKeys(keys) = capture_after(false) else { panic!("all keys are taken") };
        assert!(keys.len() == 8 && !keys.contains(&Key::Character(" ".to_owned())));
        assert!(matches!(capture_after(true), KeyCapture::CaptureAll));
    }
}
