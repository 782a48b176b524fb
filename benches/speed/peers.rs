//! Other programs on the same work.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::timing::{RUNS, SECONDS};

fn csound_seconds(length_s: f64) -> Result<f64> {
    let started = Instant::now();
    let output = Command::new("csound")
        .args(["--nosound", "--nodisplays", "--messagelevel=0", &format!("--smacro:SECONDS={length_s}")])
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/partials.csd"))
        .output()
        .context("cannot run csound")?;
    ensure!(output.status.success(), "csound failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(started.elapsed().as_secs_f64())
}

/// Csound's share of a core, without its start-up.
pub fn csound_load() -> Result<f64> {
    let best =
        |length_s| (0..RUNS).try_fold(f64::MAX, |best, _| csound_seconds(length_s).map(|s| s.min(best)));
    Ok((best(SECONDS)? - best(0.001)?) / SECONDS)
}

/// Vital's share of a core, as it comes and with its oversampling off. `VITAL_PYTHON` is a Python that has `vita`.
pub fn vital_loads() -> Result<Vec<f64>> {
    let python =
        std::env::var_os("VITAL_PYTHON").context("VITAL_PYTHON is not set: run `cargo xtask bench`")?;
    let output = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/vital.py"))
        .args([SECONDS.to_string(), RUNS.to_string()])
        .output()
        .context("cannot run VITAL_PYTHON")?;
    ensure!(output.status.success(), "Vital failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout)?.lines().map(|line| Ok(line.parse()?)).collect()
}
