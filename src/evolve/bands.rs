//! The band error, which sees noise and treble as well as it sees the strongest partials.

use super::analysis::RATE_HZ;
use crate::dsp::peaks::Transform;
use crate::lanes::dot;

pub const BANDS: usize = 40;
const WINDOW: usize = 1024;
const HOP: usize = 256;
const RANGE_HZ: [f32; 2] = [20.0, 16_000.0];
/// 60 dB under the highest cell.
pub const FLOOR: f32 = 1e-6;

/// Where a frequency lies among the bands, which are even in mels. The centre of the first is at 1.
fn place(hz: f32) -> f32 {
    let [low, high, own] = [RANGE_HZ[0], RANGE_HZ[1], hz].map(|hz| (700.0 + hz).ln());
    (BANDS + 1) as f32 * (own - low) / (high - low)
}

/// Sums the bins of a transform into triangular bands.
pub struct MelBands {
    /// The first bin of each band, and the weights from there on.
    triangles: Vec<(usize, Vec<f32>)>,
}

impl MelBands {
    /// For a transform of `length` at [`RATE_HZ`].
    pub fn new(length: usize) -> Self {
        let corner_hz = |corner: usize| {
            let [low, high] = RANGE_HZ.map(|hz| 700.0 + hz);
            low * (high / low).powf(corner as f32 / (BANDS + 1) as f32) - 700.0
        };
        let triangle = |band: usize| {
            let [low, centre, high] =
                [0, 1, 2].map(|corner| corner_hz(band + corner) * length as f32 / RATE_HZ);
            let weight =
                |bin: usize| ((bin as f32 - low) / (centre - low)).min((high - bin as f32) / (high - centre));
            (low as usize + 1, (low as usize + 1..=high as usize).map(weight).collect())
        };
        Self { triangles: (0..BANDS).map(triangle).collect() }
    }

    /// Any bins past the end of `powers` are silent.
    pub fn sums(&self, powers: &[f32]) -> [f32; BANDS] {
        std::array::from_fn(|band| {
            let (first, weights) = &self.triangles[band];
            let powers = powers.get(*first..).unwrap_or_default();
            let count = weights.len().min(powers.len());
            dot(&powers[..count], &weights[..count])
        })
    }
}

/// The power in each band, frame after frame, of a sound at 44.1 kHz.
pub struct BandSpectrogram {
    frames: Vec<[f32; BANDS]>,
    energy: f32,
    floor: f32,
}

impl BandSpectrogram {
    pub fn new(samples: &[f32]) -> Self {
        let (mut transform, bands) = (Transform::hann(WINDOW), MelBands::new(WINDOW));
        let frame = |centre: usize| {
            bands.sums(&transform.at(samples, centre).iter().map(|bin| bin.norm_sqr()).collect::<Vec<_>>())
        };
        let frames: Vec<[f32; BANDS]> = (0..=samples.len()).step_by(HOP).map(frame).collect();
        let floor = FLOOR * frames.as_flattened().iter().copied().fold(1e-20, f32::max);
        Self { frames, energy: dot(samples, samples), floor }
    }

    /// The mean difference in dB, at equal RMS, over the cells in which this one or `result` is above its floor.
    pub fn error_db(&self, result: &Self) -> f32 {
        let gain = self.energy / result.energy.max(1e-30);
        let cells = self.frames.as_flattened().iter().zip(result.frames.as_flattened());
        let cells = cells.map(|(own, other)| [*own, gain * other]).filter(|[a, b]| a.max(*b) > self.floor);
        let difference = |[a, b]: [f32; 2]| f64::from((a.max(self.floor) / b.max(self.floor)).log10().abs());
        (10.0 * cells.clone().map(difference).sum::<f64>() / cells.count().max(1) as f64) as f32
    }

    /// The loudness of all above `lowest_hz` around each frame, by Stevens's power law in each band, and the time
    /// from one frame to the next.
    pub fn loudness(&self, lowest_hz: f32) -> (Vec<f32>, f32) {
        let loudness = |centre: usize| {
            let near = &self.frames[centre.saturating_sub(4)..self.frames.len().min(centre + 5)];
            let power = |band: usize| near.iter().map(|frame| frame[band]).sum::<f32>() / near.len() as f32;
            let bands = ((place(lowest_hz) - 1.0) as usize).min(BANDS - 1)..BANDS;
            bands.map(|band| (power(band) + self.floor).powf(0.3) - self.floor.powf(0.3)).sum()
        };
        ((0..self.frames.len()).map(loudness).collect(), HOP as f32 / RATE_HZ)
    }

    /// Times the square of a sine's level, it gives the share that the sine has of all that is heard near `hz`
    /// at `sample`.
    pub fn audibility(&self, hz: f32, sample: usize) -> f32 {
        let frame = &self.frames[((sample + HOP / 2) / HOP).min(self.frames.len() - 1)];
        (frame[((place(hz) - 0.5) as usize).min(BANDS - 1)] + self.floor).recip()
    }
}
