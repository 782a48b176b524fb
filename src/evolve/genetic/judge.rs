//! Sounds a circuit against excerpts of the target.

use std::f32::consts::PI;

use fearless_simd::Level;

use super::excerpts::{Excerpts, Fitness, STRETCHES};
use crate::dsp::circuit::{Circuit, CircuitInput, CircuitPlayer, CircuitState, MAX_BLOCKS};
use crate::dsp::peaks::Transform;
use crate::evolve::analysis::RATE_HZ;
use crate::evolve::spectrogram::WINDOW;
use crate::lanes::dot;

/// Window lengths for rates from an eighth of the target's to twice it. All have the same bins.
const LENGTHS: [usize; 5] = [WINDOW / 8, WINDOW / 4, WINDOW / 2, WINDOW, 2 * WINDOW];

/// The engine takes DC out, but a note that has any begins with a thump. This much of it counts.
const THUMP: f32 = 0.3;

/// One of [`LENGTHS`].
#[derive(Clone, Copy)]
pub struct Rate(usize);

impl Rate {
    /// The one that the engine plays circuits at.
    pub const FULL: Self = Self(LENGTHS.len() - 1);
}

/// What a circuit does at the height of a note.
pub struct Survey {
    /// The lowest rate at which it does not alias.
    pub rate: Rate,
    pub frequencies_hz: [f32; MAX_BLOCKS],
}

/// One thread's room to work in.
pub struct Judge {
    player: CircuitPlayer,
    state: CircuitState,
    transforms: [Transform; LENGTHS.len()],
    samples: Vec<f32>,
    phase_errors: Vec<f32>,
    /// The terms whose squares the last cost was the sum of.
    pub residuals: Vec<f32>,
}

impl Default for Judge {
    fn default() -> Self {
        Self {
            player: CircuitPlayer::new(Level::new()),
            state: CircuitState::default(),
            transforms: LENGTHS.map(Transform::hann),
            samples: Vec::new(),
            phase_errors: Vec::new(),
            residuals: Vec::new(),
        }
    }
}

impl Judge {
    /// `None` if the circuit makes no sound.
    pub fn survey(&mut self, circuit: &Circuit, excerpts: &Excerpts) -> Option<Survey> {
        let drive = CircuitInput {
            envelope: [1.0; 2],
            pitch: [1.0; 2],
            seconds: 0.0,
            ..excerpts.excerpts[0].lead_in
        };
        self.state.rewind(circuit);
        self.player.run(circuit, (&mut self.state, None), &drive, 0);
        let highest_hz =
            excerpts.excerpts.iter().map(|excerpt| excerpt.lead_in.fundamental_hz).fold(0.0, f32::max);
        // A filter's or a delay's response bends near the top of its band.
        let margin = if circuit.serial_blocks() > 0 { 4.0 } else { 2.0 };
        let needed =
            margin * self.player.top_hz? * highest_hz / drive.fundamental_hz * WINDOW as f32 / RATE_HZ;
        let rate = LENGTHS.iter().position(|&length| length as f32 >= needed).map_or(Rate::FULL, Rate);
        Some(Survey { rate, frequencies_hz: self.player.frequencies_hz })
    }

    /// The probe's fitness function at the best gain: 0 for a perfect match, and about 1 for none.
    pub fn cost(&mut self, circuit: &Circuit, excerpts: &Excerpts, Rate(rate): Rate) -> f32 {
        let (length, bins) = (LENGTHS[rate], LENGTHS[rate].min(WINDOW) / 2);
        self.residuals.clear();
        self.phase_errors.clear();
        let (mut shared, mut missed) = (0.0, 0.0);
        for excerpt in &excerpts.excerpts {
            self.state.rewind(circuit);
            self.player.run(circuit, (&mut self.state, None), &excerpt.lead_in, 0);
            self.samples.clear();
            for drive in &excerpt.stretches {
                self.samples.extend(self.player.run(
                    circuit,
                    (&mut self.state, None),
                    drive,
                    length / STRETCHES,
                ));
            }
            let spectrum = &mut self.transforms[rate].at(&self.samples, length / 2)[..bins];
            // Under a Hann window, half of the DC lies in the next bin.
            let dc = spectrum[0];
            (spectrum[0], spectrum[1]) = (THUMP * dc, spectrum[1] + 0.5 * dc);
            let start = self.residuals.len();
            self.residuals.extend(spectrum.iter().map(|bin| excerpt.weight * bin.norm_sqr().sqrt()));
            shared += dot(&self.residuals[start..], &excerpt.magnitudes[..bins]);
            missed += excerpt.power_from[bins];
            if excerpts.fitness == Fitness::Phase {
                // Each bin counts by its level, since the phase of a faint one is noise.
                let pairs = spectrum.iter().zip(&excerpt.spectrum).zip(&excerpt.magnitudes);
                self.phase_errors
                    .extend(pairs.map(|((own, target), level)| level * (own * target.conj()).arg() / PI));
            }
        }
        let gain = shared / dot(&self.residuals, &self.residuals).max(1e-20);
        for (residuals, excerpt) in self.residuals.chunks_mut(bins).zip(&excerpts.excerpts) {
            let pairs = residuals.iter_mut().zip(&excerpt.magnitudes);
            if excerpts.fitness == Fitness::Masked {
                for ((own, &target), &mask) in pairs.zip(&excerpt.masks) {
                    *own = if target >= mask { gain * *own - target } else { (gain * *own - mask).max(0.0) };
                }
            } else {
                pairs.for_each(|(own, target)| *own = gain * *own - target);
            }
        }
        self.residuals.append(&mut self.phase_errors);
        dot(&self.residuals, &self.residuals) + missed
    }
}
