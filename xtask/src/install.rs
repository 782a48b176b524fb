//! `cargo xtask install` and `uninstall`, in the user's own plugin folders.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::{bundle, bundle_path, presets};

/// Each bundle's extension, and where it goes on `system` for a user with this home or, on
/// Windows, this local application data folder.
fn places(system: &str, home: &Path) -> [(&'static str, PathBuf); 2] {
    ["clap", "vst3"].map(|extension| {
        let folder = match system {
            "windows" => home.join("Programs/Common").join(extension.to_uppercase()),
            "macos" => home.join("Library/Audio/Plug-Ins").join(extension.to_uppercase()),
            _ => home.join(format!(".{extension}")),
        };
        (extension, folder.join("Cytophone").with_extension(extension))
    })
}

/// The home folder, or on Windows the one that this variable names.
fn home_or(windows_variable: &str) -> Result<PathBuf> {
    let variable = if cfg!(windows) { windows_variable } else { "HOME" };
    let home = std::env::var_os(variable).filter(|home| !home.is_empty());
    home.map(PathBuf::from).with_context(|| format!("{variable} is not set"))
}

fn own_places() -> Result<[(&'static str, PathBuf); 2]> {
    Ok(places(std::env::consts::OS, &home_or("LOCALAPPDATA")?))
}

fn own_preset_folder() -> Result<PathBuf> {
    Ok(home_or("USERPROFILE")?.join(presets::standard_folder(std::env::consts::OS)))
}

/// Copies a file, or a folder with all that is in it.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to)
            .map(drop)
            .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()));
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        entry.map_err(Into::into).and_then(|entry| copy(&entry.path(), &to.join(entry.file_name())))
    })
}

/// Removes a file, a folder or a link, and returns whether there was one.
pub fn remove(path: &Path) -> Result<bool> {
    let Ok(metadata) = path.symlink_metadata() else { return Ok(false) };
    let removed = if metadata.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removed
        .map(|()| true)
        .with_context(|| format!("cannot remove {}. Close any host that has it loaded", path.display()))
}

/// The old bundle goes only once the new one is whole. It is never written over, since that would
/// crash a host that has it loaded.
fn replace(from: &Path, to: &Path) -> Result<()> {
    let fresh = to.with_extension("new");
    to.parent()
        .map(fs::create_dir_all)
        .transpose()
        .with_context(|| format!("cannot make the folder for {}", to.display()))?;
    remove(&fresh)?;
    copy(from, &fresh)?;
    remove(to)?;
    Ok(fs::rename(fresh, to)?)
}

pub fn install() -> Result<()> {
    let (places, preset_folder) = (own_places()?, own_preset_folder()?);
    bundle()?;
    for (extension, place) in places {
        replace(&bundle_path(extension), &place)?;
        println!("Installed {}", place.display());
    }
    println!("Installed {} presets in {}", presets::write_all(&preset_folder)?, preset_folder.display());
    println!("Have your host scan for plugins.");
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for (_, place) in own_places()? {
        println!("{} {}", if remove(&place)? { "Removed" } else { "There was no" }, place.display());
    }
    let folder = own_preset_folder()?;
    println!("Removed {} presets from {}", presets::remove_all(&folder)?, folder.display());
    println!("Your own patches are left where they are.");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_folders_are_those_of_the_clap_and_vst3_specifications() {
        for (system, clap, vst3) in [
            ("linux", ".clap", ".vst3"),
            ("macos", "Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"),
            ("windows", "Programs/Common/CLAP", "Programs/Common/VST3"),
        ] {
            let expected = [Path::new(clap).join("Cytophone.clap"), Path::new(vst3).join("Cytophone.vst3")];
            assert_eq!(places(system, Path::new("")).map(|(_, place)| place), expected);
        }
    }

    #[test]
    fn a_bundle_replaces_the_old_one_whole_or_not_at_all() {
        let folder = tempfile::tempdir().unwrap();
        let [new, old] = ["new", "plugins/Cytophone.vst3"].map(|name| folder.path().join(name));
        for (bundle, file) in [(&new, "Contents/new"), (&old, "Contents/stale")] {
            fs::create_dir_all(bundle.join("Contents")).unwrap();
            fs::write(bundle.join(file), "").unwrap();
        }
        assert!(
            replace(&folder.path().join("missing"), &old).is_err() && old.join("Contents/stale").exists()
        );
        replace(&new, &old).unwrap();
        assert!(old.join("Contents/new").exists() && !old.join("Contents/stale").exists());
        assert!(remove(&old).unwrap() && fs::read_dir(folder.path().join("plugins")).unwrap().count() == 0);
    }
}
