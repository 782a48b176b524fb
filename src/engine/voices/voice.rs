//! One sounding note.

use super::channel::Controllers;
use crate::engine::event::{Address, Expression};
use crate::params::{Knob, Knobs};

/// How many parameters the host can modulate on one note.
const MODULATIONS: usize = 16;

/// In the order in which voices are stolen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum VoiceState {
    #[default]
    Free,
    /// Stolen or choked, and on its way out.
    Fading,
    Released,
    Pedalled,
    Held,
}

/// What the host says of one note alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expressions {
    pub semitones: f32,
    /// Added to a gain of 1.
    pub extra_gain: f32,
    pub pan: f32,
    pub controllers: Controllers,
    /// A layer, a parameter, and an offset as a share of the knob's travel.
    modulations: [Option<(usize, Knob, f32)>; MODULATIONS],
}

impl Expressions {
    pub fn set(&mut self, expression: Expression, value: f32) {
        let within = |low: f32, high: f32| if value.is_nan() { 0.0 } else { value.clamp(low, high) };
        match expression {
            Expression::Tuning => self.semitones = within(-120.0, 120.0),
            Expression::Volume => self.extra_gain = within(0.0, 4.0) - 1.0,
            Expression::Pan => self.pan = within(-1.0, 1.0),
            Expression::Pressure => self.controllers.pressure = within(0.0, 1.0),
            Expression::Brightness => self.controllers.slide = within(0.0, 1.0),
            Expression::Vibrato => self.controllers.wheel = within(0.0, 1.0),
            Expression::Modulation(layer, knob) => {
                let is_usable = |slot: &&mut Option<(usize, Knob, f32)>| {
                    slot.is_none_or(|(l, k, _)| (l, k) == (layer, knob))
                };
                if let Some(slot) = self.modulations.iter_mut().find(is_usable) {
                    *slot = Some((layer, knob, within(-1.0, 1.0)));
                }
            }
        }
    }

    /// The knobs of `layer` that the host modulates on this note, each with a share of its travel.
    pub fn modulations(&self, layer: usize) -> impl Iterator<Item = (Knob, f32)> {
        let all = self.modulations.iter().map_while(|slot| *slot);
        all.filter(move |slot| slot.0 == layer).map(|(_, knob, travel)| (knob, travel))
    }

    /// Moves the values of `layer` by this note's modulation and pan.
    pub fn modulate(&self, layer: usize, values: &mut Knobs) {
        for (knob, travel) in self.modulations(layer) {
            values[knob] = knob.spec().at_travel(knob.spec().travel(values[knob]) + travel);
        }
        values[Knob::Pan] = (values[Knob::Pan] + self.pan).clamp(-1.0, 1.0);
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Voice {
    pub state: VoiceState,
    /// Whether it has yet to sound.
    pub is_new: bool,
    /// Whether a single voice has taken a new note, for which its envelopes have yet to rise.
    pub is_struck_again: bool,
    pub note: Address,
    /// Whether the host has heard the end of `note` already. A single voice can return to a key whose voice was stolen.
    pub(super) is_end_reported: bool,
    pub key: u8,
    /// The key's pitch in the patch's tuning, as an equal-tempered key.
    pub(super) tuned: f32,
    pub(super) velocity: f32,
    /// Counts note-ons.
    pub order: u64,
    /// See [`NoteInput::stamp`](crate::modulation::NoteInput::stamp).
    pub(super) stamp: u32,
    pub(super) strike: u32,
    /// The layer whose Hold switch this voice belongs to.
    pub held_by: Option<usize>,
    /// Gain, which falls to 0 while the voice is fading.
    pub fade: f32,
    /// How long before the end of the last frame the key came up.
    pub released_early_s: f32,
    pub expressions: Expressions,
    /// Whether the sostenuto pedal has caught it.
    pub(super) is_caught: bool,
    /// Under MPE, its channel as it was when the key came up. The next note may take the channel.
    pub(super) last_controllers: Option<Controllers>,
    /// The semitones from its key that a glide has still to cover, and the time left for them.
    pub(super) glide: (f32, f32),
}

impl Voice {
    pub fn is_down(&self) -> bool {
        self.state >= VoiceState::Pedalled
    }

    /// Whether a `layer` that is not sounding it should start to. A key that is already up starts only if it is new.
    pub fn starts_in(&self, layer: usize) -> bool {
        let is_wanted = self.is_down() || self.is_new && self.state == VoiceState::Released;
        is_wanted && self.held_by.is_none_or(|holder| holder == layer)
    }

    pub(super) fn channel(&self) -> u8 {
        self.note.channel.unwrap_or(0) % 16
    }

    pub(super) fn is_played(&self) -> bool {
        self.state > VoiceState::Fading && self.held_by.is_none()
    }

    pub fn release(&mut self, early_s: f32) {
        if self.is_down() {
            self.state = VoiceState::Released;
            self.released_early_s = early_s;
        }
    }

    /// Its key, and what is left of the glide to it.
    pub(super) fn pitch(&self) -> f32 {
        self.tuned + self.glide.0
    }

    pub(super) fn glide_on(&mut self, elapsed_s: f32) {
        let (semitones, left_s) = self.glide;
        self.glide = if elapsed_s < left_s {
            (semitones * (1.0 - elapsed_s / left_s), left_s - elapsed_s)
        } else {
            (0.0, 0.0)
        };
    }
}
