//! Plays notes from the editor: the keys on the screen and on the computer, the latch and the wheels.

mod computer;
mod piano;
mod wheels;

use egui::Ui;

use self::computer::ComputerKeys;
use self::wheels::Wheels;
use super::edit::EditContext;
use super::live::LiveState;
use super::request::Audition;
use super::widgets::Button;
use super::widgets::layout::columns;
use crate::automata::board::set_bits;
use crate::engine::{Address, Event};
use crate::host::Command;

/// Latch holds this if no key has been chosen.
const FIRST_KEY: u8 = Audition::USUAL.key;
const VELOCITY: f32 = Audition::USUAL.velocity;
/// A latched key that the engine has lacked for so long was ended by the host.
const LOST_S: f32 = 1.0;

/// Sets of keys are bits.
#[derive(Default)]
pub struct Keyboard {
    is_latching: bool,
    latched: u128,
    /// Whether Latch chose its key itself. The first that the user strikes then takes its place.
    is_provisional: bool,
    /// The key under the pointer in this frame, and its velocity.
    pointed: Option<(u8, f32)>,
    /// Those that the user was pressing in the last frame, and those that the engine was asked to hold.
    pressed: u128,
    down: u128,
    lost_s: f32,
    /// Whether all keys stay up until the next frame.
    is_lifted: bool,
    /// The key that was last auditioned, which may still be down.
    auditioned: Option<u8>,
    wheels: Wheels,
    computer: Option<ComputerKeys>,
}

impl Keyboard {
    pub fn new(has_computer_keys: bool) -> Self {
        Self { computer: has_computer_keys.then(ComputerKeys::default), ..Self::default() }
    }

    pub fn is_holding(&self) -> bool {
        self.down | self.latched != 0
    }

    pub fn latch(&mut self) {
        (self.is_latching, self.is_provisional) = (true, self.pressed == 0);
        self.latched = if self.pressed == 0 { 1 << FIRST_KEY } else { self.pressed };
    }

    /// Forgets all that the engine has let go of.
    pub fn forget(&mut self) {
        (self.is_latching, self.latched, self.down) = (false, 0, 0);
    }

    /// Has the held keys play afresh, so that a new patch is heard from its attack.
    pub fn strike_again(&mut self, live: &mut LiveState) {
        self.hold(0, live);
    }

    /// Lets go of the held keys for one frame, in which a patch is loaded. Held, they would start its sound early.
    pub fn lift_for_load(&mut self, live: &mut LiveState) {
        self.is_lifted = true;
        self.hold(0, live);
    }

    /// If the user is holding keys, those are heard instead.
    pub fn audition(&mut self, live: &mut LiveState, Audition { key, velocity, length_s }: Audition) {
        let auditioned = self.auditioned.map_or(0, |key| 1 << key);
        if self.is_holding() {
            self.strike_again(live);
        } else if live.snapshot.pressed_keys & !auditioned == 0 {
            self.auditioned = Some(key);
            live.send(Command::Audition { key, velocity, length_s });
        }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let rect = ui.max_rect();
        let [wheels, latch, keys] = columns(rect, [68.0, 54.0, rect.width() - 132.0]);
        self.wheels.show(ui, edit, wheels);
        let help = "Plays C3, and holds it while you edit and browse. Click keys to choose others, and again to let them go.";
        match Button::new("Latch", help).lit(self.is_latching).show_at(ui, edit, latch).clicked() {
            true if self.is_latching => (self.is_latching, self.latched) = (false, 0),
            true => self.latch(),
            false => {}
        }
        let advice = match self.computer {
            Some(_) => {
                "Click to play. On the computer, A W S E D and so on play too, and Z and X change the octave."
            }
            None => "Click to play, nearer the front for louder. Enter plays middle C.",
        };
        self.pointed = piano::show(ui, edit, keys, edit.live.snapshot.keys | self.down, advice);
    }

    /// Tells the engine what has changed. Call at the end of each frame, whether or not the keys were shown.
    pub fn play(&mut self, ui: &Ui, live: &mut LiveState) {
        let typed = self.computer.as_mut().map_or(0, |keys| keys.read(ui));
        let pressed = typed | self.pointed.map_or(0, |(key, _)| 1 << key);
        let struck = pressed & !std::mem::replace(&mut self.pressed, pressed);
        if self.is_latching && struck != 0 {
            self.latched =
                if std::mem::take(&mut self.is_provisional) { struck } else { self.latched ^ struck };
        }
        let lost =
            if live.is_processing() { self.latched & self.down & !live.snapshot.pressed_keys } else { 0 };
        self.lost_s = if lost == 0 { 0.0 } else { self.lost_s + live.elapsed_s };
        if self.lost_s > LOST_S {
            self.latched &= !lost;
            self.is_latching = self.latched != 0;
        }
        if !std::mem::take(&mut self.is_lifted) {
            self.hold(if self.is_latching { self.latched } else { pressed }, live);
        }
        self.pointed = None;
    }

    fn hold(&mut self, keys: u128, live: &mut LiveState) {
        let (before, velocity) =
            (std::mem::replace(&mut self.down, keys), self.pointed.map_or(VELOCITY, |(_, own)| own));
        let notes = |keys: u128| set_bits(keys).map(|key| Address::new(0, key as u8));
        // New keys come first, so that a slide along the keys is legato.
        let presses = notes(keys & !before).map(|note| Event::NoteOn { note, velocity });
        presses
            .chain(notes(before & !keys).map(|note| Event::NoteOff { note }))
            .for_each(|own| live.send(Command::Play(own)));
    }
}
