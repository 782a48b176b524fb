//! Which notes are sounding.

mod channel;
mod held_keys;
mod repeats;
mod tuning;
mod voice;
mod zones;

pub use self::channel::{ChannelMix, Channels};
use self::held_keys::{HeldKey, HeldKeys};
pub use self::repeats::{DownKey, DownKeys, Repeat};
pub use self::tuning::{ExternalTuning, KeyTuning, TuningMaster};
pub use self::voice::{Voice, VoiceState};
pub use self::zones::Zones;
use super::controller::{ALL_NOTES_OFF, ALL_SOUND_OFF, SOSTENUTO};
use super::event::{Address, Event};
use super::tuning_message::TuningMessage;
use crate::automata::board::{bits_at, set_bits};
use crate::dsp::input::HeardInput;
use crate::modulation::{HeldPitches, NoteInput};
use crate::params::choices::PlayMode;
use crate::params::{Global, LAYERS, Values};
use crate::patch::{Patch, Tuning};

pub const MAX_VOICES: usize = 64;
/// The most voices, one Hold voice for each layer, and room for stolen voices to fade.
pub const SLOTS: usize = MAX_VOICES + LAYERS + 8;
const FADE_S: f32 = 0.006;
const REMEMBERED_ENDINGS: usize = 1024;

pub struct Voices {
    /// Never more than [`SLOTS`], and it ends with the last that is in use, so that idle ones cost nothing.
    pub slots: Vec<Voice>,
    /// A single voice returns to the newest of them.
    held_keys: HeldKeys,
    /// Notes that the host has numbered, and has yet to hear the end of.
    pub ended: Vec<Address>,
    pub channels: Channels,
    struck: u64,
    /// Like `struck`, but it counts a single voice that is struck again too.
    strikes: u32,
    /// Where the song is, for the notes that start now.
    pub now_beats: f64,
    /// The last note that began, which plays the organisms that voices share.
    latest: Option<Voice>,
    /// Bit k says that key k was down at the last [`count_keys`](Self::count_keys).
    pub keys: u128,
    held_pitches: HeldPitches,
    /// What the sidechain input is doing, for every note to be told.
    pub heard_input: HeardInput,
    pub tuning: KeyTuning,
    mode: PlayMode,
    limit: usize,
    /// Whether a single voice is struck again, where otherwise a new one would take its place.
    rises_from_level: bool,
}

/// A value from 0 to 1, whatever the host sent.
fn unit(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(0.0, 1.0) }
}

/// The [`NoteInput::stamp`] of a note that starts at `beats`.
///
/// Rounding to the ticks that sequencers put notes on keeps a host's own rounding from changing it.
pub fn stamp(beats: f64, key: u8) -> u32 {
    const TICKS_PER_BEAT: f64 = 960.0;
    ((beats * TICKS_PER_BEAT).round() as i64 as u32) << 7 | u32::from(key)
}

impl Voices {
    pub fn new(patch: &Patch) -> Self {
        let mut voices = Self {
            slots: Vec::with_capacity(SLOTS),
            held_keys: HeldKeys::default(),
            ended: Vec::with_capacity(REMEMBERED_ENDINGS),
            channels: Channels::new(&patch.values),
            struck: 0,
            strikes: 0,
            now_beats: 0.0,
            latest: None,
            keys: 0,
            held_pitches: HeldPitches::default(),
            heard_input: HeardInput::default(),
            tuning: KeyTuning::new(patch.design.tuning.as_deref()),
            mode: PlayMode::Poly,
            limit: 1,
            rises_from_level: false,
        };
        voices.follow(&patch.values);
        voices
    }

    /// Sounding notes take up the patch's new tuning too.
    pub fn tune(&mut self, tuning: Option<&Tuning>) {
        if self.tuning.follow_patch(tuning) {
            self.retune(|_| true);
        }
    }

    pub fn tune_by(&mut self, message: &TuningMessage) {
        let mut keys = 0_u128;
        message.for_each_key(|key, pitch| {
            set_bits(message.channels).for_each(|channel| self.tuning.retune(channel as u8, key, pitch));
            keys |= 1 << key;
        });
        if message.is_real_time {
            self.retune(|voice| keys >> voice.key & 1 == 1 && message.channels >> voice.channel() & 1 == 1);
        }
    }

    /// Gives sounding notes the pitch that their key has now. One whose key has fallen silent keeps its own.
    pub fn retune(&mut self, is_meant: impl Fn(&Voice) -> bool) {
        for voice in self.slots.iter_mut().filter(|voice| is_meant(voice)) {
            voice.tuned = self.tuning.pitch(voice.channel(), voice.key).unwrap_or(voice.tuned);
            if let Some(latest) = self.latest.as_mut().filter(|latest| latest.order == voice.order) {
                latest.tuned = voice.tuned;
            }
        }
    }

    /// How many voices have ever started.
    pub fn struck(&self) -> u64 {
        self.struck
    }

    /// For each channel, a bit for each key that a finger holds.
    pub fn pressed_keys(&self) -> [u128; 16] {
        let mut keys = [0; 16];
        for stroke in self.held_keys.as_slice() {
            keys[usize::from(stroke.note.channel.unwrap_or(0) % 16)] |= 1 << (stroke.key % 128);
        }
        keys
    }

    /// How many notes may sound at once.
    pub fn limit(&self) -> usize {
        self.limit
    }

    fn pitch_of(&self, note: Address, key: u8) -> f32 {
        self.tuning.pitch(note.channel.unwrap_or(0), key).unwrap_or(key.into())
    }

    /// Takes up the parameters that say how notes are played.
    pub fn follow(&mut self, values: &Values) {
        self.channels.follow(values);
        self.mode = values.global(Global::Mode).into();
        self.limit = if self.mode == PlayMode::Poly { values.global(Global::Voices) as usize } else { 1 };
        self.rises_from_level = self.mode != PlayMode::Poly && values.is_on(Global::MonoRise);
        self.steal_beyond(self.limit);
    }

    pub fn reset(&mut self) {
        self.forget_keys(Address::default());
        (0..self.slots.len()).for_each(|slot| self.free(slot));
        self.slots.clear();
        self.channels.reset();
        self.latest = None;
        self.count_keys();
    }

    /// Handles an event that comes `early_s` before the end of the last frame.
    pub fn handle(&mut self, event: Event, early_s: f32) {
        match event {
            Event::NoteOn { note, velocity } => {
                let Some(key) =
                    note.key.filter(|&key| self.tuning.pitch(note.channel.unwrap_or(0), key).is_some())
                else {
                    return self.report_if_over(note);
                };
                if let Some(forgotten) = self.held_keys.make_room().filter(|stroke| !stroke.has_ended) {
                    self.report_if_over(forgotten.note);
                }
                let held_key = self.held_keys.press(note, key, unit(velocity));
                self.strike(held_key, early_s);
            }
            Event::NoteOff { note } if self.held_keys.lift_earlier_stroke(note) => {}
            Event::NoteOff { note } => self.lift(note, early_s),
            Event::Choke { note } => self.choke(note),
            Event::Expression { note, expression, value } => {
                // An address by number alone would match every note that has none.
                let is_meant = |own: &Address| {
                    note.matches(own) && (note.key.is_some() || note.id.is_none() || own.id.is_some())
                };
                for voice in self.played(note).filter(|voice| is_meant(&voice.note)) {
                    voice.expressions.set(expression, value);
                }
                for stroke in self.held_keys.iter_mut().filter(|stroke| is_meant(&stroke.note)) {
                    stroke.expressions.set(expression, value);
                }
            }
            Event::ChannelPressure { channel, pressure } => {
                self.channels.get(channel).controllers.pressure = unit(pressure)
            }
            Event::Bend { channel, amount } => self.channels.get(channel).bend = unit(amount) - unit(-amount),
            Event::Controller { channel, number, value } => {
                self.control(channel, number, unit(value), early_s)
            }
        }
    }

    fn played(&mut self, address: Address) -> impl Iterator<Item = &mut Voice> {
        self.slots.iter_mut().filter(move |voice| voice.is_played() && address.matches(&voice.note))
    }

    /// The last note as it is now, if it still sounds.
    fn latest_slot(&self) -> Option<usize> {
        self.slots.iter().position(|voice| {
            voice.is_played() && self.latest.is_some_and(|latest| latest.order == voice.order)
        })
    }

    fn strike(&mut self, held_key: HeldKey, early_s: f32) {
        let (slot, tuned) = (self.latest_slot(), self.pitch_of(held_key.note, held_key.key));
        let last = slot.map(|slot| self.slots[slot]).or(self.latest);
        let tied = slot.filter(|&slot| self.mode == PlayMode::Legato && self.slots[slot].is_down());
        // Legato glides only between notes that overlap.
        let glide_s = self.channels.glide_s(held_key.note.channel.unwrap_or(0));
        let from = last.filter(|_| glide_s > 0.0 && (self.mode != PlayMode::Legato || tied.is_some()));
        let stamp = stamp(self.now_beats, held_key.key);
        let glide = from.map_or((0.0, 0.0), |last| (last.pitch() - tuned, glide_s));

        if let Some(voice) = tied.or(slot.filter(|_| self.rises_from_level)).map(|slot| &mut self.slots[slot])
        {
            let previous = *voice;
            if tied.is_none() {
                voice.is_struck_again = true;
                self.strikes = self.strikes.wrapping_add(1);
                (voice.stamp, voice.strike) = (stamp, self.strikes);
                voice.velocity = held_key.velocity;
            }
            *voice = Voice {
                state: VoiceState::Held,
                note: held_key.note,
                is_end_reported: held_key.has_ended,
                key: held_key.key,
                tuned,
                glide,
                last_controllers: None,
                expressions: held_key.expressions,
                ..*voice
            };
            self.latest = Some(*voice);
            return self.report_end_of(&previous);
        }
        // As on a piano, a key struck again takes over from its last stroke, and stays in the sostenuto pedal.
        // Notes that the host has numbered can overlap while both are held.
        let mut is_caught = false;
        for voice in self.played(Address { id: None, ..held_key.note }).filter(|voice| voice.is_down()) {
            if voice.state == VoiceState::Pedalled || voice.note.id == held_key.note.id {
                is_caught |= voice.is_caught;
                voice.release(early_s);
            }
        }
        self.steal_beyond(self.limit.saturating_sub(1));
        self.latest = Some(self.start(Voice {
            note: held_key.note,
            is_end_reported: held_key.has_ended,
            key: held_key.key,
            velocity: held_key.velocity,
            expressions: held_key.expressions,
            is_caught,
            glide,
            ..Voice::default()
        }));
    }

    fn start(&mut self, voice: Voice) -> Voice {
        self.struck += 1;
        self.strikes = self.strikes.wrapping_add(1);
        let voice = Voice {
            state: VoiceState::Held,
            is_new: true,
            order: self.struck,
            stamp: stamp(self.now_beats, voice.key),
            strike: self.strikes,
            tuned: self.pitch_of(voice.note, voice.key),
            fade: 1.0,
            ..voice
        };
        if self.slots.len() < SLOTS && self.slots.iter().all(|slot| slot.state != VoiceState::Free) {
            self.slots.push(voice);
        } else if let Some(slot) =
            (0..self.slots.len()).min_by_key(|&slot| (self.slots[slot].state, self.slots[slot].order))
        {
            self.free(slot);
            self.slots[slot] = voice;
        }
        voice
    }

    fn lift(&mut self, address: Address, early_s: f32) {
        self.forget_keys(address);
        let is_the_voice = self.played(address).any(|voice| voice.state == VoiceState::Held);
        if let Some(held_key) =
            self.held_keys.newest().filter(|_| is_the_voice && self.mode != PlayMode::Poly)
        {
            self.strike(held_key, early_s);
            return;
        }
        for voice in self.slots.iter_mut().filter(|voice| {
            voice.is_played() && voice.state == VoiceState::Held && address.matches(&voice.note)
        }) {
            voice.state = VoiceState::Pedalled;
            voice.last_controllers =
                self.channels.manager(voice.channel()).map(|_| self.channels.controllers(voice.channel()));
        }
        self.release_unpedalled(early_s);
    }

    fn choke(&mut self, address: Address) {
        self.forget_keys(address);
        self.played(address).for_each(|voice| voice.state = VoiceState::Fading);
    }

    fn forget_keys(&mut self, address: Address) {
        while let Some(stroke) = self.held_keys.take(address) {
            if !stroke.has_ended {
                self.report_if_over(stroke.note);
            }
        }
    }

    fn report_end_of(&mut self, voice: &Voice) {
        if !voice.is_end_reported {
            self.report_if_over(voice.note);
        }
    }

    /// Tells the host of the end of a numbered note, unless it still sounds or a single voice can return to it.
    fn report_if_over(&mut self, note: Address) {
        let sounds = |voice: &Voice| voice.state != VoiceState::Free && voice.note == note;
        if note.id.is_none() || self.slots.iter().any(sounds) {
            return;
        }
        if let Some(stroke) = self.held_keys.iter_mut().find(|stroke| stroke.note == note)
            && (self.mode != PlayMode::Poly || std::mem::replace(&mut stroke.has_ended, true))
        {
            return;
        }
        if self.ended.len() < REMEMBERED_ENDINGS {
            self.ended.push(note);
        }
    }

    fn release_unpedalled(&mut self, early_s: f32) {
        for voice in &mut self.slots {
            let (sustain, sostenuto) = self.channels.pedals(voice.channel());
            voice.is_caught &= sostenuto;
            if voice.state == VoiceState::Pedalled && !sustain && !voice.is_caught {
                voice.release(early_s);
            }
        }
    }

    fn control(&mut self, channel: u8, number: u8, value: f32, early_s: f32) {
        let (_, had_sostenuto) = self.channels.pedals(channel);
        self.channels.control(channel, number, value);
        if matches!(number, SOSTENUTO | ALL_SOUND_OFF | ALL_NOTES_OFF..) {
            let reach = self.channels.reach(channel);
            let reached =
                set_bits(reach).map(|channel| Address { channel: Some(channel as u8), ..Address::default() });
            // All at once, or a single voice would return to a key of a channel whose turn has not come.
            if number != SOSTENUTO {
                reached.clone().for_each(|address| self.forget_keys(address));
            }
            for address in reached {
                match number {
                    SOSTENUTO if had_sostenuto => {}
                    SOSTENUTO => self
                        .played(address)
                        .for_each(|voice| voice.is_caught = voice.state == VoiceState::Held),
                    ALL_SOUND_OFF => self.choke(address),
                    _ => self.lift(address, early_s),
                }
            }
        }
        self.release_unpedalled(early_s);
    }

    pub fn forget_controller(&mut self, number: u8) {
        for channel in 0..16 {
            if self.channels.manager(channel).is_none() {
                self.channels.forget(channel, number);
            }
        }
        self.release_unpedalled(0.0);
    }

    /// Steals voices until no more than `limit` play: released ones first, then the oldest.
    fn steal_beyond(&mut self, limit: usize) {
        for _ in limit..self.played(Address::default()).count() {
            if let Some(voice) =
                self.played(Address::default()).min_by_key(|voice| (voice.state, voice.order))
            {
                voice.state = VoiceState::Fading;
            }
        }
    }

    /// Makes `key` the one that a layer's Hold switch sounds.
    pub fn hold(&mut self, layer: usize, key: Option<u8>) {
        let mut is_sounding = false;
        for voice in self.slots.iter_mut().filter(|voice| voice.held_by == Some(layer)) {
            match voice.state {
                VoiceState::Held if Some(voice.key) == key => is_sounding = true,
                VoiceState::Held => voice.release(0.0),
                // Sweeping the hold key must not use up the players' voices.
                VoiceState::Released if key.is_some() => voice.state = VoiceState::Fading,
                _ => {}
            }
        }
        if let (Some(key), false) = (key, is_sounding) {
            self.start(Voice { key, velocity: 1.0, held_by: Some(layer), ..Voice::default() });
        }
    }

    fn free(&mut self, slot: usize) {
        let voice = self.slots[slot];
        self.slots[slot].state = VoiceState::Free;
        if voice.state != VoiceState::Free {
            self.report_end_of(&voice);
        }
    }

    /// Frees each voice whose key is up and whose bit in `sounding` is clear. Every layer must have seen the frame.
    pub fn end_frame(&mut self, sounding: u128, is_late: bool) {
        for slot in 0..self.slots.len() {
            let voice = &mut self.slots[slot];
            voice.is_new = false;
            if !is_late {
                voice.released_early_s = 0.0;
                voice.is_struck_again = false;
            }
            if !voice.is_down() && sounding >> slot & 1 == 0 {
                self.free(slot);
            }
        }
        while self.slots.pop_if(|voice| voice.state == VoiceState::Free).is_some() {}
    }

    pub fn count_keys(&mut self) {
        self.keys = bits_at(self.slots.iter().filter(|voice| voice.is_down()).map(|voice| voice.key.into()));
        let mut pitches = [0.0; 128];
        for voice in self.slots.iter().rev().filter(|voice| voice.is_down()) {
            pitches[usize::from(voice.key) % 128] = voice.tuned;
        }
        self.held_pitches = set_bits(self.keys).map(|key| pitches[key]).collect();
    }

    /// Runs glides, fades and the keys' deadlines on.
    pub fn advance(&mut self, elapsed_s: f32) {
        if self.tuning.poll_master() {
            self.retune(|_| true);
        }
        self.held_keys.advance(elapsed_s);
        while let Some(note) = self.held_keys.overdue() {
            self.lift(note, 0.0);
        }
        for slot in 0..self.slots.len() {
            let voice = &mut self.slots[slot];
            voice.glide_on(elapsed_s);
            if voice.state == VoiceState::Fading {
                voice.fade -= elapsed_s / FADE_S;
                if voice.fade <= 0.0 || voice.is_new {
                    self.free(slot);
                }
            }
        }
        self.latest.iter_mut().for_each(|latest| latest.glide_on(elapsed_s));
    }

    pub fn mix(&self, voice: &Voice) -> ChannelMix {
        self.channels.mix(voice.channel())
    }

    #[inline(always)]
    pub fn input(&self, voice: &Voice) -> NoteInput {
        let own = voice.last_controllers.unwrap_or_else(|| self.channels.controllers(voice.channel()));
        let controllers =
            own.with(self.channels.manager_controllers(voice.channel())).with(voice.expressions.controllers);
        NoteInput {
            stamp: voice.stamp,
            strike: voice.strike,
            is_down: voice.is_down(),
            velocity: voice.velocity,
            key: voice.pitch(),
            bend_semitones: controllers.bend_semitones + voice.expressions.semitones,
            wheel: controllers.wheel,
            pressure: controllers.pressure,
            slide: controllers.slide,
            newest_key: self.latest.map_or(60.0, |latest| latest.tuned),
            held: self.held_pitches,
            input: self.heard_input,
        }
    }

    /// What the player is doing with the last note that began, or else with middle C. It counts as down while any is.
    pub fn latest_input(&self) -> NoteInput {
        let latest = match (self.latest_slot(), &self.latest) {
            (Some(slot), _) => self.input(&self.slots[slot]),
            (None, Some(latest)) => self.input(latest),
            (None, None) => self.input(&Voice { tuned: 60.0, ..Voice::default() }),
        };
        NoteInput { is_down: self.slots.iter().any(Voice::is_down), ..latest }
    }
}
