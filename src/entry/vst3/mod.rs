//! The VST3's entry points and its factory.
//!
//! Every pointer here comes from the host, which by the specification keeps it valid for the call.
#![expect(non_upper_case_globals, reason = "the format names its constants")]
#![allow(
    clippy::unnecessary_cast,
    reason = "the format's constants are signed on Windows and unsigned elsewhere"
)]

mod component;
mod events;
mod forwarded;
mod handler;
mod midi_params;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use self::component::Component;
use crate::Cytophone;

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Gives the host what it has asked to know of the one class that there is.
///
/// # Safety
///
/// `place` must be null or have room for it.
unsafe fn answer<T>(index: int32, place: *mut T, value: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: as the caller has promised.
    unsafe { place.write(value) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { answer(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { answer(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: both IDs have 16 bytes, and the host gives room for the answer. The query adds the host's
        // reference before ours is dropped.
        unsafe {
            if class.cast::<[u8; 16]>().as_ref() != Some(self.0.cid)
                || interface.is_null()
                || object.is_null()
            {
                return kInvalidArgument;
            }
            let Some(unknown) = ComWrapper::new(Component::new()).to_com_ptr::<FUnknown>() else {
                return kNoInterface;
            };
            ((*(*unknown.as_ptr()).vtbl).queryInterface)(unknown.as_ptr(), interface.cast(), object)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { answer(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { answer(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

/// The VST3 plugin's entry point.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Cytophone>()));
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), |factory| factory.into_raw().cast())
}

/// Declares the functions that a host calls after it has loaded the library, and before it unloads it.
macro_rules! module_functions {
    ($abi:literal, $enter:ident($($handle:ty)?), $exit:ident) => {
        /// Called when the VST3 has been loaded.
        #[unsafe(no_mangle)]
        pub extern $abi fn $enter($(_: $handle)?) -> bool {
            nice_plug::wrapper::setup_logger::<Cytophone>();
            true
        }

        /// Called before the VST3 is unloaded.
        #[unsafe(no_mangle)]
        pub extern $abi fn $exit() -> bool {
            true
        }
    };
}

#[cfg(windows)]
module_functions!("system", InitDll(), ExitDll);
#[cfg(target_os = "macos")]
module_functions!("C", bundleEntry(*mut c_void), bundleExit);
#[cfg(not(any(windows, target_os = "macos")))]
module_functions!("C", ModuleEntry(*mut c_void), ModuleExit);
