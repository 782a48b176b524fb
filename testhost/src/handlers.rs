//! What the plugin can ask of the host.

use std::ffi::CStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::preset_discovery::prelude::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;

pub struct Handlers;

#[derive(Default)]
pub struct Requests {
    pub refuses_resizing: AtomicBool,
    /// The size that the editor has asked for, until its window has been given it.
    pub size: Mutex<Option<GuiSize>>,
    pub told: Mutex<Vec<Told>>,
    pub has_timer: AtomicBool,
}

/// What a plugin tells a host on its main thread.
#[derive(Clone, Debug, PartialEq)]
pub enum Told {
    Values,
    Names,
    /// A rescan of names without values, which costs a project in Qtractor its automation.
    NamesAlone,
    Dirty,
    VoiceCount,
    PresetLoaded,
    PresetError(String),
}

pub struct MainThread<'a>(pub &'a Requests);

impl MainThread<'_> {
    fn note(&self, news: Told) {
        self.0.told.lock().into_iter().for_each(|mut told| told.push(news.clone()));
    }
}

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {}
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        let names = if flags.contains(ParamRescanFlags::VALUES) { Told::Names } else { Told::NamesAlone };
        let kinds = [(ParamRescanFlags::VALUES, Told::Values), (ParamRescanFlags::INFO, names)];
        kinds.into_iter().filter(|(flag, _)| flags.contains(*flag)).for_each(|(_, news)| self.note(news));
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.note(Told::Dirty);
    }
}

impl HostTimerImpl for MainThread<'_> {
    fn register_timer(&self, _: u32) -> Result<TimerId, HostError> {
        self.0.has_timer.store(true, Ordering::Relaxed);
        Ok(TimerId(0))
    }

    fn unregister_timer(&self, _: TimerId) -> Result<(), HostError> {
        self.0.has_timer.store(false, Ordering::Relaxed);
        Ok(())
    }
}

impl HostVoiceInfoImpl for MainThread<'_> {
    fn changed(&self) {
        self.note(Told::VoiceCount);
    }
}

impl HostPresetLoadImpl for MainThread<'_> {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.note(Told::PresetError(message.unwrap_or_default().to_string_lossy().into_owned()));
    }

    fn loaded(&self, _: Location, _: Option<&CStr>) {
        self.note(Told::PresetLoaded);
    }
}

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder
            .register::<HostGui>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostTimer>()
            .register::<HostVoiceInfo>()
            .register::<HostPresetLoad>();
    }
}

/// The tests process and call back without being asked.
impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        if self.refuses_resizing.load(Ordering::Relaxed) {
            return Err(HostError::Message("this window has a fixed size"));
        }
        *self.size.lock().map_err(|_| HostError::Message("a test has failed"))? = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}
