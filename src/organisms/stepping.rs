//! Spreads the steps of the voices' own organisms over the hops, so that a chord does not step all in one.
//!
//! It is the same offline, so that a bounce is what was heard.

use arrayvec::ArrayVec;

use super::context::LayerContext;
use super::runner::OrganismRunner;
use super::work::WorkBudget;

/// The share of real time that steps may always take. Light patches stay within it, and are never late.
const LEAST_SHARE: f64 = 0.08;
/// The time over which one step of every organism is spread, as long as that takes no more than [`BURST_SHARE`].
const SPREAD_S: f64 = 0.006;
const BURST_SHARE: f64 = 0.11;
/// How far the allowance exceeds the mean demand, so that waiting organisms always catch up.
const HEADROOM: f64 = 1.05;

/// An organism whose generation is over.
#[derive(Clone, Copy)]
pub struct DueOrganism {
    pub layer: usize,
    pub slot: usize,
    /// Where it is to be at the end of the frame.
    pub position: f64,
    overdue_s: f64,
}

/// The organisms of one frame. `N` is the most that there can be.
#[derive(Default)]
pub struct StepQueue<const N: usize> {
    due: ArrayVec<DueOrganism, N>,
    /// The time that one step of every organism takes, and the share of real time that they need in the long run.
    round_s: f64,
    demand: f64,
}

impl<const N: usize> StepQueue<N> {
    pub fn clear(&mut self) {
        self.due.clear();
        self.round_s = 0.0;
        self.demand = 0.0;
    }

    /// Runs an organism on by `elapsed_s` if that needs no step, and otherwise queues it.
    pub fn add(&mut self, slot: usize, runner: &mut OrganismRunner, context: &LayerContext, elapsed_s: f32) {
        runner.follow_clock(&context.clock);
        let (lifetime, step_s) = (runner.lifetime(), context.clock.step_s);
        let cost_s = 1e-9 * f64::from(runner.next_cost_ns(context));
        self.round_s += cost_s;
        // The end of a cycle can cut a generation very short, which says nothing of the long run.
        let length = (lifetime.ends - lifetime.begins).max(0.25 * context.clock.generation_steps());
        self.demand += cost_s / (length * step_s);

        let position = runner.position_after(context, elapsed_s);
        let due = DueOrganism {
            layer: context.patch.matrix.layer,
            slot,
            position,
            overdue_s: (position - lifetime.ends) * step_s,
        };
        if !runner.is_over_at(position) || self.due.try_push(due).is_err() {
            runner.glide_without_step(context, position);
        }
    }

    /// The work allowed in a frame of `elapsed_s`, and the queue with the most overdue first.
    pub fn schedule(&mut self, elapsed_s: f32) -> (WorkBudget, &[DueOrganism]) {
        self.due.sort_unstable_by(|a, b| {
            b.overdue_s.total_cmp(&a.overdue_s).then((a.layer, a.slot).cmp(&(b.layer, b.slot)))
        });
        let share = (self.round_s / SPREAD_S).clamp(LEAST_SHARE, BURST_SHARE).max(HEADROOM * self.demand);
        (WorkBudget::new(1e9 * share * f64::from(elapsed_s)), &self.due)
    }
}
