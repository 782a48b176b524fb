//! Pausing, single steps and painting.

use super::OrganismRunner;
use crate::modulation::VoiceInput;
use crate::organisms::context::LayerContext;
use crate::organisms::painting::DishAction;
use crate::params::Knobs;

impl OrganismRunner {
    pub fn act(&mut self, action: DishAction, context: &LayerContext, input: &VoiceInput) {
        match action {
            DishAction::Paint(run) => {
                self.organism.voicing_mut().paint(run);
                self.is_painted = true;
            }
            // Agents are heard as they move, so they take their step at the usual speed.
            DishAction::Step if !self.organism.spec().has_cells() => self.steps_owed = 1.0,
            DishAction::Step => {
                let knobs = self.stepping_knobs(context, input);
                self.generation += 1;
                self.organism.voicing_mut().step(context.step_context(input, &knobs, &mut self.rng));
                self.sound_changed_cells(context, &knobs);
            }
            DishAction::SoundPainting if self.organism.spec().has_cells() => {
                self.sound_changed_cells(context, &self.stepping_knobs(context, input));
            }
            DishAction::SoundPainting => {}
        }
    }

    fn sound_changed_cells(&mut self, context: &LayerContext, knobs: &Knobs) {
        self.read_measures(context);
        self.measures.update_range(context.measures(), false);
        self.organism.voicing_mut().revoice(knobs, self.lifetime, &mut self.levels.target);
        self.find_strikes(knobs);
        self.start_glides();
    }

    /// Whether the step that is due is to be left out. It uses up a step that the user has asked for.
    pub(super) fn stays_paused(&mut self, context: &LayerContext) -> bool {
        let owed = std::mem::take(&mut self.steps_owed);
        if context.is_paused && owed > 0.0 {
            self.steps_owed = owed - context.clock.generation_steps();
        }
        context.is_paused && owed <= 0.0
    }

    /// Gives the present generation another lifetime. Cells sound again, and agents stay where they have arrived.
    pub(super) fn repeat(&mut self, context: &LayerContext, input: &VoiceInput) {
        let knobs = self.resolve_unglided(context, input);
        self.set_lifetime(context, &knobs, self.lifetime.ends);
        if self.organism.spec().has_cells() {
            self.sound_with_glide(&knobs);
        }
    }
}
