//! A stereo reverb: diffusers into a network of sixteen delay lines.
//!
//! Nothing in it is modulated, so the same notes always leave the same tail.

use std::f32::consts::TAU;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::smoothing_share;

const LINES: usize = 16;
/// The lines' lengths are spread geometrically over this range, times the size.
const SHORTEST_S: f32 = 0.023;
const LONGEST_S: f32 = 0.097;
const DIFFUSERS_S: [f32; 5] = [0.0031, 0.0047, 0.0073, 0.0107, 0.0139];
const DIFFUSION: f32 = 0.62;
/// Keeps the bass out of the reverb, where it would blur.
const LOW_CUT_HZ: f32 = 90.0;
/// Damping shortens the decay above this.
const DAMPING_HZ: f32 = 3000.0;
/// The output is taken after the gains, so a jump in them would be a click.
const RETUNE_S: f32 = 0.02;
/// -130 dBFS. Once the tail stays under this, the reverb sleeps.
const INAUDIBLE: f32 = 3e-7;
/// Keeps the filters from decaying into denormal numbers.
const BIAS: f32 = 1e-18;
/// Sign patterns, one bit a line. The outputs' were picked by search, for a left and right that
/// are equally loud and uncorrelated at every age of the tail.
const INPUT_SIGNS: u16 = 0x7888;
const OUTPUT_SIGNS: [u16; 2] = [0xf6c3, 0x5149];

struct Delay {
    samples: Vec<f32>,
    cursor: usize,
}

impl Delay {
    /// Prime lengths share no echoes.
    fn new(at_least: f32) -> Self {
        let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
        Self { samples: vec![0.0; ((at_least as usize).max(2)..).find(is_prime).unwrap_or(2)], cursor: 0 }
    }

    #[inline(always)]
    fn oldest(&self) -> f32 {
        self.samples[self.cursor]
    }

    #[inline(always)]
    fn push(&mut self, sample: f32) {
        self.samples[self.cursor] = sample;
        self.cursor = if self.cursor + 1 == self.samples.len() { 0 } else { self.cursor + 1 };
    }
}

fn signs(pattern: u16) -> [f32; LINES] {
    std::array::from_fn(|line| if pattern >> line & 1 == 1 { -1.0 } else { 1.0 })
}

#[derive(Clone, Copy, Default)]
struct Gains {
    /// Each line's gain below and above the damping frequency.
    low: [f32; LINES],
    high: [f32; LINES],
    input: f32,
}

impl Gains {
    fn approach(&mut self, target: &Self, share: f32) {
        let pairs = self.low.iter_mut().zip(&target.low).chain(self.high.iter_mut().zip(&target.high));
        pairs.for_each(|(gain, target)| *gain += share * (target - *gain));
        self.input += share * (target.input - self.input);
    }
}

pub struct Reverb {
    simd: Level,
    sample_rate_hz: f32,
    diffusers: [Delay; DIFFUSERS_S.len()],
    lines: [Delay; LINES],
    gains: Gains,
    /// Where a new tuning is taking them, and the samples until they are there.
    target_gains: Gains,
    ramp_samples: usize,
    /// Each line's band below the damping frequency.
    lows: [f32; LINES],
    bass: f32,
    tuning: (f32, f32),
    /// Samples left until sleep, which any sound in or out puts off.
    awake: usize,
}

impl Reverb {
    /// A `size` of 1 is a hall.
    pub fn new(sample_rate_hz: f32, size: f32) -> Self {
        let length_s = |line: usize| {
            SHORTEST_S * (LONGEST_S / SHORTEST_S).powf((line * 7 % LINES) as f32 / (LINES - 1) as f32)
        };
        Self {
            simd: Level::new(),
            sample_rate_hz,
            diffusers: DIFFUSERS_S.map(|length_s| Delay::new(size * length_s * sample_rate_hz)),
            lines: std::array::from_fn(|line| Delay::new(size * length_s(line) * sample_rate_hz)),
            gains: Gains::default(),
            target_gains: Gains::default(),
            ramp_samples: 0,
            lows: [0.0; LINES],
            bass: 0.0,
            tuning: (0.0, 0.0),
            awake: 0,
        }
    }

    pub fn is_awake(&self) -> bool {
        self.awake > 0
    }

    pub fn reset(&mut self) {
        self.diffusers.iter_mut().chain(&mut self.lines).for_each(|delay| delay.samples.fill(0.0));
        self.lows = [0.0; LINES];
        self.bass = 0.0;
        self.awake = 0;
        self.gains = self.target_gains;
        self.ramp_samples = 0;
    }

    /// `decay_s` is the time to fall by 60 dB. Full `damping` makes the highs fall ten times as fast.
    pub fn tune(&mut self, decay_s: f32, damping: f32) {
        if std::mem::replace(&mut self.tuning, (decay_s, damping)) == (decay_s, damping) {
            return;
        }
        for (index, line) in self.lines.iter().enumerate() {
            let decades = -3.0 * line.samples.len() as f32 / self.sample_rate_hz / decay_s;
            self.target_gains.low[index] = 10.0_f32.powf(decades);
            self.target_gains.high[index] = 10.0_f32.powf(decades / (1.0 - 0.9 * damping));
        }
        // A steady input comes back at about its own power, however long the decay.
        let kept = self.target_gains.low.iter().map(|gain| gain * gain).sum::<f32>() / LINES as f32;
        self.target_gains.input = ((1.0 - kept) / kept.max(0.1) / LINES as f32).sqrt();
        if self.is_awake() {
            self.ramp_samples = (RETUNE_S * self.sample_rate_hz) as usize;
        } else {
            self.gains = self.target_gains;
        }
    }

    /// Adds the reverberation of `input` to `left` and `right`.
    pub fn process(&mut self, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        dispatch!(self.simd, simd => self.process_samples(simd, input, left, right));
    }

    #[inline(always)]
    fn process_samples<S: Simd>(&mut self, simd: S, input: &[f32], left: &mut [f32], right: &mut [f32]) {
        let share = |hz: f32| smoothing_share(TAU * hz / self.sample_rate_hz, 1.0);
        let (bass_share, low_share) = (share(LOW_CUT_HZ), share(DAMPING_HZ));
        let load = |values: [f32; LINES]| f32x16::load_array(simd, values);
        let input_signs = load(signs(INPUT_SIGNS));
        let (left_signs, right_signs) = (load(signs(OUTPUT_SIGNS[0])), load(signs(OUTPUT_SIGNS[1])));
        let timeout_samples = (2.0 * LONGEST_S * self.sample_rate_hz) as usize;

        for ((&input, left), right) in input.iter().zip(left).zip(right) {
            if input.abs() <= INAUDIBLE && self.awake == 0 {
                continue;
            }
            if self.ramp_samples > 0 {
                self.gains.approach(&self.target_gains, (self.ramp_samples as f32).recip());
                self.ramp_samples -= 1;
            }
            self.bass += bass_share * (input + BIAS - self.bass);
            let mut fed = (input - self.bass) * self.gains.input + BIAS;
            for diffuser in &mut self.diffusers {
                let inner = fed + DIFFUSION * diffuser.oldest();
                fed = diffuser.oldest() - DIFFUSION * inner;
                diffuser.push(inner);
            }

            let mut oldest = [0.0; LINES];
            oldest.iter_mut().zip(&self.lines).for_each(|(sample, line)| *sample = line.oldest());
            let echoes = load(oldest);
            let lows = load(self.lows) + (echoes - load(self.lows)) * low_share;
            self.lows = lows.into();
            let echoes = load(self.gains.high) * (echoes - lows) + load(self.gains.low) * lows;
            let wet_left = sum(left_signs * echoes);
            *left += wet_left;
            *right += sum(right_signs * echoes);
            let fed_back: [f32; LINES] = (hadamard(echoes) + input_signs * fed).into();
            self.lines.iter_mut().zip(fed_back).for_each(|(line, sample)| line.push(sample));

            self.awake = if input.abs().max(wet_left.abs()) > INAUDIBLE {
                timeout_samples
            } else {
                self.awake.max(1) - 1
            };
            if self.awake == 0 {
                self.reset();
            }
        }
    }
}

#[inline(always)]
fn sum<S: Simd>(values: f32x16<S>) -> f32 {
    let (low, high) = values.split();
    let ((first, second), (third, fourth)) = (low.split(), high.split());
    let fours = (first + second) + (third + fourth);
    (fours[0] + fours[2]) + (fours[1] + fours[3])
}

/// Mixes every line equally into every other, and keeps their power.
#[inline(always)]
fn hadamard<S: Simd>(mut values: f32x16<S>) -> f32x16<S> {
    for _ in 0..LINES.ilog2() {
        let (low, high) = values.split();
        let (sums, differences) = (low + high, low - high);
        values = sums.zip_low(differences).combine(sums.zip_high(differences));
    }
    values * 0.25
}

#[cfg(test)]
mod tests {
    use testhost::audio::{Stereo, decibels};

    use super::*;
    use crate::automata::rng::{SeededRng, Stream};
    use crate::testing::assert_near;

    fn respond(
        rate_hz: f32,
        decay_s: f32,
        damping: f32,
        input: impl FnMut(usize) -> f32,
    ) -> (Stereo, Reverb) {
        let mut reverb = Reverb::new(rate_hz, 1.0);
        reverb.tune(decay_s, damping);
        let input: Vec<f32> = (0..6 * rate_hz as usize).map(input).collect();
        let mut audio = Stereo::silent(input.len(), rate_hz.into());
        reverb.process(&input, &mut audio.left, &mut audio.right);
        (audio, reverb)
    }

    fn impulse(sample: usize) -> f32 {
        f32::from(u8::from(sample == 0))
    }

    #[test]
    fn the_tail_falls_60_db_in_the_decay_time_at_any_rate_and_then_sleeps() {
        for (rate_hz, decay_s) in [(44_100.0, 1.0), (48_000.0, 3.0), (96_000.0, 2.0)] {
            let (audio, reverb) = respond(rate_hz, decay_s, 0.0, impulse);
            let later = 0.3 + 0.5 * f64::from(decay_s);
            assert_near(
                decibels(audio.between(later, later + 0.2).rms() / audio.between(0.3, 0.5).rms()),
                -30.0,
                1.0,
            );
            assert!(!reverb.is_awake() && audio.between(5.9, 6.0).peak() == 0.0);
        }
    }

    #[test]
    fn the_tail_is_dense_wide_and_free_of_ringing() {
        let tail = respond(48_000.0, 3.0, 0.0, impulse).0.between(0.1, 0.3);
        // Abel and Huang's echo density: in Gaussian noise, 31.7% of samples lie beyond one deviation.
        let rms = tail.rms() as f32;
        assert_near(
            tail.left.iter().filter(|sample| sample.abs() > rms).count() as f64 / 9600.0,
            0.317,
            0.03,
        );
        let correlation =
            tail.left.iter().zip(&tail.right).map(|(l, r)| l * r).sum::<f32>() / 9600.0 / (rms * rms);
        assert!(correlation.abs() < 0.1 && tail.pan().abs() < 0.1, "{correlation}");
        // The highest of a thousand Rayleigh levels lies about 8.5 dB over their mean power.
        let levels: Vec<f64> = tail.spectrum()[40..2000].iter().map(|&(_, level)| level).collect();
        let mean = (levels.iter().map(|level| level * level).sum::<f64>() / levels.len() as f64).sqrt();
        assert!(decibels(levels.iter().copied().fold(0.0, f64::max) / mean) < 11.0);
    }

    #[test]
    fn noise_comes_back_at_its_own_level_whatever_the_decay_and_damping_takes_the_highs() {
        let mut rng = SeededRng::new(1, Stream::Phases);
        for decay_s in [0.5, 2.0, 8.0] {
            let (audio, _) = respond(48_000.0, decay_s, 0.0, |_| rng.unit() - 0.5);
            assert_near(decibels(audio.between(5.0, 6.0).rms() * 12.0_f64.sqrt()), 0.0, 1.5);
        }
        let spectrum = respond(48_000.0, 3.0, 0.7, impulse).0.between(1.0, 1.5).spectrum();
        let band = |hz: usize| spectrum[hz / 2..][..200].iter().map(|&(_, level)| level).sum::<f64>();
        // After 1.25 s the high band has lost 42.6 dB more, and a one-pole crossover at 3 kHz puts
        // about three quarters of 10 kHz in that band.
        assert_near(decibels(band(10_000) / band(200)), -0.75 * 42.6, 5.0);
    }
}
