//! System packages, by their Debian and Ubuntu names.

use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{output, run};

pub const BUILD: &[&str] = &["pkg-config", "libasound2-dev", "libjack-jackd2-dev"];

/// A screen without a monitor, what the editor draws on it with, and a hand to click it.
pub const SCREEN: &[&str] = &[
    "xvfb",
    "openbox",
    "xdotool",
    "libgl1",
    "libgl1-mesa-dri",
    "libglx-mesa0",
    "libx11-xcb1",
    "libxcursor1",
    "libxkbcommon-x11-0",
];

/// Python, and the libraries that DawDreamer loads.
pub const PYTHON: &[&str] =
    &["python3", "python3-venv", "libfreetype6", "libatomic1", "libxext6", "libxinerama1", "libxrandr2"];

fn is_installed(package: &str) -> bool {
    let status =
        output(Command::new("dpkg-query").args(["--show", "--showformat=${db:Status-Status} ", package]));
    status.is_some_and(|status| status.split(' ').any(|word| word == "installed"))
}

fn apt_get() -> Command {
    let is_root = output(Command::new("id").arg("-u")).is_some_and(|id| id == "0");
    let mut command = Command::new(if is_root { "env" } else { "sudo" });
    command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--yes", "--quiet"]);
    // Automatic updates often hold the lock for a while after a machine starts.
    command.arg("--option=DPkg::Lock::Timeout=300");
    command
}

/// Installs Chromium, unless it or Chrome is there. Ubuntu has it only as a snap, which is left to the user.
pub fn install_browser() -> Result<()> {
    let runs = |program: &str| output(Command::new(program).arg("--version")).is_some();
    let is_debian = std::fs::read_to_string("/etc/os-release").is_ok_and(|text| text.contains("\nID=debian"));
    if is_debian && !["chromium", "google-chrome"].into_iter().any(runs) {
        install(&["chromium"])
    } else {
        Ok(())
    }
}

/// Installs those of `packages` that are missing. macOS and Windows need none.
pub fn install(packages: &[&str]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    if output(Command::new("apt-get").arg("--version")).is_none() {
        eprintln!(
            "This system has no apt. If a step fails, install its equivalents of: {}",
            packages.join(" ")
        );
        return Ok(());
    }
    let missing: Vec<&str> = packages.iter().copied().filter(|package| !is_installed(package)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("Installing system packages: {}", missing.join(" "));
    // One unreachable third-party source fails the update, and need not stop the install.
    if let Err(error) = run(apt_get().arg("update")) {
        eprintln!("warning: {error}");
    }
    run(apt_get().args(["install", "--no-install-recommends"]).args(&missing))
        .with_context(|| format!("install these as root, and try again: {}", missing.join(" ")))
}
