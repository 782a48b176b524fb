//! Tuning by an MTS-ESP master, played by a stand-in for its library.

use std::process::Command;

use libloading::Library;
use serde_json::json;
use testhost::Message;

use crate::assert_near;
use crate::expression::{after, sine};

/// Names the library in place of the installed one. The plugin takes it from the environment, so each test
/// runs again in a process of its own.
const PATH_VARIABLE: &str = "CYTOPHONE_MTS_ESP";

struct Master(Library);

#[expect(unsafe_code, reason = "the stand-in is a C library")]
impl Master {
    fn with(options: &[&str], test: impl FnOnce(Self)) {
        if let Some(path) = std::env::var_os(PATH_VARIABLE) {
            // SAFETY: the stand-in runs nothing as it loads.
            return test(Self(unsafe { Library::new(path) }.unwrap()));
        }
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(libloading::library_filename("MTS"));
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2021", "--crate-type=cdylib", "tests/stand_ins/mts_esp.rs"]).args(options);
        assert!(rustc.arg("-o").arg(&path).status().unwrap().success());
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again
            .args(["--exact", std::thread::current().name().unwrap()])
            .env(PATH_VARIABLE, path)
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    }

    /// Changes one of the stand-in's statics, which must have the type `T`.
    fn change<T, R>(&self, name: &str, change: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: the plugin runs on this thread, so nothing else is using the static.
        change(unsafe { &mut **self.0.get::<*mut T>(name.as_bytes()).unwrap() })
    }

    fn tune(&self, table: &str, key: usize, frequency_hz: f64) {
        self.change(table, |table: &mut [f64; 128]| table[key] = frequency_hz);
    }

    fn set_present(&self, is_present: bool) {
        self.change("HAS_MASTER", |own| *own = is_present);
    }
}

#[test]
fn a_master_retunes_held_notes_by_channel_silences_keys_and_gives_the_tuning_back() {
    Master::with(&[], |master| {
        let mut host = sine(json!({}));
        master.tune("TABLE", 60, 220.0);
        assert_near(after(&mut host, &[Message::Midi([0x90, 60, 127])]).key(), 60.0, 1e-4);
        master.set_present(true);
        assert_near(after(&mut host, &[]).key(), 57.0, 1e-4);
        master.tune("TABLE", 60, 330.0);
        assert_near(after(&mut host, &[]).cents_from(330.0), 0.0, 0.01);
        master.set_present(false);
        assert_near(after(&mut host, &[]).key(), 60.0, 1e-4);

        master.set_present(true);
        master.tune("SECOND_TABLE", 60, 880.0);
        master.change("SILENT_KEY", |key| *key = 62_i8);
        let notes = [[0x80, 60, 0], [0x90, 62, 127], [0x91, 60, 127]].map(Message::Midi);
        let audio = after(&mut host, &notes);
        assert!((audio.key() - 81.0).abs() < 1e-4 && audio.peak() < 0.126);

        let clients = || master.change("CLIENTS", |count: &mut i32| *count);
        host.activate(44_100.0).unwrap();
        assert_eq!(clients(), 1);
        drop(host);
        assert_eq!(clients(), 0);
    });
}

#[test]
fn the_oldest_library_tunes_too_and_nonsense_in_its_table_is_a_silent_key() {
    Master::with(&["--cfg=oldest"], |master| {
        let mut host = sine(json!({}));
        master.set_present(true);
        [(60, 220.0), (61, f64::NAN), (62, 0.0), (63, -1.0)]
            .into_iter()
            .for_each(|(key, hz)| master.tune("TABLE", key, hz));
        let audio = after(&mut host, &[60, 61, 62, 63].map(|key| Message::Midi([0x91, key, 127])));
        assert!((audio.key() - 57.0).abs() < 1e-4 && audio.peak() < 0.126);
    });
}
