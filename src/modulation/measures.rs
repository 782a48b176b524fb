//! An organism's measures on their way to the connections: read, auto-ranged, and glided.

use arrayvec::ArrayVec;

use super::auto_range::AutoRange;
use super::connection::MeasureSignal;
use super::glide::{Glide, blend};
use crate::automata::measure::{Measure, MeasureSet, Readings};

/// The most signals, each a measure with a glide, that one organism can give.
pub const MOST_SIGNALS: usize = 208;

/// How far one signal has glided, and its value there.
#[derive(Clone, Copy)]
struct Followed {
    kind: u8,
    glide: Glide,
    value: f32,
}

/// A number for its measure, with or without auto-range.
fn kind(signal: &MeasureSignal) -> u8 {
    2 * signal.measure as u8 + u8::from(signal.auto_range)
}

/// The measures of one generation, as a note keeps them.
#[derive(Clone, Copy)]
pub struct HeldMeasures {
    measured: MeasureSet,
    raw: Readings,
    ranged: Readings,
}

impl HeldMeasures {
    /// `None` if the organism did not offer the measure, or nothing read it then.
    pub fn signal(&self, signal: MeasureSignal) -> Option<f32> {
        let readings = if signal.auto_range { &self.ranged } else { &self.raw };
        self.measured.contains(signal.measure).then(|| readings[signal.measure])
    }
}

pub struct MeasureFollower {
    /// The measures that `readings` holds for the present generation.
    measured: MeasureSet,
    readings: Readings,
    range: AutoRange,
    /// By [`MeasureSignal::index`].
    followed: ArrayVec<Followed, MOST_SIGNALS>,
}

impl Default for MeasureFollower {
    fn default() -> Self {
        Self {
            measured: MeasureSet::default(),
            readings: Readings::filled(0.0),
            range: AutoRange::default(),
            followed: ArrayVec::new(),
        }
    }
}

impl MeasureFollower {
    /// Like a clone, but without the history of measures that `other` does not follow.
    pub fn copy_from(&mut self, other: &Self) {
        self.copy_readings(other);
        self.followed.clone_from(&other.followed);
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
    pub fn start_glides(&mut self) {
        self.followed.iter_mut().for_each(|followed| followed.glide = Glide::default());
    }

    /// Makes the next [`glide`](Self::glide) land on the last readings.
    pub fn skip_glides(&mut self) {
        self.followed.clear();
    }

    pub fn glide(&mut self, signals: &[MeasureSignal], elapsed_s: f32, generation_s: f32) {
        if !self.followed.iter().map(|followed| followed.kind).eq(signals.iter().map(kind)) {
            self.follow(signals);
        }
        for (index, signal) in signals.iter().enumerate().take(self.followed.len()) {
            let (latest, followed) = (self.latest(*signal), &mut self.followed[index]);
            let share = followed.glide.advance(elapsed_s, signal.glide_s, generation_s);
            followed.value = blend(followed.value, latest, share);
        }
    }

    /// Takes up a new list of signals. Each goes on from an old one of its kind, if there was any.
    fn follow(&mut self, signals: &[MeasureSignal]) {
        let mut old = [None; 2 * Measure::COUNT];
        self.followed.drain(..).for_each(|followed| old[usize::from(followed.kind)] = Some(followed));
        let new =
            |kind: u8| old[usize::from(kind)].unwrap_or(Followed { kind, glide: Glide::ARRIVED, value: 0.0 });
        self.followed.extend(signals.iter().map(kind).map(new).take(MOST_SIGNALS));
    }

    /// `None` if the organism does not offer the measure.
    pub fn glided(&self, signal: MeasureSignal) -> Option<f32> {
        match self.followed.get(signal.index) {
            Some(followed) if followed.kind == kind(&signal) => {
                self.measured.contains(signal.measure).then_some(followed.value)
            }
            _ => self.unglided(signal),
        }
    }

    /// Likewise, but where its glide will end.
    pub fn unglided(&self, signal: MeasureSignal) -> Option<f32> {
        self.measured.contains(signal.measure).then(|| self.latest(signal))
    }

    /// Where every glide will end.
    pub fn hold(&self) -> HeldMeasures {
        HeldMeasures { measured: self.measured, raw: self.readings, ranged: *self.range.ranged() }
    }

    fn latest(&self, signal: MeasureSignal) -> f32 {
        if signal.auto_range { self.range.ranged()[signal.measure] } else { self.readings[signal.measure] }
    }
}
