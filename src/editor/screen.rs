//! The size of the screen that the user is working on, which the framework does not tell.

/// The monitor under the pointer, in the pixels that a window is sized in.
#[cfg(target_os = "linux")]
pub fn size() -> Option<[f32; 2]> {
    use x11rb::connection::Connection;
    use x11rb::protocol::randr::{ConnectionExt as _, MonitorInfo};
    use x11rb::protocol::xproto::ConnectionExt as _;

    let (connection, number) = x11rb::connect(None).ok()?;
    let screen = connection.setup().roots.get(number)?;
    let pointer = connection.query_pointer(screen.root).ok()?.reply().ok()?;
    let spans = |start: i16, length: u16, place: i16| {
        (0..i32::from(length)).contains(&(i32::from(place) - i32::from(start)))
    };
    let has_pointer = |monitor: &MonitorInfo| {
        spans(monitor.x, monitor.width, pointer.root_x) && spans(monitor.y, monitor.height, pointer.root_y)
    };
    let monitors =
        connection.randr_get_monitors(screen.root, true).ok().and_then(|cookie| cookie.reply().ok());
    let monitor = monitors.and_then(|reply| reply.monitors.into_iter().find(has_pointer));
    let whole_screen = [screen.width_in_pixels, screen.height_in_pixels];
    Some(monitor.map_or(whole_screen, |monitor| [monitor.width, monitor.height]).map(f32::from))
}

/// The monitor under the pointer, in the pixels that a window is sized in.
#[cfg(windows)]
#[expect(unsafe_code, reason = "these are calls into the system")]
pub fn size() -> Option<[f32; 2]> {
    use windows_sys::Win32::Foundation::POINT;
    use windows_sys::Win32::Graphics::Gdi::{
        GetMonitorInfoW, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromPoint,
    };
    use windows_sys::Win32::UI::WindowsAndMessaging::GetCursorPos;

    let mut pointer = POINT::default();
    let mut info = MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..MONITORINFO::default() };
    // SAFETY: both pointers lead to locals of the right type, and `cbSize` gives the second one's size.
    let is_known = unsafe {
        GetCursorPos(&raw mut pointer);
        GetMonitorInfoW(MonitorFromPoint(pointer, MONITOR_DEFAULTTONEAREST), &raw mut info) != 0
    };
    let area = info.rcMonitor;
    is_known.then_some([(area.right - area.left) as f32, (area.bottom - area.top) as f32])
}

/// Elsewhere the user zooms out by the menu at the top left.
#[cfg(not(any(target_os = "linux", windows)))]
pub fn size() -> Option<[f32; 2]> {
    None
}
