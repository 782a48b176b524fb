//! Straight lines between the points of a host's automation, for a host that sends one point in each block.

use arrayvec::ArrayVec;

use crate::organisms;
use crate::params::{Kind, Param};

/// Any more at once take their values in steps.
const MOST: usize = 128;

struct Ramp {
    param: Param,
    value: f32,
    target: f32,
    samples_left: usize,
}

#[derive(Default)]
pub struct Ramps(ArrayVec<Ramp, MOST>);

impl Ramps {
    /// Whether values in between mean anything. Each new value of a knob that steers an organism costs a replay.
    fn suits(param: Param) -> bool {
        let steers = |knob| organisms::affects_generations(knob) || organisms::common_role(knob).is_some();
        matches!(param.spec().kind, Kind::Float { .. })
            && !matches!(param, Param::Layer(_, knob) if steers(knob))
    }

    /// Leads `param` from `value` to `target` in so many `samples`. Returns false if it must go there at once.
    pub fn start(&mut self, param: Param, value: f32, target: f32, samples: usize) -> bool {
        if let Some(index) = self.0.iter().position(|ramp| ramp.param == param) {
            if self.0[index].target == target {
                return true;
            }
            self.0.swap_remove(index);
        }
        samples > 0
            && Self::suits(param)
            && self.0.try_push(Ramp { param, value, target, samples_left: samples }).is_ok()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Runs on by `samples`, and gives each parameter's new value.
    pub fn advance(&mut self, samples: usize) -> ArrayVec<(Param, f32), MOST> {
        let mut values = ArrayVec::new();
        self.0.retain(|ramp| {
            let share = samples as f32 / ramp.samples_left as f32;
            ramp.samples_left = ramp.samples_left.saturating_sub(samples);
            ramp.value = if ramp.samples_left == 0 {
                ramp.target
            } else {
                ramp.value + share * (ramp.target - ramp.value)
            };
            values.push((ramp.param, ramp.value));
            ramp.samples_left > 0
        });
        values
    }
}
