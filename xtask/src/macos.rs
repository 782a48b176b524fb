//! What macOS bundles need beyond the framework's bundler: both processors, and an identity of their own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo};
use crate::{bundle_path, target_dir};

pub const TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Builds both bundles and the command for Intel and Apple silicon at once. Returns the command's folder.
pub fn bundle_universal() -> Result<PathBuf> {
    shell::run(Command::new("rustup").args(["target", "add"]).args(TARGETS))?;
    let targets = TARGETS.map(|target| format!("--target={target}"));
    shell::run(cargo().args(["build", "--release", "--locked", "--package", "cytophone"]).args(targets))?;
    nice_plug_xtask::bundle(&target_dir(), "cytophone", &["--release".to_owned()], true)?;
    set_identities()?;
    let folder = target_dir().join("universal");
    fs::create_dir_all(&folder)?;
    let programs = TARGETS.map(|target| target_dir().join(target).join("release/cytophone"));
    shell::run(
        Command::new("lipo").arg("-create").args(programs).arg("-output").arg(folder.join("cytophone")),
    )?;
    Ok(folder)
}

/// The bundler writes its own ID and version 1.0.0. A changed bundle has to be signed again.
pub fn set_identities() -> Result<()> {
    for extension in ["clap", "vst3"] {
        let bundle = bundle_path(extension);
        set_identity(&bundle, extension)?;
        shell::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(bundle))?;
    }
    Ok(())
}

fn set_identity(bundle: &Path, extension: &str) -> Result<()> {
    let path = bundle.join("Contents/Info.plist");
    let mut list = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let (id, version) = (format!("org.cytophone.cytophone.{extension}"), env!("CARGO_PKG_VERSION"));
    for (key, value) in
        [("CFBundleIdentifier", &*id), ("CFBundleShortVersionString", version), ("CFBundleVersion", version)]
    {
        let after = |start: usize, text: &str| Some(start + list[start..].find(text)? + text.len());
        let start = after(0, &format!("<key>{key}</key>"))
            .and_then(|key| after(key, "<string>"))
            .with_context(|| format!("Info.plist has no {key}"))?;
        let length = list[start..].find('<').unwrap_or(0);
        ensure!(length > 0, "Info.plist has an empty {key}");
        list.replace_range(start..start + length, value);
    }
    Ok(fs::write(path, list)?)
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{Architecture, BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    fn the_bundlers_list_gets_our_id_and_version() {
        let bundle = tempfile::tempdir().unwrap();
        fs::create_dir(bundle.path().join("Contents")).unwrap();
        let target = CompilationTarget::MacOS(Architecture::AArch64);
        maybe_create_macos_bundle_metadata(
            "cytophone",
            "Cytophone",
            bundle.path(),
            target,
            BundleType::Plugin,
        )
        .unwrap();
        set_identity(bundle.path(), "vst3").unwrap();
        let list = fs::read_to_string(bundle.path().join("Contents/Info.plist")).unwrap();
        assert!(
            list.contains("<string>org.cytophone.cytophone.vst3</string>") && !list.contains("nice-plug")
        );
        assert_eq!(list.matches(concat!("<string>", env!("CARGO_PKG_VERSION"), "</string>")).count(), 2);
    }
}
