//! The lives of boids that are born into a flock, and that die.

use arrayvec::ArrayVec;

use super::flock::Flock;
use super::{MAX_AGENTS, PerAgent, STEP_S};

/// A boid fades in for this long, and out for this long if it must make room.
const FADE_S: f32 = 0.012;
/// A newborn keeps its pitch for the first of these ages, so that the pitch is heard. It flies freely from the second.
const RESTING_S: [f32; 2] = [0.25, 0.6];
/// Boids on one pitch could cancel. So all but the first of a key fly off unheard, and come in between these ages.
const JOINING_S: [f32; 2] = [0.2, 0.55];
/// For the same reason a newborn replaces any that still rests within so many octaves of it: 24 cents.
const SAME_PITCH: f32 = 0.02;
/// Places for the boids that are making room.
const SPARE_SLOTS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Its key is down.
    Held,
    Ageing,
    MakingRoom,
}

#[derive(Clone, Copy)]
pub struct Boid {
    /// Unlike its place in the flock, this stays the same for life.
    pub slot: u16,
    /// The pitch of the key or the peak that it was born of.
    origin: f32,
    age_s: f32,
    /// The age at which it fades in.
    joins_s: f32,
    /// The share of its lifespan that is left.
    life: f32,
    stage: Stage,
    /// Its level from 0 to 1, at the start and at the end of the present step.
    pub levels: [f32; 2],
}

impl Boid {
    pub fn is_newborn(&self) -> bool {
        self.age_s <= STEP_S
    }

    /// Whether it is left from an earlier note, and has yet to fly freely from `origin`.
    fn lingers_at(&self, origin: f32) -> bool {
        let is_young = self.age_s > 0.0 && self.age_s < RESTING_S[1];
        self.stage == Stage::Ageing && is_young && (self.origin - origin).abs() < SAME_PITCH
    }
}

/// The age and level of each boid of a [`Flock`], in the flock's own order.
#[derive(Clone)]
pub struct Population {
    boids: ArrayVec<Boid, MAX_AGENTS>,
    /// Past so many, the oldest make room.
    limit: usize,
    slots: usize,
}

impl Population {
    pub fn new(limit: usize) -> Self {
        Self { boids: ArrayVec::new(), limit, slots: (limit + SPARE_SLOTS).min(MAX_AGENTS) }
    }

    pub fn boids(&self) -> &[Boid] {
        &self.boids
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Every boid's slot is below this.
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// Adds a boid of `origin` at a pitch and a pan. One that `is_held` does not age yet.
    /// `lateness` is 0 for the first of its origin, and up to 1 for those that are born with it.
    pub fn add(
        &mut self,
        flock: &mut Flock,
        origin: f32,
        [pitch, pan]: [f32; 2],
        is_held: bool,
        lateness: f32,
    ) {
        let mut is_taken = [false; MAX_AGENTS];
        self.boids.iter().for_each(|boid| is_taken[usize::from(boid.slot)] = true);
        let Some(slot) = is_taken[..self.slots].iter().position(|is_taken| !is_taken) else { return };
        self.boids
            .iter_mut()
            .filter(|boid| boid.lingers_at(origin))
            .for_each(|boid| boid.stage = Stage::MakingRoom);
        if self.boids.iter().filter(|boid| boid.stage != Stage::MakingRoom).count() >= self.limit {
            let ageing = self.boids.iter_mut().filter(|boid| boid.stage == Stage::Ageing);
            if let Some(oldest) = ageing.min_by(|a, b| a.life.total_cmp(&b.life)) {
                oldest.stage = Stage::MakingRoom;
            }
        }
        let stage = if is_held { Stage::Held } else { Stage::Ageing };
        let joins_s =
            if lateness > 0.0 { JOINING_S[0] + lateness * (JOINING_S[1] - JOINING_S[0]) } else { 0.0 };
        self.boids.push(Boid {
            slot: slot as u16,
            origin,
            age_s: 0.0,
            joins_s,
            life: 1.0,
            stage,
            levels: [0.0; 2],
        });
        flock.add(pitch, pan);
    }

    /// Whether any boid of `origin` is held.
    pub fn holds(&self, origin: f32) -> bool {
        self.boids.iter().any(|boid| boid.stage == Stage::Held && boid.origin == origin)
    }

    /// Lets each held boid start to age, unless its origin `is_held` still.
    pub fn release(&mut self, is_held: impl Fn(f32) -> bool) {
        let released =
            self.boids.iter_mut().filter(|boid| boid.stage == Stage::Held && !is_held(boid.origin));
        released.for_each(|boid| boid.stage = Stage::Ageing);
    }

    /// Removes the boids that have faded out, and ages the rest by a step.
    pub fn age(&mut self, flock: &mut Flock, lifespan_s: f32) {
        for index in (0..self.boids.len()).rev() {
            let boid = &mut self.boids[index];
            if boid.life == 0.0 {
                self.boids.swap_remove(index);
                flock.swap_remove(index);
                continue;
            }
            boid.age_s = (boid.age_s + STEP_S).min(RESTING_S[1]);
            boid.life -= match boid.stage {
                Stage::Held => 0.0,
                Stage::Ageing => (STEP_S / lifespan_s).min(boid.life),
                Stage::MakingRoom => (STEP_S / FADE_S).min(boid.life),
            };
            let faded_in = ((boid.age_s - boid.joins_s) / FADE_S).clamp(0.0, 1.0);
            boid.levels = [boid.levels[1], faded_in * boid.life * boid.life];
        }
    }

    /// See [`FlockParams::mobility`](super::flock::FlockParams::mobility).
    pub fn mobility(&self) -> PerAgent {
        let mut mobility = [0.0; _];
        for (own, boid) in mobility.iter_mut().zip(&self.boids) {
            let freed = (boid.age_s - RESTING_S[0]) / (RESTING_S[1] - RESTING_S[0]);
            *own = if boid.joins_s > 0.0 { 1.0 } else { freed.max(0.0) };
        }
        mobility
    }

    /// The lowest, the mean and the highest of the boids' origins. With no boid they are 0.
    pub fn origins(&self) -> [f32; 3] {
        let all = self.boids.iter().map(|boid| boid.origin);
        let mean = all.clone().sum::<f32>() / self.boids.len().max(1) as f32;
        [all.clone().fold(mean, f32::min), mean, all.fold(mean, f32::max)]
    }
}
