//! The one organism that all voices of a layer share on the song and free clocks.

use super::clock::Clock;
use super::context::LayerContext;
use super::runner::OrganismRunner;
use super::spec::Pace;
use super::voicings::steering;
use crate::modulation::{RANGE_GENERATIONS, VoiceInput};

/// Generations replayed in full after a jump: enough to fill auto-range, and as many again for
/// the glides that follow it. Earlier ones only step the organism.
const REPLAYED: f64 = 2.0 * RANGE_GENERATIONS as f64;
/// Roughly what measuring and gliding add to a step, beside three times its own cost.
const REPLAY_COST_NS: i64 = 1000;
/// Steps that a search takes each frame whatever the budget, so that it gains on the song.
const MIN_STEPS: usize = 3;
/// A position this near is the host correcting our guess during a tempo ramp, and no jump.
const JITTER_S: f64 = 0.03;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Nothing is worth gliding from.
    NotStarted,
    InStep,
    /// A setting has changed, and with it the generations that lead here.
    Outdated,
}

/// A second colony on its way to the song position, while the first keeps sounding.
#[derive(Clone, Copy)]
struct Search {
    /// Generations from this position on are replayed in full.
    replay_from: f64,
}

pub struct SharedOrganism {
    sounding: Box<OrganismRunner>,
    seeker: Box<OrganismRunner>,
    state: State,
    search: Option<Search>,
}

impl Default for SharedOrganism {
    fn default() -> Self {
        Self { sounding: Box::default(), seeker: Box::default(), state: State::NotStarted, search: None }
    }
}

impl SharedOrganism {
    pub fn runner(&self) -> &OrganismRunner {
        &self.sounding
    }

    pub fn reset(&mut self) {
        self.state = State::NotStarted;
        self.search = None;
    }

    /// Has the song's generations worked out afresh.
    pub fn outdate(&mut self) {
        self.search = None;
        if self.state == State::InStep {
            self.state = State::Outdated;
        }
    }

    pub fn run_free(&mut self, context: &LayerContext, input: &VoiceInput, elapsed_s: f32) {
        if self.state == State::NotStarted {
            self.sounding.start(context, input, 0);
        }
        self.state = State::InStep;
        self.sounding.run_for(context, input, elapsed_s, &mut { i64::MAX });
    }

    /// Follows the song to `position`, taking what work it needs from `budget_ns`.
    pub fn follow_song(
        &mut self,
        context: &LayerContext,
        input: &VoiceInput,
        position: f64,
        budget_ns: &mut i64,
    ) {
        if self.state == State::NotStarted {
            // Something of this patch must sound while the search is under way.
            self.sounding.start(context, input, context.clock.cycle_start(position - Clock::MARGIN));
        }
        let ahead_s = (position - self.sounding.position()) * context.clock.step_s;
        let has_jumped = ahead_s < -JITTER_S || ahead_s > JITTER_S && self.sounding.is_over_at(position);
        if self.state == State::InStep && !has_jumped {
            self.search = None;
            self.sounding.run_to(context, input, position);
            return;
        }
        let glides_over = self.state == State::Outdated;
        if self.seek(context, input, position, budget_ns) {
            self.seeker.run_to(context, input, position);
            std::mem::swap(&mut self.sounding, &mut self.seeker);
            if glides_over {
                self.sounding.glide_from(&self.seeker);
            }
            self.state = State::InStep;
            self.search = None;
        } else if self.state == State::NotStarted {
            self.state = State::Outdated;
        }
    }

    /// Works towards `position`, and returns whether the seeker has reached its generation.
    fn seek(
        &mut self,
        context: &LayerContext,
        input: &VoiceInput,
        position: f64,
        budget_ns: &mut i64,
    ) -> bool {
        let first = (position - REPLAYED * (context.spec.longest_generation)(context.patch.knobs())).floor();
        // The song's start has no past, but a pre-roll runs through the cycle before it.
        let first = if position > Clock::MARGIN { first.max(0.0) } else { first };
        // A swarm's steps are dear, and of an earlier cycle only the routes' glides carry over.
        let connections = context.patch.matrix.connections;
        let glide_s = connections.measured().map(|(_, signal)| signal.glide_s).fold(0.0, f32::max);
        let glides_from = position - Clock::MARGIN - f64::from(glide_s) / context.clock.step_s;
        let first = if context.clock.pace == Pace::Continuous {
            first.max(context.clock.cycle_start(glides_from) as f64)
        } else {
            first
        };
        let origin = context.clock.cycle_start(first);
        let is_on_course = (origin as f64..position).contains(&self.seeker.lifetime().begins);
        let search = match self.search {
            Some(search) if is_on_course && search.replay_from <= first => search,
            _ => {
                self.seeker.start(context, input, origin);
                let steers_itself = steering(connections).next().is_some();
                Search { replay_from: if steers_itself { origin as f64 } else { first } }
            }
        };
        self.search = Some(search);

        let knobs = context.patch.matrix.resolve(&input.sources, |_, _| None);
        let mut steps = 0;
        while self.seeker.is_over_at(position) && (*budget_ns > 0 || steps < MIN_STEPS) {
            steps += 1;
            let cost_ns = i64::from(self.seeker.organism().voicing().step_cost_ns());
            if self.seeker.lifetime().ends > search.replay_from {
                *budget_ns -= 4 * cost_ns + REPLAY_COST_NS;
                self.seeker.step(context, input);
            } else {
                *budget_ns -= cost_ns;
                self.seeker.skip(context, input, &knobs);
                if self.seeker.lifetime().ends > search.replay_from {
                    self.seeker.sound_at_once(context, &knobs);
                }
            }
        }
        !self.seeker.is_over_at(position)
    }
}
