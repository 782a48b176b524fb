//! Lets each partial decay at a rate that grows with its distance above the fundamental.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::stage::SpectralStage;
use crate::dsp::{DOUBLINGS_PER_DB, smoothing_share};
use crate::lanes::{ROW_LANES, exp2};
use crate::params::Knob;
use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

/// At full damping the second harmonic loses this much in a second, the third twice as much, and so on.
const FULL_DB_PER_S: f32 = 100.0;
/// A partial that has lost more is dropped.
const SILENT_DB: f32 = 120.0;
/// The time constant with which the losses are undone when a single voice is struck again.
const RECOVERY_S: f32 = 0.002;

/// Both are what the second harmonic has lost.
#[derive(Clone, Default)]
pub struct Damping {
    loss_db: f32,
    earlier_notes_db: f32,
}

impl SpectralStage for Damping {
    #[inline(always)]
    fn idle(&mut self, context: &SpectrumContext) {
        if context.is_struck_again {
            self.earlier_notes_db += std::mem::take(&mut self.loss_db);
        }
        if self.earlier_notes_db != 0.0 {
            let kept_db = self.earlier_notes_db * (1.0 - smoothing_share(context.elapsed_s, RECOVERY_S));
            self.earlier_notes_db = if kept_db > 1e-5 { kept_db } else { 0.0 };
        }
        let rate_db_per_s = FULL_DB_PER_S * context.values[Knob::Damping].powi(3);
        self.loss_db = (self.loss_db + rate_db_per_s * context.elapsed_s).min(10.0 * SILENT_DB);
    }

    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
        self.idle(context);
        let loss_db = self.loss_db + self.earlier_notes_db;
        if loss_db == 0.0 {
            return;
        }
        // An organism's oscillators may have no fundamental. Their lowest number is spared, or all would die.
        let (numbers, scale, lowest) = if spectrum.is_series {
            (&spectrum.frequency_hz, context.fundamental_hz.recip(), 1.0)
        } else {
            let in_use =
                spectrum.number.0.iter().take(spectrum.vectors * ROW_LANES).filter(|&&number| number > 0.0);
            (
                &spectrum.number,
                1.0,
                in_use.fold(f32::MAX, |lowest, number| number.min(lowest)).clamp(1.0, 1e6),
            )
        };
        let levels = spectrum.level.first_mut(spectrum.vectors);
        for (level, &numbers) in levels.iter_mut().zip(numbers.vectors()) {
            let own_db = (f32x16::load_array(simd, numbers).mul_add(scale, -lowest) * loss_db).max(0.0);
            let damped = f32x16::load_array(simd, *level) * exp2(own_db.min(SILENT_DB) * -DOUBLINGS_PER_DB);
            *level = own_db.simd_lt(SILENT_DB).select(damped, f32x16::splat(simd, 0.0)).into();
        }
    }
}
