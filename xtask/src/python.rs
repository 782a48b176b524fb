//! Python environments under the target folder.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, output};
use crate::target_dir;

/// Makes a virtual environment of this `name` with the `requirements` in it, and returns its interpreter.
pub fn environment(name: &str, requirements: &str) -> Result<PathBuf> {
    let folder = target_dir().join(name);
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if output(Command::new(&python).args(["-m", "pip", "--version"])).is_none() {
        let system_python = if cfg!(windows) { "python" } else { "python3" };
        shell::run(Command::new(system_python).args(["-m", "venv", "--clear"]).arg(&folder))?;
    }
    let install = ["-m", "pip", "install", "--quiet", "--requirement", requirements];
    shell::run(Command::new(&python).args(install))?;
    Ok(python)
}
