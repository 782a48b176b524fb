//! Random ways for a layer to hear the input.

use super::Dice;
use crate::modulation::Source;
use crate::params::Group;
use crate::params::Knob::*;
use crate::params::choices::FlockBirths as Births;

impl Dice<'_> {
    /// Whatever it picks, the layer still sounds with no input.
    pub(super) fn roll_input(&mut self) {
        self.reset_groups(|group| group == Group::Input);
        self.design().routing.retain_offsets(|offset| offset.source != Source::Input);
        self.roller().set_among(InputHeal, &[200.0, 400.0, 800.0, 2000.0]);
        self.roller().set_among(Input, &[-1.0, -1.0, 0.9, 1.0]);
        if self.organism().role(ListenersInput).is_some() {
            self.roller().set(ListenersInput, 1.0);
        }
        // With some of the layer's own partials left, a flock may wait for the input.
        if self.organism().role(FlockBirths).is_some() && self.chance(0.5) {
            self.roller().set(FlockBirths, Births::Input as u8 as f32);
            self.roller().set_between(Imprint, 0.5, 0.6);
        }
        let (knob, least, most) = self.roller().pick(&[
            (Gain, -14.0, -6.0),
            (Tilt, 2.0, 5.0),
            (Blur, 0.3, 0.7),
            (Reverb, 0.3, 0.6),
        ]);
        self.add_offset(Source::Input, knob, least, most);
    }
}
