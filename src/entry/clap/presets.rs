//! Puts the factory's patches and the user's into a host's own browser, and loads them from there.
//!
//! Each preset is a file, so the factory patches are first copied to a folder. CLAP also lets presets lie inside
//! the plugin, under keys, but clap-validator 0.4.1 deadlocks on more than one of those. They are offered that
//! way only if the folder cannot be written.

use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::ptr::null;

use anyhow::{Context, Result};
use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;

use super::instance::Instance;
use super::{DESCRIPTOR, c_string, text};
use crate::files::{self, factory, library};
use crate::host::News;
use crate::patch::{About, Patch};

const PROVIDER_ID: &CStr = c"org.cytophone.cytophone.patches";
const NAME: &CStr = c"Cytophone";

pub static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(provider_count),
    get_descriptor: Some(provider_descriptor),
    create: Some(create_provider),
};

static PROVIDER: clap_preset_discovery_provider_descriptor = clap_preset_discovery_provider_descriptor {
    clap_version: CLAP_VERSION,
    id: PROVIDER_ID.as_ptr(),
    name: NAME.as_ptr(),
    vendor: NAME.as_ptr(),
};

pub static LOAD: clap_plugin_preset_load = clap_plugin_preset_load { from_location: Some(load) };

extern "C" fn provider_count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn provider_descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &PROVIDER } else { null() }
}

unsafe extern "C" fn create_provider(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const clap_preset_discovery_provider {
    // SAFETY: the host gives a C string.
    if indexer.is_null() || unsafe { text(id) } != PROVIDER_ID {
        return null();
    }
    Box::into_raw(Box::new(clap_preset_discovery_provider {
        desc: &PROVIDER,
        provider_data: indexer.cast_mut().cast(),
        init: Some(declare_locations),
        destroy: Some(destroy_provider),
        get_metadata: Some(describe_location),
        get_extension: Some(no_extension),
    }))
}

unsafe extern "C" fn destroy_provider(provider: *const clap_preset_discovery_provider) {
    // SAFETY: it is the box that `create_provider` made, and the host's last call.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn no_extension(_: *const clap_preset_discovery_provider, _: *const c_char) -> *const c_void {
    null()
}

unsafe extern "C" fn declare_locations(provider: *const clap_preset_discovery_provider) -> bool {
    // A host watches the folder from now on, so it has to exist before the user's first patch does.
    let folder = library::user_folder().filter(|folder| std::fs::create_dir_all(folder).is_ok());
    let copies = factory::copies_folder().filter(|folder| factory::write_copies(folder).is_ok());
    let [folder, copies] = [folder, copies].map(|path| path.as_deref().and_then(Path::to_str).map(c_string));
    let extension = c_string(library::EXTENSION);
    let file_type = clap_preset_discovery_filetype {
        name: c"Cytophone patch".as_ptr(),
        description: c"A sound for Cytophone".as_ptr(),
        file_extension: extension.as_ptr(),
    };
    let built_in = clap_preset_discovery_location {
        flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
        name: c"Cytophone factory patches".as_ptr(),
        kind: match copies {
            Some(_) => CLAP_PRESET_DISCOVERY_LOCATION_FILE,
            None => CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
        },
        location: copies.as_ref().map_or(null(), |copies| copies.as_ptr()),
    };
    let own = folder.as_ref().map(|folder| clap_preset_discovery_location {
        flags: CLAP_PRESET_DISCOVERY_IS_USER_CONTENT,
        name: c"Cytophone user patches".as_ptr(),
        kind: CLAP_PRESET_DISCOVERY_LOCATION_FILE,
        location: folder.as_ptr(),
    });
    // SAFETY: the indexer outlives its provider, and copies what it is given.
    unsafe {
        let indexer = &*(*provider).provider_data.cast::<clap_preset_discovery_indexer>();
        call!(indexer, declare_filetype(indexer, &file_type));
        for location in [built_in].iter().chain(&own) {
            call!(indexer, declare_location(indexer, location));
        }
    }
    true
}

fn patch_at(kind: u32, location: &CStr, key: &CStr) -> Result<Patch> {
    if kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN {
        let name = key.to_string_lossy();
        return factory::find(&name).with_context(|| format!("there is no factory patch \"{name}\""));
    }
    files::patch::load(Path::new(location.to_str().context("the patch's path is not UTF-8")?))
}

unsafe extern "C" fn describe_location(
    _: *const clap_preset_discovery_provider,
    kind: u32,
    location: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    // SAFETY: the host gives a C string or null, and a receiver for this call.
    let (location, Some(receiver)) = (unsafe { (text(location), receiver.as_ref()) }) else { return false };
    if kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN {
        // The host refuses a preset when it wants no more.
        _ = factory::names()
            .filter_map(factory::find)
            .all(|patch| describe(&patch.about, Some(&c_string(&patch.about.name)), true, receiver));
        return true;
    }
    let is_factory = factory::copies_folder()
        .is_some_and(|folder| location.to_str().is_ok_and(|path| Path::new(path).starts_with(folder)));
    let described =
        patch_at(kind, location, c"").map(|patch| describe(&patch.about, None, is_factory, receiver));
    if let Err(error) = &described {
        // SAFETY: the receiver is alive, and copies the text.
        unsafe { call!(receiver, on_error(receiver, 0, c_string(&format!("{error:#}")).as_ptr())) };
    }
    described.is_ok()
}

/// Returns whether the host wants more.
fn describe(
    about: &About,
    key: Option<&CStr>,
    is_factory: bool,
    receiver: &clap_preset_discovery_metadata_receiver,
) -> bool {
    let plugin = clap_universal_plugin_id { abi: c"clap".as_ptr(), id: DESCRIPTOR.clap_id().as_ptr() };
    // By the specification, a file that holds one preset gives neither a name nor a key, and the host names it.
    let key = key.map_or(null(), CStr::as_ptr);
    let flags = if is_factory {
        CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT
    } else {
        CLAP_PRESET_DISCOVERY_IS_USER_CONTENT
    };
    // SAFETY: the receiver is alive, and copies each text during the call.
    unsafe {
        if call!(receiver, begin_preset(receiver, key, key)) != Some(true) {
            return false;
        }
        call!(receiver, add_plugin_id(receiver, &plugin));
        call!(receiver, set_flags(receiver, flags));
        if is_factory {
            call!(receiver, add_creator(receiver, NAME.as_ptr()));
        }
        if !about.description.is_empty() {
            call!(receiver, set_description(receiver, c_string(&about.description).as_ptr()));
        }
        for tag in about.tags.iter().filter(|tag| !tag.trim().is_empty()) {
            call!(receiver, add_feature(receiver, c_string(tag).as_ptr()));
        }
    }
    true
}

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    kind: u32,
    location: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host calls with our plugin, and C strings or null.
    let (instance, [location, key]) =
        unsafe { (Instance::of(plugin), [location, key].map(|own| (!own.is_null()).then(|| text(own)))) };
    let params = &instance.instrument.params;
    let loaded = patch_at(kind, location.unwrap_or_default(), key.unwrap_or_default()).map(|patch| {
        params.load_preset(patch);
        params.outbox.announce(News::Values);
        instance.tell_host();
    });
    let error = loaded.err().map(|error| c_string(&format!("{error:#}")));
    instance.host().into_iter().for_each(|host| host.report_preset(kind, location, key, error.as_deref()));
    error.is_none()
}
