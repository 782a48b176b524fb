//! One plugin instance, and what a host does with it on its main thread.

use std::ffi::c_void;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::state_context::{PluginStateContext, StateContextType};
use clack_extensions::timer::{PluginTimer, TimerId};
use clack_extensions::voice_info::PluginVoiceInfo;
use clack_host::prelude::*;

use crate::handlers::{Handlers, MainThread, Requests, Told};
use crate::processor::Processor;

const MAX_BLOCK: u32 = 8192;

#[derive(Clone)]
pub struct Plugin(pub(crate) PluginEntry);

#[expect(unsafe_code, reason = "loading a plugin runs its code")]
impl Plugin {
    /// Loads a bundle that this project has built.
    pub fn from_bundle(path: &Path) -> Result<Self> {
        // SAFETY: the bundle is our own, and keeps to the CLAP specification.
        let entry = unsafe { PluginEntry::load(path) };
        Ok(Self(entry.with_context(|| format!("cannot load {}", path.display()))?))
    }

    /// Uses the plugin that is linked into this program.
    ///
    /// # Safety
    ///
    /// `entry` must point to a static `clap_plugin_entry`.
    pub unsafe fn from_entry(entry: *const c_void) -> Result<Self> {
        // SAFETY: the caller vouches for the pointer.
        Ok(Self(unsafe { PluginEntry::load_from_raw(&*entry.cast(), c"linked") }?))
    }
}

pub struct Host {
    audio: Processor,
    pub(crate) instance: PluginInstance<Handlers>,
    /// In the order in which the plugin lists them.
    pub param_names: Vec<String>,
}

impl Host {
    pub fn new(Plugin(entry): &Plugin, sample_rate_hz: f64) -> Result<Self> {
        let factory = entry.get_plugin_factory().context("the bundle has no plugin factory")?;
        let id = factory
            .plugin_descriptors()
            .find_map(|plugin| plugin.id())
            .context("the bundle has no plugin")?;
        let mut instance = PluginInstance::<Handlers>::new(
            |_| Requests::default(),
            |requests| MainThread(requests),
            entry,
            id,
            &info()?,
        )?;

        let handle = instance.plugin_handle();
        let params: PluginParams = handle.get_extension().context("the plugin has no parameters")?;
        let mut buffer = ParamInfoBuffer::new();
        let listed: Vec<_> = (0..params.count(&handle))
            .filter_map(|index| {
                let info = params.get_info(&handle, index, &mut buffer)?;
                Some((plain_name(&String::from_utf8_lossy(info.name)).to_owned(), info.id))
            })
            .collect();
        let param_names = listed.iter().map(|(name, _)| name.clone()).collect();
        let mut host = Self { audio: Processor::new(listed.into_iter().collect()), instance, param_names };
        host.activate(sample_rate_hz)?;
        Ok(host)
    }

    pub fn activate(&mut self, sample_rate_hz: f64) -> Result<()> {
        self.deactivate();
        self.sample_rate_hz = sample_rate_hz;
        let config = PluginAudioConfiguration {
            sample_rate: sample_rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK,
        };
        let processor = self.instance.activate(|_, _| (), config)?.start_processing();
        self.processor = Some(processor.ok().context("the plugin would not start")?);
        Ok(())
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// A parameter's value as the plugin displays it.
    pub fn display(&mut self, name: &str) -> Result<String> {
        let id = self.param_id(name)?;
        let handle = self.instance.plugin_handle();
        let params: PluginParams = handle.get_extension().context("the plugin has no parameters")?;
        let value = params.get_value(&handle, id).context("the parameter has no value")?;
        Ok(String::from_utf8_lossy(params.value_to_text(&handle, id, value, &mut [0; 64])?).into_owned())
    }

    /// The plugin's state, without the length that the framework puts in front.
    pub fn save(&mut self) -> Result<String> {
        let handle = self.instance.plugin_handle();
        let state: PluginState = handle.get_extension().context("the plugin has no state")?;
        let mut bytes = Vec::new();
        state.save(&handle, &mut bytes)?;
        Ok(String::from_utf8(bytes.split_off(8))?)
    }

    pub fn load(&mut self, saved: &str) -> Result<()> {
        load_into(&mut self.instance, saved)
    }

    /// Runs `play` on another thread, and meanwhile loads one state after another on this one.
    pub fn load_during<T: Send>(
        &mut self,
        mut next_state: impl FnMut() -> String,
        play: impl FnOnce(&mut Processor) -> T + Send,
    ) -> Result<T> {
        std::thread::scope(|scope| {
            let player = scope.spawn(|| play(&mut self.audio));
            while !player.is_finished() {
                load_into(&mut self.instance, &next_state())?;
                self.instance.call_on_main_thread_callback();
            }
            player.join().ok().context("the audio thread panicked")
        })
    }

    /// Loads a state as a host does from its browser of presets.
    pub fn load_as_preset(&mut self, saved: &str) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let state: PluginStateContext =
            handle.get_extension().context("the plugin has no contexts of state")?;
        Ok(state.load(&handle, &mut with_length(saved).as_slice(), StateContextType::ForPreset)?)
    }

    pub fn set_offline(&mut self, is_offline: bool) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let render: PluginRender = handle.get_extension().context("the plugin has no modes")?;
        Ok(render.set(&handle, if is_offline { RenderMode::Offline } else { RenderMode::Realtime })?)
    }

    /// Lets the plugin use the main thread, and gives what it has told the host since the last call.
    pub fn take_told(&mut self) -> Vec<Told> {
        self.instance.call_on_main_thread_callback();
        self.drain_told()
    }

    /// The same in a host that runs the plugin's timer, and never calls it back otherwise.
    pub fn take_told_by_timer(&mut self) -> Vec<Told> {
        let has_timer =
            self.instance.access_shared_handler(|requests| requests.has_timer.load(Ordering::Relaxed));
        let handle = self.instance.plugin_handle();
        if let Some(timer) = handle.get_extension::<PluginTimer>().filter(|_| has_timer) {
            timer.on_timer(&handle, TimerId(0));
        }
        self.drain_told()
    }

    fn drain_told(&mut self) -> Vec<Told> {
        self.instance.access_shared_handler(|requests| {
            requests.told.lock().map(|mut told| std::mem::take(&mut *told)).unwrap_or_default()
        })
    }

    /// The name that the parameter at a place in the list has now.
    pub fn present_name(&mut self, place: u32) -> Option<String> {
        let (handle, mut buffer) = (self.instance.plugin_handle(), ParamInfoBuffer::new());
        let info = handle.get_extension::<PluginParams>()?.get_info(&handle, place, &mut buffer)?;
        String::from_utf8(info.name.to_vec()).ok()
    }

    /// How many voices the patch has, how many there can be, and whether two can have one key.
    pub fn voice_info(&mut self) -> Option<(u32, u32, bool)> {
        let handle = self.instance.plugin_handle();
        let info = handle.get_extension::<PluginVoiceInfo>()?.get(&handle)?;
        Some((info.voice_count, info.voice_capacity, !info.flags.is_empty()))
    }

    pub fn latency_frames(&mut self) -> Option<u32> {
        let handle = self.instance.plugin_handle();
        Some(handle.get_extension::<PluginLatency>()?.get(&handle))
    }

    /// Each page of remote controls, with the names of its parameters.
    pub fn remote_pages(&mut self) -> Option<Vec<(String, Vec<String>)>> {
        let (handle, names) = (self.instance.plugin_handle(), &self.audio.param_ids);
        let pages = handle.get_extension::<PluginRemoteControls>()?;
        let name = |id: &ClapId| Some(names.iter().find(|(_, own)| *own == id)?.0.clone());
        let page = |index: u32| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = pages.get(&handle, index, &mut buffer)?;
            Some((
                String::from_utf8_lossy(page.page_name).into_owned(),
                page.param_ids.iter().flatten().filter_map(name).collect(),
            ))
        };
        (0..pages.count(&handle)).map(page).collect()
    }

    /// The number under which hosts keep a parameter's automation.
    pub fn param_number(&self, name: &str) -> Result<u32> {
        Ok(self.param_id(name)?.get())
    }

    /// Loads the text of a `.cyto` file, as state.
    pub fn load_patch(&mut self, patch: &str) -> Result<()> {
        self.load(&state_of(patch))
    }
}

pub(crate) fn info() -> Result<HostInfo> {
    Ok(HostInfo::new("testhost", "Cytophone", "", env!("CARGO_PKG_VERSION"))?)
}

/// A macro is listed as "Brightness (Macro 1)" while the patch names it. Tests address it as "Macro 1".
pub(crate) fn plain_name(name: &str) -> &str {
    name.strip_suffix(')').and_then(|name| name.rsplit_once(" (")).map_or(name, |(_, plain)| plain)
}

/// The state that holds the text of a `.cyto` file.
pub fn state_of(patch: &str) -> String {
    serde_json::json!({ "params": {}, "fields": { "patch": patch } }).to_string()
}

fn load_into(instance: &mut PluginInstance<Handlers>, saved: &str) -> Result<()> {
    let handle = instance.plugin_handle();
    let state: PluginState = handle.get_extension().context("the plugin has no state")?;
    Ok(state.load(&handle, &mut with_length(saved).as_slice())?)
}

fn with_length(saved: &str) -> Vec<u8> {
    [&(saved.len() as u64).to_le_bytes(), saved.as_bytes()].concat()
}

impl Deref for Host {
    type Target = Processor;

    fn deref(&self) -> &Processor {
        &self.audio
    }
}

impl DerefMut for Host {
    fn deref_mut(&mut self) -> &mut Processor {
        &mut self.audio
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}
