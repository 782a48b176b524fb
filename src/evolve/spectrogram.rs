//! The one measure by which every match is reported.

use crate::dsp::peaks::Transform;
use crate::lanes::dot;

pub const WINDOW: usize = 2048;
pub const BINS: usize = WINDOW / 2 + 1;
pub const HOP: usize = 512;

/// The magnitudes of Hann windows, frame after frame, of a sound at 44.1 kHz.
pub struct Spectrogram(Vec<f32>);

impl Spectrogram {
    pub fn new(samples: &[f32]) -> Self {
        let (mut transform, mut magnitudes) = (Transform::hann(WINDOW), Vec::new());
        for centre in (0..=samples.len()).step_by(HOP) {
            magnitudes.extend(transform.at(samples, centre).iter().map(|bin| bin.norm_sqr().sqrt()));
        }
        Self(magnitudes)
    }

    pub fn frames(&self) -> &[[f32; BINS]] {
        self.0.as_chunks().0
    }

    /// |S - gS'| / |S| at the best gain g, where S is this one: 0 is a perfect match, and 1 none.
    pub fn error(&self, result: &Self) -> f32 {
        let product = |a: &Self, b: &Self| -> f64 {
            a.frames().iter().zip(b.frames()).map(|(a, b)| f64::from(dot(a, b))).sum()
        };
        let explained =
            product(self, result).powi(2) / (product(self, self) * product(result, result)).max(1e-300);
        (1.0 - explained).max(0.0).sqrt() as f32
    }
}
