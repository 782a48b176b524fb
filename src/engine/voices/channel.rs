//! The controllers of the 16 MIDI channels, and how MPE combines them.

use crate::params::{Global, Values};

const WHEEL: u8 = 1;
const DATA: u8 = 6;
const DATA_FINE: u8 = 38;
const SUSTAIN: u8 = 64;
pub const SOSTENUTO: u8 = 66;
const SLIDE: u8 = 74;
const NRPN_FINE: u8 = 98;
const NRPN: u8 = 99;
const RPN_FINE: u8 = 100;
const RPN: u8 = 101;
pub const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The mode messages above it end all notes too.
pub const ALL_NOTES_OFF: u8 = 123;

const BEND_RANGE: [u8; 2] = [0, 0];
const FINE_TUNING: [u8; 2] = [0, 1];
const COARSE_TUNING: [u8; 2] = [0, 2];
const MPE_ZONE: [u8; 2] = [0, 6];
const NO_RPN: [u8; 2] = [127, 127];
/// The channel whose controllers act on every note of the lower MPE zone.
const MASTER: u8 = 0;

/// What the controllers do to a note.
#[derive(Clone, Copy, Debug, Default)]
pub struct Controllers {
    pub bend_semitones: f32,
    pub wheel: f32,
    pub pressure: f32,
    pub slide: f32,
}

impl Controllers {
    /// Bends add, and of the rest the stronger counts.
    pub fn with(self, other: Self) -> Self {
        Self {
            bend_semitones: self.bend_semitones + other.bend_semitones,
            wheel: self.wheel.max(other.wheel),
            pressure: self.pressure.max(other.pressure),
            slide: self.slide.max(other.slide),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Channel {
    /// From -1 to 1.
    pub bend: f32,
    pub controllers: Controllers,
    sustain: bool,
    sostenuto: bool,
    rpn: Option<[u8; 2]>,
    /// As a controller has set it, in place of the parameter.
    bend_range: Option<f32>,
    /// The semitones of coarse tuning, and of the two bytes of fine tuning.
    tuning: [f32; 3],
}

#[derive(Default)]
pub struct Channels {
    channels: [Channel; 16],
    /// Whether a controller has announced an MPE zone.
    has_zone: bool,
    is_mpe_on: bool,
    /// The parameters' bend ranges: the ordinary one, and that of MPE notes.
    ranges: [f32; 2],
}

impl Channels {
    /// A bend range that the user changes wins again over one that a controller has set.
    pub fn follow(&mut self, values: &Values) {
        let ranges = [Global::Bend, Global::MpeBend].map(|range| values.global(range));
        if std::mem::replace(&mut self.ranges, ranges) != ranges {
            self.channels.iter_mut().for_each(|channel| channel.bend_range = None);
        }
        self.is_mpe_on = values.is_on(Global::Mpe);
    }

    pub fn get(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel % 16)]
    }

    fn is_mpe(&self) -> bool {
        self.is_mpe_on || self.has_zone
    }

    /// Whether `channel` carries one MPE note at a time.
    pub fn is_member(&self, channel: u8) -> bool {
        self.is_mpe() && channel != MASTER
    }

    /// The notes that a message on `channel` is for: under MPE, the master's are for all.
    pub fn reach(&self, channel: u8) -> Option<u8> {
        (channel != MASTER || !self.is_mpe()).then_some(channel)
    }

    pub fn controllers(&self, channel: u8) -> Controllers {
        let own = &self.channels[usize::from(channel % 16)];
        let range = own.bend_range.unwrap_or(self.ranges[usize::from(self.is_member(channel))]);
        Controllers { bend_semitones: own.bend * range + own.tuning.iter().sum::<f32>(), ..own.controllers }
    }

    /// What the master channel adds to a note on `channel`.
    pub fn master_controllers(&self, channel: u8) -> Controllers {
        if self.is_member(channel) { self.controllers(MASTER) } else { Controllers::default() }
    }

    /// Whether the sustain pedal and the sostenuto pedal are down for a note on `channel`.
    pub fn pedals(&self, channel: u8) -> (bool, bool) {
        let [own, master] = [channel, if self.is_mpe() { MASTER } else { channel }]
            .map(|c| &self.channels[usize::from(c % 16)]);
        (own.sustain || master.sustain, own.sostenuto || master.sostenuto)
    }

    /// `value` runs from 0 to 1.
    pub fn control(&mut self, channel: u8, number: u8, value: f32) {
        let (byte, is_member) = ((127.0 * value).round(), self.is_member(channel));
        let own = self.get(channel);
        let rpn = own.rpn.unwrap_or(NO_RPN);
        match (number, rpn) {
            (WHEEL, _) => own.controllers.wheel = value,
            (SLIDE, _) => own.controllers.slide = value,
            (SUSTAIN, _) => own.sustain = value >= 0.5,
            (SOSTENUTO, _) => own.sostenuto = value >= 0.5,
            (RPN, [_, fine]) => own.rpn = Some([byte as u8, fine]),
            (RPN_FINE, [coarse, _]) => own.rpn = Some([coarse, byte as u8]),
            (NRPN | NRPN_FINE, _) => own.rpn = None,
            (DATA | DATA_FINE, BEND_RANGE) => {
                let range = if number == DATA {
                    Some(byte)
                } else {
                    own.bend_range.map(|range| range.floor() + 0.01 * byte.min(99.0))
                };
                own.bend_range = range;
                if is_member {
                    self.channels[1..].iter_mut().for_each(|member| member.bend_range = range);
                }
            }
            (DATA, COARSE_TUNING) => own.tuning[0] = byte - 64.0,
            (DATA, FINE_TUNING) => own.tuning = [own.tuning[0], (byte - 64.0) / 64.0, 0.0],
            (DATA_FINE, FINE_TUNING) => own.tuning[2] = byte / 8192.0,
            (DATA, MPE_ZONE) if channel == MASTER => {
                self.has_zone = byte > 0.0;
                self.channels.iter_mut().for_each(|channel| channel.bend_range = None);
            }
            (RESET_CONTROLLERS, _) => {
                *own = Channel { bend_range: own.bend_range, tuning: own.tuning, ..Channel::default() }
            }
            // A host sends this when it stops, and may never send the pedal's release.
            (ALL_NOTES_OFF.., _) => (own.sustain, own.sostenuto) = (false, false),
            _ => {}
        }
    }

    /// Lets go of every controller. What a controller has said of ranges, tuning and zones still holds,
    /// since it will not say it again.
    pub fn reset(&mut self) {
        (0..16).for_each(|channel| self.control(channel, RESET_CONTROLLERS, 0.0));
    }
}
