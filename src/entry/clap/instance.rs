//! One CLAP plugin: its life and its blocks.

use std::ffi::{c_char, c_void};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, OnceLock};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::params::{CLAP_PARAM_RESCAN_INFO, CLAP_PARAM_RESCAN_VALUES};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;

use super::events::{self, Output};
use super::host::Host;
use super::{extensions, text};
use crate::entry::{Port, output_over_input};
use crate::files::factory;
use crate::host::{Input, Instrument, News};
use crate::{Cytophone, plugin};

/// Qtractor never answers a request for the main thread, so a timer does the same work this often.
const TIMER_PERIOD_MS: u32 = 100;

/// The host has a pointer to its first field. That is a copy of the framework's table with some functions
/// replaced. The others, and the framework's extensions, find their own data through its `plugin_data`.
#[repr(C)]
pub struct Instance {
    table: clap_plugin,
    pub framework: clap_plugin,
    pub instrument: Arc<Instrument>,
    host_table: &'static clap_host,
    host: OnceLock<Host>,
    timer_id: OnceLock<Option<u32>>,
    /// What the host was last told.
    voice_count: AtomicU32,
    tail_frames: AtomicU32,
    /// Set for a host without a dirty flag, until it has been sent a change of the edit marker.
    pub owes_edit_marker: AtomicBool,
}

pub fn create(host_table: &'static clap_host) -> *const clap_plugin {
    let instrument = Instrument::new(&factory::init());
    plugin::provide(instrument.clone());
    // SAFETY: the host's table outlives the plugin. The framework's `destroy` takes the `Arc` back.
    let framework = unsafe { *(*Arc::into_raw(Wrapper::<Cytophone>::new(host_table))).clap_plugin.borrow() };
    let table = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        process: Some(process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..framework
    };
    let instance = Instance {
        table,
        framework,
        voice_count: instrument.params.voice_count().into(),
        tail_frames: instrument.tail_frames().into(),
        instrument,
        host_table,
        host: OnceLock::new(),
        timer_id: OnceLock::new(),
        owes_edit_marker: AtomicBool::new(false),
    };
    Box::into_raw(Box::new(instance)).cast()
}

impl Instance {
    /// # Safety
    ///
    /// `plugin` must be from [`create`], and not yet destroyed.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: it is the first field of an `Instance`.
        unsafe { &*plugin.cast() }
    }

    pub fn host(&self) -> Option<&Host> {
        self.host.get()
    }

    /// On the main thread: tells the host all that is not a gesture.
    pub fn tell_host(&self) {
        let (Some(host), params) = (self.host(), &self.instrument.params) else { return };
        let flag = |news, flag| if params.outbox.take(news) { flag } else { 0 };
        // Told of names alone, Qtractor builds its parameters anew, and their automation is cut off.
        let flags = flag(News::Values, CLAP_PARAM_RESCAN_VALUES)
            | flag(News::Names, CLAP_PARAM_RESCAN_INFO | CLAP_PARAM_RESCAN_VALUES);
        if flags != 0 {
            host.rescan(flags);
        }
        if params.outbox.take(News::Edited) && !host.mark_dirty() {
            self.owes_edit_marker.store(true, Relaxed);
            host.request_flush();
        }
        let voice_count = params.voice_count();
        if self.voice_count.swap(voice_count, Relaxed) != voice_count {
            host.voice_info_changed();
        }
    }

    /// On any thread: asks for the main thread if there is something to tell.
    pub fn ask_to_tell_host(&self) {
        let params = &self.instrument.params;
        if params.outbox.has_news() || self.voice_count.load(Relaxed) != params.voice_count() {
            self.host().into_iter().for_each(Host::request_callback);
        }
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host calls with our plugin.
    let instance = unsafe { Instance::of(plugin) };
    let host = *instance.host.get_or_init(|| Host::new(instance.host_table));
    instance.timer_id.get_or_init(|| host.register_timer(TIMER_PERIOD_MS));
    instance.instrument.params.outbox.wake.get_or_init(|| {
        Box::new(move || {
            host.request_flush();
            host.request_callback();
        })
    });
    // SAFETY: it is the framework's own call, passed on.
    unsafe { call!(instance.framework, init(plugin)) == Some(true) }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: it is the box that `create` made, and the host's last call.
    unsafe {
        let instance = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        if let (Some(host), Some(&Some(id))) = (instance.host(), instance.timer_id.get()) {
            host.unregister_timer(id);
        }
        call!(instance.framework, destroy(&instance.framework));
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host calls with our plugin and a C string.
    unsafe {
        let framework = &Instance::of(plugin).framework;
        extensions::find(text(id)).or_else(|| call!(framework, get_extension(plugin, id))).unwrap_or_default()
    }
}

pub unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host calls with our plugin.
    let instance = unsafe { Instance::of(plugin) };
    // SAFETY: it is the framework's own call, passed on.
    unsafe { call!(instance.framework, on_main_thread(plugin)) };
    instance.tell_host();
}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: the host calls with our plugin.
    let (instance, block) = unsafe { (Instance::of(plugin), block.as_ref()) };
    let (instrument, params) = (&instance.instrument, &instance.instrument.params);
    let (Some(block), Some(mut processor)) = (block, instrument.try_processor()) else {
        return CLAP_PROCESS_ERROR;
    };
    // SAFETY: the block's buffers, transport and lists of events are ours for this call.
    let (buffers, transport, inputs, output) = unsafe {
        let port =
            |port: &clap_audio_buffer| Port { channels: port.data32, count: port.channel_count as usize };
        let input =
            block.audio_inputs.as_ref().filter(|_| block.audio_inputs_count > 0).map_or(Port::ABSENT, port);
        let output = block.audio_outputs.as_mut().filter(|_| block.audio_outputs_count > 0).map_or(
            Port::ABSENT,
            |own| {
                own.constant_mask = 0;
                port(own)
            },
        );
        (
            output_over_input(input, output, block.frames_count as usize),
            block.transport.as_ref().map(events::transport).unwrap_or_default(),
            events::read(block.in_events, params),
            Output::new(block.out_events, params),
        )
    };
    let frames = buffers[0].len();
    // Gestures are at frame 0, so they go first: a host needs events in order of time.
    output.send_gestures(&instance.owes_edit_marker);
    let inputs = [(0, Input::Transport(transport))].into_iter().chain(inputs);
    processor.process(buffers, instrument.is_offline.load(Relaxed), inputs);
    processor.reply(frames, |frame, reply| output.send_reply(frame, reply));

    instance.ask_to_tell_host();
    let tail_frames = instrument.tail_frames();
    if instance.tail_frames.swap(tail_frames, Relaxed) != tail_frames {
        instance.host().into_iter().for_each(Host::tail_changed);
    }
    CLAP_PROCESS_CONTINUE
}
