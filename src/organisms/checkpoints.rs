//! Copies of a shared organism along the song, from which live playback resumes after a jump or a loop.

use super::clock::Clock;
use super::inputs::InputsHash;
use super::runner::{OrganismRunner, RunnerPool};

/// Equal sections of a cycle, each of which can have a checkpoint.
const SECTIONS: usize = 14;
/// The places that playback is likely to come back to: the loop's start, and where the last jump led.
pub type ReturnPoints = [Option<f64>; RETURN_POINTS];
const RETURN_POINTS: usize = 2;

/// How a runner came to its generation.
#[derive(Clone, Copy, Default)]
pub struct History {
    /// What it has run under since its cycle began. `None` if that has changed along the way.
    pub inputs: Option<InputsHash>,
    /// The position since which its measures and glides have been kept up.
    pub replayed_from: f64,
}

impl History {
    /// Notes that the runner has stepped under `inputs`. The start of a cycle forgets all earlier ones.
    pub fn record_step(&mut self, inputs: InputsHash, starts_cycle: bool) {
        self.inputs = (starts_cycle || self.inputs == Some(inputs)).then_some(inputs);
    }
}

pub struct Checkpoint {
    pub runner: Box<OrganismRunner>,
    pub history: History,
}

impl Checkpoint {
    /// Whether playback can resume here for `position` without a step.
    fn holds(&self, position: f64) -> bool {
        self.runner.position() <= position + Clock::MARGIN && !self.runner.is_over_at(position)
    }
}

/// Their runners are borrowed from the pool. If that is empty, there are fewer of them.
#[derive(Default)]
pub struct Checkpoints {
    at_return_points: [Option<Checkpoint>; RETURN_POINTS],
    by_section: [Option<Checkpoint>; SECTIONS],
}

/// Counts sections on across cycles.
fn section(clock: &Clock, runner: &OrganismRunner) -> i64 {
    (clock.cycles(runner.lifetime().begins + Clock::MARGIN) * SECTIONS as f64).floor() as i64
}

fn store(place: &mut Option<Checkpoint>, runner: &OrganismRunner, history: History, pool: &mut RunnerPool) {
    if let Some(mut copy) = place.take().map(|old| old.runner).or_else(|| pool.take()) {
        copy.copy_from(runner);
        *place = Some(Checkpoint { runner: copy, history });
    }
}

impl Checkpoints {
    pub fn clear(&mut self, pool: &mut RunnerPool) {
        while self.give_one_back(pool) {}
    }

    /// Gives up the least useful, and returns whether there was any.
    pub fn give_one_back(&mut self, pool: &mut RunnerPool) -> bool {
        let mut places = self.by_section.iter_mut().chain(self.at_return_points.iter_mut().rev());
        let Some(checkpoint) = places.find_map(Option::take) else { return false };
        pool.give_back(Some(checkpoint.runner));
        true
    }

    /// Whether a checkpoint for a return point could be stored.
    pub fn has_room(&self, pool: &RunnerPool) -> bool {
        pool.available() > 0
            || self.at_return_points[0].is_some()
            || self.by_section.iter().any(Option::is_some)
    }

    /// Keeps a copy of `runner` wherever it is better than what is there.
    pub fn offer(
        &mut self,
        runner: &OrganismRunner,
        history: History,
        clock: &Clock,
        points: ReturnPoints,
        pool: &mut RunnerPool,
    ) {
        let is_better = |old: &Checkpoint| history.inputs.is_some() && old.history.inputs != history.inputs;
        for (index, point) in points.into_iter().enumerate() {
            let Some(point) = point else { continue };
            let is_there = runner.position() <= point + Clock::MARGIN && !runner.is_over_at(point);
            let is_more_complete = |old: &Checkpoint| {
                history.inputs.is_some() && history.replayed_from < old.history.replayed_from
            };
            let place = &mut self.at_return_points[index];
            if is_there
                && place
                    .as_ref()
                    .is_none_or(|old| !old.holds(point) || is_better(old) || is_more_complete(old))
            {
                if place.is_none() && pool.available() == 0 {
                    pool.give_back(self.by_section.iter_mut().find_map(Option::take).map(|old| old.runner));
                }
                store(place, runner, history, pool);
            }
        }
        let own_section = section(clock, runner);
        let place = &mut self.by_section[own_section.rem_euclid(SECTIONS as i64) as usize];
        if history.inputs.is_some()
            && place.as_ref().is_none_or(|old| section(clock, &old.runner) != own_section || is_better(old))
        {
            store(place, runner, history, pool);
        }
    }

    /// The latest at or before `position` that has run under `inputs` alone, and has kept up its measures and
    /// glides since `replay_from` or earlier.
    pub fn exact(&self, position: f64, replay_from: f64, inputs: InputsHash) -> Option<&Checkpoint> {
        let all = self.at_return_points.iter().chain(&self.by_section).flatten();
        all.filter(|own| {
            own.history.inputs == Some(inputs) && own.runner.position() <= position + Clock::MARGIN
        })
        .filter(|own| own.history.replayed_from <= replay_from)
        .max_by(|a, b| a.runner.position().total_cmp(&b.runner.position()))
    }

    /// One at a return point that is at `position`, or up to `reach` steps before it, whatever it ran under.
    pub fn near(&self, position: f64, reach: f64) -> Option<&Checkpoint> {
        let is_near = |own: &&Checkpoint| {
            own.runner.position() <= position + Clock::MARGIN && !own.runner.is_over_at(position - reach)
        };
        self.at_return_points.iter().flatten().find(is_near)
    }
}
