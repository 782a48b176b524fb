//! What the plugin can ask of a CLAP host.

use std::ffi::CStr;

use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_host_preset_load};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_host_voice_info};
use clap_sys::host::clap_host;

/// The host's tables outlive the plugin, which is as long as this is kept. Each method says which thread may
/// call it, and does nothing if the host lacks its extension.
#[derive(Clone, Copy)]
pub struct Host {
    table: &'static clap_host,
    params: Option<&'static clap_host_params>,
    state: Option<&'static clap_host_state>,
    tail: Option<&'static clap_host_tail>,
    timers: Option<&'static clap_host_timer_support>,
    voice_info: Option<&'static clap_host_voice_info>,
    presets: Option<&'static clap_host_preset_load>,
}

/// Calls a function of the host that takes the host's table first.
macro_rules! ask {
    ($host:expr, $extension:expr, $name:ident($($argument:expr),*)) => {
        // SAFETY: the host's tables are alive, and any text is a C string that lasts for the call.
        $extension.and_then(|table| unsafe { call!(table, $name($host.table $(, $argument)*)) })
    };
}

impl Host {
    /// On the main thread, and no sooner than the plugin's `init`.
    pub fn new(table: &'static clap_host) -> Self {
        let find = |id: &CStr| {
            // SAFETY: the host's table is alive.
            unsafe { call!(table, get_extension(table, id.as_ptr())) }.filter(|pointer| !pointer.is_null())
        };
        // SAFETY: the specification gives the extension of each ID this type.
        unsafe {
            Self {
                table,
                params: find(CLAP_EXT_PARAMS).map(|pointer| &*pointer.cast()),
                state: find(CLAP_EXT_STATE).map(|pointer| &*pointer.cast()),
                tail: find(CLAP_EXT_TAIL).map(|pointer| &*pointer.cast()),
                timers: find(CLAP_EXT_TIMER_SUPPORT).map(|pointer| &*pointer.cast()),
                voice_info: find(CLAP_EXT_VOICE_INFO).map(|pointer| &*pointer.cast()),
                presets: find(CLAP_EXT_PRESET_LOAD)
                    .or_else(|| find(CLAP_EXT_PRESET_LOAD_COMPAT))
                    .map(|pointer| &*pointer.cast()),
            }
        }
    }

    /// On any thread.
    pub fn request_callback(&self) {
        ask!(self, Some(self.table), request_callback());
    }

    /// On any thread but the audio thread.
    pub fn request_flush(&self) {
        ask!(self, self.params, request_flush());
    }

    /// On the audio thread.
    pub fn tail_changed(&self) {
        ask!(self, self.tail, changed());
    }

    /// On the main thread, as are all that follow.
    pub fn rescan(&self, flags: u32) {
        ask!(self, self.params, rescan(flags));
    }

    /// Returns whether the host can be told.
    pub fn mark_dirty(&self) -> bool {
        ask!(self, self.state, mark_dirty()).is_some()
    }

    /// Returns the timer's ID, if the host has timers.
    pub fn register_timer(&self, period_ms: u32) -> Option<u32> {
        let mut id = 0;
        ask!(self, self.timers, register_timer(period_ms, &mut id))?.then_some(id)
    }

    pub fn unregister_timer(&self, id: u32) {
        ask!(self, self.timers, unregister_timer(id));
    }

    pub fn voice_info_changed(&self) {
        ask!(self, self.voice_info, changed());
    }

    /// Says that the preset at a location has loaded, or why it has not.
    pub fn report_preset(
        &self,
        kind: u32,
        location: Option<&CStr>,
        key: Option<&CStr>,
        error: Option<&CStr>,
    ) {
        let [location, key] = [location, key].map(|text| text.map_or(std::ptr::null(), CStr::as_ptr));
        match error {
            None => ask!(self, self.presets, loaded(kind, location, key)),
            Some(error) => ask!(self, self.presets, on_error(kind, location, key, 0, error.as_ptr())),
        };
    }
}
