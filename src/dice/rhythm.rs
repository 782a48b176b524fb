//! A random trigger, arpeggio or strike.

use super::Dice;
use crate::params::Group;
use crate::params::Knob::{self, *};
use crate::params::choices::{AccentMeasure, ArpOrder, TriggerMode};

impl Dice<'_> {
    pub(super) fn roll_rhythm(&mut self) {
        let earlier_db = self.arpeggio_make_up_db();
        self.pick_rhythm();
        let gain_db = self.get(Gain) + self.arpeggio_make_up_db() - earlier_db;
        self.roller().set(Gain, Gain.spec().constrain(gain_db));
    }

    /// About how far the layer's arpeggio takes its peaks under those of a held chord.
    fn arpeggio_make_up_db(&self) -> f32 {
        if ArpOrder::Off == self.get(Arp).into() { 0.0 } else { 5.0 }
    }

    /// An arpeggio, a chord that plays again, or strikes.
    fn pick_rhythm(&mut self) {
        self.reset_groups(|group| matches!(group, Group::Trigger | Group::Strike));
        let kind = self.rng.below(if self.organism().is_alive() { 7 } else { 5 });
        if kind >= 5 {
            self.roller().set_between(Strike, 0.8, 1.0);
            return self.roller().set_among(StrikeDecay, &[250.0, 500.0, 900.0, 1600.0]);
        }
        let mode = self.roller().pick(&[TriggerMode::Step, TriggerMode::Step, TriggerMode::Beat]);
        self.roller().set(Trigger, mode as u8 as f32);
        if kind >= 2 {
            let order = self.roller().pick(&[&ArpOrder::ALL[1..], &[ArpOrder::Organism; 2]].concat());
            self.roller().set(Arp, order as u8 as f32);
            self.roller().set_among(ArpOctaves, &[1.0, 2.0, 2.0, 3.0]);
        }
        self.roller().set_between(TriggerGate, 0.3, 0.8);
        self.roller().set_among(TriggerSwing, &[0.0, 0.0, 0.12, 0.25]);
        self.roller().set_between(TriggerAccent, 0.2, 0.7);
        let measure = self.roller().pick(&[AccentMeasure::Density, AccentMeasure::Melody]);
        self.roller().set(TriggerAccentMeasure, measure as u8 as f32);
        self.roller().set_among(TriggerHold, &[0.0, 1.0]);
        // A note must rise within its gate, and must not smear over many steps.
        for [attack, _, _, release] in (0..Knob::ENVELOPES).map(Knob::envelope) {
            for (knob, longest_ms) in [(attack, 10.0), (release, 350.0)] {
                let time_ms = self.get(knob).min(longest_ms);
                self.roller().set(knob, time_ms);
            }
        }
    }
}
