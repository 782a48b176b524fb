//! Agents that hear a fundamental in the sum of all tones, and move to agree with it.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::{SwarmRows, moments, nearest_tone, occupancy};
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::automata::rng::SeededRng;
use crate::lanes::{LANES, repeatable_sin_cos, wrap};

pub const MAX_LISTENERS: usize = 64;
/// The ear hears periods of up to 20 ms, in steps that put eight in a cycle of the highest agent.
const LAGS: usize = 808;
const LAG_S: f32 = 25e-6;
pub const RANGE_HZ: [f32; 2] = [50.0, 5000.0];
/// An agent this near its target stays, or the ear's own error would keep all drifting: 2 cents.
const DEAD_BAND: f32 = 0.0012;
/// The just major scale, in octaves.
const MAJOR: [f32; 7] = [0.169_925, 0.321_928_1, 0.415_037_5, 0.584_962_5, 0.736_965_6, 0.906_890_6, 1.0];
/// The harmonics that agents can take, as in musical chairs.
const SEATS: std::ops::RangeInclusive<usize> = 2..=16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ear {
    Autocorrelation,
    ZeroCrossing,
}

impl Ear {
    /// The fundamental of sines of equal level, if it finds one.
    pub fn hear(self, simd: Level, tones_hz: impl Iterator<Item = f32>) -> Option<f32> {
        // Cosines that start together sum to the autocorrelation. At scattered phases they are the signal.
        let scatter = if self == Self::ZeroCrossing { std::f32::consts::GOLDEN_RATIO } else { 0.0 };
        let mut sum = [0.0; LAGS];
        dispatch!(simd, simd => {
            let lanes = f32x8::from_fn(simd, |lane| lane as f32);
            for (index, tone_hz) in tones_hz.enumerate() {
                let phase = (scatter * (index * index) as f32).fract();
                for (first, sum) in (0..).step_by(LANES).zip(sum.as_chunks_mut().0) {
                    let cosine = repeatable_sin_cos(wrap((lanes + first as f32).mul_add_precise(tone_hz * LAG_S, phase))).1;
                    *sum = (f32x8::load_array(simd, *sum) + cosine).into();
                }
            }
        });
        let period = match self {
            Self::Autocorrelation => first_tall_peak(&sum),
            Self::ZeroCrossing => mean_period(&sum),
        };
        period.map(|lags| (lags * LAG_S).recip())
    }
}

/// The lag of the first peak within 0.9 of the highest, on a parabola through its three samples.
fn first_tall_peak(correlation: &[f32]) -> Option<f32> {
    let peaks = correlation.array_windows().enumerate().filter(|(_, [a, b, c])| b > a && b >= c).map(
        |(index, [a, b, c])| {
            let shift = 0.5 * (a - c) / (a - 2.0 * b + c).min(-1e-9);
            (index as f32 + 1.0 + shift, b - 0.25 * (a - c) * shift)
        },
    );
    let highest = peaks.clone().map(|(_, height)| height).fold(0.0, f32::max);
    peaks.clone().find(|&(_, height)| height >= 0.9 * highest).map(|(lag, _)| lag)
}

fn mean_period(signal: &[f32]) -> Option<f32> {
    let rises = signal.array_windows().enumerate().filter(|(_, [a, b])| *a < 0.0 && *b >= 0.0);
    let mut rises = rises.map(|(index, [a, b])| index as f32 + a / (a - b));
    let first = rises.next()?;
    rises.enumerate().last().map(|(before, last)| (last - first) / (before + 1) as f32)
}

pub struct ListenerParams {
    pub ear: Ear,
    /// Whether agents go to the fundamental's major scale, and not to its harmonics.
    pub seeks_scale: bool,
    /// The chance, in each generation, that they all take new seats.
    pub restlessness: f32,
    /// The key. When they take new seats, the fundamental is folded into the octave below it.
    pub home_hz: f32,
    /// A fundamental from outside, which they take in place of any that they would hear among themselves.
    pub given_hz: Option<f32>,
}

#[derive(Clone)]
pub struct Listeners {
    count: usize,
    /// Where each agent was when this generation began, and where it is going.
    origins_hz: [f32; MAX_LISTENERS],
    targets_hz: [f32; MAX_LISTENERS],
    fundamental_hz: f32,
    rows: SwarmRows,
    pub(super) simd: Level,
}

fn row(tones_hz: &[f32]) -> crate::automata::row::CellRow {
    occupancy(tones_hz.iter().map(|hz| (hz / 440.0).log2()), 12.0)
}

/// `hz`, moved by octaves into the agents' range.
fn within_range(hz: f32) -> f32 {
    let octaves = (RANGE_HZ[0] / hz).log2().ceil().max(0.0) - (hz / RANGE_HZ[1]).log2().ceil().max(0.0);
    (hz * octaves.exp2()).clamp(RANGE_HZ[0], RANGE_HZ[1])
}

impl Listeners {
    pub fn new(count: usize, home_hz: f32, mut tone_hz: impl FnMut(usize) -> f32) -> Self {
        let count = count.clamp(3, MAX_LISTENERS);
        let targets_hz =
            std::array::from_fn(|index| within_range(if index < count { tone_hz(index) } else { home_hz }));
        Self {
            count,
            origins_hz: targets_hz,
            targets_hz,
            fundamental_hz: home_hz,
            simd: Level::new(),
            rows: SwarmRows::new(row(&targets_hz[..count])),
        }
    }

    pub fn origins_hz(&self) -> &[f32] {
        &self.origins_hz[..self.count]
    }

    pub fn targets_hz(&self) -> &[f32] {
        &self.targets_hz[..self.count]
    }

    pub fn fundamental_hz(&self) -> f32 {
        self.fundamental_hz
    }

    /// The fundamental that `ear` finds in `tones_hz`, of those that it can resolve.
    pub fn hear(&self, ear: Ear, tones_hz: &[f32]) -> Option<f32> {
        ear.hear(self.simd, tones_hz.iter().copied().filter(|&hz| hz <= RANGE_HZ[1]))
    }

    pub fn step(&mut self, params: &ListenerParams, keys_hz: impl Iterator<Item = f32>, rng: &mut SeededRng) {
        self.origins_hz = self.targets_hz;
        if rng.unit() < params.restlessness {
            self.reseat(params, rng);
        } else {
            let among_all = || params.ear.hear(self.simd, self.origins_hz().iter().copied().chain(keys_hz));
            self.fundamental_hz = params.given_hz.or_else(among_all).unwrap_or(self.fundamental_hz);
            for target_hz in &mut self.targets_hz[..self.count] {
                let ratio = *target_hz / self.fundamental_hz;
                let wanted = if params.seeks_scale {
                    nearest_tone(ratio.log2(), &MAJOR).exp2()
                } else {
                    ratio.round().max(1.0)
                };
                if (wanted / ratio - 1.0).abs() > DEAD_BAND {
                    *target_hz = within_range(wanted * self.fundamental_hz);
                }
            }
        }
        self.rows.push(row(self.targets_hz()));
    }

    /// The paper's rule soon freezes. Here two agents choose the fundamental, and the rest compete
    /// for too few seats on its harmonics.
    fn reseat(&mut self, params: &ListenerParams, rng: &mut SeededRng) {
        let mut order: [usize; MAX_LISTENERS] = std::array::from_fn(|index| index);
        rng.shuffle(&mut order[..self.count]);
        let of_two = || params.ear.hear(self.simd, order[..2].iter().map(|&agent| self.origins_hz[agent]));
        let heard_hz = params.given_hz.or_else(of_two).unwrap_or(self.fundamental_hz);
        let octaves_up = (heard_hz / params.home_hz).log2() - 0.01;
        self.fundamental_hz = heard_hz * (-octaves_up.ceil()).exp2();

        rng.shuffle(&mut order[..self.count]);
        let mut free = [self.count.div_ceil(12); *SEATS.end() + 1];
        for (turn, &agent) in order[..self.count].iter().enumerate() {
            let ratio = self.origins_hz[agent] / self.fundamental_hz;
            let nearest = |barred: Option<usize>| {
                let open = SEATS.filter(|&seat| free[seat] > 0 && Some(seat) != barred);
                open.min_by(|&a, &b| (a as f32 - ratio).abs().total_cmp(&(b as f32 - ratio).abs()))
            };
            // The first agent must give up its nearest harmonic, or all could stay where they are.
            let barred = if turn == 0 { nearest(None) } else { None };
            let seat = nearest(barred).unwrap_or(*SEATS.start());
            free[seat] = free[seat].saturating_sub(1);
            let ratio = if params.seeks_scale {
                nearest_tone((seat as f32).log2(), &MAJOR).exp2()
            } else {
                seat as f32
            };
            self.targets_hz[agent] = within_range(ratio * self.fundamental_hz);
        }
    }

    pub fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.rows.read(wanted, readings);
        let is_rising = |index: usize| self.targets_hz()[index] > self.origins_hz()[index];
        super::read_watched(self.targets_hz().len(), is_rising, wanted, readings);
        let height = |hz: f32| (hz / RANGE_HZ[0]).ln() / (RANGE_HZ[1] / RANGE_HZ[0]).ln();
        let (centre, spread) = moments(self.targets_hz().iter().map(|&hz| height(hz)));
        let leaps =
            self.origins_hz().iter().zip(self.targets_hz()).map(|(from, to)| (to / from).log2().abs());
        readings[Measure::Centre] = centre.clamp(0.0, 1.0);
        readings[Measure::Spread] = (2.0 * spread).min(1.0);
        readings[Measure::Speed] = (2.0 * moments(leaps).0).min(1.0);
        readings[Measure::Fundamental] = height(self.fundamental_hz).clamp(0.0, 1.0);
    }
}
