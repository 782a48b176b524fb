//! Oscillators that are the same on every key. They sound once, however many keys are down.

use crate::dsp::bank::{Partials, Unison};
use crate::lanes::{ROW_LANES, dot};

/// Collects what each voice of one layer would sound of them.
#[derive(Default)]
pub struct MergedOscillators {
    /// The sum of the voices' levels, at the frequencies of the newest.
    sum: Box<Partials>,
    unison: Unison,
    /// The note order of that voice, or `None` while nothing has been added.
    newest: Option<u64>,
    /// The power of the loudest voice.
    greatest_power: f32,
}

fn power(partials: &Partials) -> f32 {
    let count = partials.vectors * ROW_LANES;
    let [left, right] = [&partials.left.0[..count], &partials.right.0[..count]];
    (dot(left, left) + dot(right, right)) * partials.gain * partials.gain
}

impl MergedOscillators {
    /// Adds the voice whose note came in place `order`.
    pub fn add(&mut self, partials: &Partials, unison: Unison, order: u64) {
        let (sum, count) = (&mut *self.sum, partials.vectors * ROW_LANES);
        if self.newest.is_none() {
            sum.vectors = 0;
            self.greatest_power = 0.0;
        }
        // One voice can have more partials than another while their count is being smoothed.
        if partials.vectors > sum.vectors {
            let added = sum.vectors * ROW_LANES..count;
            sum.left.0[added.clone()].fill(0.0);
            sum.right.0[added.clone()].fill(0.0);
            sum.frequency_hz.0[added.clone()].copy_from_slice(&partials.frequency_hz.0[added]);
            sum.vectors = partials.vectors;
        }
        if self.newest < Some(order) {
            self.newest = Some(order);
            self.unison = unison;
            sum.send = partials.send;
            sum.slope = partials.slope;
            sum.frequency_hz.0[..count].copy_from_slice(&partials.frequency_hz.0[..count]);
        }
        for (sums, levels) in [(&mut sum.left, &partials.left), (&mut sum.right, &partials.right)] {
            for (sum, level) in sums.0.iter_mut().zip(&levels.0[..count]) {
                *sum += level * partials.gain;
            }
        }
        self.greatest_power = self.greatest_power.max(power(partials));
    }

    /// The oscillators at the loudness of the loudest voice, if any was added since the last call.
    pub fn finish(&mut self) -> Option<(&Partials, &Unison)> {
        self.newest.take()?;
        self.sum.gain = 1.0;
        self.sum.gain = (self.greatest_power / power(&self.sum).max(f32::MIN_POSITIVE)).sqrt();
        Some((&self.sum, &self.unison))
    }
}
