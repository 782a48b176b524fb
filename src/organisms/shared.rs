//! The one organism that all voices of a layer share on the song and free clocks.

use super::checkpoints::{Checkpoints, History, ReturnPoints};
use super::clock::Clock;
use super::context::LayerContext;
use super::inputs::InputsHash;
use super::painting::DishAction;
use super::runner::{OrganismRunner, RunnerPool};
use super::search::SongSearch;
use super::work::{COPY_NS, WorkBudget};
use crate::modulation::VoiceInput;

/// A position this near is the host correcting our guess during a tempo ramp, and no jump.
const JITTER_S: f64 = 0.03;

/// Where the song is for a layer in one hop. Positions are in steps.
#[derive(Clone, Copy)]
pub struct SongTarget {
    pub position: f64,
    pub loop_start: Option<f64>,
    pub hop_s: f32,
    /// Whether a setting has just changed. A new step length moves the position, but that is no jump of the song.
    pub is_changing: bool,
    /// A bounce has no deadline. It works every jump out at once, and keeps no checkpoints.
    pub is_offline: bool,
}

/// All that following the song works with in one hop.
pub struct SongHop<'a> {
    pub context: &'a LayerContext<'a>,
    pub input: &'a VoiceInput,
    pub target: SongTarget,
    pub pool: &'a mut RunnerPool,
    pub budget: &'a mut WorkBudget,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum SongState {
    #[default]
    NotStarted,
    /// The sounding generation is the song's.
    InStep,
    /// The song has jumped or a setting has changed in this hop, and the search has yet to begin.
    Lost,
    /// The search is taking more than a hop. Meanwhile the organism runs on from where it was.
    RunningOn,
    /// Likewise, but it runs from a checkpoint that is at the right place.
    OnCheckpoint,
    /// The user has paused or painted it. It keeps to the beat, and returns to the song's generation at the next jump.
    ByHand,
}

#[derive(Default)]
pub struct SharedOrganism {
    sounding: Box<OrganismRunner>,
    history: History,
    state: SongState,
    /// Whether the levels are to glide to the search's result. They do after a change of settings, but
    /// not after a jump, so that a bar always sounds the same.
    glides_to_result: bool,
    search: SongSearch,
    checkpoints: Checkpoints,
    /// The song position in the last hop.
    last_position: f64,
    /// The earliest position that the last jump can have led to.
    jumped_to: Option<f64>,
}

impl SharedOrganism {
    pub fn runner(&self) -> &OrganismRunner {
        &self.sounding
    }

    /// The runner that searches. Off the song clock it is idle, and may be put to another use.
    pub fn spare_runner(&mut self) -> &mut OrganismRunner {
        &mut self.search.runner
    }

    pub fn reset(&mut self, pool: &mut RunnerPool) {
        if self.state != SongState::NotStarted {
            self.invalidate(pool);
            self.state = SongState::NotStarted;
            self.jumped_to = None;
        }
    }

    /// Has the song's generations worked out afresh, because a setting has changed.
    pub fn invalidate(&mut self, pool: &mut RunnerPool) {
        self.search.is_under_way = false;
        self.checkpoints.clear(pool);
        match self.state {
            SongState::NotStarted => {}
            // What was painted goes on under the new rule. A new step length moves the position, which is no jump.
            SongState::ByHand => self.last_position = f64::NAN,
            _ => self.lose_song(),
        }
    }

    fn lose_song(&mut self) {
        self.state = SongState::Lost;
        self.glides_to_result = true;
    }

    /// Returns to the song's generation, if the user has taken it away from that.
    pub fn rejoin_song(&mut self) {
        if self.state == SongState::ByHand {
            self.lose_song();
        }
    }

    pub fn act(&mut self, action: DishAction, context: &LayerContext, input: &VoiceInput) {
        if self.state != SongState::NotStarted {
            self.leave_song();
            self.sounding.act(action, context, input);
        }
    }

    fn leave_song(&mut self) {
        self.state = SongState::ByHand;
        self.search.is_under_way = false;
    }

    /// Gives up a checkpoint for a note to use, and returns whether there was any.
    pub fn give_one_back(&mut self, pool: &mut RunnerPool) -> bool {
        self.checkpoints.give_one_back(pool)
    }

    /// Runs on the free clock.
    pub fn run_free(
        &mut self,
        context: &LayerContext,
        input: &VoiceInput,
        elapsed_s: f32,
        budget: &mut WorkBudget,
    ) {
        if self.state == SongState::NotStarted {
            self.sounding.start(context, input, 0);
        }
        self.state = SongState::InStep;
        self.sounding.run_for(context, input, elapsed_s, budget);
    }

    /// Runs on the song clock. [`catch_up`](Self::catch_up) must follow.
    pub fn follow_song(&mut self, hop: &mut SongHop) {
        let SongHop { context, input, target, .. } = *hop;
        let (position, step_s) = (target.position, context.clock.step_s);
        let hop_steps = f64::from(target.hop_s) / step_s;
        let moved_s = (position - std::mem::replace(&mut self.last_position, position)) * step_s;
        let ahead_s = (position - self.sounding.position()) * step_s;
        let has_jumped = match self.state {
            SongState::NotStarted => false,
            SongState::InStep => {
                ahead_s < -JITTER_S || ahead_s > JITTER_S && self.sounding.is_over_at(position)
            }
            SongState::Lost | SongState::RunningOn | SongState::OnCheckpoint => moved_s.abs() > JITTER_S,
            SongState::ByHand => moved_s.abs() > JITTER_S && !target.is_changing,
        };
        if has_jumped {
            // The jump came during the last hop, and this is the position at the end of the present one.
            self.jumped_to = Some(position - 2.0 * hop_steps);
            self.glides_to_result =
                target.is_changing || self.glides_to_result && self.state == SongState::Lost;
            self.state = SongState::Lost;
        }
        if self.sounding.needs_reseed(context) {
            self.rejoin_song();
        }
        if context.is_paused && self.state != SongState::NotStarted {
            self.leave_song();
        }
        match self.state {
            SongState::NotStarted => {
                // Something of this patch must sound while the search is under way.
                self.sounding.start(context, input, context.clock.cycle_start(position - Clock::MARGIN));
                self.glides_to_result = false;
                self.state = SongState::Lost;
            }
            SongState::Lost => {}
            SongState::InStep => self.run_along_song(position, hop),
            SongState::RunningOn => self.sounding.run_for(context, input, target.hop_s, hop.budget),
            SongState::OnCheckpoint => {
                // It may be a few hops behind, and makes those up at double speed.
                let position = position.min(self.sounding.position() + 2.0 * hop_steps);
                self.run_along_song(position, hop);
            }
            SongState::ByHand => {
                // It keeps a whole number of steps from the song, and makes up any drift at up to double speed.
                let behind = position - hop_steps - self.sounding.position();
                let steps = hop_steps + (behind - behind.round()).clamp(-hop_steps, hop_steps);
                self.sounding.run_for(context, input, (steps * step_s) as f32, hop.budget);
            }
        }
    }

    fn run_along_song(&mut self, position: f64, hop: &mut SongHop) {
        let SongHop { context, input, target, .. } = *hop;
        if self.sounding.must_wait(context, position, hop.budget) {
            self.sounding.glide_without_step(context, position);
            return;
        }
        while !target.is_offline && self.sounding.is_over_at(position) {
            hop.budget.spend_on_step(self.sounding.next_cost_ns(context));
            self.sounding.glide_without_step(context, self.sounding.lifetime().ends);
            self.sounding.step(context, input);
            let starts_cycle = context.clock.starts_cycle(self.sounding.lifetime().begins);
            self.history.record_step(InputsHash::of(context, input), starts_cycle);
            self.checkpoints.offer(
                &self.sounding,
                self.history,
                &context.clock,
                self.return_points(target),
                hop.pool,
            );
        }
        self.sounding.run_to(context, input, position, hop.budget);
    }

    fn return_points(&self, target: SongTarget) -> ReturnPoints {
        // Just past the loop's start, so that a generation that begins on it counts and the one before does not.
        let loop_start = target.loop_start.map(|start| start + 2.0 * Clock::MARGIN);
        [loop_start, self.jumped_to]
    }

    /// Searches for the song's generation within the hop's budget. With none to find, it prepares the loop's start.
    pub fn catch_up(&mut self, hop: &mut SongHop) {
        let SongHop { context, target, .. } = *hop;
        if self.state == SongState::ByHand || context.is_paused {
            return;
        }
        if self.state == SongState::InStep {
            self.prepare_loop(hop);
            return;
        }
        let is_first_try = self.state == SongState::Lost;
        let reach = JITTER_S / context.clock.step_s;
        if is_first_try && self.checkpoints.near(target.position, reach).is_some() {
            // A search from this checkpoint needs one copy and one step at most. It may have them even if the
            // budget is spent, since the sounding organism has not stepped in this hop.
            hop.budget.top_up(f64::from(2 * COPY_NS));
        }
        if !hop.budget.is_spent() && self.search_towards(target.position, hop) {
            self.search.runner.glide_without_step(context, target.position);
            std::mem::swap(&mut self.sounding, &mut self.search.runner);
            if std::mem::take(&mut self.glides_to_result) {
                self.sounding.glide_from(&self.search.runner);
            }
            self.history = self.search.history;
            self.search.is_under_way = false;
            self.state = SongState::InStep;
        } else if is_first_try {
            self.state = SongState::RunningOn;
            // Before any jump this is the first search, and what sounds meanwhile is only a stand-in.
            self.glides_to_result |= self.jumped_to.is_none();
            if let Some(checkpoint) = self.checkpoints.near(target.position, reach) {
                self.sounding.copy_from(&checkpoint.runner);
                self.history = checkpoint.history;
                self.state = SongState::OnCheckpoint;
            }
        } else if self.state == SongState::OnCheckpoint
            && self.search.is_under_way
            && self.search.history.inputs.is_none()
        {
            // The inputs changed during the search, so it cannot match a bounce. The checkpoint's run goes on instead.
            self.search.is_under_way = false;
            self.state = SongState::InStep;
        }
    }

    /// Makes a checkpoint at the start of a loop that playback has entered without passing that.
    fn prepare_loop(&mut self, hop: &mut SongHop) {
        let target = hop.target;
        let [Some(start), _] = self.return_points(target) else { return };
        let is_needed = start < target.position && self.checkpoints.near(start, 0.0).is_none();
        if is_needed && !target.is_offline && self.checkpoints.has_room(hop.pool) && !hop.budget.is_spent() {
            let has_arrived = self.search_towards(start, hop);
            self.search.is_under_way = !has_arrived;
        }
    }

    /// Returns whether the search has reached the generation at `position`.
    fn search_towards(&mut self, position: f64, hop: &mut SongHop) -> bool {
        let SongHop { context, input, target, .. } = *hop;
        self.search.aim(context, input, position, &self.checkpoints, hop.budget);
        let points = self.return_points(target);
        loop {
            let search = &mut self.search;
            if !target.is_offline && search.is_replaying() {
                self.checkpoints.offer(&search.runner, search.history, &context.clock, points, hop.pool);
            }
            if !search.runner.is_over_at(position) {
                return true;
            }
            if hop.budget.is_spent() {
                return false;
            }
            hop.budget.spend(search.step(context, input));
        }
    }
}
