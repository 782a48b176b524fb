//! The CLAP's entry point and its factories.
//!
//! Every pointer here comes from the host, which by the specification keeps it valid for the call.

/// Calls a function in a host's or the framework's table, if it is there.
macro_rules! call {
    ($table:expr, $name:ident($($argument:expr),*)) => {
        $table.$name.map(|function| function($($argument),*))
    };
}

mod events;
mod extensions;
mod host;
mod instance;
mod ports;
mod presets;

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;

use crate::Cytophone;

/// The CLAP plugin's entry point.
#[unsafe(no_mangle)]
#[used]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(plugin_count),
    get_plugin_descriptor: Some(plugin_descriptor),
    create_plugin: Some(create_plugin),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> = LazyLock::new(PluginDescriptor::for_plugin::<Cytophone>);

/// A null pointer is the empty text.
///
/// # Safety
///
/// Any other must lead to a C string that lasts for `'a`.
unsafe fn text<'a>(pointer: *const c_char) -> &'a CStr {
    // SAFETY: as the caller has promised.
    if pointer.is_null() { c"" } else { unsafe { CStr::from_ptr(pointer) } }
}

/// A C string cannot hold the character 0, which a user's text can.
fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

extern "C" fn init(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Cytophone>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host gives a C string.
    match unsafe { text(id) } {
        id if id == CLAP_PLUGIN_FACTORY_ID => from_ref(&FACTORY).cast(),
        id if [CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT].contains(&id) => {
            from_ref(&presets::FACTORY).cast()
        }
        _ => null(),
    }
}

extern "C" fn plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn plugin_descriptor(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host gives a C string, and a table of its own that outlives the plugin.
    unsafe {
        if text(id) == DESCRIPTOR.clap_id() && !host.is_null() { instance::create(&*host) } else { null() }
    }
}
