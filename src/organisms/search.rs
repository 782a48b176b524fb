//! Works out the generation that belongs to a song position, a little each hop, while another runner sounds.

use super::checkpoints::{Checkpoints, History};
use super::clock::{Clock, Pace};
use super::context::LayerContext;
use super::inputs::InputsHash;
use super::runner::OrganismRunner;
use super::voicings::feedback_connections;
use super::work::{COPY_NS, WorkBudget};
use crate::modulation::{RANGE_GENERATIONS, VoiceInput};

/// Generations that are replayed in full: enough to fill auto-range, and as many again for the glides
/// that follow it. Earlier ones only step the organism.
const REPLAYED: f64 = 2.0 * RANGE_GENERATIONS as f64;

#[derive(Default)]
pub struct SongSearch {
    pub runner: Box<OrganismRunner>,
    pub history: History,
    /// Whether `runner` is on its way somewhere.
    pub is_under_way: bool,
}

/// The step at which a run to `position` starts, and the position from which it must be replayed in full.
fn plan(context: &LayerContext, position: f64) -> (i64, f64) {
    let (clock, connections) = (&context.clock, context.patch.matrix.connections);
    let mut first = (position - REPLAYED * (context.spec.longest_generation)(context.patch.knobs())).floor();
    // Nothing comes before the song's start. Only a pre-roll runs through the cycle before it.
    if position > Clock::MARGIN {
        first = first.max(0.0);
    }
    if clock.pace == Pace::Continuous {
        // A swarm's cycle is thousands of steps. The one before is replayed only if a route's glide reaches back into it.
        let glide_s = connections.outputs().signals.iter().map(|signal| signal.glide_s).fold(0.0, f32::max);
        let glides_from = position - Clock::MARGIN - f64::from(glide_s) / clock.step_s;
        first = first.max(clock.cycle_start(glides_from) as f64);
    }
    let origin = clock.cycle_start(first);
    // An organism that steers itself needs every reading. A swarm would save little by skipping them,
    // and could not leave checkpoints meanwhile.
    let replays_all = clock.pace == Pace::Continuous || feedback_connections(connections).next().is_some();
    (origin, if replays_all { origin as f64 } else { first })
}

impl SongSearch {
    /// Puts the runner at the best start for `position`: where it is, a checkpoint, or the start of the cycle.
    pub fn aim(
        &mut self,
        context: &LayerContext,
        input: &VoiceInput,
        position: f64,
        checkpoints: &Checkpoints,
        budget: &mut WorkBudget,
    ) {
        let (origin, replay_from) = plan(context, position);
        let is_on_course = self.is_under_way
            && (origin as f64..position + Clock::MARGIN).contains(&self.runner.position())
            && self.history.replayed_from <= replay_from;
        let reached = if is_on_course { self.runner.position() } else { origin as f64 - Clock::MARGIN };
        let inputs = InputsHash::of(context, input);
        if let Some(checkpoint) =
            checkpoints.exact(position, replay_from, inputs).filter(|own| own.runner.position() > reached)
        {
            self.runner.copy_from(&checkpoint.runner);
            self.history = checkpoint.history;
            budget.spend(COPY_NS);
        } else if !is_on_course {
            self.runner.start(context, input, origin);
            self.history = History { inputs: Some(inputs), replayed_from: replay_from };
            budget.spend(self.runner.start_cost_ns());
        }
        self.history.record_step(inputs, false);
        self.is_under_way = true;
    }

    /// Takes one generation's step, and returns what it cost.
    pub fn step(&mut self, context: &LayerContext, input: &VoiceInput) -> u32 {
        if self.is_replaying() {
            let cost_ns = self.runner.next_cost_ns(context);
            self.runner.step(context, input);
            return cost_ns;
        }
        let knobs = context.patch.matrix.resolve(input, |_| None);
        self.runner.skip(context, input, &knobs);
        if self.is_replaying() {
            self.runner.sound_at_once(context, &knobs);
        }
        self.runner.organism().voicing().cost().step_ns
    }

    /// Whether the runner keeps up its measures and glides, and so is fit to be heard.
    pub fn is_replaying(&self) -> bool {
        self.runner.lifetime().ends > self.history.replayed_from
    }
}
