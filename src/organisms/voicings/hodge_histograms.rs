//! The hodge podge machine's histograms, smoothed over the generations, and the levels that they give.

use crate::automata::board::Board;
use crate::automata::hodge::{Hodge, MAX_STATES};
use crate::spectrum::WRITTEN_HARMONICS;

type Bins = [f32; MAX_STATES];

#[derive(Clone)]
pub struct Histograms {
    /// Of all cells.
    all: Bins,
    /// Of those in the zone, while the mapping is by zone. The rest have the difference.
    zone: Option<Bins>,
}

impl Default for Histograms {
    fn default() -> Self {
        Self { all: [0.0; MAX_STATES], zone: None }
    }
}

fn smooth(smoothed: &mut Bins, counts: &[u16], share: f32) {
    for (smoothed, &count) in smoothed.iter_mut().zip(counts) {
        // The floor keeps an empty bin from decaying into denormal numbers.
        *smoothed += share * (f32::from(count).max(1e-9) - *smoothed);
    }
}

/// Writes bin `k` + j, less `contrast` times the median, as level j, and scales it by `gain`.
fn write_peaks(bins: &[f32], k: usize, contrast: f32, gain: f32, levels: &mut [f32]) {
    // The healthy and the ill outnumber all the rest, and are left out.
    let infected = &bins[1..bins.len() - 1];
    let sorted = &mut [0.0; MAX_STATES][..infected.len()];
    sorted.copy_from_slice(infected);
    let floor = contrast * *sorted.select_nth_unstable_by(infected.len() / 2, f32::total_cmp).1;
    let harmonics = infected.get(k..).unwrap_or_default();
    levels.iter_mut().zip(harmonics).for_each(|(level, count)| *level = (count - floor).max(0.0) * gain);
}

impl Histograms {
    pub fn all(&self) -> &Bins {
        &self.all
    }

    pub fn is_by_zone(&self) -> bool {
        self.zone.is_some()
    }

    /// Starts or stops keeping a histogram for `zone`. A new one starts as that zone's share of all the cells'.
    pub fn split_by(&mut self, zone: Option<&Board>) {
        self.zone = zone.map(|zone| {
            self.zone.unwrap_or_else(|| {
                let share = zone.share();
                self.all.map(|count| count * share)
            })
        });
    }

    /// Moves by `share` of the way to the present generation.
    pub fn smooth(&mut self, hodge: &Hodge, zone: &Board, share: f32) {
        smooth(&mut self.all, hodge.histogram(), share);
        if let Some(own) = &mut self.zone {
            smooth(own, &hodge.histogram_of(zone), share);
        }
    }

    /// Writes the harmonics' levels, and by zone those of the partials between them. `ks` are the K outside the zone
    /// and inside it.
    pub fn write_levels(
        &self,
        hodge: &Hodge,
        zone: &Board,
        ks: [usize; 2],
        contrast: f32,
        levels: &mut [f32],
    ) {
        levels.fill(0.0);
        let (states, (harmonics, between)) =
            (hodge.histogram().len(), levels.split_at_mut(WRITTEN_HARMONICS));
        if let Some(inside) = &self.zone {
            let outside: Bins = std::array::from_fn(|state| (self.all[state] - inside[state]).max(0.0));
            // Smoothing remembers cells that have changed sides. Each side sounds by those that it has now.
            let cells_inside = zone.share() * hodge.cells().len() as f32;
            let gain = |bins: &Bins, cells: f32| cells / bins[..states].iter().sum::<f32>().max(1.0);
            let outside_gain = gain(&outside, hodge.cells().len() as f32 - cells_inside);
            write_peaks(&outside[..states], ks[0], contrast, outside_gain, between);
            write_peaks(&inside[..states], ks[1], contrast, gain(inside, cells_inside), harmonics);
        } else {
            write_peaks(&self.all[..states], ks[0], contrast, 1.0, harmonics);
        }
        // The levels get a power of 1, unless they add up to less than one cell. Then they fade out.
        let written = &mut levels[..WRITTEN_HARMONICS * if self.is_by_zone() { 2 } else { 1 }];
        let norm = written.iter().map(|level| level * level).sum::<f32>().sqrt().max(1.0);
        written.iter_mut().for_each(|level| *level /= norm);
    }
}
