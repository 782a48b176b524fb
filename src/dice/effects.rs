//! Random effects for the patch.

use super::Dice;
use crate::params::Global::{self, *};
use crate::params::choices::{self, step_index};
use crate::params::{Group, Param};

impl Dice<'_> {
    /// One to three of the four, with the rest back at their defaults.
    pub(super) fn roll_effects(&mut self) {
        let mut groups = [Group::Drive, Group::Eq, Group::Chorus, Group::Delay];
        for param in Param::all().filter(|param| groups.contains(&param.group())) {
            self.patch.values.set(param, param.default_value());
            self.patch.design.remove_route(param);
        }
        self.rng.shuffle(&mut groups);
        for &group in &groups[..1 + self.rng.below(3)] {
            match group {
                Group::Drive => {
                    let character = self.roller().pick(choices::DriveCharacter::ALL);
                    self.patch.values.set(Param::Global(DriveCharacter), character as u8 as f32);
                    self.set_each_between(&[(DriveAmount, 0.1, 0.4), (DriveMix, 0.4, 1.0)]);
                }
                Group::Eq => self.set_each_between(&[
                    (EqLow, -4.0, 4.0),
                    (EqMid, -6.0, 5.0),
                    (EqMidFrequency, 400.0, 3000.0),
                    (EqHigh, -3.0, 7.0),
                ]),
                Group::Chorus => self.set_each_between(&[
                    (ChorusMix, 0.25, 0.6),
                    (ChorusRate, 0.2, 1.0),
                    (ChorusDepth, 0.3, 0.7),
                ]),
                _ => {
                    let step = self.roller().pick(&["1/8", "1/8d", "1/4", "1/4t", "1/4d"]);
                    self.patch.values.set(Param::Global(DelayStep), step_index(step));
                    self.set_each_between(&[
                        (DelayMix, 0.15, 0.35),
                        (DelayFeedback, 0.25, 0.6),
                        (DelayHighCut, 2000.0, 8000.0),
                    ]);
                }
            }
        }
    }

    fn set_each_between(&mut self, bounds: &[(Global, f32, f32)]) {
        for &(global, low, high) in bounds {
            self.patch.values.set(Param::Global(global), self.rng.between(low, high));
        }
    }
}
