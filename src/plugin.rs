//! The plugin as the framework sees it.
//!
//! The framework gives it ports, parameters, state and a window. Blocks of audio come through it only in the
//! standalone: in a host, [`entry`](crate::entry) takes them to the instrument itself.

use std::cell::Cell;
use std::sync::Arc;

use arrayvec::ArrayVec;
use nice_plug::midi::MidiResult;
use nice_plug::prelude::*;

use crate::host::{Input, Instrument, Reply, remote, state};
use crate::standalone::{SongClock, Standalone};
use crate::{editor, engine, files, transport};

/// A bulk tuning dump with its bank has 409.
const LONGEST_SYSTEM_EXCLUSIVE: usize = 412;
const STANDALONE_EVENTS: usize = 512;

thread_local! {
    static NEXT_INSTRUMENT: Cell<Option<Arc<Instrument>>> = const { Cell::new(None) };
    static NEXT_STANDALONE: Cell<Option<Arc<Standalone>>> = const { Cell::new(None) };
}

/// Has the next [`Cytophone`] on this thread use `instrument`. The framework builds the plugin itself, with no arguments.
pub(crate) fn provide(instrument: Arc<Instrument>) {
    NEXT_INSTRUMENT.set(Some(instrument));
}

pub(crate) fn run_standalone(
    instrument: Arc<Instrument>,
    standalone: Arc<Standalone>,
    options: Vec<String>,
) -> bool {
    NEXT_STANDALONE.set(Some(standalone));
    provide(instrument);
    nice_export_standalone_with_args::<Cytophone, _>(options)
}

/// The plugin.
pub struct Cytophone {
    instrument: Arc<Instrument>,
    /// The standalone's events for one block.
    events: Vec<(usize, MidiResult<SystemExclusive>)>,
    /// `None` in a host.
    standalone: Option<Arc<Standalone>>,
    clock: SongClock,
}

impl Default for Cytophone {
    fn default() -> Self {
        let instrument = NEXT_INSTRUMENT.take().unwrap_or_else(|| Instrument::new(&files::factory::init()));
        Self {
            instrument,
            events: Vec::with_capacity(STANDALONE_EVENTS),
            standalone: NEXT_STANDALONE.take(),
            clock: SongClock::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SystemExclusive(ArrayVec<u8, LONGEST_SYSTEM_EXCLUSIVE>);

impl SysExMessage for SystemExclusive {
    type Buffer = ArrayVec<u8, LONGEST_SYSTEM_EXCLUSIVE>;

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        buffer.try_into().ok().filter(|_| buffer.starts_with(&[0xf0])).map(Self)
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.0.clone(), self.0.len())
    }
}

impl Plugin for Cytophone {
    const NAME: &'static str = "Cytophone";
    const VENDOR: &'static str = "Cytophone";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    /// The framework's standalone has no input but the main one. For hosts, `entry` turns it into a sidechain.
    /// It has no name here, since the framework would give that to the output too, and JACK refuses two ports of one name.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: NonZeroU32::new(2),
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = STANDALONE_EVENTS;

    type Editor = editor::PluginEditor;
    type SysExMessage = SystemExclusive;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instrument.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let instrument = self.instrument.clone();
        Box::new(move |()| instrument.main_thread_task.get().into_iter().for_each(|task| task()))
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let params = &self.instrument.params;
        if self.instrument.main_thread_task.get().is_some() {
            params.outbox.wake.get_or_init(|| Box::new(move || executor.execute_gui(())));
        }
        editor::create(params.clone(), self.instrument.take_monitor()?, self.standalone.clone())
    }

    fn filter_state(state: &mut PluginState) {
        state::prepare(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        buffers: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.instrument.set_sample_rate(buffers.sample_rate);
        self.instrument.processor().activate(buffers.sample_rate);
        true
    }

    fn reset(&mut self) {
        self.instrument.try_processor().into_iter().for_each(|mut processor| processor.reset());
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(mut processor), [left, right]) = (self.instrument.try_processor(), buffer.as_slice())
        else {
            // The buffer holds the input.
            buffer.as_slice().iter_mut().for_each(|channel| channel.fill(0.0));
            return ProcessStatus::Normal;
        };
        let host = context.transport();
        let transport = transport::Transport {
            is_playing: host.playing,
            bpm: host.tempo,
            beats: host.pos_beats(),
            seconds: host.pos_seconds(),
            ..Default::default()
        };
        let chosen_bpm = self.standalone.as_ref().and_then(|own| own.chosen_bpm());
        let transport =
            self.clock.next(transport, chosen_bpm, left.len() as f64 / f64::from(host.sample_rate));
        // A system-exclusive message is lent to the processor, so each needs a place. Any beyond those places are plain MIDI or lost.
        self.events.clear();
        let mut events = std::iter::from_fn(|| context.next_event())
            .filter_map(|event| Some((event.timing() as usize, event.as_midi()?)));
        self.events.extend(events.by_ref().take(STANDALONE_EVENTS));
        let kept = self.events.iter().filter_map(|(frame, message)| match message {
            MidiResult::Basic(bytes) => Some((*frame, Input::from_midi(*bytes)?)),
            MidiResult::SysEx(bytes, _) => Some((*frame, Input::SystemExclusive(bytes))),
        });
        let beyond = events.filter_map(|(frame, message)| match message {
            MidiResult::Basic(bytes) => Some((frame, Input::from_midi(bytes)?)),
            MidiResult::SysEx(..) => None,
        });
        let frames = left.len();
        processor.process(
            [left, right],
            false,
            [(0, Input::Transport(transport))].into_iter().chain(kept).chain(beyond),
        );
        processor.reply(frames, |frame, reply| match reply {
            Reply::Midi(message) => {
                NoteEvent::from_midi(frame, &message).is_ok_and(|event| context.try_send_event(event).is_ok())
            }
            Reply::NoteEnd(_) | Reply::Moved(_) => true,
        });
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        self.instrument.processor().deactivate();
    }
}

impl ClapPlugin for Cytophone {
    const CLAP_ID: &'static str = "org.cytophone.cytophone";
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: engine::MAX_VOICES as u32,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote::add_pages(&self.instrument.params, context);
    }
}

impl Vst3Plugin for Cytophone {
    const VST3_CLASS_ID: [u8; 16] = *b"CytophoneAdditiv";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}
