//! The strongest sinusoids in the input.

use std::ops::RangeInclusive;

use super::FLOOR;

const RANGE_HZ: RangeInclusive<f32> = 40.0..=12_000.0;
/// A peak must be within 24 dB of the strongest, which keeps the window's sidelobes out.
const WEAKEST_SHARE: f32 = 0.004;
/// The input has a pitch if its peaks hold this share of its power.
const PITCHED_SHARE: f32 = 0.4;

#[derive(Clone, Copy, Debug, Default)]
pub struct InputPeaks {
    frequencies_hz: [f32; Self::MOST],
    count: usize,
    pub is_pitched: bool,
}

impl InputPeaks {
    pub const MOST: usize = 8;

    /// From the `powers` of a Hann window's bins.
    pub fn find(powers: &[f32], bin_hz: f32) -> Self {
        // Each is a power and a bin, the strongest first.
        let mut strongest = [(FLOOR, 0); Self::MOST];
        for (bin, &[below, own, above]) in (1..).zip(powers.array_windows()) {
            let power = below + own + above;
            if power > strongest[Self::MOST - 1].0
                && own > below
                && own >= above
                && RANGE_HZ.contains(&(bin as f32 * bin_hz))
            {
                let place = strongest.partition_point(|&(other, _)| other >= power);
                strongest[place..].rotate_right(1);
                strongest[place] = (power, bin);
            }
        }
        let least = FLOOR.max(WEAKEST_SHARE * strongest[0].0);
        let found = &strongest[..strongest.partition_point(|&(power, _)| power > least)];
        let mut peaks = Self { count: found.len(), ..Self::default() };
        for (frequency_hz, &(_, bin)) in peaks.frequencies_hz.iter_mut().zip(found) {
            *frequency_hz = (bin as f32 + crate::dsp::peaks::offset_of_peak(powers, bin)) * bin_hz;
        }
        peaks.is_pitched =
            found.iter().map(|(power, _)| power).sum::<f32>() > PITCHED_SHARE * powers.iter().sum::<f32>();
        peaks
    }

    /// The strongest first.
    pub fn frequencies_hz(&self) -> &[f32] {
        &self.frequencies_hz[..self.count]
    }
}
