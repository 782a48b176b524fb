//! Takes files that are dropped on the window, on X11. The framework hears of them, and passes none on.
//!
//! The XDND protocol lets a window name a proxy, which gets its messages. Ours is a hidden window that we listen to.

use std::error::Error;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConnectionExt, EventMask, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const VERSION: u32 = 5;
/// Of a longer list only the start is read, in words of four bytes. Only its first file is used.
const LONGEST_LIST: u32 = 16_384;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndProxy, XdndPosition, XdndStatus, XdndDrop, XdndFinished, XdndSelection, XdndActionCopy,
        uri_list: b"text/uri-list",
    }
}

pub struct DropTarget {
    server: RustConnection,
    atoms: Atoms,
    window: u32,
    proxy: u32,
    /// The window of the program that has dropped something, while we wait for its list of files.
    source: Option<u32>,
}

/// The first local file in a `text/uri-list`.
fn first_path(list: &[u8]) -> Option<PathBuf> {
    let uri = list.split(|byte| b"\r\n\0".contains(byte)).find_map(|line| line.strip_prefix(b"file:"))?;
    // A host's name may stand between the two slashes and the path.
    let path = match uri.strip_prefix(b"//") {
        Some(rest) => &rest[rest.iter().position(|&byte| byte == b'/')?..],
        None => uri,
    };
    Some(OsString::from_vec(percent_encoding::percent_decode(path).collect()).into())
}

impl DropTarget {
    pub fn new(window: u32) -> Result<Self, Box<dyn Error>> {
        let (server, screen) = RustConnection::connect(None)?;
        let (atoms, proxy) = (Atoms::new(&server)?.reply()?, server.generate_id()?);
        let root = server.setup().roots.get(screen).ok_or("no screen")?.root;
        server.create_window(
            0,
            proxy,
            root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &Default::default(),
        )?;
        for own in [proxy, window] {
            server.change_property32(PropMode::REPLACE, own, atoms.XdndAware, AtomEnum::ATOM, &[VERSION])?;
            server
                .change_property32(PropMode::REPLACE, own, atoms.XdndProxy, AtomEnum::WINDOW, &[proxy])?
                .check()?;
        }
        Ok(Self { server, atoms, window, proxy, source: None })
    }

    /// Answers whoever is dragging, and gives a file once it has been dropped. It never waits for them.
    pub fn poll(&mut self) -> Option<PathBuf> {
        while let Ok(Some(event)) = self.server.poll_for_event() {
            // A source that has gone away leaves nothing to answer.
            if let Ok(Some(path)) = self.answer(event) {
                return Some(path);
            }
        }
        None
    }

    fn answer(&mut self, event: Event) -> Result<Option<PathBuf>, Box<dyn Error>> {
        let Atoms { XdndSelection: selection, XdndActionCopy: copy, .. } = self.atoms;
        match event {
            Event::ClientMessage(message) if message.type_ == self.atoms.XdndPosition => {
                self.send(message.data.as_data32()[0], self.atoms.XdndStatus, [self.window, 1, 0, 0, copy])?;
            }
            Event::ClientMessage(message) if message.type_ == self.atoms.XdndDrop => {
                let [source, _, time, ..] = message.data.as_data32();
                self.source = Some(source);
                self.server
                    .convert_selection(self.proxy, selection, self.atoms.uri_list, selection, time)?
                    .check()?;
            }
            Event::SelectionNotify(_) => {
                let list =
                    self.server.get_property(true, self.proxy, selection, AtomEnum::ANY, 0, LONGEST_LIST)?;
                let (path, source) = (first_path(&list.reply()?.value), self.source.take().ok_or("no drop")?);
                _ = self.send(
                    source,
                    self.atoms.XdndFinished,
                    [self.window, path.is_some().into(), copy, 0, 0],
                );
                return Ok(path);
            }
            _ => {}
        }
        Ok(None)
    }

    fn send(&self, to: u32, kind: u32, data: [u32; 5]) -> Result<(), Box<dyn Error>> {
        Ok(self
            .server
            .send_event(false, to, EventMask::NO_EVENT, ClientMessageEvent::new(32, to, kind, data))?
            .check()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_local_file_is_found_in_any_form_of_its_address() {
        for list in [
            "file:///a%20b/%C3%A9.wav\r\nfile:///second.wav\r\n",
            "# a comment\r\nhttps://example.org/x.wav\r\nfile://localhost/a%20b/%c3%a9.wav",
            "file:/a b/\u{e9}.wav\n\0",
        ] {
            assert_eq!(first_path(list.as_bytes()), Some("/a b/\u{e9}.wav".into()), "{list}");
        }
        assert_eq!(["", "file://", "some text"].map(|list| first_path(list.as_bytes())), [None, None, None]);
    }
}
