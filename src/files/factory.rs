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

/// In the browser's order.
#[rustfmt::skip]
const PATCHES: &[(&str, &str)] = factory_patches![
    "Init",
    // A tour: one or two of each kind.
    "First Light", "Rule Arpeggio", "Acid Bass", "Glider Piano", "Supersaw", "Seed Pluck", "Gate Thirty",
    "Wobble Order", "Glass Lattice", "Garden Machine",
    // Bass
    "Acid Automaton", "Rule Bass", "Petri Bass", "Spaceship Bass", "Hive Bass", "Throat Bass",
    "Ruled Circuit", "Reese Colony", "Deep Sub", "Long Boom", "Neuro Growl", "Rubber Pluck", "Ladder Bass",
    "Solid FM", "Yoi Circuit", "Upright", "Picked Wire", "Organ Donk", "Rolling Cells", "Hoover Swarm",
    "Dub Spiral", "Fuzz Fifth",
    // Lead
    "Chip Lead", "Bred Brass", "Spiral Reed", "Morning Solo", "Glider Sync", "Silver Flute", "Solo Cello",
    "Bred Clarinet", "Hot Wire", "Talking Cells", "Swarm Lead", "Ghost Whistle", "West Side", "Pulse Width",
    "Fifth Column", "Rave Screech", "Overtone Singer", "Cell Brass", "Firefly Lead",
    // Pad
    "Warm Cells", "Traffic Comb", "Acorn Choir", "Fever Pad", "Fireflies", "Gathering", "Coupled Strings",
    "Murmuration", "Just Landing", "Overtone Choir", "Major Council", "Cell Voices", "Vowel Pad",
    "Scale Swarm", "Rubbed Glass", "String Section", "Polar Night", "Tape Memory", "Brass Horizon",
    "Pumping Chords", "Halo", "Deep Current", "Cathedral Cells",
    // Keys
    "Sierpinski Organ", "Tremolo Piano", "Consensus", "Pentomino Keys", "Rich Attack", "Swoop Keys",
    "Tuning Up", "Bronze Culture", "Foundry Bell", "Bred Tines", "Parlour Piano", "Felt and Fireflies",
    "Funk Circuit", "Bred Celesta", "Rotary Cells", "Eighty-Four", "Dub Chord", "Quill", "Vibes", "Bellows",
    "Crystal Stack", "House Stab", "Toy Council",
    // Pluck
    "Damped Pluck", "Copper Tines", "Culture Pluck", "Rosewood", "Wire Harp", "Bred Gong", "Trance Pluck",
    "Nylon", "Thumb Piano", "Bred Koto", "Tropical Log", "Pizzicato Flock", "Raindrop", "Music Box",
    "Sympathy", "Future Blip", "Steel Pan", "Muted Funk", "Hammered Wires", "Ice Shard", "Breath Mallet",
    // Drum
    "Club Kick", "Deep Kick", "Warehouse Kick", "Dusty Kick", "Machine Snare", "Studio Snare", "Gated Snare",
    "Hand Clap", "Finger Snap", "Rim Click", "Hi-Hat", "Open Hat", "Tick Hat", "Ride Cells", "Crash",
    "Shaker", "Tambourine", "Bred Tom", "Disco Tom", "Conga", "Tabla", "Cowbell", "Zap", "Impact",
    // Sequence
    "Pentatonic Walker", "Three Against Four", "Struck Cells", "Glider Chimes", "Figure Eight",
    "Epidemic Pulse", "Locked Pulse", "Gossip", "Berlin Morning", "Night Drive", "Chip Chords",
    "Marimba Phase", "Stab Machine", "Vowel Steps", "Flock Harp", "Bubble Logic", "Log Roller",
    "Ostinato Strings", "Sierpinski Bells", "Ratchet Techno",
    // Texture
    "Crossfade", "Static Field", "Slow Glacier", "Primordial Soup", "Octagon Breath", "HighLife Bells",
    "Two Gliders", "Voter Drift", "Cicadas", "Tower of Fifths", "Starlings", "Hawk", "Migration",
    "Lantern Flock", "Misheard", "Temple", "Singing Bowl", "Riser", "Mountain Wind", "Rain on Wires",
    "Alien Radio",
    // Self-playing
    "Liquid Brain", "Wind Chimes", "Airport Loops", "Krell Lab", "Endless Acid", "Life Gamelan", "Tide Pool",
    "Dawn Chorus", "Choir of Listeners", "Firefly Meadow", "Drum Automaton", "Night Piano", "Engine Room",
    "Star Map",
    // Sidechain
    "Make Room", "Mocking Birds", "Kick Ducker", "Ghost Vocoder", "Backing Singers", "Bass Under Kick",
    "Drum Follower", "Polite Arpeggio",
    // Plain waves, to build from.
    "Sine", "Saw",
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
    fn every_released_name_is_still_there() {
        let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released")).unwrap().flatten();
        let copies = files.filter(|file| file.file_name().to_string_lossy().contains("-factory-"));
        let released: Vec<String> =
            copies.map(|file| patch::load(&file.path()).unwrap().about.name).collect();
        let lost: Vec<_> = released.iter().filter(|name| find(name).is_none()).collect();
        assert!(released.len() >= 68 && lost.is_empty(), "{lost:?}");
    }

    #[test]
    fn init_sine_and_saw_are_as_they_were_released() {
        for name in ["Init", "Sine", "Saw"] {
            assert_eq!(find(name).unwrap(), crate::testing::released(name, ""));
        }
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
