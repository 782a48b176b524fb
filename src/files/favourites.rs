//! The patches that the user has starred, in the order in which they were starred.
//!
//! They are a JSON list in the user's folder: a factory patch's name, or a file's path from that folder.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::json;
use super::library::Entry;

const FILE_NAME: &str = "favourites.json";

#[derive(Default)]
pub struct Favourites {
    folder: PathBuf,
    names: Vec<String>,
}

impl Favourites {
    /// An absent or empty file has none.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        let names = json::load(&path, "a JSON list of names")
            .with_context(|| format!("cannot read the favourites in {}", path.display()))?;
        Ok(Self { folder: folder.to_owned(), names })
    }

    fn name_of(&self, entry: &Entry) -> String {
        match &entry.path {
            Some(path) => {
                path.strip_prefix(&self.folder).unwrap_or(path).to_string_lossy().replace('\\', "/")
            }
            None => entry.about.name.clone(),
        }
    }

    fn is_name_of(&self, name: &str, entry: &Entry) -> bool {
        name.trim().replace('\\', "/").to_lowercase() == self.name_of(entry).trim().to_lowercase()
    }

    /// Its place among the favourites, from 0.
    pub fn place(&self, entry: &Entry) -> Option<usize> {
        self.names.iter().position(|name| self.is_name_of(name, entry))
    }

    /// Each favourite's entry, or `None` if its file has gone.
    pub fn among(&self, entries: &[Entry]) -> Vec<Option<Entry>> {
        self.names
            .iter()
            .map(|name| entries.iter().find(|entry| self.is_name_of(name, entry)).cloned())
            .collect()
    }

    /// Stars `entry` or takes its star away, in the file as it is now: another instance may have changed it.
    pub fn toggle(folder: &Path, entry: &Entry) -> Result<()> {
        let mut favourites = Self::load(folder)?;
        match favourites.place(entry) {
            Some(place) => drop(favourites.names.remove(place)),
            None => favourites.names.push(favourites.name_of(entry)),
        }
        json::save(&folder.join(FILE_NAME), &favourites.names)
    }

    /// Gives the place of `old`, if it has one, to `new`.
    pub fn replace(folder: &Path, old: &Entry, new: &Entry) -> Result<()> {
        let mut favourites = Self::load(folder)?;
        let Some(place) = favourites.place(old) else { return Ok(()) };
        favourites.names[place] = favourites.name_of(new);
        json::save(&folder.join(FILE_NAME), &favourites.names)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::{factory, library, patch};

    #[test]
    fn favourites_keep_their_order_tell_namesakes_apart_and_are_never_written_over_when_damaged() {
        let folder = tempfile::tempdir().unwrap();
        let (folder, file) = (folder.path(), folder.path().join(FILE_NAME));
        patch::save(&folder.join("Saw.cyto"), &factory::find("Saw").unwrap()).unwrap();
        let entries = library::scan(Some(folder));
        let [own_saw, init, _, factory_saw] = entries.first_chunk().unwrap();
        for entry in [factory_saw, init, own_saw, init] {
            Favourites::toggle(folder, entry).unwrap();
        }
        let places =
            || [factory_saw, own_saw, init].map(|entry| Favourites::load(folder).unwrap().place(entry));
        assert_eq!(places(), [Some(0), Some(1), None]);

        let from_windows = "\u{feff}[\r\n\t\"INIT\",\r\n\t\"saw.CYTO\"\r\n]\r\n";
        std::fs::write(&file, from_windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
            .unwrap();
        assert_eq!(places(), [None, Some(1), Some(0)]);

        std::fs::write(&file, "[\"Init\",").unwrap();
        assert!(format!("{:#}", Favourites::toggle(folder, init).err().unwrap()).contains("not a JSON list"));
        assert_eq!(std::fs::read_to_string(file).unwrap(), "[\"Init\",");
    }
}
