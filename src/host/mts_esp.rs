//! A client of MTS-ESP, by which one plugin tunes all others in a session.
//!
//! The master and its clients meet in a shared library that the master's installer provides. Older versions of
//! it lack some functions.
#![expect(unsafe_code, reason = "it calls a C library")]

use std::ffi::c_char;
use std::path::PathBuf;

use libloading::Library;

use crate::engine::TuningMaster;

/// Names a library to use in place of the installed one.
const PATH_VARIABLE: &str = "CYTOPHONE_MTS_ESP";

/// Gives the frequencies of 128 keys.
type Table = *const f64;
/// Whether a key of a channel is to be silent.
type Filter = unsafe extern "C" fn(c_char, i8) -> bool;

pub struct MtsClient {
    has_master: unsafe extern "C" fn() -> bool,
    table: unsafe extern "C" fn() -> Table,
    filter: Option<Filter>,
    is_channel_tuned: Option<unsafe extern "C" fn(i8) -> bool>,
    channel_table: Option<unsafe extern "C" fn(i8) -> Table>,
    channel_filter: Option<Filter>,
    deregister: Option<unsafe extern "C" fn()>,
    /// Keeps the functions above loaded.
    _library: Library,
}

fn library_path() -> Option<PathBuf> {
    std::env::var_os(PATH_VARIABLE).map(PathBuf::from).or_else(|| {
        if cfg!(windows) {
            Some(PathBuf::from(std::env::var_os("CommonProgramFiles")?).join(r"MTS-ESP\LIBMTS.dll"))
        } else if cfg!(target_os = "macos") {
            Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into())
        } else {
            Some("/usr/local/lib/libMTS.so".into())
        }
    })
}

impl MtsClient {
    /// `None` if the library is not installed.
    pub fn connect() -> Option<Self> {
        let path = library_path().filter(|path| path.is_file())?;
        // SAFETY: the library at this path is MTS-ESP's, whose interface gives each function the type that it has here.
        unsafe {
            let library = Library::new(path).ok()?;
            macro_rules! function {
                ($name:literal) => {
                    library.get($name).ok().map(|symbol| *symbol)
                };
            }
            let register: Option<unsafe extern "C" fn()> = function!(b"MTS_RegisterClient");
            let client = Self {
                has_master: function!(b"MTS_HasMaster")?,
                table: function!(b"MTS_GetTuningTable")?,
                filter: function!(b"MTS_ShouldFilterNote"),
                is_channel_tuned: function!(b"MTS_UseMultiChannelTuning"),
                channel_table: function!(b"MTS_GetMultiChannelTuningTable"),
                channel_filter: function!(b"MTS_ShouldFilterNoteMultiChannel"),
                deregister: function!(b"MTS_DeregisterClient"),
                _library: library,
            };
            register.into_iter().for_each(|register| register());
            Some(client)
        }
    }
}

impl TuningMaster for MtsClient {
    fn is_present(&self) -> bool {
        // SAFETY: the library is loaded, and its queries are made for the audio thread.
        unsafe { (self.has_master)() }
    }

    fn pitch(&self, channel: u8, key: u8) -> Option<f32> {
        let (channel, key) = ((channel % 16) as i8, key % 128);
        // SAFETY: as above. A table has 128 entries. The master may be writing it, hence the volatile read.
        let frequency_hz = unsafe {
            let own_table = self
                .channel_table
                .filter(|_| self.is_channel_tuned.is_some_and(|is_tuned| is_tuned(channel)));
            let (table, filter) = match own_table {
                Some(table) => (table(channel), self.channel_filter),
                None => ((self.table)(), self.filter),
            };
            if table.is_null() || filter.is_some_and(|is_silent| is_silent(key as c_char, channel)) {
                return None;
            }
            table.add(key.into()).read_volatile()
        };
        (frequency_hz > 0.0).then(|| (69.0 + 12.0 * (frequency_hz / 440.0).log2()) as f32)
    }
}

impl Drop for MtsClient {
    fn drop(&mut self) {
        // SAFETY: the library is unloaded only after this.
        self.deregister.into_iter().for_each(|deregister| unsafe { deregister() });
    }
}
