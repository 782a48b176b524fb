//! CLAP's events, to and from the instrument's.

use std::sync::atomic::{AtomicBool, Ordering};

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};

use crate::engine::{Address, Event, Expression};
use crate::entry::{address, byte_slice};
use crate::host::{Gesture, HostParams, Input, Reply, host_id, state};
use crate::params::Param;
use crate::transport::{Bar, Transport};

pub fn transport(host: &clap_event_transport) -> Transport {
    let has = |flag| host.flags & flag != 0;
    let beats = |time| time as f64 / CLAP_BEATTIME_FACTOR as f64;
    let (has_beats, has_signature) =
        (has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE), has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE));
    let bpm = has(CLAP_TRANSPORT_HAS_TEMPO).then_some(host.tempo);
    let position = has_beats.then(|| beats(host.song_pos_beats));
    let seconds = has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE)
        .then(|| host.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64);
    let (line, number) = if has_beats { (beats(host.bar_start), host.bar_number) } else { (0.0, 0) };
    let counted = |bars_before| Bar::new(line, bars_before, host.tsig_num.into(), host.tsig_denom.into());
    // The specification counts bars from 0, but Qtractor counts from 1, which puts bar 0 exactly one bar before
    // the song. Such a number is ignored, even in the rare song whose changes of signature make it right.
    let bar = counted(number).filter(|bar| bar.first_line != -bar.beats).or_else(|| counted(0));
    Transport {
        is_playing: has(CLAP_TRANSPORT_IS_PLAYING),
        bpm,
        beats: position,
        seconds,
        loop_beats: (has_beats && has(CLAP_TRANSPORT_IS_LOOP_ACTIVE))
            .then(|| (beats(host.loop_start_beats), beats(host.loop_end_beats))),
        bar: bar.filter(|_| has_signature),
    }
    .completed()
}

/// Each of a host's events that the instrument has a use for, with its frame.
///
/// # Safety
///
/// `list` must be null or a list of events that lasts for `'a`.
pub unsafe fn read<'a>(
    list: *const clap_input_events,
    params: &'a HostParams,
) -> impl Iterator<Item = (usize, Input<'a>)> {
    // SAFETY: as the caller has promised.
    let (list, count) = unsafe { (list.as_ref(), list.as_ref().and_then(|list| call!(list, size(list)))) };
    // SAFETY: each index is within the list, and gives null or an event.
    (0..count.unwrap_or(0)).filter_map(move |index| unsafe {
        let list = list?;
        let event = call!(list, get(list, index))?;
        let header = event.as_ref().filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
        Some((header.time as usize, translate(event, params)?))
    })
}

/// # Safety
///
/// `event` must lead to a whole event of the core space that lasts for `'a`.
unsafe fn translate<'a>(event: *const clap_event_header, params: &HostParams) -> Option<Input<'a>> {
    // SAFETY: the header's type says which structure it begins.
    unsafe {
        match (*event).type_ {
            kind @ (CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE) => {
                Some(note(kind, &*event.cast()))
            }
            CLAP_EVENT_NOTE_EXPRESSION => expression(&*event.cast()),
            CLAP_EVENT_PARAM_VALUE => value(&*event.cast(), params),
            CLAP_EVENT_PARAM_MOD => modulation(&*event.cast(), params),
            CLAP_EVENT_TRANSPORT => Some(Input::Transport(transport(&*event.cast()))),
            CLAP_EVENT_MIDI => Input::from_midi((*event.cast::<clap_event_midi>()).data),
            CLAP_EVENT_MIDI_SYSEX => {
                let message = &*event.cast::<clap_event_midi_sysex>();
                Some(Input::SystemExclusive(byte_slice(message.buffer, message.size)))
            }
            _ => None,
        }
    }
}

fn note<'a>(kind: u16, event: &clap_event_note) -> Input<'a> {
    let note = address(event.note_id, event.channel, event.key);
    Input::Event(match kind {
        CLAP_EVENT_NOTE_ON => Event::NoteOn { note, velocity: event.velocity as f32 },
        CLAP_EVENT_NOTE_OFF => Event::NoteOff { note },
        _ => Event::Choke { note },
    })
}

fn expression<'a>(event: &clap_event_note_expression) -> Option<Input<'a>> {
    let value = event.value as f32;
    let (expression, value) = match event.expression_id {
        CLAP_NOTE_EXPRESSION_VOLUME => (Expression::Volume, value),
        CLAP_NOTE_EXPRESSION_PAN => (Expression::Pan, 2.0 * value - 1.0),
        CLAP_NOTE_EXPRESSION_TUNING => (Expression::Tuning, value),
        CLAP_NOTE_EXPRESSION_VIBRATO => (Expression::Vibrato, value),
        CLAP_NOTE_EXPRESSION_BRIGHTNESS => (Expression::Brightness, value),
        CLAP_NOTE_EXPRESSION_PRESSURE => (Expression::Pressure, value),
        _ => return None,
    };
    Some(Input::Event(Event::Expression {
        note: address(event.note_id, event.channel, event.key),
        expression,
        value,
    }))
}

/// In CLAP a stepped parameter counts its steps, and any other runs from 0 to 1.
fn greatest(param: Param) -> f32 {
    let spec = param.spec();
    if spec.is_stepped() { spec.max - spec.min } else { 1.0 }
}

fn value<'a>(event: &clap_event_param_value, params: &HostParams) -> Option<Input<'a>> {
    params.echo_edit_marker(event.param_id, event.value);
    let param = params.with_host_id(event.param_id)?;
    Some(Input::Value(param, event.value as f32 / greatest(param)))
}

fn modulation<'a>(event: &clap_event_param_mod, params: &HostParams) -> Option<Input<'a>> {
    let (param, note) =
        (params.with_host_id(event.param_id)?, address(event.note_id, event.channel, event.key));
    let value = event.amount as f32 / greatest(param);
    match param {
        Param::Layer(layer, knob) if note != Address::default() && HostParams::is_per_note(param) => {
            Some(Input::Event(Event::Expression {
                note,
                expression: Expression::Modulation(layer, knob),
                value,
            }))
        }
        _ => Some(Input::Modulation(param, value)),
    }
}

/// The host's list for the plugin's events.
pub struct Output<'a> {
    list: Option<&'a clap_output_events>,
    params: &'a HostParams,
}

fn header<T>(kind: u16, time: u32, flags: u32) -> clap_event_header {
    clap_event_header {
        size: size_of::<T>() as u32,
        time,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags,
    }
}

impl<'a> Output<'a> {
    /// # Safety
    ///
    /// `list` must be null or a list of events that lasts for `'a`.
    pub unsafe fn new(list: *const clap_output_events, params: &'a HostParams) -> Self {
        // SAFETY: as the caller has promised.
        Self { list: unsafe { list.as_ref() }, params }
    }

    /// `T` is one of CLAP's events, which all begin with their header.
    fn push<T>(&self, event: T) -> bool {
        // SAFETY: the list is alive, and copies as many bytes as the header says.
        self.list.and_then(|list| unsafe { call!(list, try_push(list, (&raw const event).cast())) })
            == Some(true)
    }

    fn push_gesture(&self, kind: u16, param_id: u32) -> bool {
        let header = header::<clap_event_param_gesture>(kind, 0, CLAP_EVENT_IS_LIVE);
        self.push(clap_event_param_gesture { header, param_id })
    }

    fn push_value(&self, frame: u32, flags: u32, param_id: u32, value: f64) -> bool {
        self.push(clap_event_param_value {
            header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE, frame, flags),
            param_id,
            cookie: std::ptr::null_mut(),
            note_id: -1,
            port_index: -1,
            channel: -1,
            key: -1,
            value,
        })
    }

    fn push_param(&self, frame: u32, flags: u32, param: Param) -> bool {
        let value = f64::from(self.params.normalised(param)) * f64::from(greatest(param));
        let value = if param.spec().is_stepped() { value.round() } else { value };
        self.push_value(frame, flags, self.params.host_id_of(param), value)
    }

    fn push_note(&self, kind: u16, frame: u32, note: Address, velocity: f64) -> bool {
        self.push(clap_event_note {
            header: header::<clap_event_note>(kind, frame, 0),
            note_id: note.id.unwrap_or(-1),
            port_index: 0,
            channel: note.channel.map_or(-1, i16::from),
            key: note.key.map_or(-1, i16::from),
            velocity,
        })
    }

    /// Sends what the user has done in the editor, at frame 0.
    pub fn send_gestures(&self, owes_edit_marker: &AtomicBool) {
        self.params.outbox.collect_gestures(|gesture| match gesture {
            Gesture::Begin(param) => {
                self.push_gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, self.params.host_id_of(param))
            }
            Gesture::Set(param) => self.push_param(0, CLAP_EVENT_IS_LIVE, param),
            Gesture::End(param) => {
                self.push_gesture(CLAP_EVENT_PARAM_GESTURE_END, self.params.host_id_of(param))
            }
            Gesture::BeginEdit | Gesture::MarkEdited | Gesture::Load => true,
        });
        if owes_edit_marker.load(Ordering::Relaxed) && owes_edit_marker.swap(false, Ordering::Relaxed) {
            let id = host_id(state::EDIT_MARKER);
            self.push_gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, id);
            self.push_value(0, CLAP_EVENT_IS_LIVE, id, self.params.flip_edit_marker());
            self.push_gesture(CLAP_EVENT_PARAM_GESTURE_END, id);
        }
    }

    pub fn send_reply(&self, frame: u32, reply: Reply) -> bool {
        match reply {
            Reply::Midi([status @ 0x80..0xa0, key, velocity]) => {
                let kind = if status < 0x90 { CLAP_EVENT_NOTE_OFF } else { CLAP_EVENT_NOTE_ON };
                self.push_note(
                    kind,
                    frame,
                    Address::new(status % 16, key),
                    (f32::from(velocity) / 127.0).into(),
                )
            }
            Reply::Midi(data) => self.push(clap_event_midi {
                header: header::<clap_event_midi>(CLAP_EVENT_MIDI, frame, 0),
                port_index: 0,
                data,
            }),
            Reply::NoteEnd(note) => self.push_note(CLAP_EVENT_NOTE_END, frame, note, 0.0),
            // The host has the MIDI that caused it, and must not record the same move twice.
            Reply::Moved(param) => self.push_param(frame, CLAP_EVENT_DONT_RECORD, param),
        }
    }
}
