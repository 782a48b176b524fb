//! Whether a window is minimised or hidden, which the framework does not tell.

use raw_window_handle::{HasWindowHandle, RawWindowHandle};

/// The system's number for a window, which any thread can hold.
#[derive(Clone, Copy)]
pub struct WindowId(#[cfg_attr(target_os = "macos", expect(dead_code))] pub isize);

impl WindowId {
    pub fn of(window: &impl HasWindowHandle) -> Option<Self> {
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Xlib(handle) => Some(Self(handle.window as isize)),
            RawWindowHandle::Win32(handle) => Some(Self(handle.hwnd.get())),
            _ => None,
        }
    }
}

pub use system::Visibility;

#[cfg(target_os = "linux")]
mod system {
    use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, MapState};
    use x11rb::rust_connection::RustConnection;

    pub struct Visibility {
        server: RustConnection,
        window: u32,
        /// `_NET_WM_STATE` and `_NET_WM_STATE_HIDDEN`.
        atoms: [u32; 2],
    }

    impl Visibility {
        pub fn of(window: super::WindowId) -> Option<Self> {
            let (server, _) = RustConnection::connect(None).ok()?;
            let atom = |name: &[u8]| Some(server.intern_atom(false, name).ok()?.reply().ok()?.atom);
            let atoms = [atom(b"_NET_WM_STATE")?, atom(b"_NET_WM_STATE_HIDDEN")?];
            Some(Self { server, window: window.0 as u32, atoms })
        }

        pub fn is_hidden(&self) -> bool {
            self.ask().unwrap_or(false)
        }

        /// Most window managers unmap a minimised window. A compositor may only mark it, or a window around it.
        fn ask(&self) -> Option<bool> {
            let (server, [state, hidden], mut window) = (&self.server, self.atoms, self.window);
            if server.get_window_attributes(window).ok()?.reply().ok()?.map_state != MapState::VIEWABLE {
                return Some(true);
            }
            while window != x11rb::NONE {
                let states =
                    server.get_property(false, window, state, AtomEnum::ATOM, 0, 32).ok()?.reply().ok()?;
                if states.value32().is_some_and(|mut states| states.any(|own| own == hidden)) {
                    return Some(true);
                }
                window = server.query_tree(window).ok()?.reply().ok()?.parent;
            }
            Some(false)
        }
    }
}

#[cfg(windows)]
mod system {
    use windows_sys::Win32::UI::WindowsAndMessaging::{GA_ROOT, GetAncestor, IsIconic, IsWindowVisible};

    pub struct Visibility(isize);

    impl Visibility {
        pub fn of(window: super::WindowId) -> Option<Self> {
            Some(Self(window.0))
        }

        #[expect(unsafe_code, reason = "these are calls into the system")]
        pub fn is_hidden(&self) -> bool {
            // SAFETY: they take only a handle, on any thread, and give 0 for one that is no longer a window's.
            unsafe { IsWindowVisible(self.0 as _) == 0 || IsIconic(GetAncestor(self.0 as _, GA_ROOT)) != 0 }
        }
    }
}

/// Elsewhere only the main thread may ask, and the window counts as visible.
#[cfg(not(any(target_os = "linux", windows)))]
mod system {
    pub struct Visibility;

    impl Visibility {
        pub fn of(_: super::WindowId) -> Option<Self> {
            None
        }

        pub fn is_hidden(&self) -> bool {
            false
        }
    }
}
