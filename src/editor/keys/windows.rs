//! On Windows the framework takes every key for its window out of the thread's message queue, with a hook.
//!
//! A later hook runs first. Ours readdresses each key that the editor has no use for to the host's window.
#![expect(unsafe_code, reason = "these are calls into the system")]

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::{FocusOnClick, KeyRouter, Wanted};

thread_local! {
    /// Each open editor's window, and the keys that it wants.
    static EDITORS: RefCell<Vec<(isize, Wanted)>> = const { RefCell::new(Vec::new()) };
    /// One serves all editors.
    static HOOK: Cell<HHOOK> = const { Cell::new(null_mut()) };
}

pub struct Router {
    window: isize,
    is_hooked: bool,
}

impl Router {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else { return None };
        Some(Self { window: handle.hwnd.get(), is_hooked: false })
    }
}

fn replace_hook(hook: HHOOK) {
    let old = HOOK.replace(hook);
    if !old.is_null() {
        // SAFETY: it is our own hook, and is forgotten now.
        unsafe { UnhookWindowsHookEx(old) };
    }
}

impl KeyRouter for Router {
    fn route(&mut self, window: &WindowContext, wanted: Wanted, is_clicked: bool) {
        EDITORS.with_borrow_mut(|editors| {
            editors.retain(|&(own, _)| own != self.window);
            editors.push((self.window, wanted));
        });
        // By the first frame the framework's hook is in place.
        if !std::mem::replace(&mut self.is_hooked, true) {
            // SAFETY: the hook is for this thread alone, and is removed when the last editor closes.
            replace_hook(unsafe {
                SetWindowsHookExW(WH_GETMESSAGE, Some(readdress), null_mut(), GetCurrentThreadId())
            });
        }
        FocusOnClick.route(window, wanted, is_clicked);
    }
}

impl Drop for Router {
    fn drop(&mut self) {
        EDITORS.with_borrow_mut(|editors| {
            editors.retain(|&(own, _)| own != self.window);
            if editors.is_empty() {
                replace_hook(null_mut());
            }
        });
    }
}

fn is_wanted(message: &MSG, wanted: Wanted) -> bool {
    // SAFETY: it takes only a number.
    let has_control = unsafe { GetKeyState(VK_CONTROL.into()) } < 0;
    match (message.message, message.wParam as VIRTUAL_KEY) {
        _ if wanted == Wanted::All => true,
        (WM_KEYDOWN | WM_KEYUP, VK_TAB) => !has_control,
        (WM_KEYDOWN | WM_KEYUP, VK_Z | VK_Y) => has_control,
        (WM_KEYDOWN | WM_KEYUP, VK_RETURN | VK_ESCAPE | VK_DELETE | VK_UP | VK_DOWN | VK_LEFT | VK_RIGHT) => {
            wanted == Wanted::Navigation
        }
        _ => false,
    }
}

unsafe extern "system" fn readdress(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: for this kind of hook and code, the last argument leads to a message that the hook may change.
    unsafe {
        if code == HC_ACTION as i32
            && let Some(message) = (message as *mut MSG).as_mut()
            && (WM_KEYFIRST..=WM_KEYLAST).contains(&message.message)
        {
            let find = |editors: &Vec<(isize, Wanted)>| {
                editors.iter().find(|&&(own, _)| own == message.hwnd as isize).copied()
            };
            let editor = EDITORS.try_with(|editors| find(&*editors.try_borrow().ok()?)).ok().flatten();
            let parent = GetParent(message.hwnd);
            if editor.is_some_and(|(_, wanted)| !is_wanted(message, wanted)) && !parent.is_null() {
                message.hwnd = parent;
            }
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}
