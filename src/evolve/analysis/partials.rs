//! The peaks of a sample's mean spectrum, and how far each stands above the noise around it.

use super::{RATE_HZ, median};
use crate::dsp::peaks::PeakFinder;

/// Long enough to tell the harmonics of 20 Hz apart.
const WINDOW: usize = 16_384;

#[derive(Clone, Copy, Debug)]
pub struct Partial {
    pub hz: f32,
    pub level: f32,
    pub prominence_db: f32,
}

/// The strongest first, down to -80 dB.
pub fn find(samples: &[f32]) -> Vec<Partial> {
    let mut finder = PeakFinder::new(WINDOW, RATE_HZ);
    let powers = finder.mean_powers(samples);
    let peaks = finder.pick(&powers, 1e-8).into_iter().filter(|peak| (18.0..20_000.0).contains(&peak.hz));
    let partials = peaks.map(|peak| {
        let bin = (peak.hz * WINDOW as f32 / RATE_HZ).round() as usize;
        let reach = (bin / 12).max(24);
        let noise = median(&powers[bin.saturating_sub(reach)..powers.len().min(bin + reach)]);
        Partial {
            hz: peak.hz,
            level: peak.level,
            prominence_db: 10.0 * (powers[bin] / noise.max(1e-30)).log10(),
        }
    });
    let mut partials: Vec<Partial> = partials.collect();
    partials.sort_by(|a, b| b.level.total_cmp(&a.level));
    partials
}
