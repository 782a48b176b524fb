//! Lets a layer on the song clock start from generation 0 now, so that a drawing is heard as it is made.
//!
//! The layer then runs behind the song by a whole number of steps, until the transport starts, jumps or loops.

use super::clock::Clock;
use crate::transport::{JumpDetector, SongPosition};

/// A move of the song position by more than this, from one hop to the next, is a jump.
const JUMP_S: f64 = 0.05;

#[derive(Default)]
pub struct Restart {
    /// Whether a restart is waiting for the organism to be seeded again.
    is_due: bool,
    /// Where in the song the organism restarted.
    origin: Option<SongPosition>,
    jumps: JumpDetector,
}

impl Restart {
    pub fn request(&mut self) {
        self.is_due = true;
    }

    /// Call when the organism is seeded again, at `song`.
    pub fn mark_origin(&mut self, song: SongPosition) {
        if std::mem::take(&mut self.is_due) {
            (self.origin, self.jumps) = (Some(song), JumpDetector::starting_at(song));
        }
    }

    /// The organism's position in steps. Call once a hop.
    pub fn position(&mut self, clock: &Clock, song: SongPosition, bpm: f64) -> f64 {
        if self.jumps.has_jumped(song, bpm, JUMP_S) {
            self.origin = None;
        }
        // The margin keeps a restart that falls on a step from being read as the end of the cycle before.
        let behind = self.origin.map_or(0.0, |origin| (clock.position(origin) - 2.0 * Clock::MARGIN).floor());
        clock.position(song) - behind
    }
}
