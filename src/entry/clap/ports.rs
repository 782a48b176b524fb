//! The audio ports. The framework would call the input a main one, and give the output another ID than it was released with.

use std::ffi::c_char;

use clap_sys::ext::audio_ports::*;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;

use crate::entry::INPUT_NAME;

pub static PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(count), get: Some(describe) };

extern "C" fn count(_: *const clap_plugin, _is_input: bool) -> u32 {
    1
}

unsafe extern "C" fn describe(
    _: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    let (id, text, flags) =
        if is_input { (1, INPUT_NAME, 0) } else { (0, "Output", CLAP_AUDIO_PORT_IS_MAIN) };
    let name = std::array::from_fn(|place| text.as_bytes().get(place).map_or(0, |&byte| byte as c_char));
    let port_type = CLAP_PORT_STEREO.as_ptr();
    let is_asked = index == 0 && !info.is_null();
    if is_asked {
        // SAFETY: the host gives room for the answer.
        unsafe {
            info.write(clap_audio_port_info {
                id,
                name,
                flags,
                channel_count: 2,
                port_type,
                in_place_pair: CLAP_INVALID_ID,
            })
        };
    }
    is_asked
}
