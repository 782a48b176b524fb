//! Renames and deletes the user's patches, and loses none.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::favourites::Favourites;
use super::library::{self, Entry};
use super::{disk, factory, patch};
use crate::patch::Patch;

/// Moves a `file` to the folder of deleted patches, which lies beside the user's. There it has this `name`, with a
/// number if that is taken.
pub fn set_aside(user_folder: &Path, file: &Path, name: &Path) -> Result<PathBuf> {
    let folder = user_folder.with_file_name("Deleted patches");
    disk::make_folder(&folder)?;
    let [stem, extension] =
        [name.file_stem(), name.extension()].map(|own| own.unwrap_or_default().to_string_lossy());
    let numbers = std::iter::once(String::new()).chain((2..).map(|number| format!(" ({number})")));
    let mut paths = numbers.map(|number| folder.join(format!("{stem}{number}.{extension}")));
    let path = paths.find(|path| path.symlink_metadata().is_err()).context("it has no free name")?;
    move_file(file, &path)?;
    Ok(path)
}

fn move_file(from: &Path, to: &Path) -> Result<()> {
    // The two may be on different disks.
    fs::rename(from, to)
        .or_else(|_| fs::copy(from, to).and_then(|_| fs::remove_file(from)))
        .with_context(|| format!("cannot move {} to {}", from.display(), to.display()))
}

/// A patch that can be brought back.
pub struct Deleted {
    pub name: String,
    from: PathBuf,
    to: PathBuf,
}

pub fn delete(user_folder: &Path, entry: &Entry) -> Result<Deleted> {
    let from = entry.path.clone().context("a factory patch cannot be deleted")?;
    let to = set_aside(user_folder, &from, &from)?;
    Ok(Deleted { name: entry.about.name.clone(), from, to })
}

impl Deleted {
    pub fn restore(&self) -> Result<()> {
        let (from, to) = (self.from.display(), self.to.display());
        ensure!(
            self.from.symlink_metadata().is_err(),
            "{from} is now another patch. The deleted one is {to}"
        );
        move_file(&self.to, &self.from)
    }
}

/// Gives a patch and its file another name, in the same folder and with the same star. Returns its new path.
pub fn rename(user_folder: &Path, entry: &Entry, name: &str) -> Result<PathBuf> {
    ensure!(!name.is_empty(), "a patch needs a name");
    let old = entry.path.as_deref().context("a factory patch cannot be renamed")?;
    let (mut patch, new) = (patch::load(old)?, old.with_file_name(library::file_name(name)));
    // Where letter case does not count, a name that differs only in that leads to the same file.
    let is_free =
        new.symlink_metadata().is_err() || fs::canonicalize(&new).ok() == fs::canonicalize(old).ok();
    ensure!(is_free, "you already have a patch called \"{name}\"");
    // Refuse before anything has changed if the favourites cannot be read, since they must follow the rename.
    Favourites::load(user_folder)?;
    patch.about.name = name.to_owned();
    patch::save(old, &patch)?;
    move_file(old, &new)?;
    Favourites::replace(user_folder, entry, &Entry { path: Some(new.clone()), ..entry.clone() })?;
    Ok(new)
}

/// The saved patch that `patch` is, or else the one that it is an edit of, going by its name. It looks at the file
/// that was `last_used`, in the user's folder, and among the factory's patches.
pub fn saved_version(patch: &Patch, last_used: Option<&Path>, user_folder: Option<&Path>) -> Option<Patch> {
    let (name, shared) = (&patch.about.name, patch.clone().into_shared());
    let paths = last_used
        .map(Path::to_owned)
        .into_iter()
        .chain(user_folder.map(|own| own.join(library::file_name(name))));
    let found = paths.filter_map(|path| patch::load(&path).ok()).chain(factory::find(name));
    found.filter(|own| own.about.name == *name).map(Patch::into_shared).min_by_key(|own| *own != shared)
}
