//! The input's power in a third of an octave around each semitone.

use crate::dsp::interpolate;

pub const BANDS: usize = 128;
pub const BANDS_PER_OCTAVE: f32 = 12.0;
/// The centre of the first. The last is at 24.5 kHz.
pub const LOWEST_BAND_HZ: f32 = 16.0;
/// In semitones.
const WIDTH: usize = 4;

pub type Bands = [f32; BANDS];

/// The centre of a band, or a frequency between two.
pub fn band_hz(band: f32) -> f32 {
    LOWEST_BAND_HZ * (band / BANDS_PER_OCTAVE).exp2()
}

/// Where the bands begin and end, counted in bins from the lower edge of bin 1.
pub struct BandEdges([f32; BANDS + WIDTH]);

impl BandEdges {
    pub fn new(bin_hz: f32) -> Self {
        Self(std::array::from_fn(|edge| (band_hz(edge as f32 - 0.5 * WIDTH as f32) / bin_hz - 0.5).max(0.0)))
    }

    /// Adds up the `powers` of bins, and leaves their running sum in their place.
    pub fn sum(&self, powers: &mut [f32]) -> Bands {
        let mut sum = 0.0;
        for power in powers.iter_mut() {
            sum += *power;
            *power = sum;
        }
        let below = self.0.map(|edge| interpolate(powers, edge));
        std::array::from_fn(|band| (below[band + WIDTH] - below[band]).max(0.0))
    }
}
