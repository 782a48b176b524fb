//! What the editor remembers for this user, in every project.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::files::json;

const FILE_NAME: &str = "preferences.json";

#[derive(Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// Whether the browser plays each patch that it loads.
    pub preview: bool,
    /// Where the file picker last chose each kind of file.
    pub folders: BTreeMap<String, PathBuf>,
    /// Those of a later release, which are kept as they are.
    #[serde(flatten)]
    others: BTreeMap<String, serde_json::Value>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { preview: true, folders: BTreeMap::new(), others: BTreeMap::new() }
    }
}

fn read(user_folder: &Path) -> Result<Preferences> {
    json::load(&user_folder.join(FILE_NAME), "a JSON object of preferences")
}

impl Preferences {
    /// The defaults stand in for a damaged file.
    pub fn load(user_folder: Option<&Path>) -> Self {
        user_folder.and_then(|folder| read(folder).ok()).unwrap_or_default()
    }

    /// Makes a `change` in the file as it is now, since another instance may have changed it. A damaged file is left.
    pub fn change(user_folder: Option<&Path>, change: impl FnOnce(&mut Self)) -> Result<()> {
        let Some(folder) = user_folder else { return Ok(()) };
        let path = folder.join(FILE_NAME);
        let mut preferences =
            read(folder).map_err(|error| error.context(format!("cannot read {}", path.display())))?;
        change(&mut preferences);
        json::save(&path, &preferences)
    }
}
