//! `cargo xtask test`.

use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::{Result, anyhow};

use crate::shell::{self, cargo, output};
use crate::{audition, bundle, bundle_path, demo, python, system, target_dir};

const CARGO_TEST: [&str; 5] = ["test", "--locked", "--workspace", "--exclude", "fuzz"];

pub fn run() -> Result<()> {
    system::install(system::BUILD)?;
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(cargo().args([subcommand, "--version"])).is_none() {
            shell::run(Command::new("rustup").args(["component", "add", component]))?;
        }
    }
    shell::run(cargo().args(["fmt", "--all", "--check"]))?;

    // Each of these leaves cores idle for minutes, so they run side by side.
    let python = std::thread::scope(|scope| {
        let builds = [scope.spawn(build_release), scope.spawn(lint_and_build_tests)];
        let python = install_tools_and_lint_python();
        for build in builds {
            build.join().map_err(|_| anyhow!("a build panicked"))??;
        }
        python
    })?;

    let clap = absolute(bundle_path("clap"))?;
    shell::run(cargo().args(CARGO_TEST).args(data_options()).env("CYTOPHONE_CLAP", clap))?;
    shell::run(Command::new(python).args(["-m", "pytest", "-ra", "tests/python"]))
}

/// The bundles, and the demo and the audition's page that the Python tests look at.
fn build_release() -> Result<()> {
    bundle()?;
    demo::write()?;
    audition::write(&target_dir().join("audition-test"), &["kick", "hawk", "hi-hat"])
}

fn lint_and_build_tests() -> Result<()> {
    let everything = ["--locked", "--workspace", "--all-targets", "--all-features"];
    shell::run(cargo().arg("clippy").args(everything).args(["--", "--deny", "warnings"]))?;
    shell::run(cargo().args(CARGO_TEST).arg("--no-run"))
}

/// Returns the interpreter.
fn install_tools_and_lint_python() -> Result<PathBuf> {
    system::install(&[system::SCREEN, system::PYTHON, &["golly"]].concat())?;
    system::install_browser()?;
    let python = python::environment("venv", "tests/python/requirements.txt")?;
    let module = |args: &[&str]| shell::run(Command::new(&python).arg("-m").args(args));
    module(&["ruff", "format", "--check", "tests/python", "benches"])?;
    module(&["ruff", "check", "tests/python", "benches"])?;
    module(&["mypy", "--strict", "--ignore-missing-imports", "benches/speed/vital.py"])?;
    Ok(python)
}

/// The last options of `cargo test`. Tests that need the public data are ignored unless it is there.
pub fn data_options() -> &'static [&'static str] {
    if Path::new("../shared/data").is_dir() { &["--", "--include-ignored"] } else { &[] }
}
