//! `cargo xtask bench`, with the programs that it measures beside the plugin.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{PathBuf, absolute};
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, cargo, output};
use crate::{python, system, target_dir};

/// The commit of format 1.
const FIRST_RELEASE: &str = "60af396";

pub fn run(filters: &[&str]) -> Result<()> {
    system::install(&[system::BUILD, system::PYTHON, &["csound"]].concat())?;
    let includes = |part: &str| filters.first().is_none_or(|filter| part.contains(filter));
    let mut bench = cargo();
    if includes("unison") {
        bench.env(
            "VITAL_PYTHON",
            absolute(python::environment("bench-venv", "benches/speed/requirements.txt")?)?,
        );
    }
    if includes("factory")
        && let Some(plugin) = first_release()?
    {
        bench.env("FIRST_RELEASE", plugin);
    }
    shell::run(
        bench.args(["bench", "--locked", "--features", "bench", "--bench", "speed", "--"]).args(filters),
    )
}

/// Builds the plugin of that commit, unless the checkout has no such history.
fn first_release() -> Result<Option<PathBuf>> {
    let folder = absolute(target_dir().join("baseline"))?;
    if !folder.join("Cargo.lock").exists() {
        if output(Command::new("git").args(["cat-file", "-e", FIRST_RELEASE])).is_none() {
            eprintln!(
                "This checkout lacks commit {FIRST_RELEASE}, so the factory patches are not compared with it."
            );
            return Ok(None);
        }
        shell::run(Command::new("git").args(["clone", "--quiet", "--no-checkout", "."]).arg(&folder))?;
        shell::run(Command::new("git").current_dir(&folder).args(["checkout", "--quiet", FIRST_RELEASE]))?;
    }
    let build =
        ["build", "--release", "--locked", "--lib", "--package", "cytophone", "--target-dir", "target"];
    shell::run(cargo().current_dir(&folder).args(build))?;
    Ok(Some(folder.join(format!("target/release/{DLL_PREFIX}cytophone{DLL_SUFFIX}"))))
}
