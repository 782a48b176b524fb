//! `cargo xtask package`: one archive with both bundles, the VST3 presets, the command, the manual and all licences.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::install::{copy, remove};
use crate::shell::{self, cargo, output};
use crate::{bundle, licences, macos, presets, target_dir};

/// Stands for both of macOS's targets in an archive's name.
const UNIVERSAL: &str = "universal-apple-darwin";

pub fn host_target() -> Result<String> {
    let version = output(cargo().arg("-vV")).context("cannot run cargo")?;
    version
        .lines()
        .find_map(|line| Some(line.strip_prefix("host: ")?.to_owned()))
        .context("cargo names no host")
}

pub fn run() -> Result<()> {
    let bundles = target_dir().join("bundled");
    if cfg!(target_os = "macos") {
        return archive(UNIVERSAL, &bundles, &macos::bundle_universal()?);
    }
    bundle()?;
    archive(&host_target()?, &bundles, &target_dir().join("release"))
}

/// Packs what has been built for `target`.
pub fn archive(target: &str, bundles: &Path, programs: &Path) -> Result<()> {
    let (name, is_windows) =
        (format!("Cytophone-{}-{target}", env!("CARGO_PKG_VERSION")), target.contains("windows"));
    let shelf = target_dir().join("package");
    let (folder, archive) =
        (shelf.join(&name), format!("{name}.{}", if is_windows { "zip" } else { "tar.gz" }));
    remove(&folder)?;
    remove(&shelf.join(&archive))?;
    fs::create_dir_all(&folder)?;
    let built = [
        bundles.join("Cytophone.clap"),
        bundles.join("Cytophone.vst3"),
        programs.join(if is_windows { "cytophone.exe" } else { "cytophone" }),
    ];
    for path in built.into_iter().chain(["README.md", "LICENSE", "docs"].map(Into::into)) {
        copy(&path, &folder.join(path.file_name().unwrap_or_default()))?;
    }
    presets::write_all(&folder.join(presets::PACKED_FOLDER))?;
    let notices = licences::notices(if target == UNIVERSAL { macos::TARGETS[0] } else { target })?;
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), notices)?;

    // Only Windows's own tar writes a zip file, and Git puts another on the path.
    let mut packer = match (is_windows, std::env::var_os("SystemRoot")) {
        (true, Some(windows)) => Command::new(Path::new(&windows).join("System32/tar.exe")),
        (true, None) => Command::new("zip"),
        (false, _) => Command::new("tar"),
    };
    let options = if packer.get_program() == "zip" { "-qr" } else { "-acf" };
    shell::run(packer.args([options, &archive, &name]).current_dir(&shelf))?;
    println!("Made {}", shelf.join(archive).display());
    Ok(())
}
