//! `cargo xtask test`.

use std::path::{Path, absolute};
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, cargo, output};
use crate::{bundle, bundle_path, python, system};

pub fn run() -> Result<()> {
    system::install(&[system::BUILD, system::SCREEN, system::PYTHON, &["golly"]].concat())?;
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(cargo().args([subcommand, "--version"])).is_none() {
            shell::run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    let python = python::environment("venv", "tests/python/requirements.txt")?;
    let module = |args: &[&str]| shell::run(Command::new(&python).arg("-m").args(args));

    shell::run(cargo().args(["fmt", "--all", "--check"]))?;
    module(&["ruff", "format", "--check", "tests/python", "benches"])?;
    module(&["ruff", "check", "tests/python", "benches"])?;
    module(&["mypy", "--strict", "--ignore-missing-imports", "benches/speed/vital.py"])?;
    shell::run(cargo().args([
        "clippy",
        "--locked",
        "--workspace",
        "--all-targets",
        "--all-features",
        "--",
        "--deny",
        "warnings",
    ]))?;
    bundle()?;
    let clap = absolute(bundle_path("clap"))?;
    let mut tests = cargo();
    tests.args(["test", "--locked", "--workspace", "--exclude", "fuzz"]).args(data_options());
    shell::run(tests.env("CYTOPHONE_CLAP", clap))?;
    module(&["pytest", "-ra", "tests/python"])
}

/// The last options of `cargo test`. Tests that need the public data are ignored unless it is there.
pub fn data_options() -> &'static [&'static str] {
    if Path::new("../shared/data").is_dir() { &["--", "--include-ignored"] } else { &[] }
}
