//! A sample's analysed partials, as a source of the series.

use crate::patch::{Analysis, MAX_TRACKS};

/// The analysed partials at one moment.
pub struct Tracks {
    pub count: usize,
    /// Above the fundamental.
    pub octaves: [f32; MAX_TRACKS],
    /// Their power adds up to 1, and `loudness` scales them all.
    pub levels: [f32; MAX_TRACKS],
    pub loudness: f32,
}

impl Default for Tracks {
    fn default() -> Self {
        Self { count: 0, octaves: [0.0; MAX_TRACKS], levels: [0.0; MAX_TRACKS], loudness: 0.0 }
    }
}

impl Tracks {
    /// Reads the curves `steps` from their start, at a `gain`.
    pub fn read(&mut self, analysis: &Analysis, (steps, gain): (f32, f32)) {
        self.count = analysis.tracks.len().min(MAX_TRACKS);
        let mut power = 0.0;
        for (track, (level, octaves)) in
            analysis.tracks.iter().zip(self.levels.iter_mut().zip(&mut self.octaves))
        {
            *level = track.levels.at(steps);
            *octaves = track.ratio.log2() + track.cents.at(steps) / 1200.0;
            power += *level * *level;
        }
        self.levels[self.count..].fill(0.0);
        let norm = power.sqrt().max(1e-9);
        self.levels[..self.count].iter_mut().for_each(|level| *level /= norm);
        self.loudness = gain * power.sqrt();
    }
}
