//! What a host does with a plugin on its audio thread.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, MidiSysExEvent, NoteEndEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent,
    NoteOnEvent, ParamModEvent, ParamValueEvent,
};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use crate::audio::Stereo;
use crate::handlers::Handlers;
use crate::sidechain::Sidechain;
use crate::song::Song;

#[derive(Clone, Copy)]
pub enum Message<'a> {
    Midi([u8; 3]),
    /// A parameter by its name: 0 to 1, or the number of steps if it is stepped.
    Automate(&'a str, f64),
    /// A note with a number, which the next two refer to.
    Note {
        id: u32,
        key: u16,
        is_on: bool,
    },
    Express(u32, NoteExpressionType, f64),
    Modulate(u32, &'a str, f64),
    ModulateAll(&'a str, f64),
    SystemExclusive(&'static [u8]),
}

/// What the plugin says of a parameter, by its number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParamReply {
    Begin(u32),
    Value(u32, f64),
    End(u32),
}

/// Cuts a stretch of time into blocks, and gives `process` each with its messages and their frames.
pub(crate) fn in_blocks<'a>(
    length_s: f64,
    rate_hz: f64,
    block: usize,
    messages: &[(f64, Message<'a>)],
    mut process: impl FnMut(Vec<(usize, Message<'a>)>, &mut [f32], &mut [f32]) -> Result<()>,
) -> Result<Stereo> {
    let frame_at = |seconds: f64| (seconds * rate_hz).round() as usize;
    let mut audio = Stereo::silent(frame_at(length_s), rate_hz);
    let mut later = messages.iter().map(|&(seconds, message)| (frame_at(seconds), message)).peekable();
    for (index, (left, right)) in audio.left.chunks_mut(block).zip(audio.right.chunks_mut(block)).enumerate()
    {
        let due = std::iter::from_fn(|| later.next_if(|(frame, _)| *frame < index * block + left.len()));
        process(due.map(|(frame, message)| (frame - index * block, message)).collect(), left, right)?;
    }
    Ok(audio)
}

pub struct Processor {
    pub song: Song,
    /// Whether the plugin is told of the song at all.
    pub has_transport: bool,
    pub block: usize,
    /// Whether a turn of the loop inside a block is sent as an event.
    pub splits_at_loop: bool,
    pub sample_rate_hz: f64,
    pub sidechain: Sidechain,
    pub(crate) param_ids: HashMap<String, ClapId>,
    pub(crate) processor: Option<StartedPluginAudioProcessor<Handlers>>,
    ports: [AudioPorts; 2],
    events: EventBuffer,
    /// Everything that the plugin has sent back.
    replies: EventBuffer,
}

impl Processor {
    pub(crate) fn new(param_ids: HashMap<String, ClapId>) -> Self {
        Self {
            song: Song::default(),
            block: 512,
            splits_at_loop: false,
            sample_rate_hz: 0.0,
            sidechain: Sidechain::default(),
            has_transport: true,
            param_ids,
            processor: None,
            ports: [0; 2].map(|_| AudioPorts::with_capacity(2, 1)),
            events: EventBuffer::with_capacity(4096),
            replies: EventBuffer::with_capacity(65_536),
        }
    }

    pub fn reset(&mut self) -> Result<()> {
        self.processor.as_mut().context("the plugin is not active")?.reset();
        Ok(())
    }

    /// The notes and controllers that the plugin has sent so far, as MIDI.
    pub fn midi_replies(&self) -> Vec<[u8; 3]> {
        let note = |status: u8, note: Pckn, velocity: f64| {
            [status | note.raw_channel() as u8, note.raw_key() as u8, (127.0 * velocity).round() as u8]
        };
        let messages = self.replies.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::NoteOn(event) => Some(note(0x90, event.pckn(), event.velocity())),
            CoreEventSpace::NoteOff(event) => Some(note(0x80, event.pckn(), 0.0)),
            CoreEventSpace::Midi(event) => Some(event.data()),
            _ => None,
        });
        messages.collect()
    }

    /// What the plugin has said of its parameters so far.
    pub fn param_replies(&self) -> Vec<ParamReply> {
        let replies = self.replies.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => Some(ParamReply::Begin(event.param_id()?.get())),
            CoreEventSpace::ParamValue(event) => {
                Some(ParamReply::Value(event.param_id()?.get(), event.value()))
            }
            CoreEventSpace::ParamGestureEnd(event) => Some(ParamReply::End(event.param_id()?.get())),
            _ => None,
        });
        replies.collect()
    }

    /// The numbers of the notes that the plugin has said are over.
    pub fn ended_notes(&self) -> Vec<i32> {
        let events = self.replies.iter().filter_map(|event| event.as_event::<NoteEndEvent>());
        events.map(|event| event.pckn().raw_note_id()).collect()
    }

    /// How many parameters have an ID of their own.
    pub fn distinct_param_count(&self) -> usize {
        self.param_ids.values().collect::<std::collections::HashSet<_>>().len()
    }

    pub(crate) fn param_id(&self, name: &str) -> Result<ClapId> {
        self.param_ids.get(name).copied().with_context(|| format!("the plugin has no parameter {name}"))
    }

    /// How many events the plugin has sent since the last call.
    pub fn take_replies(&mut self) -> u32 {
        let count = self.replies.len();
        self.replies.clear();
        count
    }

    /// The tail that the plugin reports, or `None` if it has no end.
    pub fn tail_s(&mut self) -> Result<Option<f64>> {
        let handle = self.processor.as_mut().context("the plugin is not active")?.plugin_handle();
        let tail: PluginTail = handle.get_extension().context("the plugin reports no tail")?;
        Ok(match tail.get(&handle) {
            TailLength::Finite(frames) => Some(f64::from(frames) / self.sample_rate_hz),
            TailLength::Infinite => None,
        })
    }

    /// Plays `messages`, in order of their times in seconds from now.
    pub fn render(&mut self, length_s: f64, messages: &[(f64, Message)]) -> Result<Stereo> {
        in_blocks(length_s, self.sample_rate_hz, self.block, messages, |due, left, right| {
            due.into_iter().try_for_each(|(frame, message)| self.queue(frame as u32, message))?;
            self.process(left, right)
        })
    }

    /// Adds a message to the next block.
    pub fn queue(&mut self, frame: u32, message: Message) -> Result<()> {
        let numbered = |id: u32| Pckn::new(Match::All, Match::All, Match::All, id);
        match message {
            Message::Note { id, key, is_on: true } => {
                self.events.push(&NoteOnEvent::new(frame, Pckn::new(0_u16, 0_u16, key, id), 1.0))
            }
            Message::Note { id, key, is_on: false } => {
                self.events.push(&NoteOffEvent::new(frame, Pckn::new(0_u16, 0_u16, key, id), 0.0))
            }
            Message::Express(id, kind, value) => {
                self.events.push(&NoteExpressionEvent::new(frame, numbered(id), kind, value))
            }
            Message::Modulate(id, name, amount) => {
                let param = self.param_id(name)?;
                self.events.push(&ParamModEvent::new(frame, param, numbered(id), amount));
            }
            Message::ModulateAll(name, amount) => {
                let param = self.param_id(name)?;
                self.events.push(&ParamModEvent::new(frame, param, Pckn::match_all(), amount));
            }
            #[expect(unsafe_code, reason = "the event holds a raw pointer")]
            Message::SystemExclusive(bytes) => {
                // SAFETY: the bytes last for ever.
                self.events.push(&unsafe { MidiSysExEvent::new(frame, 0, bytes) })
            }
            Message::Midi(bytes) => self.events.push(&MidiEvent::new(frame, 0, bytes)),
            Message::Automate(name, value) => {
                let id = self.param_id(name)?;
                self.events.push(&ParamValueEvent::new(frame, id, Pckn::match_all(), value));
            }
        }
        Ok(())
    }

    /// Runs one block. The host allocates nothing here, so a test can count the plugin's allocations.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<()> {
        let length_s = left.len() as f64 / self.sample_rate_hz;
        if let Some((_, end)) = self.song.loop_beats.filter(|_| self.splits_at_loop) {
            let frame = ((end - self.song.beats) * 60.0 / self.song.bpm * self.sample_rate_hz).ceil();
            if frame < left.len() as f64 {
                let mut turned = self.song;
                turned.advance(frame / self.sample_rate_hz);
                self.events.push(&turned.event(frame as u32));
            }
        }
        let (frames, earlier) = (left.len() as u32, self.replies.len() as usize);
        let channels = AudioPortBufferType::f32_output_only([left, right]);
        let [input_ports, output_ports] = &mut self.ports;
        let inputs = match self.sidechain.next_block(frames as usize) {
            Some(block) => {
                let channels = AudioPortBufferType::f32_input_only(block.map(InputChannel::variable));
                input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }])
            }
            None => InputAudioBuffers::empty(),
        };
        self.processor.as_mut().context("the plugin is not active")?.process(
            &inputs,
            &mut output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]),
            &self.events.as_input(),
            &mut self.replies.as_output(),
            None,
            Some(&self.song.event(0)).filter(|_| self.has_transport),
        )?;
        let times = || {
            (earlier as u32..self.replies.len())
                .filter_map(|index| self.replies.get(index))
                .map(|event| event.header().time())
        };
        ensure!(
            times().is_sorted() && times().all(|time| time < frames.max(1)),
            "the plugin's events are out of order"
        );
        self.events.clear();
        self.song.advance(length_s);
        Ok(())
    }
}
