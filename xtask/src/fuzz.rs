//! `cargo xtask fuzz`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo};
use crate::{system, target_dir};

/// Set while cargo calls this program in place of the compiler.
pub const AS_COMPILER: &str = "XTASK_AS_COMPILER";
const COVERAGE: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares";
const SAMPLE_FOLDERS: [&str; 5] =
    ["presets", "tests/released", "../shared/data/midi", "../shared/data/life", "../shared/data/scala"];
/// Each parser, and the extensions of the files that it starts from. `values` plays any bytes as settings.
const PARSERS: [(&str, &[&str]); 6] = [
    ("patch", &["cyto"]),
    ("values", &[]),
    ("state", &["state"]),
    ("midi", &["mid"]),
    ("pattern", &["rle", "cells", "life"]),
    ("scala", &["scl", "kbm"]),
];

/// Adds coverage to the workspace's own crates, so that the dependencies need no second build.
pub fn compile() -> Result<()> {
    let mut args = std::env::args_os().skip(1);
    let status = Command::new(args.next().context("no compiler")?)
        .args(args)
        .args(COVERAGE.split_whitespace())
        .status()?;
    std::process::exit(status.code().unwrap_or(1))
}

pub fn run(seconds: &str, wanted: &[&str]) -> Result<()> {
    let names = PARSERS.map(|(name, _)| name);
    ensure!(
        seconds.parse::<u32>().is_ok_and(|seconds| seconds > 0),
        "give the seconds first, as a whole number"
    );
    ensure!(wanted.iter().all(|name| names.contains(name)), "the parsers are {}", names.join(", "));
    system::install(system::BUILD)?;
    let mut build = cargo();
    build.args(["build", "--locked", "--package", "fuzz"]).env(AS_COMPILER, "1");
    shell::run(build.env("RUSTC_WORKSPACE_WRAPPER", std::env::current_exe()?))?;

    for (name, extensions) in
        PARSERS.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.contains(name))
    {
        let corpus = target_dir().join("corpus").join(name);
        fs::create_dir_all(&corpus)?;
        for entry in SAMPLE_FOLDERS.iter().flat_map(fs::read_dir).flatten().flatten() {
            if entry.path().extension().is_some_and(|own| extensions.iter().any(|wanted| own == *wanted)) {
                fs::write(corpus.join(entry.file_name()), seed(&entry.path())?)?;
            }
        }
        let mut fuzzer = Command::new(target_dir().join("debug/fuzz"));
        fuzzer
            .args([format!("-max_total_time={seconds}"), format!("-artifact_prefix={}-", corpus.display())]);
        shell::run(
            fuzzer.args(["-timeout=10", "-max_len=32768", "-len_control=0"]).arg(&corpus).env("PARSER", name),
        )?;
    }
    Ok(())
}

/// A sample as its parser takes it: a map comes after a form feed, and a state is cut down to a
/// size at which mutations land on more than parameter names.
fn seed(path: &Path) -> Result<Vec<u8>> {
    let bytes = fs::read(path)?;
    Ok(match path.extension().and_then(|extension| extension.to_str()) {
        Some("kbm") => [b"\x0c", &bytes[..]].concat(),
        Some("state") => {
            let mut state: serde_json::Value = serde_json::from_slice(&bytes)?;
            let params = state["params"].as_object_mut().context("a state has no parameters")?;
            params.retain(|id, _| id.len() < 11 && !id.starts_with("l2"));
            state.to_string().into_bytes()
        }
        _ => bytes,
    })
}
