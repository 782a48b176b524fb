//! The four measures that are read off eight cells. So few swing widely, where a count over hundreds barely moves.

use super::measure::{Measure, MeasureSet, Readings};

const CELLS: usize = 8;
/// The cell that is the beat. In a row it is the very middle one.
pub const MIDDLE: usize = CELLS / 2;

/// The place of watched cell `index`, if they lie evenly over `count`.
pub fn spaced(index: usize, count: usize) -> usize {
    (2 * index + 1) * count / (2 * CELLS)
}

/// `watch` gives the cells from left to right. It is called only if any of the four is `wanted`.
pub fn read(wanted: MeasureSet, readings: &mut Readings, watch: impl FnOnce() -> [bool; CELLS]) {
    if wanted.and(MeasureSet::WATCHED).is_empty() {
        return;
    }
    let cells = watch();
    let live = (0..CELLS).filter(|&index| cells[index]);
    let (count, sum) = (live.clone().count(), live.sum::<usize>());
    readings[Measure::Density] = count as f32 / CELLS as f32;
    // It runs from the middle of the left four to that of the right four. A mean seldom lies further out.
    let mean = if count == 0 { 3.5 } else { sum as f32 / count as f32 };
    readings[Measure::Centroid] = ((mean - 1.5) / 4.0).clamp(0.0, 1.0);
    readings[Measure::Beat] = cells[MIDDLE].into();
    let number = cells[MIDDLE - 2..MIDDLE + 2].iter().fold(0, |number, &cell| 2 * number + u8::from(cell));
    readings[Measure::Melody] = f32::from(number) / 15.0;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::organisms::{self, OfflineOrganism};
    use crate::testing::patch;

    fn readings(settings: &str, measure: Measure, steps: usize) -> Vec<f32> {
        let mut offline = OfflineOrganism::new(&patch("Init", settings), 0);
        let reading = |_| {
            let (_, value) = offline.organism().measures().find(|(own, _)| *own == measure).unwrap();
            offline.step_tick();
            value
        };
        (0..steps).map(reading).collect()
    }

    /// From one cell, rule 30 goes 1, 111, 11001, 1101111, and its middle column is 1, 1, 0, 1, 1, 1, 0, 0.
    #[test]
    fn rule_30_gives_its_well_known_rows_and_middle_column() {
        let read = |measure, steps| readings("l1.elementary.start=single", measure, steps);
        assert_eq!(read(Measure::Beat, 8), [1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0]);
        assert_eq!(read(Measure::Density, 4), [1.0, 3.0, 3.0, 6.0].map(|count| count / 8.0));
        assert_eq!(
            read(Measure::Melody, 4),
            [0b0010, 0b0111, 0b1100, 0b1011_u8].map(|own| f32::from(own) / 15.0)
        );
        assert_eq!(read(Measure::Centroid, 3), [4.0, 4.0, 11.0 / 3.0].map(|mean| (mean - 1.5) / 4.0));
    }

    #[test]
    fn each_spans_over_half_its_range_in_every_organism() {
        for organism in organisms::SPECS.iter().filter(|spec| spec.is_alive()) {
            for measure in MeasureSet::WATCHED.iter() {
                let values = readings(&format!("l1.organism={}", organism.id), measure, 128);
                let span = values.iter().fold(0.0, |most, own| own.max(most))
                    - values.iter().fold(1.0, |least, own| own.min(least));
                let changes = values.chunk_by(|a, b| a == b).count() - 1;
                println!("{} of {}: {span:.2}, {changes} changes", measure.id(), organism.id);
                assert!(span >= 0.5 && changes >= 6, "{} of {}", measure.id(), organism.id);
            }
        }
    }
}
