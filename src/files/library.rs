//! The patches that the browser lists: the factory's, then the user's.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Context, Result};

use super::{factory, patch};
use crate::organisms;
use crate::patch::{About, Patch};

pub const EXTENSION: &str = "cyto";
/// File systems allow 255 bytes.
const LONGEST_STEM: usize = 180;
const DEEPEST_FOLDER: usize = 4;

/// Where the platform keeps an application's data for this user.
pub fn user_folder() -> Option<PathBuf> {
    dirs::data_dir().map(|data| data.join("Cytophone").join("Patches"))
}

#[derive(Clone)]
pub struct Entry {
    pub about: About,
    /// `None` for a factory patch.
    pub path: Option<PathBuf>,
    /// The IDs of those in its layers that sound.
    pub organisms: Vec<&'static str>,
}

impl Entry {
    fn new(patch: Patch, path: Option<PathBuf>) -> Self {
        let layers =
            patch.values.audible_layers().into_iter().enumerate().filter(|&(_, is_audible)| is_audible);
        let specs = layers.map(|(layer, _)| organisms::chosen(patch.values.knobs(layer)));
        let organisms = specs.filter(|spec| spec.is_alive()).map(|spec| spec.id).collect();
        Self { about: patch.about, path, organisms }
    }

    pub fn load(&self) -> Result<Patch> {
        match &self.path {
            Some(path) => patch::load(path),
            None => factory::find(&self.about.name).context("the factory patch is missing"),
        }
    }

    /// Whether every word of `query` is in the name, description or tags. A plural also finds its singular, except in
    /// the description, where "keys" would find every mention of a key.
    pub fn matches(&self, query: &str) -> bool {
        let About { name, description, tags, .. } = &self.about;
        let labels = searchable(&format!("{name} {} {}", tags.join(" "), self.organisms.join(" ")));
        let description = searchable(description);
        searchable(query)
            .split_whitespace()
            .all(|word| labels.contains(singular(word)) || description.contains(word))
    }

    /// Whether the name alone [`matches`](Self::matches).
    pub fn name_matches(&self, query: &str) -> bool {
        let name = searchable(&self.about.name);
        searchable(query).split_whitespace().all(|word| name.contains(singular(word)))
    }
}

/// A search ignores letter case and hyphens.
fn searchable(text: &str) -> String {
    text.to_lowercase().replace('-', "")
}

/// Takes the s off "pads", and leaves "bass" whole.
fn singular(word: &str) -> &str {
    word.strip_suffix('s').filter(|stem| stem.len() > 2 && !stem.ends_with('s')).unwrap_or(word)
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The browser scans at each click on a star, which is too often to read all of these.
static FACTORY_ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    factory::names().filter_map(factory::find).map(|patch| Entry::new(patch, None)).collect()
});

/// The user's own patches come first. A file that cannot be read is listed too, so that its owner learns why.
pub fn scan(user_folder: Option<&Path>) -> Vec<Entry> {
    let mut paths = Vec::new();
    user_folder.into_iter().for_each(|folder| find_patches(folder, DEEPEST_FOLDER, &mut paths));
    let mut own: Vec<Entry> = paths
        .into_iter()
        .map(|path| match patch::load(&path) {
            Ok(patch) => Entry::new(patch, Some(path)),
            Err(error) => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let about = About {
                    name,
                    description: format!("Unreadable: {}", error.root_cause()),
                    ..About::default()
                };
                Entry { about, path: Some(path), organisms: Vec::new() }
            }
        })
        .collect();
    own.sort_by_cached_key(|entry| entry.about.name.to_lowercase());
    own.extend_from_slice(&FACTORY_ENTRIES);
    own
}

fn find_patches(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.is_dir() && depth > 0 {
            find_patches(&path, depth - 1, paths);
        } else if path.is_file() && has_extension(&path, &[EXTENSION]) {
            paths.push(path);
        }
    }
}

/// A file name for any patch name, which is safe on every system and never a path.
///
/// What cannot stand in a file name is written as in a URL, so two names do not share a file.
pub fn file_name(name: &str) -> String {
    let device = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_device = matches!(
        device.trim_end_matches(|c: char| c.is_ascii_digit()),
        "CON" | "PRN" | "AUX" | "NUL" | "COM" | "LPT"
    );
    let mut stem = String::new();
    for (index, character) in name.char_indices() {
        if stem.len() > LONGEST_STEM {
            let hash = name
                .bytes()
                .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
            stem += &format!("~{hash:08x}");
            break;
        }
        let starts_badly = index == 0 && (is_device || ". -".contains(character));
        if starts_badly || character.is_ascii_control() || r#"/\:*?"<>|%"#.contains(character) {
            stem += &format!("%{:02X}", u32::from(character));
        } else {
            stem.push(character);
        }
    }
    format!("{stem}.{EXTENSION}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_saves_into_the_folder_and_comes_back_as_that_text() {
        let folder = tempfile::tempdir().unwrap();
        let long = "\u{1f41b}".repeat(200);
        let mut names = vec![
            "../up",
            "a/b",
            "a%2Fb",
            "\"Quoted\" \\ \u{1f41b}",
            "con",
            ".hidden",
            "two\nlines",
            &long,
            &long[4..],
        ];
        for name in &names {
            let patch =
                Patch { about: About { name: name.to_string(), ..About::default() }, ..Patch::default() };
            patch::save(&folder.path().join(file_name(name)), &patch).unwrap();
        }
        let entries = scan(Some(folder.path()));
        let mut found: Vec<&str> =
            entries.iter().filter(|e| e.path.is_some()).map(|e| e.about.name.as_str()).collect();
        found.sort_unstable();
        names.sort_unstable();
        assert_eq!(found, names);
        assert_eq!([file_name("con"), file_name("Warm Pad")], ["%63on.cyto", "Warm Pad.cyto"]);
    }
}
