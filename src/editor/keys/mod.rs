//! Gives the host every key that the editor has no use for, the space bar above all.
//!
//! Only on macOS does the framework pass such a key on. So on X11 and Windows it never gets one.

#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

use egui::Context;
use nice_plug_egui::baseview::WindowContext;
use nice_plug_egui::{Key, KeyCapture};

/// The keys that the editor has a use for. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    /// Tab, undo and redo.
    Shortcuts,
    /// Enter, Escape, Delete and the arrows, while a control has the focus or a dialog or menu is open.
    Navigation,
    /// While text is being typed.
    All,
}

impl Wanted {
    /// `is_navigating` says that the editor has a use for the arrows or Escape, with nothing focused.
    pub fn by(context: &Context, is_navigating: bool) -> Self {
        if context.text_edit_focused() {
            Self::All
        } else if context.memory(|memory| memory.focused().is_some() || memory.top_modal_layer().is_some())
            || egui::Popup::is_any_open(context)
            || is_navigating
        {
            Self::Navigation
        } else {
            Self::Shortcuts
        }
    }

    /// The same, in the framework's terms.
    pub fn capture(self, context: &Context) -> KeyCapture {
        let mut names = vec!["Tab"];
        match self {
            Self::All => return KeyCapture::CaptureAll,
            Self::Navigation => {
                names.extend(["Enter", "Escape", "Delete", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"])
            }
            Self::Shortcuts => {}
        }
        if context.input(|input| input.modifiers.command) {
            names.extend(["z", "Z", "y"]);
        }
        KeyCapture::CaptureKeys(names.into_iter().filter_map(|name| name.parse::<Key>().ok()).collect())
    }
}

/// Divides the keys between one window and its host. It is used on the window's thread.
pub trait KeyRouter: Send {
    /// Call at the end of each frame. `is_clicked` says whether a button of the pointer has just gone down.
    fn route(&mut self, window: &WindowContext, wanted: Wanted, is_clicked: bool);
}

/// Takes the keyboard at a click. That is all there is to do without a host, and on macOS.
struct FocusOnClick;

impl KeyRouter for FocusOnClick {
    fn route(&mut self, window: &WindowContext, _: Wanted, is_clicked: bool) {
        if is_clicked && !window.has_focus() {
            // Without the focus the window still works by pointer, and the next click tries again.
            _ = window.focus();
        }
    }
}

pub fn router(window: &WindowContext, is_in_host: bool) -> Box<dyn KeyRouter> {
    #[cfg(target_os = "linux")]
    let own = is_in_host.then(|| x11::Router::new(window)).flatten();
    #[cfg(windows)]
    let own = is_in_host.then(|| windows::Router::new(window)).flatten();
    #[cfg(not(any(target_os = "linux", windows)))]
    let (own, _) = (None::<FocusOnClick>, (window, is_in_host));
    own.map_or(Box::new(FocusOnClick), |router| Box::new(router))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_space_bar_is_left_to_the_host_unless_text_is_being_typed() {
        let context = Context::default();
        let mut text = String::new();
        let mut capture_after = |focus_text: bool| {
            for _ in 0..2 {
                let mut output = context.run_ui(egui::RawInput::default(), |ui| {
                    let (button, field) = (ui.button("Save"), ui.text_edit_singleline(&mut text));
                    if focus_text { field } else { button }.request_focus();
                });
                output.textures_delta.clear();
            }
            Wanted::by(&context, false).capture(&context)
        };
        let KeyCapture::CaptureKeys(keys) = capture_after(false) else { panic!("all keys are taken") };
        assert!(keys.len() == 8 && !keys.contains(&Key::Character(" ".to_owned())));
        assert!(matches!(capture_after(true), KeyCapture::CaptureAll));
    }
}
