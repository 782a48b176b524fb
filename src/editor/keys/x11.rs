//! On X11 the editor holds the keyboard only while text is being typed.
//!
//! Otherwise its window does not listen for keys, so the server passes them up to the host's, even while the
//! pointer is over the editor. The few that the editor wants come through passive grabs, which work while the
//! pointer is over it and a window around it has the focus.

use std::error::Error;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11_dl::keysym::*;
use x11_dl::xlib_xcb::Xlib_xcb;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, Grab, GrabMode, InputFocus, ModMask,
};
use x11rb::xcb_ffi::XCBConnection;

use super::{KeyRouter, Wanted};

const NAVIGATION: [u32; 8] =
    [XK_Return, XK_KP_Enter, XK_Escape, XK_Delete, XK_Up, XK_Down, XK_Left, XK_Right];

pub struct Router {
    window: u32,
    routed: Option<Wanted>,
    /// Whether the editor's window had the keyboard in the last frame.
    had_focus: bool,
    /// The window that had the keyboard before a text field took it.
    lender: Option<u32>,
}

/// The framework's own connection. What a window listens for is kept for each connection.
#[expect(unsafe_code, reason = "the framework gives its connection only as a raw pointer")]
fn connection_of(window: &WindowContext) -> Result<XCBConnection, Box<dyn Error>> {
    let RawDisplayHandle::Xlib(handle) = window.display_handle()?.as_raw() else {
        return Err("not Xlib".into());
    };
    let display = handle.display.ok_or("no display")?;
    // SAFETY: `window` keeps the display open for as long as our caller uses the result, which does not close it.
    Ok(unsafe {
        XCBConnection::from_raw_xcb_connection(
            (Xlib_xcb::open()?.XGetXCBConnection)(display.as_ptr().cast()),
            false,
        )
    }?)
}

impl Router {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else { return None };
        Some(Self { window: handle.window.try_into().ok()?, routed: None, had_focus: false, lender: None })
    }

    /// Every request is checked here, so that no error reaches the framework.
    fn apply(&mut self, server: &XCBConnection, wanted: Wanted) -> Result<(), Box<dyn Error>> {
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let others = server.get_window_attributes(self.window)?.reply()?.your_event_mask.remove(keys);
        let mask = if wanted == Wanted::All { others | keys } else { others };
        server
            .change_window_attributes(self.window, &ChangeWindowAttributesAux::new().event_mask(mask))?
            .check()?;
        server.ungrab_key(Grab::ANY, self.window, ModMask::ANY)?.check()?;

        let focus = server.get_input_focus()?.reply()?.focus;
        if wanted == Wanted::All {
            self.lender = Some(focus).filter(|&focus| focus != self.window).or(self.lender);
            return Ok(server.set_input_focus(InputFocus::PARENT, self.window, CURRENT_TIME)?.check()?);
        }
        self.grab(server, wanted)?;
        if focus == self.window {
            let give = |to| {
                server
                    .set_input_focus(InputFocus::PARENT, to, CURRENT_TIME)
                    .is_ok_and(|sent| sent.check().is_ok())
            };
            if !self.lender.take().is_some_and(give) {
                give(self.listening_ancestor(server)?);
            }
        }
        Ok(())
    }

    /// The nearest of the host's windows that listens for keys, or else the parent. A key goes no further up
    /// than the window with the focus, so the parent alone would lose it in a host such as Ardour.
    fn listening_ancestor(&self, server: &XCBConnection) -> Result<u32, Box<dyn Error>> {
        let tree = server.query_tree(self.window)?.reply()?;
        let mut ancestor = tree.parent;
        while ancestor != tree.root {
            if server.get_window_attributes(ancestor)?.reply()?.all_event_masks.contains(EventMask::KEY_PRESS)
            {
                return Ok(ancestor);
            }
            ancestor = server.query_tree(ancestor)?.reply()?.parent;
        }
        Ok(tree.parent)
    }

    fn grab(&self, server: &XCBConnection, wanted: Wanted) -> Result<(), Box<dyn Error>> {
        let (plain, shift, control) = (ModMask::default(), ModMask::SHIFT, ModMask::CONTROL);
        let mut chords =
            vec![(XK_Tab, plain), (XK_Tab, shift), (XK_z, control), (XK_z, control | shift), (XK_y, control)];
        if wanted == Wanted::Navigation {
            chords.extend(NAVIGATION.into_iter().flat_map(|key| [(key, plain), (key, shift)]));
        }
        let (first, last) = (server.setup().min_keycode, server.setup().max_keycode);
        let map = server.get_keyboard_mapping(first, last - first + 1)?.reply()?;
        let symbols = map.keysyms.chunks(usize::from(map.keysyms_per_keycode).max(1));
        let mut sent = Vec::new();
        for (code, symbols) in (first..=last).zip(symbols) {
            for &(_, modifiers) in chords.iter().filter(|(key, _)| symbols.contains(key)) {
                // Caps Lock and Num Lock count as modifiers.
                for locks in [plain, ModMask::LOCK, ModMask::M2, ModMask::LOCK | ModMask::M2] {
                    sent.push(server.grab_key(
                        false,
                        self.window,
                        modifiers | locks,
                        code,
                        GrabMode::ASYNC,
                        GrabMode::ASYNC,
                    )?);
                }
            }
        }
        // A key that another program has taken stays that program's.
        sent.into_iter().for_each(|grab| _ = grab.check());
        Ok(())
    }
}

impl KeyRouter for Router {
    fn route(&mut self, window: &WindowContext, wanted: Wanted, is_clicked: bool) {
        // The framework takes the keyboard at each click, and a host may give it to us unasked.
        let had_focus = std::mem::replace(&mut self.had_focus, window.has_focus());
        let has_gained_focus = self.had_focus && !had_focus;
        if self.routed.replace(wanted) != Some(wanted) || is_clicked || has_gained_focus {
            // This fails only if the window is closing.
            _ = connection_of(window).and_then(|server| self.apply(&server, wanted));
        }
    }
}
