//! A `.vstpreset` file of each factory patch, for the browsers of VST3 hosts.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

/// The plugin's VST3 class ID. A preset file has it in hexadecimal.
const CLASS_ID: &[u8; 16] = b"CytophoneAdditiv";
/// The header is a tag, a version, the class ID and the place of the list of chunks.
const HEADER_BYTES: usize = 4 + 4 + 32 + 8;
/// Tells our files from those that a user has saved in the same folder.
const MARK: &str = "Cytophone factory patch";

/// Where they lie beside the bundles, and in a package.
pub const PACKED_FOLDER: &str = "VST3 Presets/Cytophone/Cytophone";

/// Where hosts on `system` look, below the user's home folder.
pub fn standard_folder(system: &str) -> PathBuf {
    let root = match system {
        "windows" => "Documents/VST3 Presets",
        "macos" => "Library/Audio/Presets",
        _ => ".vst3/presets",
    };
    // The vendor, and then the plugin.
    Path::new(root).join("Cytophone/Cytophone")
}

/// The `.cyto` file of a factory patch.
pub fn text_of(name: &str) -> Result<String> {
    let path = Path::new("presets").join(format!("{name}.cyto"));
    fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
}

/// For XML and HTML, between tags or in double quotes.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn meta_info(patch: &Value) -> String {
    let attributes = [
        ("MediaType", "VstPreset"),
        ("PlugInName", "Cytophone"),
        ("PlugInVendor", "Cytophone"),
        ("PlugInCategory", "Instrument|Synth"),
        ("MediaLibraryName", MARK),
        ("MediaComment", patch["description"].as_str().unwrap_or_default()),
    ];
    let lines = attributes
        .map(|(id, value)| format!("<Attribute id=\"{id}\" value=\"{}\" type=\"string\"/>\n", escape(value)));
    format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<MetaInfo>\n{}</MetaInfo>\n", lines.concat())
}

/// Its state has no set-up, so loading it leaves the player's alone.
fn vstpreset(patch_text: &str) -> Result<Vec<u8>> {
    let chunks =
        [(b"Comp", testhost::state_of(patch_text)), (b"Info", meta_info(&serde_json::from_str(patch_text)?))];
    let (mut data, mut list) = (Vec::new(), [&b"List"[..], &(chunks.len() as u32).to_le_bytes()].concat());
    for (tag, content) in chunks {
        list.extend(tag);
        list.extend(
            [HEADER_BYTES + data.len(), content.len()]
                .into_iter()
                .flat_map(|number| (number as u64).to_le_bytes()),
        );
        data.extend(content.bytes());
    }
    let class: String = CLASS_ID.iter().map(|byte| format!("{byte:02X}")).collect();
    let list_place = ((HEADER_BYTES + data.len()) as u64).to_le_bytes();
    Ok([&b"VST3"[..], &1_u32.to_le_bytes(), class.as_bytes(), &list_place, &data, &list].concat())
}

fn is_ours(path: &Path) -> bool {
    fs::read(path).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains(MARK))
}

/// Writes them into `folder` in place of any older ones, and returns how many. A user's own file is never replaced.
pub fn write_all(folder: &Path) -> Result<usize> {
    remove_all(folder)?;
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let mut count = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../presets"))? {
        let source = entry?.path();
        let path = folder.join(source.file_name().unwrap_or_default()).with_extension("vstpreset");
        if path.exists() {
            eprintln!("Kept your own {}", path.display());
            continue;
        }
        fs::write(&path, vstpreset(&fs::read_to_string(source)?)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
        count += 1;
    }
    Ok(count)
}

/// Removes ours from `folder`, and returns how many.
pub fn remove_all(folder: &Path) -> Result<usize> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let ours: Vec<PathBuf> = paths
        .filter(|path| path.extension().is_some_and(|own| own == "vstpreset") && is_ours(path))
        .collect();
    for path in &ours {
        fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))?;
    }
    // These go only if they are empty.
    folder.ancestors().take(2).for_each(|folder| _ = fs::remove_dir(folder));
    Ok(ours.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_presets_outlast_installing_and_uninstalling() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join(standard_folder("linux"));
        let all = write_all(&folder).unwrap();
        assert!(all >= 200 && home.path().join(".vst3/presets/Cytophone/Cytophone/Hawk.vstpreset").is_file());
        for name in ["Init.vstpreset", "Mine.vstpreset"] {
            fs::write(folder.join(name), "mine").unwrap();
        }
        assert_eq!([write_all(&folder).unwrap(), remove_all(&folder).unwrap()], [all - 1; 2]);
        let left: Vec<_> = fs::read_dir(&folder)
            .unwrap()
            .map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap())
            .collect();
        assert_eq!(left, ["mine"; 2]);
    }
}
