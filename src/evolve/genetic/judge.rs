//! Sounds a circuit against excerpts of the target.

use std::f32::consts::PI;

use fearless_simd::Level;

use super::excerpts::{Excerpts, Fitness, Note};
use crate::dsp::circuit::{
    BlockKind, Circuit, CircuitInput, CircuitPlayer, CircuitState, MAX_BLOCKS, StringState, TOP_HZ,
};
use crate::dsp::decimator::Decimator;
use crate::dsp::peaks::Transform;
use crate::evolve::analysis::{BANK_HOP, RATE_HZ};
use crate::evolve::bands::{BANDS, MelBands};
use crate::evolve::spectrogram::WINDOW;
use crate::lanes::dot;

/// Window lengths for rates from an eighth of the target's to twice it. All have the same bins.
const LENGTHS: [usize; 5] = [WINDOW / 8, WINDOW / 4, WINDOW / 2, WINDOW, 2 * WINDOW];

/// The engine takes DC out, but a note that has any begins with a thump. This much of it counts.
const THUMP: f32 = 0.3;

/// A band error of so many dB costs as much as no match at all.
pub const WORST_BAND_ERROR_DB: f32 = 25.0;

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
    /// How many times higher and faster than the targets the circuit is played.
    transposition: f32,
    string: Box<StringState>,
    mel: MelBands,
    /// The terms of the phases or of the bands.
    other_errors: Vec<f32>,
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
            transposition: 1.0,
            string: Box::default(),
            mel: MelBands::new(WINDOW),
            other_errors: Vec::new(),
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
            ..excerpts.notes[0].stretches[0].drive
        };
        self.state.rewind(circuit);
        self.player.run(circuit, (&mut self.state, Some(&mut self.string)), &drive, 0);
        let highest_hz =
            excerpts.notes.iter().map(|note| note.stretches[0].drive.fundamental_hz).fold(0.0, f32::max);
        // A filter's or a delay's response bends near the top of its band.
        let margin = if circuit.serial_blocks() > 0 { 4.0 } else { 2.0 };
        let needed =
            margin * self.player.top_hz? * highest_hz / drive.fundamental_hz * WINDOW as f32 / RATE_HZ;
        let rate = LENGTHS.iter().position(|&length| length as f32 >= needed).map_or(Rate::FULL, Rate);
        Some(Survey { rate, frequencies_hz: self.player.frequencies_hz })
    }

    /// Sounds what the windows of `note` need into their places in `samples`, with `length` samples to a window.
    fn play(&mut self, circuit: &Circuit, note: &Note, length: usize) {
        let has_string = circuit.count(BlockKind::String) > 0;
        self.state.rewind(circuit);
        if has_string {
            self.string.restart(&note.pluck);
        }
        let (is_whole, mut dc_filter) = (has_string || note.is_thump, Decimator::default());
        for stretch in if is_whole { &note.stretches } else { &note.skipping } {
            let place = stretch.place.start * length / WINDOW..stretch.place.end * length / WINDOW;
            let drive = CircuitInput {
                fundamental_hz: stretch.drive.fundamental_hz * self.transposition,
                seconds: stretch.drive.seconds / self.transposition,
                ..stretch.drive
            };
            let count = if is_whole || stretch.is_heard { place.len() } else { 0 };
            let samples = self.player.run(circuit, (&mut self.state, Some(&mut self.string)), &drive, count);
            self.samples.resize(self.samples.len().max(place.end), 0.0);
            let own = &mut self.samples[place][..count];
            if note.is_thump {
                dc_filter.run(samples, RATE_HZ * length as f32 / WINDOW as f32, own);
            } else {
                own.copy_from_slice(samples);
            }
        }
        if !circuit.is_sharp() {
            let hop = BANK_HOP * length / WINDOW;
            self.samples
                .iter_mut()
                .zip(0..hop)
                .for_each(|(sample, index)| *sample *= index as f32 / hop as f32);
        }
    }

    /// Adds a term for each band of each window. `residuals` must hold the circuit's magnitudes, `bins` to a window.
    fn compare_bands(&mut self, excerpts: &Excerpts, bins: usize) {
        let (power_gain, mut powers) = (dot(&self.residuals, &self.residuals).max(1e-20).recip(), Vec::new());
        for (levels, excerpt) in self.residuals.chunks(bins).zip(excerpts.all()) {
            powers.clear();
            powers.extend(levels.iter().map(|level| level * level * power_gain));
            let own: [f32; BANDS] = self.mel.sums(&powers);
            self.other_errors.extend(own.iter().zip(excerpt.bands).map(|(own, target)| {
                let db = 10.0 * ((own + excerpt.floor) / (target + excerpt.floor)).log10();
                // Past a few dB its square grows evenly, as the band error does.
                db / (1.0 + db * db / 25.0).sqrt().sqrt() * excerpt.band_weight / WORST_BAND_ERROR_DB
            }));
        }
    }

    /// The cost, with a share of those an octave up and down if they can differ.
    ///
    /// A delay has a longest time, and modulation a highest frequency. A circuit that leans on either matches its own
    /// key alone. Noise and strings die in seconds at any key, and so cannot be tried in this way.
    pub fn cost_across_keys(&mut self, circuit: &Circuit, excerpts: &Excerpts, rate: Rate) -> f32 {
        self.survey(circuit, excerpts);
        let is_high = self.player.top_hz.is_some_and(|top_hz| top_hz > 0.45 * TOP_HZ);
        let own = self.cost(circuit, excerpts, rate);
        if circuit.is_sharp() || !is_high && circuit.count(BlockKind::Delay) == 0 {
            return own;
        }
        let others = [2.0, 0.5].map(|transposition| {
            self.transposition = transposition;
            self.cost(circuit, excerpts, rate)
        });
        self.transposition = 1.0;
        0.7 * own + 0.15 * (others[0] + others[1])
    }

    /// The fitness function at the best gain: 0 for a perfect match, and about 1 for none.
    pub fn cost(&mut self, circuit: &Circuit, excerpts: &Excerpts, Rate(rate): Rate) -> f32 {
        let (length, bins) = (LENGTHS[rate], LENGTHS[rate].min(WINDOW) / 2);
        self.residuals.clear();
        self.other_errors.clear();
        let (mut shared, mut missed) = (0.0, 0.0);
        for note in &excerpts.notes {
            self.play(circuit, note, length);
            let samples = &self.samples[..self.samples.len().min(note.length * length / WINDOW)];
            for excerpt in &note.excerpts {
                let spectrum =
                    &mut self.transforms[rate].at(samples, excerpt.centre * length / WINDOW)[..bins];
                // Under a Hann window, half of the DC lies in the next bin.
                // A bass has a spectrum of its own there, which must stay.
                if excerpt.magnitudes[0] < 0.01 * excerpt.power_from[0].sqrt() {
                    let dc = spectrum[0];
                    (spectrum[0], spectrum[1]) = (THUMP * dc, spectrum[1] + 0.5 * dc);
                }
                let start = self.residuals.len();
                self.residuals.extend(spectrum.iter().map(|bin| excerpt.weight * bin.norm_sqr().sqrt()));
                shared += dot(&self.residuals[start..], &excerpt.magnitudes[..bins]);
                missed += excerpt.power_from[bins];
                if excerpts.fitness == Fitness::Phase {
                    // Each bin counts by its level, since the phase of a faint one is noise.
                    let pairs = spectrum.iter().zip(&excerpt.spectrum).zip(&excerpt.magnitudes);
                    self.other_errors
                        .extend(pairs.map(|((own, target), level)| level * (own * target.conj()).arg() / PI));
                }
            }
        }
        if excerpts.fitness == Fitness::Bands {
            self.compare_bands(excerpts, bins);
        }
        let gain = shared / dot(&self.residuals, &self.residuals).max(1e-20);
        for (residuals, excerpt) in self.residuals.chunks_mut(bins).zip(excerpts.all()) {
            let pairs = residuals.iter_mut().zip(&excerpt.magnitudes);
            if excerpts.fitness == Fitness::Masked {
                for ((own, &target), &mask) in pairs.zip(&excerpt.masks) {
                    *own = if target >= mask { gain * *own - target } else { (gain * *own - mask).max(0.0) };
                }
            } else {
                pairs.for_each(|(own, target)| *own = gain * *own - target);
            }
        }
        self.residuals.append(&mut self.other_errors);
        dot(&self.residuals, &self.residuals) + missed
    }
}
