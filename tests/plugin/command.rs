use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use testhost::audio::Stereo;

use crate::{assert_near, preset};

fn run(args: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_cytophone")).args(args).output().unwrap()
}

/// What a command that must succeed prints.
pub fn output(args: &[&str]) -> String {
    let output = run(args);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What a command that must fail says.
pub fn error(args: &[&str]) -> String {
    let output = run(args);
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{args:?}: {output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// What a render that must succeed says.
pub fn warnings(args: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let output = run(&[&["render", "-o", folder.path().join("out.wav").to_str().unwrap()], args].concat());
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

pub fn render(args: &[&str]) -> Stereo {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    output(&[&["render", "-o", path.to_str().unwrap()], args].concat());
    Stereo::read(&path).unwrap()
}

pub fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

pub fn trace(args: &[&str]) -> Vec<Value> {
    output(&[&["trace"], args].concat()).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn render_writes_the_keys_for_their_length_and_tail() {
    let audio =
        render(&words("--note 57,69 --length 1 --tail 0.5 --rate 44100 --preset sine --set l1.pan=-1"));
    assert_eq!((audio.left.len(), audio.rate_hz), (66_150, 44_100.0));
    let held = audio.between(0.1, 0.9);
    assert!(held.level_at(220.0) > 0.05 && held.level_at(440.0) > 0.05 && held.pan() < -0.999_999);
    assert_eq!(audio.between(1.1, 1.5).peak(), 0.0);
}

#[test]
fn render_takes_note_names() {
    let [named, numbered] =
        ["C4,f#2,Bb3", "60,42,58"].map(|keys| render(&["--note", keys, "--length=0.1", "--tail=0"]));
    assert!(named == numbered && named.peak() > 0.01);
}

#[test]
fn render_takes_a_decimal_comma_and_a_name_with_a_full_stop_and_warns_if_no_note_is_left() {
    assert_eq!(render(&words("--note 60 --length 0,5 --tail 0")).left.len(), 24_000);
    let folder = tempfile::tempdir().unwrap();
    let [song, out] = ["drums.mid", "Mr. Pad"].map(|name| folder.path().join(name));
    fs::write(&song, b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x07\0\x99\x24\x64\x10\x24\0").unwrap();
    for (channel, warns) in [("10", true), ("9", false)] {
        let paths = ["--midi", song.to_str().unwrap(), "-o", out.to_str().unwrap()];
        let output = run(&[&["render", "--skip-channel", channel], &paths[..]].concat());
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("no notes"), warns);
        assert_eq!(Stereo::read(&out).unwrap().peak() == 0.0, warns);
    }
}

#[test]
fn routes_and_offsets_can_be_added_and_removed() {
    let pan = |options: &str| {
        render(&words(&format!("--note 90 --set l1.partials=1 --set l1.reverb=0 {options}"))).pan()
    };
    assert_near(pan("--route l1.pan=run_black_1:0.2:1:0:raw"), 0.6, 0.05);
    assert_near(pan("--route l1.pan=none --offset l1.pan=key:-1"), -0.5, 1e-3);
}

#[test]
fn trace_prints_cells_and_measures_from_generation_0() {
    let lines = trace(&words("--generations 3 --set l1.elementary.width=8 --set l1.elementary.start=single"));
    assert_eq!(lines.len(), 3);
    assert_eq!(
        (&lines[0]["generation"], &lines[0]["cells"]),
        (&json!(0), &json!([[0, 0, 0, 0, 1, 0, 0, 0]]))
    );
    assert_eq!(lines[2]["cells"], json!([[0, 0, 1, 1, 0, 0, 1, 0]]));
    assert_eq!(lines[1]["measures"]["hamming"], 0.25);
    assert_eq!(lines[1]["measures"].as_object().unwrap().len(), 24);
}

#[test]
fn presets_and_params_list_what_there_is() {
    let names = output(&["presets"]);
    assert!(names.starts_with("Init\n") && names.ends_with("\nSine\nSaw\n"));
    let params: Vec<Value> = serde_json::from_str(&output(&["params", "--json"])).unwrap();
    let clock = params.iter().find(|param| param["id"] == "l3.clock").unwrap();
    assert_eq!((&clock["name"], &clock["choices"]), (&json!("L3 Clock"), &json!(["note", "song", "free"])));
}

#[test]
fn a_patch_saved_on_windows_sounds_like_the_clean_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my 'saw' \u{e9}.CYTO");
    let text =
        format!("\u{feff}{:#}\n\n", preset("Saw", json!({}))).replace('\n', "\r\n").replace("  ", "\t");
    fs::write(&path, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert!(
        render(&["--note", "60", "--preset", path.to_str().unwrap()])
            == render(&words("--note 60 --preset Saw"))
    );
}

#[test]
fn tunings_and_patterns_as_people_save_them_sound_like_clean_ones() {
    let folder = tempfile::tempdir().unwrap();
    for (option, name, text) in [
        ("--scl", "A.SCL", "! Caf\u{e9}\nFifths\n 2\n 3/2 ! just\n 1200.0\n"),
        ("--kbm", "A.KBM", "! Caf\u{e9}\n 0\n0\n127\n60\n69\n 415.0\n0\n"),
        ("--pattern", "A.RLE", "#N Caf\u{e9}\nx = 3, y = 3\nbo$2bo$3o!\n"),
    ] {
        let path = folder.path().join(name);
        let play = |bytes: Vec<u8>| {
            fs::write(&path, bytes).unwrap();
            render(&["--note", "62", "--length", "0.3", "--tail", "0", option, path.to_str().unwrap()])
        };
        let (clean, loose) = (play(text.into()), text.replace(' ', "\t").replace('\n', "\r\n\r\n"));
        assert!(clean != render(&words("--note 62 --length 0.3 --tail 0")));
        let utf16 = format!("\u{feff}{loose}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in
            [format!("\u{feff}{text}").into(), utf16, loose.chars().map(|letter| letter as u8).collect()]
        {
            assert!(play(bytes) == clean, "{option}");
        }
    }
}

#[test]
fn bad_input_is_named_and_leaves_the_output_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("keep.wav");
    let out = path.to_str().unwrap();
    fs::write(out, "precious").unwrap();
    for (options, cause) in [
        ("--note 128", "0..=127"),
        ("--note G#9", "C-1 to G9"),
        ("--note H2", "such as F#2"),
        ("--midi a.mid --skip-channel 0", "1..=16"),
        ("--midi a.mid --skip-channel 2-16", "a whole number in 1..=16"),
        ("--note 60 --rate 48k", "a whole number in 8000..=384000"),
        ("--note 60 --length 2s", "without a unit"),
        ("--note 60 --length nan", "a number from"),
        ("--note 60 --length 80000", "4 GiB"),
        ("--note 60 --preset Tuba", "neither a file nor a built-in patch"),
        ("--note 60 --preset Cargo.toml", "Cargo.toml: it is not a patch"),
        ("--note 60 --set l1.pan", "ID=VALUE"),
        ("--note 60 --set l1.pan=2", "it takes -1 to 1"),
        ("--note 60 --route l1.pan=hamming:0", "ID=MEASURE:LOW:HIGH"),
        ("--midi Cargo.toml", "not a MIDI file"),
        ("--midi absent.mid", "absent.mid"),
    ] {
        let message = error(&[&["render", "-o", out], &words(options)[..]].concat());
        assert!(message.contains(cause), "{options} gave {message}");
    }
    assert!(error(&["render", "--midi", out, "-o", out]).contains("is an input"));
    for line in ["trace --generations 1k", "evolve a.wav --seed 1k", "evolve a.wav --threads 0"] {
        assert!(error(&words(line)).contains("a whole number in"), "{line}");
    }
    assert!(error(&words("render --note 60 -o -")).contains("standard output"));
    let pattern = folder.path().join("pattern");
    for (bytes, cause) in [
        (&b"#MCell 4.20\n#L A$A"[..], "an MCell file"),
        (b"[M2] (golly 4.1)\n$$..*$", "a macrocell file"),
        (b"\x1f\x8b\x08$", "compressed"),
        (b"PK\x03\x04$", "compressed"),
    ] {
        fs::write(&pattern, bytes).unwrap();
        assert!(
            error(&["render", "--note=60", "-o", out, "--pattern", pattern.to_str().unwrap()])
                .contains(cause)
        );
    }
    assert_eq!(fs::read_to_string(out).unwrap(), "precious");
}
