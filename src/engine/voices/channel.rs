//! The controllers of the 16 MIDI channels, and how MPE combines them.

use super::zones::{MANAGERS, Zones};
use crate::engine::controller::*;
use crate::params::{Global, Values};

const BEND_RANGE: [u8; 2] = [0, 0];
const FINE_TUNING: [u8; 2] = [0, 1];
const COARSE_TUNING: [u8; 2] = [0, 2];
const MPE_ZONE: [u8; 2] = [0, 6];
const NO_RPN: [u8; 2] = [127, 127];
/// The glide that controller 65 switches on if neither the patch nor controller 5 gives a time.
const DEFAULT_GLIDE_MS: f32 = 100.0;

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

/// What volume, expression and pan do to a note.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ChannelMix {
    pub gain: f32,
    /// From -1 to 1.
    pan: f32,
}

impl ChannelMix {
    /// Moves `pan` towards one side, by the channel's share of the way. So the controller's ends are the
    /// sides, wherever the patch has put a layer.
    pub fn move_pan(self, pan: f32) -> f32 {
        pan + self.pan - self.pan.abs() * pan
    }
}

/// What a controller sets once and does not say again. Reset All Controllers leaves it, as MIDI's
/// recommended practice RP-015 asks.
#[derive(Clone, Copy, Default)]
struct Settings {
    /// In place of the parameter.
    bend_range: Option<f32>,
    /// The semitones of coarse tuning, and of the two bytes of fine tuning.
    tuning: [f32; 3],
    volume: Option<f32>,
    pan: f32,
    glide_ms: Option<f32>,
}

#[derive(Clone, Copy, Default)]
pub struct Channel {
    /// From -1 to 1.
    pub bend: f32,
    pub controllers: Controllers,
    expression: Option<f32>,
    sustain: bool,
    sostenuto: bool,
    portamento: Option<bool>,
    rpn: Option<[u8; 2]>,
    settings: Settings,
}

#[derive(Clone, Default)]
pub struct Channels {
    channels: [Channel; 16],
    pub announced: Zones,
    /// Whether volume, pan, expression and the portamento controllers are ignored.
    ignores_mix: bool,
    is_mpe_on: bool,
    /// The parameters' bend ranges: the ordinary one, and that of MPE notes.
    ranges: [f32; 2],
    glide_ms: f32,
}

impl Channels {
    pub fn new(values: &Values) -> Self {
        let mut channels = Self::default();
        channels.follow(values);
        channels
    }

    /// A parameter that the user changes wins again over what a controller has set in its place.
    pub fn follow(&mut self, values: &Values) {
        let [bend, mpe_bend, glide_ms] =
            [Global::Bend, Global::MpeBend, Global::Glide].map(|id| values.global(id));
        let [old_bend, old_mpe_bend] = std::mem::replace(&mut self.ranges, [bend, mpe_bend]);
        if bend != old_bend {
            self.channels.iter_mut().for_each(|channel| channel.settings.bend_range = None);
        }
        if mpe_bend != old_mpe_bend {
            self.announced.bend_ranges = [None; 2];
        }
        if std::mem::replace(&mut self.glide_ms, glide_ms) != glide_ms {
            self.channels.iter_mut().for_each(|channel| channel.settings.glide_ms = None);
        }
        if std::mem::replace(&mut self.is_mpe_on, values.is_on(Global::Mpe)) && !self.is_mpe_on {
            self.announced = Zones::default();
        }
    }

    /// Makes controllers 5, 7, 10, 11 and 65 work, or forgets and ignores them.
    pub fn respond_to_mix(&mut self, responds: bool) {
        if std::mem::replace(&mut self.ignores_mix, !responds) != responds {
            return;
        }
        for channel in &mut self.channels {
            (channel.expression, channel.portamento) = (None, None);
            channel.settings = Settings { volume: None, pan: 0.0, glide_ms: None, ..channel.settings };
        }
    }

    pub fn get(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel % 16)]
    }

    fn own(&self, channel: u8) -> &Channel {
        &self.channels[usize::from(channel % 16)]
    }

    fn zone_of_member(&self, channel: u8) -> Option<usize> {
        match (self.announced.is_empty(), self.is_mpe_on) {
            (true, false) => None,
            (true, true) => Zones::WHOLE_LOWER.of_member(channel % 16),
            (false, _) => self.announced.of_member(channel % 16),
        }
    }

    /// The channel whose controllers also act on `channel`, if that carries one MPE note at a time.
    pub fn manager(&self, channel: u8) -> Option<u8> {
        self.zone_of_member(channel).map(|zone| MANAGERS[zone])
    }

    /// A channel and then its manager, if it has one.
    fn with_manager(&self, channel: u8) -> impl Iterator<Item = &Channel> + Clone {
        [Some(channel), self.manager(channel)].into_iter().flatten().map(|channel| self.own(channel))
    }

    /// A bit for each channel whose notes a message on `channel` is for.
    pub fn reach(&self, channel: u8) -> u16 {
        let is_reached = |&other: &u8| other == channel % 16 || self.manager(other) == Some(channel % 16);
        (0..16).filter(is_reached).fold(0, |bits, other| bits | 1 << other)
    }

    pub fn controllers(&self, channel: u8) -> Controllers {
        let own = self.own(channel);
        let range = match self.zone_of_member(channel) {
            Some(zone) => self.announced.bend_ranges[zone].unwrap_or(self.ranges[1]),
            None => own.settings.bend_range.unwrap_or(self.ranges[0]),
        };
        let bend_semitones = own.bend * range + own.settings.tuning.iter().sum::<f32>();
        Controllers { bend_semitones, ..own.controllers }
    }

    /// What its manager adds to a note on `channel`.
    pub fn manager_controllers(&self, channel: u8) -> Controllers {
        self.manager(channel).map(|manager| self.controllers(manager)).unwrap_or_default()
    }

    /// Volume and expression each follow General MIDI's curve, 40 log10(value / 127) dB.
    pub fn mix(&self, channel: u8) -> ChannelMix {
        self.with_manager(channel).fold(ChannelMix { gain: 1.0, pan: 0.0 }, |mix, own| {
            let level = own.settings.volume.unwrap_or(1.0) * own.expression.unwrap_or(1.0);
            let own = ChannelMix { gain: level * level, pan: own.settings.pan };
            ChannelMix { gain: mix.gain * own.gain, pan: own.move_pan(mix.pan) }
        })
    }

    /// The time in which a note on `channel` arrives from the last one's pitch.
    pub fn glide_s(&self, channel: u8) -> f32 {
        let mut channels = self.with_manager(channel);
        let is_on = channels.clone().find_map(|own| own.portamento).unwrap_or(self.glide_ms > 0.0);
        let patch_ms = if self.glide_ms > 0.0 { self.glide_ms } else { DEFAULT_GLIDE_MS };
        if is_on { 0.001 * channels.find_map(|own| own.settings.glide_ms).unwrap_or(patch_ms) } else { 0.0 }
    }

    /// Whether the sustain pedal and the sostenuto pedal are down for a note on `channel`.
    pub fn pedals(&self, channel: u8) -> (bool, bool) {
        let mut channels = self.with_manager(channel);
        (channels.clone().any(|own| own.sustain), channels.any(|own| own.sostenuto))
    }

    /// `value` runs from 0 to 1.
    pub fn control(&mut self, channel: u8, number: u8, value: f32) {
        if self.ignores_mix && matches!(number, VOLUME | PAN | EXPRESSION | PORTAMENTO | PORTAMENTO_TIME) {
            return;
        }
        let byte = (127.0 * value).round();
        let own = self.get(channel);
        let [coarse, fine] = own.rpn.unwrap_or(NO_RPN);
        match number {
            WHEEL => own.controllers.wheel = value,
            SLIDE => own.controllers.slide = value,
            VOLUME => own.settings.volume = Some(value),
            EXPRESSION => own.expression = Some(value),
            // 64 is the centre, and both 0 and 1 are hard left.
            PAN => own.settings.pan = ((byte - 64.0) / 63.0).max(-1.0),
            PORTAMENTO_TIME => own.settings.glide_ms = Some(Global::Glide.spec().at_travel(value)),
            PORTAMENTO => own.portamento = Some(value >= 0.5),
            SUSTAIN => own.sustain = value >= 0.5,
            SOSTENUTO => own.sostenuto = value >= 0.5,
            RPN => own.rpn = Some([byte as u8, fine]),
            RPN_FINE => own.rpn = Some([coarse, byte as u8]),
            NRPN | NRPN_FINE => own.rpn = None,
            DATA | DATA_FINE => self.enter_data(channel % 16, [coarse, fine], number, byte),
            RESET_CONTROLLERS => *own = Channel { settings: own.settings, ..Channel::default() },
            // A host sends this when it stops, and may never send the pedal's release.
            ALL_NOTES_OFF.. => (own.sustain, own.sostenuto) = (false, false),
            _ => {}
        }
    }

    /// Undoes all that controller `number` has done on `channel`, as if it had never been sent.
    pub fn forget(&mut self, channel: u8, number: u8) {
        let own = self.get(channel);
        match number {
            VOLUME => own.settings.volume = None,
            EXPRESSION => own.expression = None,
            PAN => own.settings.pan = 0.0,
            PORTAMENTO_TIME => own.settings.glide_ms = None,
            PORTAMENTO => own.portamento = None,
            WHEEL | SLIDE | SUSTAIN | SOSTENUTO => self.control(channel, number, 0.0),
            _ => {}
        }
    }

    /// Sets the coarse or the fine byte of a registered parameter.
    fn enter_data(&mut self, channel: u8, parameter: [u8; 2], number: u8, byte: f32) {
        let zone = self.zone_of_member(channel);
        let settings = &mut self.channels[usize::from(channel)].settings;
        match (parameter, number) {
            (BEND_RANGE, _) => {
                let range =
                    zone.map_or(&mut settings.bend_range, |zone| &mut self.announced.bend_ranges[zone]);
                *range = match number {
                    DATA => Some(byte),
                    _ => range.map(|range| range.floor() + 0.01 * byte.min(99.0)),
                };
            }
            (COARSE_TUNING, DATA) => settings.tuning[0] = byte - 64.0,
            (FINE_TUNING, DATA) => settings.tuning = [settings.tuning[0], (byte - 64.0) / 64.0, 0.0],
            (FINE_TUNING, _) => settings.tuning[2] = byte / 8192.0,
            (MPE_ZONE, DATA) => {
                if let Some(zone) = MANAGERS.iter().position(|&manager| manager == channel) {
                    settings.bend_range = None;
                    self.announce(zone, byte as u8);
                }
            }
            _ => {}
        }
    }

    /// A channel that joins or leaves a zone lets go of its bend, which would now mean another interval.
    fn announce(&mut self, zone: usize, members: u8) {
        let before: [_; 16] = std::array::from_fn(|channel| self.manager(channel as u8));
        self.announced.announce(zone, members);
        for (channel, manager) in (0..).zip(before) {
            if self.manager(channel) != manager {
                self.get(channel).bend = 0.0;
            }
        }
    }

    /// Lets go of every controller. The zones and each channel's [`Settings`] still hold.
    pub fn reset(&mut self) {
        (0..16).for_each(|channel| self.control(channel, RESET_CONTROLLERS, 0.0));
    }
}
