//! The keys that are down, and which note-off belongs to which note-on.
//!
//! MIDI does not number its notes. When a key is struck again before its note-off, each off is taken to belong
//! to the oldest on, so the key stays down until the last. That last off may never come, so it has a deadline.

use super::voice::Expressions;
use crate::engine::event::Address;

const CAPACITY: usize = 128;
/// An off that comes this soon after a second stroke is surely the first stroke's, arriving late.
const OVERLAP_S: f64 = 0.05;
/// How long the key then stays down without another off.
const SURE_WAIT_S: f64 = 30.0;
/// How long it stays down after a later off, which may well have been meant for both strokes.
const UNSURE_WAIT_S: f64 = 2.0;

/// One stroke of a key.
#[derive(Clone, Copy)]
pub struct HeldKey {
    pub note: Address,
    pub key: u8,
    pub velocity: f32,
    /// What a single voice takes up again when it returns to this key.
    pub expressions: Expressions,
    /// Whether the host has been told that the note is over, because its voice was stolen.
    pub has_ended: bool,
    struck_s: f64,
    /// When it is let go if no off has come.
    deadline_s: f64,
    /// Whether its own off has probably come already.
    is_unsure: bool,
}

pub struct HeldKeys {
    /// The oldest first.
    strokes: Vec<HeldKey>,
    now_s: f64,
}

impl Default for HeldKeys {
    fn default() -> Self {
        Self { strokes: Vec::with_capacity(CAPACITY), now_s: 0.0 }
    }
}

impl HeldKeys {
    pub fn newest(&self) -> Option<HeldKey> {
        self.strokes.last().copied()
    }

    /// The oldest first.
    pub fn as_slice(&self) -> &[HeldKey] {
        &self.strokes
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut HeldKey> {
        self.strokes.iter_mut()
    }

    /// Makes room for a stroke, and returns the one that had to go.
    pub fn make_room(&mut self) -> Option<HeldKey> {
        (self.strokes.len() == CAPACITY).then(|| self.strokes.remove(0))
    }

    /// Adds a stroke. There must be [room](Self::make_room).
    pub fn press(&mut self, note: Address, key: u8, velocity: f32) -> HeldKey {
        // Otherwise one lost off would lengthen every later note of its key.
        self.strokes.retain(|stroke| !(stroke.is_unsure && stroke.note == note));
        let stroke = HeldKey {
            note,
            key,
            velocity,
            expressions: Expressions::default(),
            has_ended: false,
            struck_s: self.now_s,
            deadline_s: f64::INFINITY,
            is_unsure: false,
        };
        self.strokes.push(stroke);
        stroke
    }

    /// If `note` has been struck more than once with no numbers to tell the strokes apart, forgets its oldest stroke and
    /// returns true. The key is then still down.
    pub fn lift_earlier_stroke(&mut self, note: Address) -> bool {
        let is_own = |stroke: &HeldKey| stroke.note == note;
        let ends = self.strokes.iter().position(is_own).zip(self.strokes.iter().rposition(is_own));
        let Some((oldest, newest)) = ends.filter(|(oldest, newest)| oldest != newest) else { return false };
        let is_unsure = self.now_s - self.strokes[newest].struck_s > OVERLAP_S;
        self.strokes.remove(oldest);
        for stroke in self.strokes.iter_mut().filter(|stroke| stroke.note == note) {
            stroke.is_unsure = is_unsure;
            stroke.deadline_s = self.now_s + if is_unsure { UNSURE_WAIT_S } else { SURE_WAIT_S };
        }
        true
    }

    /// Removes one stroke that `address` matches.
    pub fn take(&mut self, address: Address) -> Option<HeldKey> {
        let index = self.strokes.iter().position(|stroke| address.matches(&stroke.note))?;
        Some(self.strokes.remove(index))
    }

    pub fn advance(&mut self, elapsed_s: f32) {
        self.now_s = if self.strokes.is_empty() { 0.0 } else { self.now_s + f64::from(elapsed_s) };
    }

    /// A key whose last stroke has waited too long for its off. Earlier strokes that have are forgotten.
    pub fn overdue(&mut self) -> Option<Address> {
        loop {
            let index = self.strokes.iter().position(|stroke| stroke.deadline_s <= self.now_s)?;
            let note = self.strokes[index].note;
            if self.strokes[index + 1..].iter().all(|later| later.note != note) {
                return Some(note);
            }
            self.strokes.remove(index);
        }
    }
}
