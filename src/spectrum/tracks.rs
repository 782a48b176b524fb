//! A sample's analysed partials and noise, as they are at one moment.

use crate::dsp::db_to_gain;
use crate::params::{Knob, Knobs};
use crate::patch::{Analysis, MAX_TRACKS, Moment, NoiseBands, TrackKind};

pub struct Tracks {
    pub count: usize,
    /// Above the fundamental.
    pub octaves: [f32; MAX_TRACKS],
    /// Added to each frequency, so that the partial follows its phases.
    pub drift_hz: [f32; MAX_TRACKS],
    /// Their power adds up to 1, and `loudness` scales them all.
    pub levels: [f32; MAX_TRACKS],
    pub loudness: f32,
    /// The power of each band of noise, or `None` if all are silent.
    pub noise: Option<[f32; NoiseBands::COUNT]>,
    /// The note's pitch over the sample's.
    pub transposition: f32,
}

/// The part of a sample that one frame stands for.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// At the frame's centre.
    pub moment: Moment,
    /// Where the sample is when this frame takes over from the last, and when the next takes over.
    pub edges_s: [f32; 2],
    /// The time that passes between those.
    pub elapsed_s: f32,
}

impl Default for Tracks {
    fn default() -> Self {
        Self::SILENT
    }
}

impl Tracks {
    pub const SILENT: Self = Self {
        count: 0,
        octaves: [0.0; _],
        drift_hz: [0.0; _],
        levels: [0.0; _],
        loudness: 0.0,
        noise: None,
        transposition: 1.0,
    };

    /// Reads the curves for a note at `fundamental_hz`.
    pub fn read(&mut self, analysis: &Analysis, stretch: Stretch, values: &Knobs, fundamental_hz: f32) {
        let Stretch { moment, edges_s: [from_s, to_s], elapsed_s } = stretch;
        self.transposition = fundamental_hz / analysis.fundamental_hz.max(1.0);
        let shared_octaves = analysis.cents.at(0.5 * (from_s + to_s) / analysis.timing.step_s) / 1200.0;
        // A harmonic is at the sample's phase wherever the note is, but no speed may put it further out of tune.
        // Any other track has the frequency that it had there, whichever way the note moves.
        let moved_s = to_s - from_s;
        let harmonic_hz = elapsed_s.max(moved_s.abs()).max(1e-6).recip();
        let partial_hz = if moved_s.abs() > 1e-5 { self.transposition / moved_s } else { 0.0 };
        let onset_gain = db_to_gain(values[Knob::SampleOnset]);

        let (old_count, mut power) = (std::mem::take(&mut self.count), 0.0);
        let rows = self.levels.iter_mut().zip(&mut self.octaves).zip(&mut self.drift_hz);
        for (index, (track, ((level, octaves), drift_hz))) in analysis.tracks.iter().zip(rows).enumerate() {
            let per_s = track.step_s.recip();
            let (gain, per_cycle_hz, shared_octaves) = match track.kind {
                TrackKind::Harmonic => (1.0, harmonic_hz, shared_octaves),
                TrackKind::Partial => (1.0, partial_hz, shared_octaves),
                TrackKind::Onset => (onset_gain, partial_hz, 0.0),
            };
            *level = gain * track.levels.at(moment.at_s * per_s);
            *octaves = track.octaves() + shared_octaves;
            if track.phases.0.is_empty() {
                *octaves += track.cents.at(moment.at_s * per_s) / 1200.0;
                *drift_hz = 0.0;
            } else {
                let cycles = track.phases.at(to_s * per_s) - track.phases.at(from_s * per_s);
                // Whole cycles come from a jump, as when a single voice is struck again.
                *drift_hz = per_cycle_hz * (cycles - cycles as i32 as f32);
            }
            power += *level * *level;
            if track.kind != TrackKind::Onset || moment.at_s * per_s < track.levels.0.len() as f32 {
                self.count = index + 1;
            }
        }
        self.levels[self.count..old_count.max(self.count)].fill(0.0);
        let per_norm = power.sqrt().max(1e-9).recip();
        self.levels[..self.count].iter_mut().for_each(|level| *level *= per_norm);

        if analysis.noise.0.is_empty() {
            (self.loudness, self.noise) = (analysis.timing.gain(moment, power.sqrt()) * power.sqrt(), None);
            return;
        }
        let point = NoiseBands::point_at(moment.at_s);
        let noise: [f32; NoiseBands::COUNT] =
            std::array::from_fn(|band| analysis.noise.0.get(band).map_or(0.0, |band| band.at(point).powi(2)));
        let noise_power: f32 = noise.iter().sum();
        let gain = analysis.timing.gain(moment, (power + noise_power).sqrt());
        self.loudness = gain * power.sqrt();
        let noise_gain = gain * db_to_gain(values[Knob::SampleNoise]);
        self.noise =
            (noise_power * noise_gain > 0.0).then(|| noise.map(|power| power * noise_gain * noise_gain));
    }

    /// Adds the phase that each track starts at to `phases`.
    pub fn start_phases(analysis: &Analysis, phases: &mut [f32]) {
        phases.iter_mut().zip(&analysis.tracks).for_each(|(phase, track)| *phase += track.phases.at(0.0));
    }
}
