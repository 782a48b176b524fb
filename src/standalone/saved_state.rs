//! What the standalone keeps from one run to the next: its settings, and the patch as it was left.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::TEMPOS_BPM;
use super::devices::{BLOCKS, Devices, RATES_HZ};
use crate::files::{self, json, library, user_patches};
use crate::host::{Setup, Window};
use crate::patch::Patch;
use crate::transport::DEFAULT_BPM;

const SETTINGS_FILE: &str = "standalone.json";
const PATCH_FILE: &str = "standalone.cyto";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub devices: Devices,
    pub bpm: f64,
    pub window: Window,
    pub setup: Setup,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            devices: Devices::default(),
            bpm: DEFAULT_BPM,
            window: Window::default(),
            setup: Setup::default(),
        }
    }
}

impl Settings {
    fn checked(self) -> Result<Self> {
        ensure!(TEMPOS_BPM.contains(&self.bpm), "its tempo is not within {TEMPOS_BPM:?}");
        ensure!(BLOCKS.contains(&self.devices.block), "its block is not within {BLOCKS:?}");
        ensure!(
            self.devices.rate_hz.is_none_or(|own| RATES_HZ.contains(&own)),
            "its rate is not within {RATES_HZ:?}"
        );
        Ok(self)
    }
}

/// The files lie beside the user's folder of patches.
pub struct SavedState {
    pub user_folder: PathBuf,
}

impl SavedState {
    fn path(&self, name: &str) -> PathBuf {
        self.user_folder.with_file_name(name)
    }

    /// Moves a file that cannot be read out of the way of the next one, and says where it has gone.
    fn or_set_aside<T>(&self, name: &str, read: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        let path = self.path(name);
        read(&path).map_err(|error| {
            let kept = user_patches::set_aside(&self.user_folder, &path, Path::new(name));
            let place = kept.map(|kept| format!(" and is now {}", kept.display())).unwrap_or_default();
            error.context(format!("{} could not be read{place}", path.display()))
        })
    }

    pub fn settings(&self) -> Result<Settings> {
        self.or_set_aside(SETTINGS_FILE, |path| {
            json::load::<Settings>(path, "a JSON object of settings")?.checked()
        })
    }

    pub fn save_settings(&self, settings: &Settings) -> Result<()> {
        json::save(&self.path(SETTINGS_FILE), settings)
    }

    pub fn patch(&self) -> Result<Option<Patch>> {
        self.or_set_aside(PATCH_FILE, |path| path.exists().then(|| files::patch::load(path)).transpose())
    }

    pub fn save_patch(&self, patch: &Patch) -> Result<()> {
        let path = self.path(PATCH_FILE);
        files::disk::make_folder(path.parent().context("it has no folder")?)?;
        files::patch::save(&path, patch)
    }

    /// Moves the patch that was left among the deleted ones, if it has edits that are saved nowhere else.
    pub fn rescue_patch(&self) -> Result<Option<PathBuf>> {
        let Some(left) = self.patch()? else { return Ok(None) };
        if user_patches::saved_version(&left, None, Some(&self.user_folder))
            == Some(left.clone().into_shared())
        {
            return Ok(None);
        }
        let name = library::file_name(&format!("{} (unsaved)", left.about.name));
        user_patches::set_aside(&self.user_folder, &self.path(PATCH_FILE), Path::new(&name)).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::patch;

    #[test]
    fn a_damaged_file_is_named_and_kept_and_only_a_patch_with_unsaved_edits_is_rescued() {
        let folder = tempfile::tempdir().unwrap();
        let saved_state = SavedState { user_folder: folder.path().join("Patches") };
        assert_eq!(
            (saved_state.settings().unwrap(), saved_state.patch().unwrap()),
            (Settings::default(), None)
        );
        std::fs::write(saved_state.path(SETTINGS_FILE), r#"{"bpm": 0}"#).unwrap();
        assert!(format!("{:#}", saved_state.settings().unwrap_err()).contains("its tempo is not within"));
        assert!(
            folder.path().join("Deleted patches/standalone.json").exists() && saved_state.settings().is_ok()
        );

        saved_state.save_patch(&patch("Hawk", "")).unwrap();
        assert_eq!(saved_state.rescue_patch().unwrap(), None);
        for (pan, name) in [(0.5, "Hawk (unsaved).cyto"), (1.0, "Hawk (unsaved) (2).cyto")] {
            let edited = patch("Hawk", &format!("l1.pan={pan}"));
            saved_state.save_patch(&edited).unwrap();
            let kept = saved_state.rescue_patch().unwrap().unwrap();
            assert!(kept.ends_with(name) && files::patch::load(&kept).unwrap() == edited);
        }
    }
}
