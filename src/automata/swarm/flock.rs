//! Boids that fly in pitch and pan. Pitches are octaves from the key, and times are seconds.

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::{MAX_AGENTS, PerAgent, STEP_S, SwarmRows, moments, nearest_tone, occupancy};
use crate::automata::measure::{Measure, MeasureSet, Readings};
use crate::automata::rng::SeededRng;
use crate::lanes::LANES;

/// Softens the avoidance between boids at almost one pitch, which the paper leaves singular.
const NEARNESS: f32 = 0.02;
const DRAG: f32 = 0.5;
/// Under full drive, a boid speeds up this hard towards one octave a second, and slows down above that.
const DRIVE: f32 = 2.0;
/// Drive multiplies the speed, and so could not start a flock that has frozen. A slower boid is driven as at this speed.
const LEAST_DRIVEN_SPEED: f32 = 0.05;
/// The spring that keeps the flock's centre on the key.
const HOMING: f32 = 4.0;
/// A full pull's spring overcomes the avoidance within a tone, and its drag lets boids settle there.
const PULL_SPRING: f32 = 700.0;
const PULL_DRAG: f32 = 12.0;
/// A predator's push, and how far it reaches.
const FEAR: f32 = 8.0;
const FEAR_OCTAVES: f32 = 0.25;
/// A boid counts as consonant within about this of a consonant interval: 25 cents.
const IN_TUNE: f32 = 0.02;
/// Where unused lanes wait, too far away to be felt.
const ABSENT: f32 = 1e9;

/// Unison, major third, fourth, fifth and octave.
pub const CONSONANCES: [f32; 4] = [0.321_928_1, 0.415_037_5, 0.584_962_5, 1.0];

#[derive(Clone, Copy)]
pub enum Guide {
    /// The flock's centre follows this pitch and pan.
    Leader([f32; 2]),
    /// Boids flee from this pitch and pan.
    Predator([f32; 2]),
}

pub struct FlockParams<'a> {
    pub avoidance: f32,
    pub cohesion: f32,
    /// How hard the flock's mean motion is opposed.
    pub contrary: f32,
    /// The speed that chance alone would give a boid.
    pub jitter: f32,
    /// From 0 to 1: how far the drag gives way to a force that keeps each boid moving.
    pub drive: f32,
    pub top_speed: f32,
    pub walls: [f32; 2],
    /// From 0 to 1, towards `tones`.
    pub pull: f32,
    pub tones: &'a [f32],
    pub guide: Guide,
    /// Where the flock's centre is drawn while it has no leader.
    pub home: f32,
    /// From 0 to 1: the share of every force that acts on each boid. Those past its end have 1.
    pub mobility: &'a [f32],
}

#[derive(Clone)]
pub struct Flock {
    count: usize,
    /// Pitches, then pans.
    places: [PerAgent; 2],
    speeds: [PerAgent; 2],
    rows: SwarmRows,
    pub(super) simd: Level,
}

/// `place` folded back between two walls, and whether that turns it round.
#[inline]
pub fn reflect(place: f32, [low, high]: [f32; 2]) -> (f32, bool) {
    let is_outside = place < low || place > high;
    let folded = if place < low { 2.0 * low - place } else { 2.0 * high - place };
    (if is_outside { folded.max(low).min(high) } else { place }, is_outside)
}

impl Flock {
    pub fn new(
        count: usize,
        walls: [f32; 2],
        rng: &mut SeededRng,
        mut pitch: impl FnMut(usize, &mut SeededRng) -> f32,
    ) -> Self {
        let count = count.clamp(2, MAX_AGENTS);
        let mut places = [[ABSENT; MAX_AGENTS], [0.0; MAX_AGENTS]];
        let [pitches, pans] = &mut places;
        for (index, (own_pitch, pan)) in pitches.iter_mut().zip(pans).enumerate().take(count) {
            (*own_pitch, *pan) = (reflect(pitch(index, rng), walls).0, rng.unit() - 0.5);
        }
        let rows = SwarmRows::new(occupancy(places[0][..count].iter().copied(), 24.0));
        Self { count, places, speeds: [[0.0; MAX_AGENTS]; 2], rows, simd: Level::new() }
    }

    /// One with no boids.
    pub fn empty() -> Self {
        let rows = SwarmRows::new(occupancy(std::iter::empty(), 24.0));
        let places = [[ABSENT; MAX_AGENTS], [0.0; MAX_AGENTS]];
        Self { count: 0, places, speeds: [[0.0; MAX_AGENTS]; 2], rows, simd: Level::new() }
    }

    /// Adds a boid at rest, as the last, if there is room.
    pub fn add(&mut self, pitch: f32, pan: f32) {
        if self.count < MAX_AGENTS {
            for (axis, place) in [pitch, pan].into_iter().enumerate() {
                (self.places[axis][self.count], self.speeds[axis][self.count]) = (place, 0.0);
            }
            self.count += 1;
        }
    }

    /// Removes a boid. The last takes its place.
    pub fn swap_remove(&mut self, index: usize) {
        if index < self.count {
            self.count -= 1;
            self.places
                .iter_mut()
                .chain(&mut self.speeds)
                .for_each(|values| values[index] = values[self.count]);
        }
    }

    pub fn pitches(&self) -> &[f32] {
        &self.places[0][..self.count]
    }

    pub fn pans(&self) -> &[f32] {
        &self.places[1][..self.count]
    }

    /// In octaves a second.
    pub fn speeds(&self) -> &[f32] {
        &self.speeds[0][..self.count]
    }

    /// The standard deviation of the pitches.
    pub fn spread(&self) -> f32 {
        moments(self.pitches().iter().copied()).1
    }

    /// Each boid's push away from all others, in pitch and, from those near in pitch, in pan.
    #[inline(always)]
    fn crowding<S: Simd>(&self, simd: S, pushes: &mut [PerAgent; 2]) {
        for vector in 0..self.count.div_ceil(LANES) {
            let load = |axis: usize| f32x8::load_array(simd, self.places[axis].as_chunks().0[vector]);
            let (own_pitch, own_pan) = (load(0), load(1));
            let (mut up, mut aside) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
            for (&pitch, &pan) in self.pitches().iter().zip(self.pans()) {
                let apart = own_pitch - pitch;
                let weight = apart.mul_add_precise(apart, NEARNESS * NEARNESS).recip();
                up = apart.mul_add_precise(weight, up);
                aside = (own_pan - pan).mul_add_precise(weight, aside);
            }
            pushes[0].as_chunks_mut().0[vector] = up.into();
            pushes[1].as_chunks_mut().0[vector] = (aside * NEARNESS).into();
        }
    }

    pub fn step(&mut self, params: &FlockParams, rng: &mut SeededRng) {
        let mut pushes = [[0.0; MAX_AGENTS]; 2];
        dispatch!(self.simd, simd => self.crowding(simd, &mut pushes));
        let mean = |values: &[f32]| values.iter().sum::<f32>() / self.count.max(1) as f32;
        let (centre, drift) = (mean(self.pitches()), mean(self.speeds()));
        let home = if let Guide::Leader(place) = params.guide { place } else { [params.home, 0.0] };
        let others = (self.count.max(2) - 1) as f32;
        let avoidance = params.avoidance / others;
        let kick = params.jitter * (2.0 * DRAG * STEP_S).sqrt();

        for index in 0..self.count {
            let [pitch, pan] = self.places.each_ref().map(|places| places[index]);
            let mut up = avoidance * pushes[0][index] + params.cohesion * (centre - pitch)
                - params.contrary * drift
                + HOMING * (home[0] - centre);
            // Pan has the same laws at any setting: beating pairs part, and all drift home.
            let mut aside = pushes[1][index] / others + HOMING * (home[1] - pan);
            if params.pull > 0.0 {
                up += params.pull
                    * (params.pull * PULL_SPRING * (nearest_tone(pitch, params.tones) - pitch)
                        - PULL_DRAG * self.speeds[0][index]);
            }
            if let Guide::Predator([its_pitch, its_pan]) = params.guide {
                let away = [(pitch - its_pitch) / FEAR_OCTAVES, pan - its_pan];
                let fear = 2.0 * FEAR / (0.3 + away[0] * away[0] + away[1] * away[1]).powi(2);
                (up, aside) = (up + fear * away[0], aside + 0.2 * fear * away[1]);
            }
            let mobility = params.mobility.get(index).copied().unwrap_or(1.0);
            for (axis, force, top_speed, walls) in
                [(0, up, params.top_speed, params.walls), (1, aside, 4.0, [-1.0, 1.0])]
            {
                let speed = self.speeds[axis][index];
                let driven_speed = speed.abs().max(LEAST_DRIVEN_SPEED).copysign(speed);
                let force =
                    mobility * (force + params.drive * (DRAG + DRIVE * (1.0 - speed * speed)) * driven_speed);
                // Passing through 8 rounds a dying speed to 0 before it becomes denormal.
                let speed =
                    ((speed + (force - DRAG * speed) * STEP_S + mobility * kick * rng.gaussian() + 8.0)
                        - 8.0)
                        .clamp(-top_speed, top_speed);
                let (place, turns) = reflect(self.places[axis][index] + speed * STEP_S, walls);
                (self.places[axis][index], self.speeds[axis][index]) =
                    (place, if turns { -speed } else { speed });
            }
        }
        self.rows.push(occupancy(self.pitches().iter().copied(), 24.0));
    }

    pub fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.rows.read(wanted, readings);
        let is_rising = |index: usize| self.speeds().get(index).is_some_and(|&speed| speed > 0.0);
        super::read_watched(self.count, is_rising, wanted, readings);
        if wanted.and(MeasureSet::FLOCK).is_empty() {
            return;
        }
        let (centre, spread) = moments(self.pitches().iter().copied());
        let in_tune =
            |&pitch: &f32| (1.0 + ((nearest_tone(pitch, &CONSONANCES) - pitch) / IN_TUNE).powi(2)).recip();
        readings[Measure::Centre] = (0.5 + 0.25 * centre).clamp(0.0, 1.0);
        readings[Measure::Spread] = (0.5 * spread).min(1.0);
        readings[Measure::Speed] = (0.5 * moments(self.speeds().iter().map(|speed| speed.abs())).0).min(1.0);
        readings[Measure::Consonance] = moments(self.pitches().iter().map(in_tune)).0;
    }
}
