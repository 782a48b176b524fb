//! Cytophone: an additive instrument whose sound is grown by small living systems.
//!
//! This file is the plugin's life in a host. The crate has no public Rust interface beyond
//! [`Cytophone`] and [`run_command`].

mod automata;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod cli;
mod dice;
mod dsp;
mod editor;
mod engine;
mod evolve;
mod files;
#[cfg(feature = "fuzz")]
#[doc(hidden)]
pub mod fuzz;
mod host;
mod lanes;
mod modulation;
mod note_name;
mod organisms;
mod params;
mod patch;
mod player;
mod probe;
mod reassign;
mod resident;
mod spectrum;
#[cfg(test)]
mod testing;
mod transport;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use nice_plug::prelude::*;

pub use crate::cli::run_command;
use crate::engine::{Config, Engine, MidiOut};
use crate::host::{HostParams, Monitor, MonitorAudioEnd, Receiver, TransportReader, events, remote, state};
use crate::patch::Patch;

/// What the standalone opens with. The framework builds the plugin itself, with no arguments.
static STANDALONE_PATCH: OnceLock<Patch> = OnceLock::new();

fn run_standalone(patch: Patch, options: Vec<String>) -> bool {
    STANDALONE_PATCH.get_or_init(|| patch);
    nice_export_standalone_with_args::<Cytophone, _>(options)
}

/// The plugin.
pub struct Cytophone {
    params: Arc<HostParams>,
    receiver: Receiver,
    monitor_end: MonitorAudioEnd,
    transport: TransportReader,
    /// Until the editor takes it.
    monitor: Option<Monitor>,
    /// Made on activation, so that scanning the plugin costs little.
    engine: Option<Engine>,
    /// Note-offs that the last engine still owes.
    owed: Option<MidiOut>,
    /// Worked out again only when the patch changes.
    status: ProcessStatus,
}

impl Default for Cytophone {
    fn default() -> Self {
        let (params, receiver) =
            host::params_and_receiver(&STANDALONE_PATCH.get().cloned().unwrap_or_else(files::factory::init));
        let (monitor_end, monitor) = host::connect();
        Self {
            params,
            receiver,
            monitor_end,
            transport: TransportReader::default(),
            monitor: Some(monitor),
            engine: None,
            owed: None,
            status: ProcessStatus::KeepAlive,
        }
    }
}

impl Plugin for Cytophone {
    const NAME: &'static str = "Cytophone";
    const VENDOR: &'static str = "Cytophone";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Room for a host that replays every parameter, and all 2,080 VST3 controllers, in one block.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = editor::PluginEditor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        editor::create(self.params.clone(), self.monitor.take()?)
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
        if !engine::SAMPLE_RATES_HZ.contains(&buffers.sample_rate) {
            return false;
        }
        let config = Config::new(buffers.sample_rate, buffers.process_mode == ProcessMode::Offline);
        self.deactivate();
        let engine = self.engine.insert(Engine::new(config, &self.params.patch()));
        engine.midi_out = self.owed.take().unwrap_or_default();
        self.receiver.resend_all();
        true
    }

    fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(engine), [left, right]) = (&mut self.engine, buffer.as_slice()) else {
            return ProcessStatus::Normal;
        };
        // The engine is written not to panic. Should it, a gap in the sound is better than
        // unwinding into the host, which aborts it.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            if self.receiver.deliver(engine) {
                self.status = status(engine);
            }
            engine.follow(&self.transport.read(
                context.transport(),
                left,
                context.plugin_api() == PluginApi::Clap,
            ));
            self.monitor_end.play(engine);
            let mut done = 0;
            while let Some(event) = context.next_event() {
                let due = (event.timing() as usize).clamp(done, left.len());
                engine.render(&mut left[done..due], &mut right[done..due]);
                done = due;
                if let Some(event) = events::translate(&event) {
                    engine.handle(event);
                }
            }
            engine.render(&mut left[done..], &mut right[done..]);
            self.monitor_end.observe(engine, [left, right]);
        }));
        if outcome.is_err() {
            engine.reset();
            left.fill(0.0);
            right.fill(0.0);
        }
        let last = left.len().saturating_sub(1);
        engine.midi_out.collect(|sample, message| {
            NoteEvent::from_midi(sample.min(last) as u32, &message)
                .is_ok_and(|event| context.try_send_event(event).is_ok())
        });
        engine.ended_notes().for_each(|note| _ = context.try_send_event(events::note_end(last as u32, note)));
        self.status
    }

    fn deactivate(&mut self) {
        if let Some(mut engine) = self.engine.take() {
            engine.reset();
            self.owed = Some(engine.midi_out);
        }
    }
}

fn status(engine: &Engine) -> ProcessStatus {
    if engine::runs_unplayed(engine.values()) {
        return ProcessStatus::KeepAlive;
    }
    ProcessStatus::Tail((engine.tail_s() * engine.sample_rate_hz()) as u32)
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
        remote::add_pages(&self.params, context);
    }
}

impl Vst3Plugin for Cytophone {
    const VST3_CLASS_ID: [u8; 16] = *b"CytophoneAdditiv";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

nice_export_clap!(Cytophone);
nice_export_vst3!(Cytophone);
