//! An organism's measures on their way to the connections: read, auto-ranged, and glided.

use super::auto_range::AutoRange;
use super::connection::{Connections, MeasureSignal};
use super::glide::{Glide, blend};
use crate::automata::measure::{MeasureSet, Readings};
use crate::params::{Knob, Knobs};

pub struct MeasureFollower {
    /// The measures that `readings` holds for the present generation.
    measured: MeasureSet,
    readings: Readings,
    range: AutoRange,
    /// By target: how far each connection's measure has glided, and its value there.
    glides: [Glide; Knob::COUNT],
    glided: Knobs,
}

impl Default for MeasureFollower {
    fn default() -> Self {
        Self {
            measured: MeasureSet::default(),
            readings: Readings::filled(0.0),
            range: AutoRange::default(),
            glides: [Glide::ARRIVED; Knob::COUNT],
            glided: Knobs::ZERO,
        }
    }
}

impl MeasureFollower {
    /// Like a clone, but without the history of measures that `other` does not follow.
    pub fn copy_from(&mut self, other: &Self) {
        self.copy_readings(other);
        self.glides = other.glides;
        self.glided = other.glided;
    }

    /// Takes the readings of `other` and their history, and leaves the glides where they are.
    pub fn copy_readings(&mut self, other: &Self) {
        self.measured = other.measured;
        self.readings = other.readings;
        self.range.copy_from(&other.range, other.measured);
    }

    pub fn measured(&self) -> MeasureSet {
        self.measured
    }

    /// Follows `measures` from now on, and has `read` write their values.
    pub fn read(&mut self, measures: MeasureSet, read: impl FnOnce(&mut Readings)) {
        self.measured = measures;
        if !measures.is_empty() {
            read(&mut self.readings);
        }
    }

    /// Auto-ranges the last readings of `measures`. They join the history only if `is_kept`.
    pub fn update_range(&mut self, measures: MeasureSet, is_kept: bool) {
        self.range.record(measures, &self.readings, is_kept);
    }

    pub fn forget_range(&mut self, measures: MeasureSet) {
        self.range.forget(measures);
    }

    /// Starts every glide from where it stands towards the last readings.
    pub fn start_glides(&mut self, connections: &Connections) {
        for (target, _) in connections.measured() {
            self.glides[target as usize] = Glide::default();
        }
    }

    /// Makes the next [`glide`](Self::glide) land on the last readings.
    pub fn skip_glides(&mut self) {
        self.glides = [Glide::ARRIVED; Knob::COUNT];
    }

    pub fn glide(&mut self, connections: &Connections, elapsed_s: f32, generation_s: f32) {
        for (target, signal) in connections.measured() {
            let share = self.glides[target as usize].advance(elapsed_s, signal.glide_s, generation_s);
            self.glided[target] = blend(self.glided[target], self.latest(signal), share);
        }
    }

    /// The signal that leads to `target`, or `None` if the organism does not offer its measure.
    pub fn glided(&self, target: Knob, signal: MeasureSignal) -> Option<f32> {
        self.measured.contains(signal.measure).then(|| self.glided[target])
    }

    /// Likewise, but where its glide will end.
    pub fn unglided(&self, signal: MeasureSignal) -> Option<f32> {
        self.measured.contains(signal.measure).then(|| self.latest(signal))
    }

    fn latest(&self, signal: MeasureSignal) -> f32 {
        if signal.auto_range { self.range.ranged(signal.measure) } else { self.readings[signal.measure] }
    }
}
