//! A file that another program drops on the window.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::wrapper::ConnectionExt as _;

use super::on_a_screen;
use crate::files;
use crate::testing::patch;

/// It plays the source's part of XDND, version 5.
#[test]
fn a_patch_that_is_dropped_on_the_window_loads() {
    on_a_screen(1.0, |mut desktop| {
        let folder = tempfile::tempdir().unwrap();
        files::patch::save(&folder.path().join("A hawk.CYTO"), &patch("Hawk", "")).unwrap();
        let list = format!("file://{}/A%20hawk.CYTO\r\n", folder.path().display());

        let (server, screen) = x11rb::connect(None).unwrap();
        let atom = |name: &str| server.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let (root, source) = (server.setup().roots[screen].root, server.generate_id().unwrap());
        server
            .create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default())
            .unwrap();
        server.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        let child =
            |parent| server.translate_coordinates(root, parent, 300, 300).unwrap().reply().unwrap().child;
        let window = std::iter::successors(Some(root), |&own| Some(child(own)).filter(|&own| own != 0))
            .last()
            .unwrap();
        let proxy = server.get_property(false, window, atom("XdndProxy"), AtomEnum::WINDOW, 0, 1).unwrap();
        let proxy = proxy.reply().unwrap().value32().unwrap().next().unwrap();
        let send = |kind: &str, data: [u32; 5]| {
            let message = ClientMessageEvent::new(32, window, atom(kind), data);
            server.send_event(false, proxy, EventMask::NO_EVENT, message).unwrap().check().unwrap();
        };
        send("XdndEnter", [source, 5 << 24, atom("text/uri-list"), 0, 0]);
        send("XdndPosition", [source, 0, 300 << 16 | 300, 0, atom("XdndActionCopy")]);

        desktop.play_until("the drop to finish", |_| match server.poll_for_event().unwrap() {
            Some(Event::ClientMessage(message)) => {
                assert_eq!(message.data.as_data32()[..2], [window, 1]);
                if message.type_ == atom("XdndStatus") {
                    send("XdndDrop", [source, 0, 0, 0, 0]);
                }
                message.type_ == atom("XdndFinished")
            }
            Some(Event::SelectionRequest(SelectionRequestEvent {
                requestor,
                selection,
                target,
                property,
                time,
                ..
            })) => {
                server
                    .change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes())
                    .unwrap();
                let response_type = SELECTION_NOTIFY_EVENT;
                let reply = SelectionNotifyEvent {
                    response_type,
                    sequence: 0,
                    time,
                    requestor,
                    selection,
                    target,
                    property,
                };
                server.send_event(false, requestor, EventMask::NO_EVENT, reply).unwrap().check().unwrap();
                false
            }
            _ => false,
        });
        desktop.play_until("the patch to load", |desktop| {
            desktop.host.display("L1 Organism").unwrap() == "flock"
        });
    });
}
