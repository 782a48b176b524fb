//! Organisms play other instruments: measures as controllers, and births or agents as notes.

mod thru;

use self::thru::Thru;
use super::controller;
use crate::automata::board::set_bits;
use crate::automata::measure::{Measure, MeasureSet};
use crate::organisms::OrganismRunner;
use crate::params::choices::{MidiOutput, Scale};
use crate::params::{Knob, Knobs, LAYERS};

const CAPACITY: usize = 8192;
/// Room that only note-offs may take, so that no note is ever left on.
const RESERVE: usize = (LAYERS + 2) * 128;
/// The velocity of every note while the layer's MIDI velocity is at 0.
const PLAIN_VELOCITY: f32 = 100.0;
/// The share of the key's velocity that the weakest birth has.
const WEAKEST: f32 = 0.3;

/// The voice that plays a layer's MIDI out.
#[derive(Clone, Copy)]
pub struct Lead<'a> {
    pub runner: &'a OrganismRunner,
    pub key: f32,
    pub velocity: f32,
    /// The layer's MIDI velocity, after modulation.
    pub dynamics: f32,
}

impl Lead<'_> {
    /// The velocity for a birth or an agent of this `strength`.
    fn velocity_of(&self, strength: f32) -> u8 {
        let played = 127.0 * self.velocity * (WEAKEST + (1.0 - WEAKEST) * strength);
        (PLAIN_VELOCITY + self.dynamics * (played - PLAIN_VELOCITY)).round().clamp(1.0, 127.0) as u8
    }
}

#[derive(Clone, Copy, Default)]
struct Port {
    channel: u8,
    /// Bit k says that key k is on.
    keys: u128,
    /// The step or generation that was last played, and on which key.
    played: Option<(i64, u8)>,
    /// The last controller and value sent for each measure.
    sent: [Option<(u8, u8)>; 32],
}

pub struct MidiOut {
    /// Messages, each with its sample counted from the last time that they were collected.
    queue: Vec<(usize, [u8; 3])>,
    pub sample: usize,
    /// From a stop of the transport until the next note or start, nothing is played.
    pub is_hushed: bool,
    ports: [Port; LAYERS],
    thru: Thru,
}

impl Default for MidiOut {
    fn default() -> Self {
        Self {
            queue: Vec::with_capacity(CAPACITY),
            sample: 0,
            is_hushed: false,
            ports: Default::default(),
            thru: Thru::default(),
        }
    }
}

/// Letting the pedal up counts too.
fn is_note_off([status, first, second]: [u8; 3]) -> bool {
    status & 0xf0 == 0x80 || (status & 0xf0, first, second) == (0xb0, controller::SUSTAIN, 0)
}

impl MidiOut {
    /// Offers each message in turn. A note-off that is refused is kept for the next time.
    pub fn collect(&mut self, mut send: impl FnMut(usize, [u8; 3]) -> bool) {
        self.queue.retain_mut(|(sample, message)| {
            let was_sent = send(*sample, *message);
            *sample = 0;
            !was_sent && is_note_off(*message)
        });
        self.sample = 0;
    }

    fn push(&mut self, message: [u8; 3]) -> bool {
        let limit = if is_note_off(message) { CAPACITY } else { CAPACITY - RESERVE };
        let has_room = self.queue.len() < limit;
        if has_room {
            self.queue.push((self.sample, message));
        }
        has_room
    }

    fn release(&mut self, layer: usize, keys: u128) {
        let Port { channel, keys: on, .. } = self.ports[layer];
        set_bits(on & keys).for_each(|key| _ = self.push([0x80 | channel, key as u8, 0]));
        self.ports[layer].keys &= !keys;
    }

    pub fn release_all(&mut self) {
        (0..LAYERS).for_each(|layer| self.release(layer, u128::MAX));
        self.release_thru();
    }

    /// Sends what `lead` has done since the last frame.
    pub fn play(&mut self, layer: usize, knobs: &Knobs, is_consecutive: bool, lead: Option<Lead>) {
        let (output, channel) =
            (MidiOutput::from(knobs[Knob::MidiOut]), knobs.count(Knob::MidiChannel) as u8 - 1);
        let sends_notes = matches!(output, MidiOutput::Notes | MidiOutput::Both);
        let lead = lead.filter(|_| !self.is_hushed && output != MidiOutput::Off);
        if lead.is_none() || !sends_notes || channel != self.ports[layer].channel {
            self.release(layer, u128::MAX);
        }
        if channel != self.ports[layer].channel {
            self.ports[layer] = Port { channel, ..Port::default() };
        }
        let moment = lead.map(|lead| (lead.runner.tick(), lead.key as u8));
        let is_due = std::mem::replace(&mut self.ports[layer].played, moment) != moment;
        let Some(lead) = lead.filter(|_| is_due) else { return };
        if output != MidiOutput::Notes {
            self.send_controllers(
                layer,
                knobs.count(Knob::MidiController) as u8,
                is_consecutive,
                lead.runner,
            );
        }
        if sends_notes {
            self.send_notes(layer, knobs, lead);
        }
    }

    /// The organism's own measures come first, and then the 20 that all share. The watched ones are not sent,
    /// since they would take controllers that a project may use for something else.
    fn send_controllers(&mut self, layer: usize, first: u8, is_consecutive: bool, runner: &OrganismRunner) {
        let measures =
            runner.organism().measures().filter(|(measure, _)| !MeasureSet::WATCHED.contains(*measure));
        let is_shared = |(measure, _): &(Measure, f32)| MeasureSet::ROWS.contains(*measure);
        let ordered =
            measures.clone().filter(|reading| !is_shared(reading)).chain(measures.filter(is_shared));
        let later = (first + 1..128)
            .chain(0..first)
            .filter(|&number| is_consecutive || controller::is_undefined(number));
        let numbered = ordered.zip([first].into_iter().chain(later));
        for (index, ((_, value), number)) in numbered.enumerate().take(self.ports[layer].sent.len()) {
            let value = (127.0 * value).round().min(127.0) as u8;
            let port = &mut self.ports[layer];
            if port.sent[index].replace((number, value)) != Some((number, value)) {
                let status = 0xb0 | port.channel;
                self.push([status, number, value]);
            }
        }
    }

    fn send_notes(&mut self, layer: usize, knobs: &Knobs, lead: Lead) {
        let Lead { runner, key, .. } = lead;
        let (scale, voicing) = (Scale::from(knobs[Knob::MidiScale]), runner.organism().voicing());
        let (mut wanted, mut velocities) = (0_u128, [0; 128]);
        voicing.notes(key, &mut |semitones, strength| {
            let note = (key + scale.snap(semitones)).round();
            if (0.0..128.0).contains(&note) && (wanted.count_ones() as usize) < knobs.count(Knob::MidiNotes) {
                wanted |= 1 << note as u32;
                velocities[note as usize] = lead.velocity_of(strength).max(velocities[note as usize]);
            }
        });
        // A birth strikes its note again, while an agent that stays holds its own.
        self.release(layer, if runner.organism().spec().has_agents { !wanted } else { u128::MAX });
        let Port { channel, keys, .. } = self.ports[layer];
        for note in set_bits(wanted & !keys & !self.thru.keys_on(channel)) {
            if self.push([0x90 | channel, note as u8, velocities[note]]) {
                self.ports[layer].keys |= 1 << note;
            }
        }
    }
}
