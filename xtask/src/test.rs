//! `cargo xtask test`.

use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, cargo, output};
use crate::{bundle, bundle_path, system, target_dir};

pub fn run() -> Result<()> {
    system::install(&[system::BUILD, system::SCREEN, system::PYTHON, &["golly"]].concat())?;
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(cargo().args([subcommand, "--version"])).is_none() {
            shell::run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    let python = python_environment()?;
    let module = |args: &[&str]| shell::run(Command::new(&python).arg("-m").args(args));

    shell::run(cargo().args(["fmt", "--all", "--check"]))?;
    module(&["ruff", "format", "--check", "tests/python"])?;
    module(&["ruff", "check", "tests/python"])?;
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

/// Makes a virtual environment with the outside references in it, and returns its interpreter.
fn python_environment() -> Result<PathBuf> {
    let folder = target_dir().join("venv");
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if output(Command::new(&python).args(["-m", "pip", "--version"])).is_none() {
        let system_python = if cfg!(windows) { "python" } else { "python3" };
        shell::run(Command::new(system_python).args(["-m", "venv", "--clear"]).arg(&folder))?;
    }
    let install = ["-m", "pip", "install", "--quiet", "--requirement", "tests/python/requirements.txt"];
    shell::run(Command::new(&python).args(install))?;
    Ok(python)
}
