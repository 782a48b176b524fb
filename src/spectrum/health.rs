//! How the input harms a layer's partials, and how they heal.
//!
//! Health belongs to each semitone of frequency, and not to each partial. So a new note is born into the same gaps.

use crate::dsp::input::{BANDS, Bands, FLOOR};

/// The power in a band from which the input kills at full speed: -30 dBFS.
const FULL_EXPOSURE: f32 = 1e-3;
const KILLING_PER_S: f32 = 200.0;
/// Health never falls below this, since it grows back in proportion to itself.
const LEAST_HEALTH: f32 = 0.01;
/// Growth over the heal time. It brings the least health back to within 1 dB.
const GROWTH: f32 = 7.0;
/// How fast health spreads to the neighbouring bands, against that growth. An edge moves over an octave in the heal time.
const SPREADING: f32 = 1.5;
/// The analysis goes on hearing a sound for about this long, which is taken off the heal time.
const LAG_S: f32 = 0.045;
/// Less damage than this, in every band, is none.
const HEALED: f32 = 1e-4;

#[derive(Clone)]
pub struct Health {
    /// 1 minus the health. Unlike the health, it keeps its precision when a band has almost healed.
    damage: Bands,
    worst_damage: f32,
}

impl Default for Health {
    fn default() -> Self {
        Self { damage: [0.0; BANDS], worst_damage: 0.0 }
    }
}

impl Health {
    pub fn is_whole(&self) -> bool {
        self.worst_damage == 0.0
    }

    /// Runs on by `elapsed_s`, under an input with these `powers`.
    pub fn advance(&mut self, powers: Option<&Bands>, heal_s: f32, elapsed_s: f32) {
        // At the lowest sample rates a hop is long, and any more would overshoot.
        let growth = (GROWTH * elapsed_s / (heal_s - LAG_S)).min(0.2);
        let (before, powers) = (self.damage, powers.unwrap_or(&[0.0; BANDS]));
        self.worst_damage = 0.0;
        for (band, (damage, power)) in self.damage.iter_mut().zip(powers).enumerate() {
            let exposure = ((power - FLOOR) / (FULL_EXPOSURE - FLOOR)).clamp(0.0, 1.0);
            let around = before[band.saturating_sub(1)] + before[(band + 1).min(BANDS - 1)];
            let healing = *damage * (1.0 - *damage) + SPREADING * (2.0 * *damage - around);
            let healed = *damage - growth * (1.0 - exposure) * healing;
            // Health is divided by e to the power of `dose`, which is near 1 + `hit`.
            let dose = KILLING_PER_S * exposure * elapsed_s;
            let hit = dose + 0.5 * dose * dose;
            let next = ((healed + hit) / (1.0 + hit)).min(1.0 - LEAST_HEALTH);
            *damage = if next < 1e-9 { 0.0 } else { next };
            self.worst_damage = self.worst_damage.max(*damage);
        }
        if self.worst_damage < HEALED {
            *self = Self::default();
        }
    }

    /// The gain of each band, for an `amount` from -1 (kill) to 1 (feed).
    ///
    /// Feeding is the mirror image of killing, scaled so that its best band has 1. With no damage, all then have 1.
    pub fn gains(&self, amount: f32) -> Bands {
        let (slope, at_rest) = if amount < 0.0 {
            (amount, 1.0)
        } else {
            let per_best = amount / (self.worst_damage + LEAST_HEALTH);
            (per_best, 1.0 - amount + per_best * LEAST_HEALTH)
        };
        self.damage.map(|damage| at_rest + slope * damage)
    }
}
