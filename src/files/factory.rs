//! The patches that are built in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{disk, library, patch};
use crate::patch::Patch;

macro_rules! factory_patches {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../presets/", $name, ".cyto")))),*]
    };
}

#[rustfmt::skip]
const PATCHES: &[(&str, &str)] = factory_patches![
    "Init", "Sine", "Saw", "Sierpinski Organ", "Glass Lattice", "Warm Cells", "Traffic Comb", "Rule Bass",
    "Acid Automaton", "Seed Pluck", "Copper Tines", "Gate Thirty", "Pentatonic Walker",
    "Three Against Four", "Static Field", "Slow Glacier", "Chip Lead", "Two Gliders", "Acorn Choir",
    "Glider Chimes", "Figure Eight", "Primordial Soup", "Octagon Breath", "Pentomino Keys",
    "Spaceship Bass", "HighLife Bells", "Crossfade", "Rich Attack", "Spiral Reed", "Fever Pad",
    "Petri Bass", "Culture Pluck", "Voter Drift", "Epidemic Pulse", "Bronze Culture", "Fireflies",
    "Locked Pulse", "Gathering", "Coupled Strings", "Consensus", "Tower of Fifths", "Wobble Order",
    "Tremolo Piano", "Cicadas", "Murmuration", "Just Landing", "Starlings", "Hawk", "Scale Swarm",
    "Swoop Keys", "Hive Bass", "Migration", "Overtone Choir", "Gossip", "Misheard", "Major Council",
    "Tuning Up", "Temple", "Throat Bass", "Rosewood", "Foundry Bell", "Wire Harp", "Cell Voices",
    "Singing Bowl", "Bred Tines", "Bred Brass", "Bred Gong", "Ruled Circuit", "Supersaw", "Acid Bass",
    "Vowel Pad", "Damped Pluck", "Hi-Hat", "Liquid Brain", "Rule Arpeggio", "Struck Cells", "Lantern Flock",
    "Make Room", "Mocking Birds",
];

pub fn names() -> impl Iterator<Item = &'static str> {
    PATCHES.iter().map(|(name, _)| *name)
}

/// The built-in patch of this name, in any letter case.
pub fn find(name: &str) -> Option<Patch> {
    let (_, text) = PATCHES.iter().find(|(own, _)| own.eq_ignore_ascii_case(name.trim()))?;
    patch::parse(text).ok()
}

/// What a new instance plays.
pub fn init() -> Patch {
    find("Init").unwrap_or_default()
}

/// Where copies of them lie, for hosts to browse.
pub fn copies_folder() -> Option<PathBuf> {
    dirs::data_local_dir().map(|data| data.join("Cytophone").join("Factory copies"))
}

/// Hosts watch the folder, so a file that is right already is not touched.
pub fn write_copies(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for (name, text) in PATCHES {
        let path = folder.join(library::file_name(name));
        if !disk::read(&path, 1).is_ok_and(|old| old == text.as_bytes()) {
            disk::write_atomically(&path, |file| Ok(file.write_all(text.as_bytes())?))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Values;

    #[test]
    fn every_factory_patch_loads_under_its_own_name() {
        for (name, text) in PATCHES {
            assert_eq!(patch::parse(text).unwrap().about.name, *name);
        }
        assert_eq!(
            std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap().count(),
            PATCHES.len()
        );
    }

    #[test]
    fn copies_that_are_missing_or_outdated_are_written_and_the_rest_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(library::file_name(name));
        write_copies(folder.path()).unwrap();
        fs::remove_file(path("Hawk")).unwrap();
        fs::write(path("Saw"), "{}").unwrap();
        let long_ago = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30);
        fs::File::options().write(true).open(path("Sine")).unwrap().set_modified(long_ago).unwrap();
        write_copies(folder.path()).unwrap();
        assert!(PATCHES.iter().all(|(name, text)| fs::read_to_string(path(name)).unwrap() == *text));
        assert_eq!(fs::metadata(path("Sine")).unwrap().modified().unwrap(), long_ago);
        assert!(write_copies(&path("Sine")).is_err());
    }

    #[test]
    fn init_has_the_parameter_defaults_that_hosts_reset_to() {
        assert_eq!(init().values, Values::default());
        assert!(!init().design.layers[0].routing.routes().is_empty());
    }
}
