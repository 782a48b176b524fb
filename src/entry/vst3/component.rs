//! One VST3 plugin: what it does in the framework's place. [`forwarded`](super::forwarded) has its interfaces.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

use super::events::{self, Lists, Sorter};
use super::handler::Handler;
use super::midi_params::{FIRST_PROGRAM_ID, MidiParam, UNTOUCHED};
use crate::entry::{Port, output_over_input};
use crate::files::factory;
use crate::host::{Input, Instrument};
use crate::{Cytophone, plugin};

pub struct Component {
    pub framework: Wrapper<Cytophone>,
    pub instrument: Arc<Instrument>,
    pub handler: Arc<Handler>,
    /// A bus that the host has switched off may still have buffers, with anything in them.
    pub is_input_active: AtomicBool,
    /// Only the audio thread uses it, so it is never waited for.
    sorter: Mutex<Sorter>,
}

pub fn write_text(place: &mut String128, text: &str) {
    place.fill(0);
    place[..127].iter_mut().zip(text.encode_utf16()).for_each(|(place, unit)| *place = unit as TChar);
}

impl Component {
    pub fn new() -> Self {
        let instrument = Instrument::new(&factory::init());
        let handler = Arc::new(Handler::new(instrument.params.clone()));
        let for_task = handler.clone();
        instrument.main_thread_task.get_or_init(|| Box::new(move || for_task.tell_host()));
        plugin::provide(instrument.clone());
        let component = Self {
            framework: Wrapper::new(),
            instrument,
            handler,
            is_input_active: true.into(),
            sorter: Mutex::default(),
        };
        // On macOS a mutex allocates at its first use, which must not be on the audio thread.
        drop(component.sorter.lock());
        component
    }

    /// # Safety
    ///
    /// The lists, buffers and context of `data` must be null, or ours for this call.
    pub unsafe fn process_block(&self, data: &ProcessData) -> tresult {
        let (instrument, params) = (&self.instrument, &*self.instrument.params);
        let (Some(mut processor), Ok(mut sorter)) = (instrument.try_processor(), self.sorter.try_lock())
        else {
            return kResultFalse;
        };
        if data.numSamples > 0 && data.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as i32 {
            return kInvalidArgument;
        }
        // SAFETY: as the caller has promised. The samples are of 32 bits.
        let (buffers, context, lists) = unsafe {
            let port = |bus: &AudioBusBuffers| Port {
                channels: bus.__field0.channelBuffers32,
                count: bus.numChannels.max(0) as usize,
            };
            let has_input = data.numInputs > 0 && self.is_input_active.load(Relaxed);
            let input = data.inputs.as_ref().filter(|_| has_input).map_or(Port::ABSENT, port);
            let output = data.outputs.as_mut().filter(|_| data.numOutputs > 0).map_or(Port::ABSENT, |bus| {
                bus.silenceFlags = 0;
                port(bus)
            });
            (
                output_over_input(input, output, data.numSamples.max(0) as usize),
                data.processContext.as_ref(),
                Lists::of(data),
            )
        };
        let frames = buffers[0].len();
        let transport = context.map(|context| events::transport(context, instrument.sample_rate_hz()));
        // A call without audio only brings parameters, and says nothing of the song.
        let transport = (frames > 0).then(|| (0, Input::Transport(transport.unwrap_or_default())));
        let is_offline =
            instrument.is_offline.load(Relaxed) || data.processMode == ProcessModes_::kOffline as i32;
        processor.process(buffers, is_offline, transport.into_iter().chain(sorter.inputs(lists, params)));
        processor.reply(frames, |frame, reply| lists.send_reply(frame, reply, params));
        kResultOk
    }

    pub fn set_up(&self, setup: &ProcessSetup) {
        self.instrument.is_offline.store(setup.processMode == ProcessModes_::kOffline as i32, Relaxed);
        self.instrument.set_sample_rate(setup.sampleRate as f32);
    }

    /// # Safety
    ///
    /// `stream` must be null, or ours for this call.
    pub unsafe fn load_state(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: as the caller has promised.
        let result = unsafe {
            let is_preset = ComRef::from_raw(stream).and_then(|stream| is_preset(stream)) == Some(true);
            self.instrument
                .params
                .loading_state(is_preset, || IComponentTrait::setState(&self.framework, stream))
        };
        self.handler.tell_host();
        result
    }

    /// Our hidden parameters for program changes follow the framework's list.
    pub fn describe_parameter(&self, index: i32, info: &mut ParameterInfo) -> tresult {
        // SAFETY: it takes no pointer.
        let channel = index.saturating_sub(unsafe { self.framework.getParameterCount() });
        if index < 0 || channel >= 16 {
            return kInvalidArgument;
        }
        // For ours, the framework's last hidden parameter is the model.
        // SAFETY: `info` has room for the answer.
        let result = unsafe {
            self.framework.getParameterInfo(if channel < 0 { index } else { index - channel - 1 }, info)
        };
        let mut names = self.instrument.params.macro_names(info.id);
        if channel >= 0 {
            info.id = FIRST_PROGRAM_ID + channel as u32;
            let name = format!("MIDI Ch. {} Program Change", channel + 1);
            names = Some((name.clone(), name));
        }
        if let Some((long, short)) = names {
            write_text(&mut info.title, &long);
            write_text(&mut info.shortTitle, &short);
        }
        // The framework's default of 0 would be a full bend down and no volume, if a host were to send it.
        if MidiParam::with_id(info.id).is_some() {
            info.defaultNormalizedValue = UNTOUCHED;
        }
        result
    }
}

/// Whether the host says that `stream` is of a preset and not of a project, if it says either.
fn is_preset(stream: ComRef<IBStream>) -> Option<bool> {
    let mut kind: String128 = [0; 128];
    // SAFETY: the stream is alive and owns its attributes, and `kind` has the size that is given.
    let result = unsafe {
        let with_attributes = stream.cast::<IStreamAttributes>()?;
        ComRef::from_raw(with_attributes.getAttributes())?.getString(
            PresetAttributes::kStateType,
            kind.as_mut_ptr(),
            size_of::<String128>() as u32,
        )
    };
    let kind: String =
        kind.iter().take_while(|&&unit| unit != 0).map(|&unit| char::from(unit as u8)).collect();
    // The other kinds are a whole track's preset and the plugin's default, which both hold a set-up.
    (result == kResultOk).then_some(!matches!(kind.as_str(), "Project" | "TrackPreset" | "Default"))
}
