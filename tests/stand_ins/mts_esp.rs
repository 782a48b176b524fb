//! Stands in for MTS-ESP's shared library. A test is the master, and sets the statics.
//!
//! Built with `--cfg oldest`, it has only the functions that every version has.
#![allow(non_snake_case)]

#[no_mangle]
pub static mut HAS_MASTER: bool = false;
#[no_mangle]
pub static mut CLIENTS: i32 = 0;
#[no_mangle]
pub static mut TABLE: [f64; 128] = [440.0; 128];
/// Channel 2 alone has a table of its own.
#[no_mangle]
pub static mut SECOND_TABLE: [f64; 128] = [440.0; 128];
#[no_mangle]
pub static mut SILENT_KEY: i8 = -1;

#[no_mangle]
pub unsafe extern "C" fn MTS_HasMaster() -> bool {
    HAS_MASTER
}

#[no_mangle]
pub extern "C" fn MTS_GetTuningTable() -> *const f64 {
    (&raw const TABLE).cast()
}

#[cfg(not(oldest))]
mod later {
    use super::*;

    #[no_mangle]
    pub unsafe extern "C" fn MTS_RegisterClient() {
        CLIENTS += 1;
    }

    #[no_mangle]
    pub unsafe extern "C" fn MTS_DeregisterClient() {
        CLIENTS -= 1;
    }

    #[no_mangle]
    pub unsafe extern "C" fn MTS_ShouldFilterNote(key: i8, _channel: i8) -> bool {
        key == SILENT_KEY
    }

    #[no_mangle]
    pub extern "C" fn MTS_UseMultiChannelTuning(channel: i8) -> bool {
        channel == 1
    }

    #[no_mangle]
    pub extern "C" fn MTS_GetMultiChannelTuningTable(_channel: i8) -> *const f64 {
        (&raw const SECOND_TABLE).cast()
    }
}
