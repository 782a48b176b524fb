//! The stretch of time that the control and spectrum passes work on.

use fearless_simd::Level;

use crate::modulation::{Matrix, SourceFrame};
use crate::params::Knob;
use crate::transport::SongPosition;

/// One frame. That is a whole hop, or what is left of one when a note starts inside it.
#[derive(Clone, Copy)]
pub struct HopContext {
    /// From the frame's start to the end of the hop.
    pub samples: usize,
    pub seconds: f32,
    pub sample_rate_hz: f32,
    /// Whether the frame starts inside the hop. It then holds the new notes alone.
    pub is_late: bool,
    /// The share of its remaining distance that a smoothed value moves in a hop.
    pub smoothing: f32,
    pub bpm: f64,
    /// Where the song is at the end of the hop.
    pub song: SongPosition,
    pub loop_start: Option<SongPosition>,
    pub is_offline: bool,
    pub simd: Level,
}

impl HopContext {
    /// The frame's length in quarter notes.
    pub fn beats(&self) -> f64 {
        f64::from(self.seconds) * self.bpm / 60.0
    }

    /// The frame as the sources of a layer see it.
    pub fn source_frame(&self, matrix: Matrix) -> SourceFrame {
        SourceFrame {
            layer: matrix.layer,
            seed: matrix.knobs().count(Knob::Seed) as u32,
            elapsed_s: self.seconds,
            bpm: self.bpm,
            song_beats: self.song.beats,
            song_s: self.song.seconds,
        }
    }
}
