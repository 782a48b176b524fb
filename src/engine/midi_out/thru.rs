//! Passes the played notes and the sustain pedal on to MIDI out.

use super::MidiOut;
use crate::automata::board::set_bits;
use crate::engine::controller::{RESET_CONTROLLERS, SUSTAIN};
use crate::engine::event::Event;
use crate::engine::voices::Voices;
use crate::params::LAYERS;

/// What has been passed on and not yet ended.
#[derive(Default)]
pub struct Thru {
    /// By channel. Bit k says that key k is on.
    keys: [u128; 16],
    /// Bit c says that the pedal of channel c is down.
    pedals: u16,
}

impl Thru {
    pub fn keys_on(&self, channel: u8) -> u128 {
        self.keys[usize::from(channel % 16)]
    }
}

impl MidiOut {
    /// Passes on an event that `voices` has just handled.
    pub fn pass(&mut self, event: Event, voices: &Voices) {
        match event {
            Event::NoteOn { note, velocity } => {
                if let Some(key) = note.key.filter(|&key| key < 128) {
                    self.pass_note(note.channel.unwrap_or(0) % 16, key, velocity);
                }
            }
            Event::Controller { channel, number: SUSTAIN, value } => {
                self.pass_pedal(channel % 16, value >= 0.5)
            }
            Event::Controller { channel, number: RESET_CONTROLLERS, .. } => {
                self.pass_pedal(channel % 16, false)
            }
            _ => {}
        }
        self.follow_keys(voices);
    }

    /// Ends each passed note whose key is no longer down, however that came about.
    pub fn follow_keys(&mut self, voices: &Voices) {
        if self.thru.keys != [0; 16] {
            self.keep_only(voices.pressed_keys());
        }
    }

    pub fn release_thru(&mut self) {
        self.keep_only([0; 16]);
        set_bits(self.thru.pedals).for_each(|channel| self.pass_pedal(channel as u8, false));
    }

    fn keep_only(&mut self, kept: [u128; 16]) {
        for (channel, kept) in (0..).zip(kept) {
            set_bits(self.thru.keys_on(channel) & !kept)
                .for_each(|key| _ = self.push([0x80 | channel, key as u8, 0]));
            self.thru.keys[usize::from(channel)] &= kept;
        }
    }

    /// A played note takes its key from an earlier stroke, and from any organism on its channel.
    fn pass_note(&mut self, channel: u8, key: u8, velocity: f32) {
        for layer in 0..LAYERS {
            if self.ports[layer].channel == channel {
                self.release(layer, 1 << key);
            }
        }
        let mut others = [u128::MAX; 16];
        others[usize::from(channel)] = !(1 << key);
        self.keep_only(others);
        if self.push([0x90 | channel, key, ((127.0 * velocity).round() as u8).clamp(1, 127)]) {
            self.thru.keys[usize::from(channel)] |= 1 << key;
        }
    }

    fn pass_pedal(&mut self, channel: u8, is_down: bool) {
        if (self.thru.pedals >> channel & 1 == 1) != is_down
            && self.push([0xb0 | channel, SUSTAIN, 127 * u8::from(is_down)])
        {
            self.thru.pedals ^= 1 << channel;
        }
    }
}
