//! Writes Life's oscillators into a spectrum.
//!
//! Each quadrant has partial 2 of a column and partial 3 of a row in turn, and then partials 4 to 9. Any other partials of
//! the layer's own timbre come last, so that the paper's keep their oscillators.

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*};

use super::life_timbre::CellTone;
use super::life_tones::{Mix, OscillatorMixes};
use crate::automata::life::{MAX_SIDE, tone};
use crate::lanes::ROW_LANES;
use crate::params::Knob;
use crate::spectrum::{Partial, Spectrum, SpectrumContext, Timbre};

/// The most oscillators, in whole vectors.
const MOST: usize = (4 * (MAX_SIDE + Timbre::MOST)).next_multiple_of(ROW_LANES);

/// The tones that the cells of a board of `side` have added up to in `mixes`.
pub fn write(context: &SpectrumContext, mixes: &OscillatorMixes, side: usize, spectrum: &mut Spectrum) {
    let (values, half) = (context.values, side.div_ceil(2));
    let CellTone { levels, ratios, gain } = CellTone::new(context, mixes);
    let notes_hz = Knob::LIFE_INTERVALS.map(|knob| context.fundamental_hz * (values[knob] / 12.0).exp2());
    let shared = |number: usize, note_hz: f32| Partial {
        frequency_hz: ratios[number] * note_hz,
        level: levels[number],
        pan: 0.0,
        number: number as f32,
        is_even: number.is_multiple_of(2),
    };
    let mut listed = ArrayVec::<Mix, MOST>::new();
    let mut totals = [Mix::default(); 4];
    dispatch!(Level::new(), simd => {
        let is_row = f32x16::load_array(simd, Spectrum::ODD_AND_EVEN).simd_gt(0.0);
        let (ratio, level) = (
            is_row.select(f32x16::splat(simd, ratios[3]), f32x16::splat(simd, ratios[2])),
            is_row.select(f32x16::splat(simd, levels[3]), f32x16::splat(simd, levels[2])),
        );
        for (quadrant, (total, note_hz)) in totals.iter_mut().zip(notes_hz).enumerate() {
            let (start, mut sum) = (listed.len(), f32x4::splat(simd, 0.0));
            for (column, row) in mixes.quadrant(quadrant) {
                _ = listed.try_extend_from_slice(&[column, row]);
                sum += f32x4::load_array(simd, column.0);
            }
            *total = Mix(sum.into());
            // The last vector may reach into what is written next.
            for first in (0..2 * half).step_by(ROW_LANES) {
                let places = f32x16::from_fn(simd, |lane| (lane / 2) as f32) + (first / 2) as f32;
                let turns = f32x16::load_array(simd, Spectrum::ODD_AND_EVEN);
                for (row, vector) in [
                    (&mut spectrum.frequency_hz, tone::detuned(ratio, places, half, values[Knob::LifeDetune]) * note_hz),
                    (&mut spectrum.level, level),
                    (&mut spectrum.number, turns + 2.0),
                    (&mut spectrum.is_even, -turns + 1.0),
                ] {
                    vector.store_slice(&mut row.0[start + first..][..ROW_LANES]);
                }
            }
            for number in 4..10 {
                spectrum.set(listed.len(), shared(number, note_hz));
                _ = listed.try_push(*total);
            }
        }
        for (total, note_hz) in totals.into_iter().zip(notes_hz).filter(|_| context.timbre.is_some()) {
            for number in [1].into_iter().chain(10..=Timbre::MOST) {
                spectrum.set(listed.len(), shared(number, note_hz));
                _ = listed.try_push(total);
            }
        }
        spectrum.set_count(listed.len());
        while listed.len() < spectrum.vectors * ROW_LANES && listed.try_push(Mix::default()).is_ok() {}
        let rows = spectrum.level.0.iter_mut().zip(&mut spectrum.pan.0).zip(&mut spectrum.room.0);
        for (((level, pan), room), mix) in rows.zip(&listed) {
            let own = mix.level_pan_and_room();
            (*level, *pan, *room) = (*level * own.0, own.1, own.2);
        }
    });
    spectrum.gain = gain;
    spectrum.has_rooms = true;
}
