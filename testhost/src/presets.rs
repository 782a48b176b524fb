//! A host's browser of presets.

use std::ffi::{CStr, CString};

use anyhow::{Context, Result};
use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::*;

use crate::{Host, Plugin};

#[derive(Clone, Debug, Default)]
pub struct Preset {
    /// `None` for one inside the plugin.
    pub path: Option<CString>,
    pub key: Option<CString>,
    pub name: String,
    pub description: String,
    pub tags: Vec<String>,
    pub plugin_id: String,
    pub is_factory: bool,
}

/// What a plugin's provider has declared.
#[derive(Default)]
pub struct Declared {
    pub extensions: Vec<String>,
    /// `None` is the plugin itself.
    pub locations: Vec<Option<String>>,
}

impl IndexerImpl for Declared {
    fn declare_filetype(&mut self, file_type: FileType) -> Result<(), HostError> {
        self.extensions.extend(file_type.file_extension.map(text));
        Ok(())
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        self.locations.push(info.location.file_path().map(text));
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

fn text(text: &CStr) -> String {
    text.to_string_lossy().into_owned()
}

fn location(path: Option<&CStr>) -> Location<'_> {
    path.map_or(Location::Plugin, |path| Location::File { path })
}

#[derive(Default)]
struct Found {
    presets: Vec<Preset>,
    error: Option<String>,
}

impl Found {
    fn change(&mut self, change: impl FnOnce(&mut Preset)) {
        change(self.presets.last_mut().expect("no preset has begun"));
    }
}

impl MetadataReceiverImpl for Found {
    fn on_error(&mut self, _: i32, message: Option<&CStr>) {
        self.error = message.map(text);
    }

    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.presets.push(Preset {
            name: name.map(text).unwrap_or_default(),
            key: key.map(CStr::to_owned),
            ..Preset::default()
        });
        Ok(())
    }

    fn add_plugin_id(&mut self, plugin: UniversalPluginId) {
        self.change(|preset| preset.plugin_id = text(plugin.id));
    }

    fn set_flags(&mut self, flags: Flags) {
        self.change(|preset| preset.is_factory = flags.contains(Flags::IS_FACTORY_CONTENT));
    }

    fn set_description(&mut self, description: &CStr) {
        self.change(|preset| preset.description = text(description));
    }

    fn add_feature(&mut self, feature: &CStr) {
        self.change(|preset| preset.tags.push(text(feature)));
    }

    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

pub struct Browser(Provider<Declared>);

impl Browser {
    pub fn new(Plugin(entry): &Plugin) -> Result<Self> {
        let factory: PresetDiscoveryFactory = entry.get_factory().context("the bundle offers no presets")?;
        let id = factory
            .provider_descriptors()
            .find_map(|provider| provider.id())
            .context("there is no provider")?;
        Ok(Self(Provider::instantiate(Declared::default(), entry, id, &crate::host::info()?)?))
    }

    pub fn declared(&self) -> &Declared {
        self.0.indexer()
    }

    /// The presets in a file, or else inside the plugin.
    pub fn presets(&mut self, path: Option<&str>) -> Result<Vec<Preset>> {
        let (path, mut found) = (path.map(CString::new).transpose()?, Found::default());
        self.0.get_metadata(location(path.as_deref()), &mut found);
        found.presets.iter_mut().for_each(|preset| preset.path = path.clone());
        found.error.map_or(Ok(found.presets), |error| Err(anyhow::Error::msg(error)))
    }
}

impl Host {
    pub fn load_preset(&mut self, preset: &Preset) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let loader: PluginPresetLoad = handle.get_extension().context("the plugin loads no presets")?;
        Ok(loader.load_from_location(&handle, location(preset.path.as_deref()), preset.key.as_deref())?)
    }
}
