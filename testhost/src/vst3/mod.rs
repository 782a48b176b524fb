//! A small VST3 host, for what a test cannot make DawDreamer do.
#![expect(unsafe_code, non_snake_case, reason = "VST3 is a C interface")]
#![allow(
    clippy::unnecessary_cast,
    reason = "the format's constants are signed on Windows and unsigned elsewhere"
)]

mod objects;
#[cfg(windows)]
pub mod window;

use std::collections::HashMap;
use std::ffi::c_void;
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result, bail, ensure};
use vst3::Steinberg::Vst::Event_::EventTypes_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

pub use self::objects::Call;
use self::objects::{Changes, Events, Handler, Stream};
use crate::audio::Stereo;
use crate::host::plain_name;
use crate::song::Song;
use crate::{Expression, Message, Sidechain};

/// A plugin's `GetPluginFactory`.
pub type Entry = extern "system" fn() -> *mut c_void;

/// Loads a bundle that this project has built, for good.
pub fn entry_of(bundle: &Path) -> Result<Entry> {
    let mut folders = std::fs::read_dir(bundle.join("Contents"))?.flatten().map(|entry| entry.path());
    let folder = folders
        .find(|path| path.is_dir() && !path.ends_with("_CodeSignature"))
        .context("the bundle is empty")?;
    let binary = std::fs::read_dir(folder)?.next().context("the bundle is empty")??.path();
    // SAFETY: the library is our own, has this function, and is never unloaded.
    unsafe { Ok(*Box::leak(Box::new(libloading::Library::new(binary)?)).get(b"GetPluginFactory")?) }
}

/// The object stays ours, and must outlive the call that gets this.
fn pointer<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().map_or(null_mut(), |interface| interface.as_ptr())
}

#[track_caller]
fn check(result: tresult) -> Result<()> {
    ensure!(result == kResultOk, "the plugin answered {result} at {}", std::panic::Location::caller());
    Ok(())
}

pub struct Vst3Host {
    pub song: Song,
    pub block: usize,
    /// It comes in the output's own buffers, as it does from JUCE.
    pub sidechain: Sidechain,
    /// The parameters that the plugin has moved during blocks, with their values.
    pub moved: Vec<(u32, f64)>,
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    handler: ComWrapper<Handler>,
    ids: HashMap<String, u32>,
    setup: ProcessSetup,
    changes: [ComWrapper<Changes>; 2],
    events: [ComWrapper<Events>; 2],
}

impl Vst3Host {
    /// It is not active yet.
    pub fn new(entry: Entry) -> Result<Self> {
        // SAFETY: each call is made as the specification says, with room for its answer.
        let component = unsafe {
            let factory =
                ComPtr::<IPluginFactory>::from_raw(entry().cast()).context("there is no factory")?;
            let (mut class, mut object): (PClassInfo, _) = (std::mem::zeroed(), null_mut());
            check(factory.getClassInfo(0, &mut class))?;
            check(factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object))?;
            ComPtr::<IComponent>::from_raw(object.cast()).context("there is no component")?
        };
        let mut host = Self {
            song: Song::default(),
            block: 512,
            sidechain: Sidechain::default(),
            moved: Vec::new(),
            processor: component.cast().context("it is no processor")?,
            controller: component.cast().context("it is no controller")?,
            component,
            handler: ComWrapper::new(Handler::default()),
            ids: HashMap::new(),
            setup: ProcessSetup {
                processMode: 0,
                symbolicSampleSize: 0,
                maxSamplesPerBlock: 8192,
                sampleRate: 48_000.0,
            },
            changes: [0; 2].map(|_| ComWrapper::new(Changes::default())),
            events: [0; 2].map(|_| ComWrapper::new(Events::default())),
        };
        // SAFETY: the plugin needs no context, and takes its own reference to the handler.
        unsafe {
            check(host.component.initialize(null_mut()))?;
            check(host.controller.setComponentHandler(pointer(&host.handler)))?;
        }
        host.ids =
            host.params()?.into_iter().map(|(name, info)| (plain_name(&name).to_owned(), info.id)).collect();
        Ok(host)
    }

    /// Each parameter's name and description.
    pub fn params(&self) -> Result<Vec<(String, ParameterInfo)>> {
        // SAFETY: the description is numbers, for which zeros are valid, and has room for the answer.
        let describe = |index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            check(self.controller.getParameterInfo(index, &mut info))?;
            let title: Vec<u16> =
                info.title.iter().map(|&unit| unit as u16).take_while(|&unit| unit != 0).collect();
            Ok((String::from_utf16(&title)?, info))
        };
        // SAFETY: it takes no pointer.
        (0..unsafe { self.controller.getParameterCount() }).map(describe).collect()
    }

    pub fn id(&self, name: &str) -> Result<u32> {
        self.ids.get(name).copied().with_context(|| format!("the plugin has no parameter {name}"))
    }

    /// Stops the plugin if it is running, and starts it with one `setupProcessing`.
    pub fn activate(&mut self, sample_rate_hz: f64, is_offline: bool) -> Result<()> {
        self.setup.sampleRate = sample_rate_hz;
        self.setup.processMode =
            if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime } as i32;
        // SAFETY: the calls are in the specification's order.
        unsafe {
            check(self.processor.setProcessing(0))?;
            check(self.component.setActive(0))?;
            check(self.processor.setupProcessing(&mut self.setup))?;
            check(self.component.setActive(1))?;
            check(self.processor.setProcessing(1))
        }
    }

    /// Whether the plugin accepts these input buses, each given as its speakers, beside a stereo output.
    pub fn arrange_inputs(&self, inputs: &mut [u64]) -> bool {
        let (count, mut output) = (inputs.len() as i32, SpeakerArr::kStereo);
        let inputs = if count == 0 { null_mut() } else { inputs.as_mut_ptr() };
        // SAFETY: each list has as many entries as its count says.
        unsafe { self.processor.setBusArrangements(inputs, count, &mut output, 1) == kResultOk }
    }

    /// Switches the first input bus on or off, and returns whether it is an auxiliary one.
    pub fn activate_input(&self, is_active: bool) -> Result<bool> {
        let (audio, input) = (MediaTypes_::kAudio as i32, BusDirections_::kInput as i32);
        // SAFETY: the description is numbers, for which zeros are valid, and has room for the answer.
        unsafe {
            let mut info: BusInfo = std::mem::zeroed();
            check(self.component.getBusInfo(audio, input, 0, &mut info))?;
            check(self.component.activateBus(audio, input, 0, is_active.into()))?;
            Ok(info.busType == BusTypes_::kAux as i32)
        }
    }

    /// The names of the first audio input and output.
    pub fn bus_names(&self) -> [String; 2] {
        [BusDirections_::kInput, BusDirections_::kOutput].map(|direction| {
            // SAFETY: the description is numbers, for which zeros are valid, and has room for the answer.
            let info = unsafe {
                let mut info: BusInfo = std::mem::zeroed();
                self.component.getBusInfo(MediaTypes_::kAudio as i32, direction as i32, 0, &mut info);
                info
            };
            info.name.iter().take_while(|&&unit| unit != 0).map(|&unit| char::from(unit as u8)).collect()
        })
    }

    pub fn tail_frames(&self) -> u32 {
        // SAFETY: it takes no pointer.
        unsafe { self.processor.getTailSamples() }
    }

    pub fn load(&self, state: &str) -> Result<()> {
        let stream = ComWrapper::new(Stream::default());
        stream.bytes.borrow_mut().extend(state.bytes());
        // SAFETY: the stream outlives the call.
        check(unsafe { self.component.setState(pointer(&stream)) })
    }

    pub fn save(&self) -> Result<String> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: the stream outlives the call.
        check(unsafe { self.component.getState(pointer(&stream)) })?;
        Ok(String::from_utf8(stream.bytes.take())?)
    }

    /// What the plugin has asked of the host since the last call.
    pub fn take_calls(&self) -> Vec<Call> {
        self.handler.0.lock().map(|mut calls| std::mem::take(&mut *calls)).unwrap_or_default()
    }

    /// The kind and the frame of each event that the plugin has sent.
    pub fn sent_events(&self) -> Vec<(u16, i32)> {
        self.events[1].0.borrow().iter().map(|event| (event.r#type, event.sampleOffset)).collect()
    }

    /// Adds a message to the next block. Automation runs from 0 to 1 for every parameter.
    pub fn queue(&mut self, frame: i32, message: Message<'static>) -> Result<()> {
        let note = |noteId, channel: u8, key: u16, velocity: f32| {
            let (channel, pitch, tuning) = (channel.into(), key as i16, 0.0);
            match velocity > 0.0 {
                true => (
                    EventTypes_::kNoteOnEvent,
                    Event__type0 {
                        noteOn: NoteOnEvent { channel, pitch, tuning, velocity, length: 0, noteId },
                    },
                ),
                false => (
                    EventTypes_::kNoteOffEvent,
                    Event__type0 { noteOff: NoteOffEvent { channel, pitch, tuning, velocity, noteId } },
                ),
            }
        };
        let (kind, content) = match message {
            Message::Automate(name, value) => {
                return self.id(name).map(|id| self.add_point(id, frame, value));
            }
            Message::Midi([status @ 0x80..0xa0, key, velocity]) => note(
                -1,
                status % 16,
                key.into(),
                if status < 0x90 { 0.0 } else { f32::from(velocity) / 127.0 },
            ),
            Message::Midi(bytes) => return self.queue_controller(frame, bytes),
            Message::Note { id, key, is_on } => note(id as i32, 0, key, u8::from(is_on).into()),
            Message::Express(id, kind, value) => {
                let typeId = match kind {
                    Expression::Brightness => NoteExpressionTypeIDs_::kBrightnessTypeID,
                    Expression::Expression => NoteExpressionTypeIDs_::kExpressionTypeID,
                    Expression::Tuning => NoteExpressionTypeIDs_::kTuningTypeID,
                    _ => bail!("this host does not send {kind:?}"),
                } as u32;
                let noteExpressionValue = NoteExpressionValueEvent { typeId, noteId: id as i32, value };
                (EventTypes_::kNoteExpressionValueEvent, Event__type0 { noteExpressionValue })
            }
            Message::SystemExclusive(bytes) => {
                let data = DataEvent { size: bytes.len() as u32, r#type: 0, bytes: bytes.as_ptr() };
                (EventTypes_::kDataEvent, Event__type0 { data })
            }
            Message::Modulate(..) | Message::ModulateAll(..) => bail!("VST3 has no modulation"),
        };
        let event = Event {
            busIndex: 0,
            sampleOffset: frame,
            ppqPosition: 0.0,
            flags: 0,
            r#type: kind as u16,
            __field0: content,
        };
        self.events[0].0.borrow_mut().push(event);
        Ok(())
    }

    pub fn add_point(&self, id: u32, frame: i32, value: f64) {
        self.changes[0].queue(id).points.borrow_mut().push((frame, value));
    }

    fn queue_controller(&self, frame: i32, [status, first, second]: [u8; 3]) -> Result<()> {
        let (number, value) = match status & 0xf0 {
            0xb0 => (first.into(), f64::from(second) / 127.0),
            0xc0 => (ControllerNumbers_::kCtrlProgramChange as i16, f64::from(first) / 127.0),
            0xe0 => (
                ControllerNumbers_::kPitchBend as i16,
                (128.0 * f64::from(second) + f64::from(first)) / 16_383.0,
            ),
            _ => bail!("this host does not send status {status:#x}"),
        };
        let (mapping, mut id) =
            (self.controller.cast::<IMidiMapping>().context("the plugin maps no MIDI")?, 0);
        // SAFETY: there is room for the answer.
        check(unsafe { mapping.getMidiControllerAssignment(0, (status % 16).into(), number, &mut id) })?;
        self.add_point(id, frame, value);
        Ok(())
    }

    /// Runs one block with what has been queued. It allocates nothing unless the plugin sends something back.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<()> {
        let input = self.sidechain.next_block(left.len());
        if let Some([from_left, from_right]) = &input {
            left.copy_from_slice(from_left);
            right.copy_from_slice(from_right);
        }
        let has_input = input.is_some();
        let (mut channels, mut context) = ([left.as_mut_ptr(), right.as_mut_ptr()], self.context());
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut data = ProcessData {
            processMode: self.setup.processMode,
            symbolicSampleSize: 0,
            numSamples: left.len().min(right.len()) as i32,
            numInputs: has_input.into(),
            numOutputs: 1,
            inputs: &mut AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers },
            outputs: &mut AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers },
            inputParameterChanges: pointer(&self.changes[0]),
            outputParameterChanges: pointer(&self.changes[1]),
            inputEvents: pointer(&self.events[0]),
            outputEvents: pointer(&self.events[1]),
            processContext: &mut context,
        };
        // SAFETY: all that `data` leads to outlives the call.
        check(unsafe { self.processor.process(&mut data) })?;
        self.song.advance(left.len() as f64 / self.setup.sampleRate);
        self.events[0].0.borrow_mut().clear();
        self.changes[0].0.borrow().iter().for_each(|queue| queue.points.borrow_mut().clear());
        for queue in self.changes[1].0.borrow_mut().drain(..) {
            self.moved.extend(queue.points.take().into_iter().map(|(_, value)| (queue.id, value)));
        }
        Ok(())
    }

    fn context(&self) -> ProcessContext {
        use ProcessContext_::StatesAndFlags_::*;
        let song = &self.song;
        let always = kTempoValid | kProjectTimeMusicValid | kBarPositionValid | kTimeSigValid;
        let (cycleStartMusic, cycleEndMusic) = song.loop_beats.unwrap_or_default();
        ProcessContext {
            state: (always
                | if song.is_playing { kPlaying } else { 0 }
                | song.loop_beats.map_or(0, |_| kCycleActive | kCycleValid)) as u32,
            sampleRate: self.setup.sampleRate,
            projectTimeSamples: (song.seconds * self.setup.sampleRate).round() as i64,
            projectTimeMusic: song.beats,
            barPositionMusic: song.bar_start(),
            cycleStartMusic,
            cycleEndMusic,
            tempo: song.bpm,
            timeSigNumerator: song.signature.0.into(),
            timeSigDenominator: song.signature.1.into(),
            // SAFETY: the rest is numbers, for which zeros are valid.
            ..unsafe { std::mem::zeroed() }
        }
    }

    /// Plays `messages`, in order of their times in seconds from now.
    pub fn render(&mut self, length_s: f64, messages: &[(f64, Message<'static>)]) -> Result<Stereo> {
        let (rate_hz, block) = (self.setup.sampleRate, self.block);
        crate::processor::in_blocks(length_s, rate_hz, block, messages, |due, left, right| {
            due.into_iter().try_for_each(|(frame, message)| self.queue(frame as i32, message))?;
            self.process(left, right)
        })
    }
}

impl Drop for Vst3Host {
    fn drop(&mut self) {
        // SAFETY: the calls are in the specification's order.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}
