//! The plugin's editor in an X11 window of the host's, at the top left of the screen.
//!
//! As in Ardour, the editor's parent does not listen for keys. Only the top-level window around it does.

use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, InputFocus, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::Host;

pub struct EditorWindow {
    connection: RustConnection,
    root: u32,
    top_level: u32,
    parent: u32,
    gui: PluginGui,
}

impl EditorWindow {
    #[expect(unsafe_code, reason = "the plugin is handed a raw window")]
    pub fn open(host: &mut Host) -> Result<Self> {
        let handle = host.instance.plugin_handle();
        let gui: PluginGui = handle.get_extension().context("the plugin has no editor")?;
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        let size = gui.get_size(&handle).context("the editor has no size")?;

        let (connection, screen) = RustConnection::connect(None)?;
        let root = connection.setup().roots[screen].root;
        let (width, height, class) =
            (size.width.try_into()?, size.height.try_into()?, WindowClass::INPUT_OUTPUT);
        let create = |outer, events| -> Result<u32> {
            let (window, attributes) = (connection.generate_id()?, CreateWindowAux::new().event_mask(events));
            connection
                .create_window(0, window, outer, 0, 0, width, height, 0, class, 0, &attributes)?
                .check()?;
            connection.map_window(window)?.check()?;
            Ok(window)
        };
        let top_level = create(root, EventMask::KEY_PRESS)?;
        let parent = create(top_level, EventMask::NO_EVENT)?;
        // As a window manager would. If there is one, the window is not on the screen yet, and it will.
        _ = connection.set_input_focus(InputFocus::PARENT, top_level, x11rb::CURRENT_TIME)?.check();
        // SAFETY: the window lasts as long as our connection, and `close` destroys the editor before that ends.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(parent.into())) }?;
        // A busy host takes its time here, and the editor must still draw.
        std::thread::sleep(Duration::from_millis(100));
        gui.show(&handle)?;
        Ok(Self { connection, root, top_level, parent, gui })
    }

    /// Fails if the editor's window outlasts the call that destroys it.
    pub fn close(self, host: &mut Host) -> Result<()> {
        self.gui.destroy(&host.instance.plugin_handle());
        let children = self.connection.query_tree(self.parent)?.reply()?.children;
        ensure!(children.is_empty(), "the editor's window is still there");
        Ok(())
    }

    /// Does what the plugin has asked of the main thread, resizing included.
    pub fn serve(&self, host: &mut Host) -> Result<()> {
        host.instance.call_on_main_thread_callback();
        let asked = host.instance.access_shared_handler(|requests| requests.size.lock().ok()?.take());
        asked.map_or(Ok(()), |size| self.resize_parent(size))
    }

    /// The symbols of the keys that the host's window has been sent since the last call.
    pub fn take_keys(&self) -> Result<Vec<u32>> {
        let mut keys = Vec::new();
        while let Some(event) = self.connection.poll_for_event()? {
            if let Event::KeyPress(press) = event {
                keys.extend(self.connection.get_keyboard_mapping(press.detail, 1)?.reply()?.keysyms.first());
            }
        }
        Ok(keys)
    }

    pub fn host_has_focus(&self) -> Result<bool> {
        Ok(self.connection.get_input_focus()?.reply()?.focus == self.top_level)
    }

    /// As when the user drags the frame of the host's window.
    pub fn drag_frame_to(&self, host: &mut Host, [width, height]: [u32; 2]) -> Result<()> {
        self.resize_parent(GuiSize { width, height })?;
        Ok(self.gui.set_size(&host.instance.plugin_handle(), GuiSize { width, height })?)
    }

    /// From now on the host keeps the window at its size, whatever the editor asks.
    pub fn fix_size(&self, host: &Host) {
        host.instance
            .access_shared_handler(|requests| requests.refuses_resizing.store(true, Ordering::Relaxed));
    }

    fn resize_parent(&self, size: GuiSize) -> Result<()> {
        let change = ConfigureWindowAux::new().width(size.width).height(size.height);
        for window in [self.top_level, self.parent] {
            self.connection.configure_window(window, &change)?.check()?;
        }
        Ok(())
    }

    /// The host's window, in pixels.
    pub fn size(&self) -> Result<[u32; 2]> {
        let geometry = self.connection.get_geometry(self.parent)?.reply()?;
        Ok([geometry.width, geometry.height].map(u32::from))
    }

    /// A part of the screen, in rows of four bytes a pixel: blue, green, red and one unused.
    pub fn pixels(&self, [x, y]: [i16; 2], [width, height]: [u16; 2]) -> Result<Vec<u8>> {
        Ok(self
            .connection
            .get_image(ImageFormat::Z_PIXMAP, self.root, x, y, width, height, !0)?
            .reply()?
            .data)
    }
}
