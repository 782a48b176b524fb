//! VST3's events and parameter changes, to and from the instrument's.

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{self, Event_::EventTypes_, *};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use super::midi_params::{MidiParam, Order, Stage};
use crate::engine::{Event, Expression};
use crate::entry::{address, byte_slice};
use crate::host::{HostParams, Input, Reply};
use crate::transport::{Bar, Transport};

/// Room for a host that replays every parameter and every hidden one, with some curves besides.
const CAPACITY: usize = 16_384;
/// Past this many entries, a parameter keeps only its last value of the block, and no other.
const CURVE_LIMIT: usize = CAPACITY / 2;

pub fn transport(host: &ProcessContext, sample_rate_hz: f32) -> Transport {
    use ProcessContext_::StatesAndFlags_::*;
    let has = |flag: ProcessContext_::StatesAndFlags| host.state & flag as u32 != 0;
    let bar_line = if has(kBarPositionValid) { host.barPositionMusic } else { 0.0 };
    Transport {
        is_playing: has(kPlaying),
        bpm: has(kTempoValid).then_some(host.tempo),
        beats: has(kProjectTimeMusicValid).then_some(host.projectTimeMusic),
        seconds: Some(host.projectTimeSamples as f64 / f64::from(sample_rate_hz)),
        loop_beats: (has(kCycleActive) && has(kCycleValid))
            .then_some((host.cycleStartMusic, host.cycleEndMusic)),
        bar: Bar::new(bar_line, 0, host.timeSigNumerator.into(), host.timeSigDenominator.into())
            .filter(|_| has(kTimeSigValid)),
    }
    .completed()
}

/// Where to find an input in the host's lists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// A parameter's queue, and a point of it.
    Point(i32, i32),
    Event(i32),
}

/// Merges a host's queues of parameter values and its list of events into one order.
pub struct Sorter(Vec<(i32, Order, Place)>);

impl Default for Sorter {
    fn default() -> Self {
        Self(Vec::with_capacity(CAPACITY))
    }
}

/// A block's lists, which last for `'a`.
#[derive(Clone, Copy)]
pub struct Lists<'a> {
    changes: Option<ComRef<'a, IParameterChanges>>,
    events: Option<ComRef<'a, IEventList>>,
    changes_out: Option<ComRef<'a, IParameterChanges>>,
    events_out: Option<ComRef<'a, IEventList>>,
}

impl<'a> Lists<'a> {
    /// # Safety
    ///
    /// Each list of `data` must be null or last for `'a`.
    pub unsafe fn of(data: &'a ProcessData) -> Self {
        // SAFETY: as the caller has promised.
        unsafe {
            Self {
                changes: ComRef::from_raw(data.inputParameterChanges),
                events: ComRef::from_raw(data.inputEvents),
                changes_out: ComRef::from_raw(data.outputParameterChanges),
                events_out: ComRef::from_raw(data.outputEvents),
            }
        }
    }

    /// How many queues and how many events there are.
    fn counts(self) -> (i32, i32) {
        // SAFETY: the lists are alive.
        unsafe {
            (
                self.changes.map_or(0, |list| list.getParameterCount()),
                self.events.map_or(0, |list| list.getEventCount()),
            )
        }
    }

    fn point_count(self, queue: i32) -> i32 {
        // SAFETY: the list is alive, and gives null or a queue of its own.
        self.changes
            .and_then(|list| unsafe { Some(ComRef::from_raw(list.getParameterData(queue))?.getPointCount()) })
            .unwrap_or(0)
    }

    /// A parameter's ID, a frame and a value.
    fn point(self, queue: i32, index: i32) -> Option<(u32, i32, f64)> {
        let (mut frame, mut value) = (0, 0.0);
        // SAFETY: the list is alive, and gives null or a queue of its own.
        unsafe {
            let queue = ComRef::from_raw(self.changes?.getParameterData(queue))?;
            (queue.getPoint(index, &mut frame, &mut value) == kResultOk)
                .then(|| (queue.getParameterId(), frame.max(0), value))
        }
    }

    fn event(self, index: i32) -> Option<Vst::Event> {
        // SAFETY: the list is alive, and an event is numbers and pointers, for which zeros are valid.
        unsafe {
            let mut event: Vst::Event = std::mem::zeroed();
            (self.events?.getEvent(index, &mut event) == kResultOk).then_some(event)
        }
    }

    fn input(self, place: Place, params: &HostParams) -> Option<Input<'a>> {
        match place {
            // SAFETY: it is the host's event, of a list that lasts for `'a`.
            Place::Event(index) => unsafe { translate(&self.event(index)?) },
            Place::Point(queue, index) => {
                let (id, _, value) = self.point(queue, index)?;
                params.echo_edit_marker(id, value);
                match params.with_host_id(id) {
                    Some(param) => Some(Input::Value(param, value as f32)),
                    None => MidiParam::with_id(id)?.input(value),
                }
            }
        }
    }

    pub fn send_reply(self, frame: u32, reply: Reply, params: &HostParams) -> bool {
        match reply {
            Reply::Midi(message) => {
                // SAFETY: the list is alive, and copies the event.
                self.events_out.is_some_and(
                    |list| unsafe { list.addEvent(&mut midi_event(frame, message)) } == kResultOk,
                )
            }
            Reply::NoteEnd(_) => true,
            // SAFETY: the list is alive, and gives null or a queue of its own.
            Reply::Moved(param) => unsafe {
                let queue = self.changes_out.and_then(|list| {
                    ComRef::from_raw(list.addParameterData(&params.host_id_of(param), &mut 0))
                });
                queue.is_some_and(|queue| {
                    queue.addPoint(frame as i32, params.normalised(param).into(), &mut 0) == kResultOk
                })
            },
        }
    }
}

impl Sorter {
    /// Every input of the block with its frame, in order.
    pub fn inputs<'a>(
        &'a mut self,
        lists: Lists<'a>,
        params: &'a HostParams,
    ) -> impl Iterator<Item = (usize, Input<'a>)> {
        let (queues, events) = lists.counts();
        self.0.clear();
        (0..queues).for_each(|queue| self.add_queue(lists, queue));
        let fitting = events.min((CAPACITY - self.0.len()) as i32);
        let entry = move |index| {
            Some((lists.event(index)?.sampleOffset.max(0), Stage::Event.order(), Place::Event(index)))
        };
        self.0.extend((0..fitting).filter_map(entry));
        self.0.sort_unstable();
        // Events that found no room come last, which is late but leaves no note stuck.
        let all = self.0.iter().copied().chain((fitting..events).filter_map(entry));
        all.filter_map(move |(frame, _, place)| Some((frame as usize, lists.input(place, params)?)))
    }

    fn add_queue(&mut self, lists: Lists, queue: i32) {
        let count = lists.point_count(queue).max(0);
        let first = if self.0.len() + count as usize > CURVE_LIMIT { (count - 1).max(0) } else { 0 };
        let (mut last_frame, mut round) = (-1, 0_u8);
        for index in (first..count).take(CAPACITY - self.0.len()) {
            let Some((id, frame, value)) = lists.point(queue, index) else { continue };
            round =
                if std::mem::replace(&mut last_frame, frame) == frame { round.saturating_add(1) } else { 0 };
            let order =
                MidiParam::with_id(id).map_or(Stage::Automation.order(), |param| param.order(value, round));
            self.0.push((frame, order, Place::Point(queue, index)));
        }
    }
}

/// # Safety
///
/// `event` must be a host's, with any data that it points to lasting for `'a`.
unsafe fn translate<'a>(event: &Vst::Event) -> Option<Input<'a>> {
    // SAFETY: the event's type says which member of the union it holds.
    let event = unsafe {
        match Event_::EventTypes::from(event.r#type) {
            EventTypes_::kNoteOnEvent => {
                let NoteOnEvent { noteId, channel, pitch, velocity, .. } = event.__field0.noteOn;
                Event::NoteOn { note: address(noteId, channel, pitch), velocity }
            }
            EventTypes_::kNoteOffEvent => {
                let NoteOffEvent { noteId, channel, pitch, .. } = event.__field0.noteOff;
                Event::NoteOff { note: address(noteId, channel, pitch) }
            }
            EventTypes_::kPolyPressureEvent => {
                let PolyPressureEvent { noteId, channel, pitch, pressure } = event.__field0.polyPressure;
                Event::Expression {
                    note: address(noteId, channel, pitch),
                    expression: Expression::Pressure,
                    value: pressure,
                }
            }
            EventTypes_::kNoteExpressionValueEvent => expression(event.__field0.noteExpressionValue)?,
            EventTypes_::kDataEvent
                if event.__field0.data.r#type == DataEvent_::DataTypes_::kMidiSysEx as u32 =>
            {
                return Some(Input::SystemExclusive(byte_slice(
                    event.__field0.data.bytes,
                    event.__field0.data.size,
                )));
            }
            _ => return None,
        }
    };
    Some(Input::Event(event))
}

fn expression(event: NoteExpressionValueEvent) -> Option<Event> {
    use NoteExpressionTypeIDs_::*;
    let value = event.value as f32;
    let (expression, value) = match event.typeId as NoteExpressionTypeIDs {
        kVolumeTypeID => (Expression::Volume, 4.0 * value),
        kPanTypeID => (Expression::Pan, 2.0 * value - 1.0),
        kTuningTypeID => (Expression::Tuning, 240.0 * (value - 0.5)),
        kVibratoTypeID => (Expression::Vibrato, value),
        kBrightnessTypeID => (Expression::Brightness, value),
        _ => return None,
    };
    // It names its note by number alone, so without one it is for none.
    (event.noteId >= 0).then(|| Event::Expression { note: address(event.noteId, -1, -1), expression, value })
}

/// MIDI out sends only notes and controllers.
fn midi_event(frame: u32, [status, first, second]: [u8; 3]) -> Vst::Event {
    let (channel, pitch, velocity) = (i16::from(status % 16), i16::from(first), f32::from(second) / 127.0);
    let (kind, content) = match status & 0xf0 {
        0x90 => (
            EventTypes_::kNoteOnEvent,
            Event__type0 {
                noteOn: NoteOnEvent { channel, pitch, velocity, tuning: 0.0, length: 0, noteId: -1 },
            },
        ),
        0x80 => (
            EventTypes_::kNoteOffEvent,
            Event__type0 { noteOff: NoteOffEvent { channel, pitch, velocity, tuning: 0.0, noteId: -1 } },
        ),
        _ => (
            EventTypes_::kLegacyMIDICCOutEvent,
            Event__type0 {
                midiCCOut: LegacyMIDICCOutEvent {
                    controlNumber: first,
                    channel: channel as _,
                    value: second as _,
                    value2: 0,
                },
            },
        ),
    };
    Vst::Event {
        busIndex: 0,
        sampleOffset: frame as i32,
        ppqPosition: 0.0,
        flags: 0,
        r#type: kind as u16,
        __field0: content,
    }
}
