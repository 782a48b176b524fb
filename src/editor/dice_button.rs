//! Dice in one click, and a panel for how much it changes and what it leaves alone.

use egui::{Popup, PopupCloseBehavior, Ui};

use super::edit::EditContext;
use super::request::{Audition, Request};
use super::widgets::layout::{columns, weighted_columns};
use super::widgets::{Button, heading, strip};
use crate::automata::rng::{SeededRng, Stream};
use crate::dice::{self, Part, Roll};

const AMOUNTS: [f32; 5] = [0.1, 0.25, 0.5, 0.75, 1.0];

const PARTS: [(Part, &str, &str); 7] = [
    (Part::Organism, "Organism", "Leaves the organism, its rule and its clock alone."),
    (Part::Routes, "Routes", "Leaves this layer's routes alone."),
    (Part::Tone, "Tone", "Leaves the spectrum, unison, noise, pitch and level alone."),
    (Part::Filters, "Filters", "Leaves the filters alone, and the LFOs and free envelopes that move them."),
    (Part::Envelopes, "Envelopes", "Leaves the four envelopes alone."),
    (Part::Rhythm, "Rhythm", "Leaves the trigger, the arpeggio and Strike alone."),
    (Part::Effects, "Effects", "Leaves the patch's effects alone."),
];

const ROLLS: [(Roll, &str, &str); 8] = [
    (Roll::Routes, "New routes", "Replaces this layer's routes with some that move."),
    (Roll::Organism, "New organism", "Finds lively settings for this layer's organism."),
    (Roll::Voice, "New voice", "Replaces this layer's filters, unison, noise, LFOs and Mod envelopes."),
    (Roll::Rhythm, "New rhythm", "Gives this layer an arpeggio, a repeating chord or strikes."),
    (Roll::Input, "New input", "Picks a way for this layer to answer the sidechain input."),
    (Roll::Effects, "New effects", "Replaces the patch's drive, EQ, chorus and delay."),
    (Roll::Layer, "New layer", "Replaces this layer's sound and organism. The macros go on working."),
    (Roll::Mutate, "Mutate a little", "Nudges this layer's timbre, envelopes and routes."),
];

pub struct DiceButton {
    rng: SeededRng,
    amount: f32,
    locked: Vec<Part>,
}

impl DiceButton {
    pub fn new(seed: u32) -> Self {
        Self { rng: SeededRng::new(seed, Stream::Organism), amount: 1.0, locked: Vec::new() }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let dice = Button::new(
            "Dice",
            "Rolls a new sound for this layer, and plays it. Undo brings the old one back.",
        );
        if dice.enabled(self.locked.len() < PARTS.len()).show(ui, edit).clicked() {
            dice::roll_unlocked(edit.patch, edit.layer, &self.locked, self.amount, &mut self.rng);
            edit.requests.push(Request::Audition(Audition::USUAL));
        }
        ui.add_space(-3.0);
        let options =
            Button::new("", "How much Dice changes, and what it leaves alone.").named("Dice options");
        let is_limited = self.amount < 1.0 || !self.locked.is_empty();
        let options = options.lit(is_limited).opens_menu().show(ui, edit);
        Popup::menu(&options)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| self.panel(ui, edit));
    }

    fn panel(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        ui.set_width(300.0);
        heading(ui, "Amount");
        for (amount, rect) in
            AMOUNTS.into_iter().zip(weighted_columns(strip(ui, 24.0), &[1.0; AMOUNTS.len()]))
        {
            let text = format!("{:.0}%", 100.0 * amount);
            let (name, help) = (format!("Amount {text}"), "How far one click on Dice goes from this sound.");
            if Button::new(&text, help)
                .named(&name)
                .lit(amount == self.amount)
                .show_at(ui, edit, rect)
                .clicked()
            {
                self.amount = amount;
            }
        }
        heading(ui, "Lock");
        for parts in PARTS.chunks(4) {
            for (&(part, text, help), rect) in parts.iter().zip(columns(strip(ui, 24.0), [1.0; 4])) {
                let (name, place) = (
                    format!("Lock {}", text.to_lowercase()),
                    self.locked.iter().position(|&own| own == part),
                );
                match (
                    Button::new(text, help)
                        .named(&name)
                        .lit(place.is_some())
                        .show_at(ui, edit, rect)
                        .clicked(),
                    place,
                ) {
                    (true, Some(place)) => _ = self.locked.remove(place),
                    (true, None) => self.locked.push(part),
                    (false, _) => {}
                }
            }
        }
        heading(ui, "Or roll one thing");
        for rolls in ROLLS.chunks(2) {
            for (&(roll, name, help), rect) in rolls.iter().zip(columns(strip(ui, 24.0), [1.0; 2])) {
                if Button::new(name, help).show_at(ui, edit, rect).clicked() {
                    ui.close();
                    dice::roll(edit.patch, edit.layer, roll, &mut self.rng);
                    edit.requests.push(Request::Audition(Audition::USUAL));
                }
            }
        }
    }
}
