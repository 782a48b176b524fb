//! The extensions that the framework lacks, or has only in part.
//!
//! Each function is called by the host with a plugin of ours, on the thread that the specification gives it.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::from_ref;
use std::sync::atomic::Ordering;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::render::{CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::state_context::{
    CLAP_EXT_STATE_CONTEXT, CLAP_STATE_CONTEXT_FOR_PRESET, CLAP_STATE_CONTEXT_FOR_PROJECT,
    clap_plugin_state_context,
};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_plugin_timer_support};
use clap_sys::ext::voice_info::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::events::{self, Output};
use super::instance::{Instance, on_main_thread};
use super::{ports, presets};
use crate::engine::MAX_VOICES;

pub fn find(id: &CStr) -> Option<*const c_void> {
    let tables: [(&CStr, *const c_void); _] = [
        (CLAP_EXT_AUDIO_PORTS, from_ref(&ports::PORTS).cast()),
        // The framework's would describe its own ports, and there is nothing to choose from.
        (CLAP_EXT_AUDIO_PORTS_CONFIG, std::ptr::null()),
        (CLAP_EXT_PARAMS, from_ref(&PARAMS).cast()),
        (CLAP_EXT_STATE, from_ref(&STATE).cast()),
        (CLAP_EXT_STATE_CONTEXT, from_ref(&STATE_CONTEXT).cast()),
        (CLAP_EXT_PRESET_LOAD, from_ref(&presets::LOAD).cast()),
        (CLAP_EXT_PRESET_LOAD_COMPAT, from_ref(&presets::LOAD).cast()),
        (CLAP_EXT_RENDER, from_ref(&RENDER).cast()),
        (CLAP_EXT_TAIL, from_ref(&TAIL).cast()),
        (CLAP_EXT_TIMER_SUPPORT, from_ref(&TIMER).cast()),
        (CLAP_EXT_VOICE_INFO, from_ref(&VOICE_INFO).cast()),
    ];
    tables.into_iter().find(|(own, _)| *own == id).map(|(_, table)| table)
}

/// Calls the framework's own function of an extension.
macro_rules! framework {
    ($plugin:ident, $id:ident: $table:ty, $name:ident($($argument:expr),*)) => {
        // SAFETY: the plugin is ours, the extension of this ID has this type, and the arguments are the host's own.
        unsafe {
            call!(Instance::of($plugin).framework, get_extension($plugin, $id.as_ptr()))
                .and_then(|table| call!(table.cast::<$table>().as_ref()?, $name($plugin $(, $argument)*)))
                .unwrap_or_default()
        }
    };
}

static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(param_count),
    get_info: Some(param_info),
    get_value: Some(param_value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

unsafe extern "C" fn param_count(plugin: *const clap_plugin) -> u32 {
    framework!(plugin, CLAP_EXT_PARAMS: clap_plugin_params, count())
}

unsafe extern "C" fn param_info(plugin: *const clap_plugin, index: u32, info: *mut clap_param_info) -> bool {
    // The framework would panic at the first index past the end.
    if index >= framework!(plugin, CLAP_EXT_PARAMS: clap_plugin_params, count())
        || !framework!(plugin, CLAP_EXT_PARAMS: clap_plugin_params, get_info(index, info))
    {
        return false;
    }
    // SAFETY: the plugin is ours, and the framework has just filled `info`.
    let (instance, info) = unsafe { (Instance::of(plugin), &mut *info) };
    if let Some((name, _)) = instance.instrument.params.macro_names(info.id) {
        info.name.fill(0);
        info.name.iter_mut().zip(name.bytes()).for_each(|(place, byte)| *place = byte as c_char);
    }
    true
}

unsafe extern "C" fn param_value(plugin: *const clap_plugin, id: u32, value: *mut f64) -> bool {
    framework!(plugin, CLAP_EXT_PARAMS: clap_plugin_params, get_value(id, value))
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: u32,
    value: f64,
    text: *mut c_char,
    size: u32,
) -> bool {
    framework!(plugin, CLAP_EXT_PARAMS: clap_plugin_params, value_to_text(id, value, text, size))
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: u32,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    framework!(plugin, CLAP_EXT_PARAMS: clap_plugin_params, text_to_value(id, text, value))
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    inputs: *const clap_input_events,
    outputs: *const clap_output_events,
) {
    // SAFETY: the plugin is ours, and the lists are ours for this call.
    unsafe {
        let instance = Instance::of(plugin);
        let params = &instance.instrument.params;
        Output::new(outputs, params).send_gestures(&instance.owes_edit_marker);
        events::read(inputs, params).for_each(|(_, input)| _ = params.store(input));
        instance.ask_to_tell_host();
    }
}

static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static STATE_CONTEXT: clap_plugin_state_context =
    clap_plugin_state_context { save: Some(save_for), load: Some(load_for) };

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    framework!(plugin, CLAP_EXT_STATE: clap_plugin_state, save(stream))
}

unsafe extern "C" fn save_for(
    plugin: *const clap_plugin,
    stream: *const clap_ostream,
    _context: u32,
) -> bool {
    framework!(plugin, CLAP_EXT_STATE: clap_plugin_state, save(stream))
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the arguments are the host's own.
    unsafe { load_for(plugin, stream, CLAP_STATE_CONTEXT_FOR_PROJECT) }
}

unsafe extern "C" fn load_for(plugin: *const clap_plugin, stream: *const clap_istream, context: u32) -> bool {
    // SAFETY: the plugin is ours.
    let instance = unsafe { Instance::of(plugin) };
    let has_loaded = instance.instrument.params.loading_state(
        context == CLAP_STATE_CONTEXT_FOR_PRESET,
        || framework!(plugin, CLAP_EXT_STATE: clap_plugin_state, load(stream)),
    );
    instance.tell_host();
    has_loaded
}

static RENDER: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set_render_mode) };

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: i32) -> bool {
    // SAFETY: the plugin is ours.
    unsafe { Instance::of(plugin) }
        .instrument
        .is_offline
        .store(mode == CLAP_RENDER_OFFLINE, Ordering::Relaxed);
    true
}

static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the plugin is ours.
    unsafe { Instance::of(plugin) }.instrument.tail_frames()
}

static TIMER: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _id: u32) {
    // SAFETY: the plugin is ours, and timers run on the main thread.
    unsafe { on_main_thread(plugin) }
}

static VOICE_INFO: clap_plugin_voice_info = clap_plugin_voice_info { get: Some(voice_info) };

unsafe extern "C" fn voice_info(plugin: *const clap_plugin, info: *mut clap_voice_info) -> bool {
    // SAFETY: the plugin is ours, and the host gives room for the answer.
    unsafe {
        info.write(clap_voice_info {
            voice_count: Instance::of(plugin).instrument.params.voice_count(),
            voice_capacity: MAX_VOICES as u32,
            flags: CLAP_VOICE_INFO_SUPPORTS_OVERLAPPING_NOTES,
        });
    }
    true
}
