//! Finds the sample at which a key or an arpeggio plays its next note.

use crate::engine::hop::HopContext;
use crate::organisms::{ClockTime, Lifetime};

/// A note starts this long after its step. A host rounds a key that comes up on the step to some sample nearby, and
/// that key must not play once more. It is no round number of samples, so that no rounding can tip it either way.
const DELAY_S: f64 = 0.000_107;
/// A step that began longer ago than this, as after a jump into the middle of it, gets no note.
const LATEST_S: f64 = 0.03;
/// Two notes of one timer are never nearer than this, or than [`NEAREST_SHARE`] of a step if that is less.
const NEAREST_S: f64 = 0.05;
const NEAREST_SHARE: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
pub enum Due {
    Now,
    /// In so many samples, within this hop.
    In(usize),
    NotYet,
}

/// Whether swing delays `step`.
pub fn is_offbeat(step: Lifetime) -> bool {
    (step.begins / (step.ends - step.begins)).round().rem_euclid(2.0) == 1.0
}

#[derive(Clone, Copy)]
pub struct NoteTimer {
    /// Where the step began that it last saw.
    step_begins: Option<f64>,
    /// The position of that step's note, until it has been played.
    onset: Option<f64>,
    /// Whether a key has gone down that has yet to be heard.
    pub is_first_note_pending: bool,
    /// From its last note to the end of the hop.
    since_note_s: f32,
    /// That note's [`Voice::order`](crate::engine::voices::Voice::order).
    pub last_note: u64,
}

impl Default for NoteTimer {
    fn default() -> Self {
        Self {
            step_begins: None,
            onset: None,
            is_first_note_pending: false,
            since_note_s: f32::INFINITY,
            last_note: 0,
        }
    }
}

impl NoteTimer {
    /// Call in every frame.
    pub fn advance(&mut self, hop: &HopContext) {
        if !hop.is_late {
            self.since_note_s += hop.seconds;
        }
    }

    /// Lets the same step have a note again, since a loop can be one step long.
    pub fn forget_step(&mut self) {
        self.step_begins = None;
    }

    pub fn has_just_played(&self, hop: &HopContext) -> bool {
        f64::from(self.since_note_s - hop.seconds) < NEAREST_S
    }

    /// When the note of `step` is due. `time` is that at the end of the hop, and `swing` is a share of the step.
    ///
    /// A key that goes down between two steps plays at once, unless the next note is near.
    pub fn poll(
        &mut self,
        step: Lifetime,
        time: ClockTime,
        hop: &HopContext,
        swing: impl FnOnce() -> f32,
    ) -> Due {
        let (length, rate_hz) = (step.ends - step.begins, f64::from(hop.sample_rate_hz));
        if self.step_begins.replace(step.begins) != Some(step.begins) {
            self.onset = Some(step.begins + if is_offbeat(step) { f64::from(swing()) * length } else { 0.0 });
        }
        let samples_to = |position: f64| {
            hop.samples as f64 + (((position - time.position) * time.step_s + DELAY_S) * rate_hz).floor()
        };
        let nearest_s = NEAREST_S.min(NEAREST_SHARE * length * time.step_s);
        if let Some(samples) = self.onset.map(samples_to) {
            if samples > 0.0 {
                return if samples < hop.samples as f64 { Due::In(samples as usize) } else { Due::NotYet };
            }
            self.onset = None;
            if -samples < LATEST_S * rate_hz && f64::from(self.since_note_s - hop.seconds) >= nearest_s {
                return Due::Now;
            }
        }
        if self.is_first_note_pending && samples_to(step.ends) > nearest_s * rate_hz {
            Due::Now
        } else {
            Due::NotYet
        }
    }

    /// Notes that the note with this `order` starts now.
    pub fn record_note(&mut self, order: u64, hop: &HopContext) {
        self.is_first_note_pending = false;
        self.since_note_s = hop.seconds;
        self.last_note = order;
    }
}
